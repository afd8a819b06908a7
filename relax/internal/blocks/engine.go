// Package blocks solves a relaxation that falls into independent blocks, such as the primal
// and the dual half of a KKT system, with an engine for each. A branch of the search then
// costs a solve and a copy of one small block.
package blocks

import (
	"math"
	"slices"

	"github.com/sosbb/sosbb/internal/lu"
	"github.com/sosbb/sosbb/relax/internal/lp"
	"github.com/sosbb/sosbb/sos/flat"
)

// layout is what all clones share.
type layout struct {
	problem   *flat.Problem
	blocks    []Block
	positions []position
	duals     bool
}

// position is a variable's block, and its number there.
type position struct{ block, local int32 }

// Engine implements [lp.Engine].
type Engine struct {
	*layout
	outcome
	states       []blockState
	lower, upper []float64

	stamper lu.Stamper
	effort  lp.Effort
	results
	// floats and places hold the arguments for one block.
	floats [2][]float64
	places []lp.Place
}

type outcome struct {
	offset, objective float64
	status            lp.Status
	// decisive is the block that is infeasible or unbounded.
	decisive int
	crossed  bool
}

// blockState is the state of a block.
type blockState struct {
	engine lp.Engine
	// stamp is equal in clones whose block is in the same state.
	stamp uint64
	// bound is a lower bound on the block's objective, and its optimum if status is Optimal.
	bound  float64
	status lp.Status
	// original is whether the state has yet to be copied.
	original bool
}

// New returns an engine for p, which splits into several blocks.
func New(p *flat.Problem, blocks []Block, o lp.Options, newEngine func(*flat.Problem, lp.Options) lp.Engine) *Engine {
	e := &Engine{
		layout:  &layout{p, blocks, make([]position, p.Vars()), o.Duals},
		outcome: outcome{offset: p.Offset}, states: make([]blockState, len(blocks)),
		lower: slices.Clone(p.Lower), upper: slices.Clone(p.Upper),
	}
	for b, block := range blocks {
		for k, j := range block.vars {
			e.positions[j] = position{int32(b), int32(k)}
		}
		own := o
		own.Basis = slices.Clone(e.hint(o.Basis, b))
		e.states[b].engine = newEngine(block.Problem, own)
		e.book(e.change(b), lp.Effort{})
	}
	e.forgetBounds()
	return e
}

// hint returns the places of a block's variables, as far as the basis gives them.
func (e *Engine) hint(basis []lp.Place, b int) []lp.Place {
	vars := e.blocks[b].vars
	given, _ := slices.BinarySearch(vars, int32(len(basis)))
	if given == 0 {
		return nil
	}
	e.places = gather(e.places, basis, vars[:given])
	return e.places
}

// change returns the engine of a block, for a call that changes it.
func (e *Engine) change(b int) lp.Engine {
	p := &e.states[b]
	p.stamp, p.original, p.status = e.stamper.Next(), true, lp.Unfinished
	return p.engine
}

// book counts what a block's engine has done since before.
func (e *Engine) book(engine lp.Engine, before lp.Effort) {
	after := engine.Effort()
	e.effort.Pivots += after.Pivots - before.Pivots
	e.effort.Work += after.Work - before.Work
}

func (e *Engine) forgetBounds() {
	e.status, e.objective, e.crossed = lp.Unfinished, math.Inf(-1), false
	for b := range e.states {
		e.states[b].bound = math.Inf(-1)
	}
	for j, lower := range e.lower {
		e.crossed = e.crossed || lp.Crossed(lower, e.upper[j])
	}
	e.effort.Work += int64(2 * len(e.lower))
}

// Effort implements [lp.Engine].
func (e *Engine) Effort() lp.Effort { return e.effort }

// Bounds implements [lp.Engine].
func (e *Engine) Bounds() (lower, upper []float64) { return e.lower, e.upper }

// Tighten implements [lp.Engine].
func (e *Engine) Tighten(j int32, lower, upper float64) {
	if lower <= e.lower[j] && upper >= e.upper[j] {
		return
	}
	e.lower[j], e.upper[j] = max(e.lower[j], lower), min(e.upper[j], upper)
	e.crossed = e.crossed || lp.Crossed(e.lower[j], e.upper[j])
	engine := e.change(int(e.positions[j].block))
	before := engine.Effort()
	engine.Tighten(e.positions[j].local, lower, upper)
	e.book(engine, before)
}

// SetCost implements [lp.Engine].
func (e *Engine) SetCost(cost []float64, offset float64) {
	for b, block := range e.blocks {
		e.floats[0] = gather(e.floats[0], cost, block.vars)
		engine := e.change(b)
		before := engine.Effort()
		engine.SetCost(e.floats[0], 0)
		e.book(engine, before)
	}
	e.offset = offset
	e.forgetBounds()
}

// Load implements [lp.Engine].
func (e *Engine) Load(lower, upper []float64, basis []lp.Place) {
	copy(e.lower, lower)
	copy(e.upper, upper)
	for b, block := range e.blocks {
		e.floats[0], e.floats[1] = gather(e.floats[0], lower, block.vars), gather(e.floats[1], upper, block.vars)
		engine := e.change(b)
		before := engine.Effort()
		engine.Load(e.floats[0], e.floats[1], e.hint(basis, b))
		e.book(engine, before)
	}
	e.offset = e.problem.Offset
	e.forgetBounds()
}

// CopyFrom implements [lp.Engine]. Which blocks differ depends on this engine's past, and
// counted work must not: so a state's first copy is counted, and an average for the rest.
func (e *Engine) CopyFrom(source lp.Engine) {
	other := source.(*Engine)
	e.outcome = other.outcome
	e.effort.Work += int64(30 + 2*len(e.states) + len(e.lower)/len(e.states))
	for b := range e.states {
		to, from := &e.states[b], &other.states[b]
		if to.stamp == from.stamp {
			continue
		}
		before := to.engine.Effort()
		if to.engine.CopyFrom(from.engine); from.original {
			e.book(to.engine, before)
			from.original = false
		}
		*to = blockState{to.engine, from.stamp, from.bound, from.status, false}
		for _, j := range e.blocks[b].vars {
			e.lower[j], e.upper[j] = other.lower[j], other.upper[j]
		}
	}
}

// Clone implements [lp.Engine].
func (e *Engine) Clone() lp.Engine {
	clone := &Engine{layout: e.layout, outcome: e.outcome, lower: slices.Clone(e.lower), upper: slices.Clone(e.upper)}
	for b := range e.states {
		if e.states[b].original { // else not written, so that goroutines may clone a clone at once
			e.states[b].original = false
		}
		p := e.states[b]
		p.engine = p.engine.Clone()
		clone.states = append(clone.states, p)
	}
	return clone
}
