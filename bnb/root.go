package bnb

import (
	"context"
	"errors"
	"fmt"
	"math"
	"sync/atomic"

	"github.com/sosbb/sosbb/bnb/internal/cuts"
	"github.com/sosbb/sosbb/bnb/internal/gap"
	"github.com/sosbb/sosbb/bnb/internal/search"
	"github.com/sosbb/sosbb/bnb/internal/tree"
	"github.com/sosbb/sosbb/heuristics"
	"github.com/sosbb/sosbb/relax"
	"github.com/sosbb/sosbb/sos"
	"github.com/sosbb/sosbb/sos/flat"
)

// root is a model made ready for the search. Making it is repeatable.
type root struct {
	cuts.Root
	to    *flat.Map
	lp    relax.Engine
	parts []Part
}

// searchModel is the last stage: it searches a model in SOS form whose objective is convex.
func searchModel(ctx context.Context, m *sos.Model, j job) (*Result, error) {
	if j.journaled() {
		return j.journal.search(ctx, m, j)
	}
	r, err := newRoot(ctx, m, j)
	if err != nil {
		return nil, err
	}
	return drive(ctx, r, j)
}

func newRoot(ctx context.Context, m *sos.Model, j job) (*root, error) {
	var stop atomic.Bool
	stop.Store(ctx.Err() != nil)
	defer context.AfterFunc(ctx, func() { stop.Store(true) })()
	p, to := flat.Flatten(m)
	separators := j.separators(p)
	strong, err := cuts.Strengthen(p, cuts.Config{Separators: separators, Kind: j.Engine, Stop: &stop})
	r := &root{Root: strong, to: to}
	if err == nil {
		r.lp, err = relax.New(r.Problem, j.Engine, relax.Options{Basis: r.Basis, Duals: j.recorder != nil})
	}
	if errors.Is(err, relax.ErrUnfit) {
		return nil, fmt.Errorf("%w: %w", ErrUnsupported, err)
	}
	for i, s := range r.Stats {
		r.parts = append(r.parts, Part{separators[i].Name(), s.Calls, s.Kept, s.Work})
	}
	return r, err
}

func (j *job) separators(p *flat.Problem) []cuts.Separator {
	if !j.uses(Cuts) {
		return nil
	}
	if j.recorder != nil {
		// A proof has no rule for rounding.
		return cuts.Separators(&flat.Problem{Sets: p.Sets})
	}
	return cuts.Separators(p)
}

func (j *job) heuristics(p *flat.Problem) []heuristics.Heuristic {
	var all []heuristics.Heuristic
	if j.uses(Penalty) && len(p.Sets) > 0 {
		all = append(all, new(heuristics.Penalty))
	}
	if j.uses(Dive) && len(p.Integers) > 0 {
		all = append(all, new(heuristics.Rounding), new(heuristics.IntegerDive))
	}
	if j.uses(Dive) && len(p.Sets) > 0 {
		all = append(all, new(heuristics.Dive))
	}
	return all
}

// config returns the settings of the job's search.
func (r *root) config(j job) search.Config {
	c := search.Config{
		Problem: r.Problem, Root: r.lp, Kind: j.Engine,
		Gap: gap.Rule{Relative: j.Gap, Floor: gap.FloorOf(r.to.Model.Objective)}, Cutoff: math.Inf(1), Threads: j.Threads, NodeLimit: j.NodeLimit,
		Feasible:          func(v []float64) bool { return j.feasible(r.to.ToModel(v)) },
		Heuristics:        func() []heuristics.Heuristic { return j.heuristics(r.Problem) },
		NoStrongBranching: !j.uses(StrongBranching), NoPropagation: !j.uses(Propagation),
	}
	if j.cutoff != nil {
		c.Cutoff = r.to.Sense * *j.cutoff
	}
	if j.recorder != nil {
		c.Recorder = j.recorder(r)
	}
	return c
}

func (r *root) point(v []float64, objective float64) Point {
	return Point{r.to.Sense*objective + 0, r.to.ToModel(v)}
}

func (r *root) progress(sum search.Summary) Progress {
	p := Progress{Objective: r.to.Sense*sum.Objective + 0, Bound: r.to.Sense*sum.Bound + 0, Nodes: sum.Nodes, Open: sum.Open}
	if sum.Unbounded {
		p.Objective = p.Bound
	}
	return p
}

// result says what a search that has come to rest has shown.
func (r *root) result(ctx context.Context, s *tree.Tree) (*Result, error) {
	sum := s.Summary()
	res := &Result{Progress: r.progress(sum), Stats: r.stats(s.PartNames, sum.Counters)}
	if sum.Incumbent != nil {
		res.Values = r.to.ToModel(sum.Incumbent)
	}
	switch {
	case sum.Unbounded:
		res.Status, res.Open = Unbounded, 0
	case sum.Open > 0 && !s.Closes(sum):
		res.Status = endedBy(ctx)
	case !s.Closes(sum):
		res.Status = Limit
		return res, fmt.Errorf("%w: no engine could settle a part of the search; scale the model's rows and variables to similar sizes", ErrNumerical)
	case sum.Incumbent == nil:
		res.Status, res.Open = Infeasible, 0
	default:
		res.Status, res.Open = Optimal, 0
	}
	return res, nil
}

func (r *root) stats(names []string, c search.Counters) Stats {
	s := Stats{Pivots: r.Effort.Pivots + c.Pivots, Work: r.Effort.Work + c.Work}
	for _, p := range r.parts {
		if s.Work += p.Work; p.Calls > 0 {
			s.Parts = append(s.Parts, p)
		}
	}
	for i, p := range c.Parts[:min(len(names), len(c.Parts))] {
		if p.Calls > 0 {
			s.Parts = append(s.Parts, Part{names[i], p.Calls, p.Found, p.Work})
		}
	}
	return s
}
