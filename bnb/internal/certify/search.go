// Package certify turns a floating-point search into a proof that package proof accepts.
//
// The search leaves a [Draft]. Once it has ended, the best point is made exact, which fixes
// the bound to prove. Supposing a better point then bounds most variables, so that the
// draft's multipliers do as they are. Where they do not, they are corrected, and where the
// draft is wrong, its region is searched anew in exact arithmetic.
package certify

import (
	"cmp"
	"context"
	"encoding/binary"
	"errors"
	"io"
	"math/big"
	"sync/atomic"

	"golang.org/x/sync/errgroup"

	"github.com/sosbb/sosbb/bnb/internal/cuts"
	"github.com/sosbb/sosbb/bnb/internal/gap"
	"github.com/sosbb/sosbb/sos"
	"github.com/sosbb/sosbb/sos/flat"
	"github.com/sosbb/sosbb/sos/proof"
)

// A proof of a small search on a small model aims at no gap at all, for a few repairs.
const (
	smallEntries = 2000
	smallLeaves  = 500
	spareRepairs = 200
)

// Search is what a search of a model in SOS form has left.
type Search struct {
	Draft *Draft
	Map   *flat.Map
	Root  cuts.Root
	// Convex is nil for a linear objective.
	Convex *proof.Convex
	// Point is the best point of the model, or nil. Bound is in the model's own sense.
	Point []float64
	Bound float64
	// CutShort says that a limit ended the search, so the proof need only reach Bound.
	CutShort bool
	Gap      gap.Rule
	Threads  int
}

// part is the work on one model.
type part struct {
	*floatSystem
	ctx    context.Context
	search Search
	model  *sos.Model
	convex *proof.Convex
	target *target
	// at has, for each member, the floating-point image of its variable when it is off.
	at []float64
	// objectiveScale is the float system's objective row over the objective.
	objectiveScale float64
	// images ties each row of the searched problem to the float system.
	images []image
	// active lists the rows of the relaxation that repairs solve.
	active []int32
	// stop is set when ctx ends.
	stop atomic.Bool
	// repairs counts the regions that were solved anew.
	repairs atomic.Int64
}

// image says that a row of the float system is scale times a row of the searched problem, whose
// activity has the given cost. row is -1 if the float system has none.
type image struct {
	row         int32
	scale, cost float64
}

func newPart(ctx context.Context, s Search) (*part, error) {
	m := s.Map.Model
	system, err := proof.NewSystem(m, s.Map.Slacks)
	if err != nil {
		return nil, err
	}
	p := &part{floatSystem: newFloatSystem(system), ctx: ctx, search: s, model: m, convex: s.Convex, at: make([]float64, len(m.Vars))}
	p.target = &target{gap: s.Gap, reached: s.Map.Sense * s.Bound}
	for _, j := range s.Map.Members {
		p.at[j] = p.bound(p.Vars[j].Var, p.Vars[j].At, 0)
	}
	p.objectiveScale = p.bound(p.Objective.Var, p.Objective.Scale, 0)
	entries := 0
	for i, r := range p.rows {
		p.active, entries = append(p.active, int32(i)), entries+len(r.Index)
	}
	if (entries <= smallEntries && s.Draft.leaves <= smallLeaves) || s.Draft.leaves <= 1 {
		p.target.spare = spareRepairs
	}
	p.mapRows()
	return p, nil
}

func (p *part) mapRows() {
	searched := p.search.Root.Problem
	p.images = make([]image, len(searched.Rows))
	for i := range p.images {
		p.images[i] = image{row: -1, cost: searched.Cost[searched.Cols+i]}
	}
	for i, theirs := range p.search.Map.Rows {
		if ours := p.Activities[i]; int(theirs.Var) >= searched.Cols && int(ours.Var) >= p.Cols {
			im := &p.images[int(theirs.Var)-searched.Cols]
			im.row, im.scale = ours.Var-int32(p.Cols), p.bound(ours.Var, ours.Scale, 0)
		}
	}
}

// write writes the part's blocks, and reports whether there is a bound that they prove.
func (p *part) write(body *spool) (bool, error) {
	defer context.AfterFunc(p.ctx, func() { p.stop.Store(true) })()
	if err := p.findPoint(); err != nil {
		return false, err
	}
	if p.search.CutShort {
		if !finite(p.target.reached) {
			return false, nil
		}
		p.target.settleFor()
	}
	m := p.newProver(proof.Setup(p.search.Map.Slacks))
	m.boundColumns()
	m.proveCuts()
	if m.err != nil {
		return false, m.err
	}
	body.write(m.out.Pack())
	if err := p.writeTrees(body); err != nil {
		return false, err
	}
	body.write(proof.End().Pack())
	return true, nil
}

// writeTrees proves the draft's chunks side by side, and writes them in order.
func (p *part) writeTrees(body *spool) error {
	draft := p.search.Draft
	if _, open := draft.open[0]; open {
		r := draft.Recorder()
		r.Begin(0, nil, nil)
		r.Leaf(nil, 0)
		r.End()
	}
	draft.flush()
	chunks, err := draft.chunks.reader()
	if err != nil {
		return err
	}
	var group *errgroup.Group
	group, p.ctx = errgroup.WithContext(p.ctx)
	group.SetLimit(2 * p.search.Threads)
	idle := make(chan *prover, p.search.Threads)
	for range cap(idle) {
		idle <- nil
	}
	turn := make(chan struct{})
	close(turn)
	for p.ctx.Err() == nil {
		var c chunk
		if c, err = readChunk(chunks); err != nil {
			break
		}
		mine, next := turn, make(chan struct{})
		turn = next
		group.Go(func() error {
			defer close(next)
			block, err := p.proveChunk(c, idle)
			if <-mine; err == nil {
				body.write(block)
			}
			return err
		})
	}
	if errors.Is(err, io.EOF) {
		return group.Wait()
	}
	return cmp.Or(err, group.Wait(), p.ctx.Err())
}

func readChunk(r io.Reader) (chunk, error) {
	var size uint64
	if err := binary.Read(r, binary.LittleEndian, &size); err != nil {
		return nil, err
	}
	c := make(chunk, size)
	_, err := io.ReadFull(r, c)
	return c, err
}

func (p *part) proveChunk(c chunk, idle chan *prover) ([]byte, error) {
	m := <-idle
	if m == nil {
		m = p.newProver(nil)
	}
	defer func() { idle <- m }()
	m.out = proof.Trees()
	w := walk{prover: m, chunk: c, images: p.images, open: p.search.Draft.open}
	for len(w.chunk) > 0 && m.err == nil {
		w.node()
	}
	return m.out.Pack(), m.err
}

// minimised returns the objective at x, as it is minimised.
func (p *part) minimised(x []*big.Rat) *big.Rat {
	return p.inSense(p.model.Objective.ExactValue(x))
}

// inSense turns a value between the model's sense and minimisation.
func (p *part) inSense(value *big.Rat) *big.Rat {
	if p.model.Objective.Maximize {
		return new(big.Rat).Neg(value)
	}
	return value
}
