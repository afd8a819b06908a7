package runner

import (
	"context"
	"math"
	"sync"

	"github.com/sosbb/sosbb/bnb/internal/checkpoint"
	"github.com/sosbb/sosbb/bnb/internal/gap"
	"github.com/sosbb/sosbb/bnb/internal/pipeline"
	"github.com/sosbb/sosbb/bnb/internal/search"
	"github.com/sosbb/sosbb/bnb/internal/tree"
)

// entry is one search of a journal. The fingerprint of its model is its name, which stays
// the same from run to run however the stages before it came to that model.
type entry struct {
	checkpoint.Search
	// used says that this run has taken it up, and claimed that it is doing so now.
	used, claimed bool
	// moving guards Search while its state goes into a tree or comes out.
	moving sync.Mutex
}

// Search goes on with the saved tree of the job's model, or else begins one.
func (k *Journal) Search(ctx context.Context, j Job) (pipeline.Status, error) {
	fingerprint := checkpoint.FingerprintOf(j.Model)
	e := k.claim(fingerprint, j.Cutoff)
	if ctx.Err() == nil && j.Bounding() && k.expectsTree.Swap(false) && e == nil {
		k.ledger.Noticef("warning: the saved tree came from other options or another release; its point and bound are kept, and the search starts again")
	}
	var r *Root
	var err error
	if e != nil {
		r, err = restoreRoot(e.Root, j.Model, j.Engine)
	} else {
		r, err = j.newRoot(ctx)
	}
	switch {
	case err != nil:
		return pipeline.Stopped, err
	case e == nil && ctx.Err() != nil:
		// The cuts were cut short, and the next run should do them in full.
		return pipeline.Stopped, nil
	case e == nil:
		e = k.add(checkpoint.Record{Model: fingerprint, Root: r.saved(), Gap: j.Gap.Relative, Cutoff: j.Cutoff, State: search.NewState()})
	}
	if k.host.run != nil {
		j.SubPlan = nil // the other machines have no model to presolve
	}
	t := e.open(ctx, r, j)
	defer k.close(e)
	if _, work := j.Left(); k.host.run == nil || work < math.MaxInt64 {
		return j.runHere(ctx, r, t)
	}
	return j.supervise(r, t, func() error { return k.host.run(ctx, t, Remote{e.Root, j.Gap, j.Cutoff, j.Settings}) })
}

// claim returns a saved search of the model that nobody is running, or nil. One with a
// tighter cutoff is of no use: it has thrown away points that are wanted now.
func (k *Journal) claim(model checkpoint.Fingerprint, cutoff float64) *entry {
	k.listing.Lock()
	defer k.listing.Unlock()
	for _, e := range k.searches {
		if !e.claimed && e.Model == model && cutoff <= e.Cutoff {
			e.used, e.claimed = true, true
			return e
		}
	}
	return nil
}

func (k *Journal) add(r checkpoint.Record) *entry {
	k.listing.Lock()
	defer k.listing.Unlock()
	e := &entry{Search: checkpoint.Search{Record: r}, used: true, claimed: true}
	k.searches = append(k.searches, e)
	return e
}

// open moves an entry's state into a tree.
func (e *entry) open(ctx context.Context, r *Root, j Job) *tree.Tree {
	state, reserve := e.State, e.Reserve
	rejected := state.Incumbent != nil && !j.Accepts(r.Map.ToModel(state.Incumbent))
	if rejected || !closedWithin(state.Findings, j.Cutoff, j.Gap) {
		state, reserve = restartState(state, !rejected), tree.Reserve{}
	}
	t := j.newTree(ctx, r, state, e.PartNames, reserve)

	e.moving.Lock()
	defer e.moving.Unlock()
	e.Tree, e.State, e.Reserve = t, search.State{}, tree.Reserve{}
	e.Gap, e.Cutoff, e.PartNames = j.Gap.Relative, j.Cutoff, t.PartNames
	return t
}

func (k *Journal) close(e *entry) {
	e.moving.Lock()
	e.State, e.Reserve = e.Tree.Take()
	e.Tree = nil
	e.moving.Unlock()

	k.listing.Lock()
	defer k.listing.Unlock()
	e.claimed = false
}

// closedWithin reports whether the regions closed so far would be closed under this gap too.
func closedWithin(f search.Findings, cutoff float64, rule gap.Rule) bool {
	target := min(f.Objective, cutoff)
	return f.Unbounded || math.IsInf(target, 1) || f.Closed >= target-rule.Attainable().Allowed(target)
}

// restartState returns the state of a search that starts again with what it has learnt.
func restartState(old search.State, keepPoint bool) search.State {
	state := search.NewState()
	state.Counters, state.Pseudocosts = old.Counters, old.Pseudocosts
	if keepPoint {
		state.Incumbent, state.Objective = old.Incumbent, old.Objective
	}
	return state
}
