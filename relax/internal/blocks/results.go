package blocks

import (
	"github.com/sosbb/sosbb/relax/internal/lp"
	"github.com/sosbb/sosbb/sos/flat"
)

// results holds the slices that are handed to the caller.
type results struct {
	point, reduced   view[float64]
	basis            view[lp.Place]
	ray, multipliers []float64
	index            []int32
}

// view has a value for each variable, and the stamp that each block bore when it was read.
type view[T any] struct {
	values []T
	stamps []uint64
}

// refresh reads the blocks that have changed. It counts the work of an average block.
func (v *view[T]) refresh(e *Engine, read func(lp.Engine) []T) []T {
	if v.values == nil {
		v.values, v.stamps = make([]T, len(e.positions)), make([]uint64, len(e.states))
	}
	for b := range e.states {
		if p := &e.states[b]; v.stamps[b] != p.stamp {
			v.stamps[b] = p.stamp
			scatter(v.values, read(p.engine), e.blocks[b].vars)
		}
	}
	e.effort.Work += int64(len(e.states) + len(e.positions)/len(e.states))
	return v.values
}

// Objective implements [lp.Engine].
func (e *Engine) Objective() float64 { return e.objective }

// Point implements [lp.Engine].
func (e *Engine) Point() []float64 { return e.point.refresh(e, lp.Engine.Point) }

// ReducedCosts implements [lp.Engine].
func (e *Engine) ReducedCosts() []float64 { return e.reduced.refresh(e, lp.Engine.ReducedCosts) }

// Basis implements [lp.Engine].
func (e *Engine) Basis() []lp.Place { return e.basis.refresh(e, lp.Engine.Basis) }

// Ray implements [lp.Engine]. It moves within one block.
func (e *Engine) Ray() []float64 {
	if e.ray = lp.Zeroed(e.ray, len(e.positions)); e.status == lp.Unbounded {
		scatter(e.ray, e.states[e.decisive].engine.Ray(), e.blocks[e.decisive].vars)
	}
	return e.ray
}

// Duals implements [lp.Engine].
func (e *Engine) Duals() []float64 {
	e.multipliers = lp.Zeroed(e.multipliers, len(e.positions))
	for b, block := range e.blocks {
		if e.status != lp.Infeasible || b == e.decisive && !e.crossed {
			scatter(e.multipliers, e.states[b].engine.Duals(), block.vars[block.Problem.Cols:])
		}
	}
	return e.multipliers[e.problem.Cols:]
}

// TableauRow implements [lp.Engine].
func (e *Engine) TableauRow(j int32) flat.Row {
	at := e.positions[j]
	engine := e.states[at.block].engine
	before := engine.Effort()
	row := engine.TableauRow(at.local)
	e.book(engine, before)
	e.index = gather(e.index, e.blocks[at.block].vars, row.Index)
	return flat.Row{Index: e.index, Value: row.Value}
}

// Penalty implements [lp.Engine].
func (e *Engine) Penalty(j int32, target float64) float64 {
	engine := e.states[e.positions[j].block].engine
	before := engine.Effort()
	penalty := engine.Penalty(e.positions[j].local, target)
	e.book(engine, before)
	return penalty
}
