package sparse

import (
	"math"

	"github.com/sosbb/sosbb/internal/lu"
	"github.com/sosbb/sosbb/relax/internal/lp"
	"github.com/sosbb/sosbb/sos/flat"
)

// results holds the slices that are handed to the caller.
type results struct {
	point, reduced view[float64]
	places         view[lp.Place]
	ray, duals     []float64
	tableau        flat.Row
}

// view is a slice with a value for each variable, and the stamps of the blocks as they
// were when it was filled.
type view[T any] struct {
	values []T
	stamps []uint64
}

// refresh fills the blocks that have changed.
func (v *view[T]) refresh(e *Engine, fill func(values []T, from int)) []T {
	v.values, v.stamps = sized(v.values, len(e.vars)), sized(v.stamps, len(e.stamps))
	for b, stamp := range e.stamps {
		if v.stamps[b] != stamp {
			from, to := e.block(b)
			v.stamps[b] = stamp
			fill(v.values[from:to], from)
		}
	}
	return v.values
}

// Objective implements [lp.Engine].
func (e *Engine) Objective() float64 { return e.reported }

// describedValue returns the value that the status describes.
func (e *Engine) describedValue() float64 {
	switch e.status {
	case lp.Optimal, lp.CutOff:
		return e.unscaledObjective()
	case lp.Infeasible:
		return math.Inf(1)
	case lp.Unfinished:
		return e.bound
	default:
		return math.Inf(-1)
	}
}

// Point implements [lp.Engine].
func (e *Engine) Point() []float64 {
	return e.point.refresh(e, func(values []float64, from int) {
		for k := range values {
			values[k] = e.vars[from+k].value * e.unit[from+k]
		}
	})
}

// Basis implements [lp.Engine].
func (e *Engine) Basis() []lp.Place {
	return e.places.refresh(e, func(places []lp.Place, from int) {
		for k := range places {
			switch v := &e.vars[from+k]; {
			case v.slot >= 0:
				places[k] = lp.Basic
			case v.sign > 0:
				places[k] = lp.AtLower
			case v.sign < 0:
				places[k] = lp.AtUpper
			default:
				places[k] = lp.Between
			}
		}
	})
}

// ReducedCosts implements [lp.Engine].
func (e *Engine) ReducedCosts() []float64 {
	reduced := e.reduced.refresh(e, func(values []float64, from int) {
		for k := range values {
			if values[k] = 0; e.isMovable(int32(from + k)) {
				values[k] = e.vars[from+k].reduced * e.costUnit / e.unit[from+k]
			}
		}
	})
	if e.options.Duals { // pivots do not keep up those of fixed variables
		duals := e.computeDuals()
		for j := range int32(len(reduced)) {
			if v := &e.vars[j]; v.slot < 0 && !e.isMovable(j) {
				reduced[j] = (v.cost - lu.Dot(e.columns.Line(j), duals)) * e.costUnit / e.unit[j]
			}
		}
		e.charge(3 * len(reduced))
		e.settleEffort()
	}
	return reduced
}

// Ray implements [lp.Engine].
func (e *Engine) Ray() []float64 {
	e.ray = lp.Zeroed(e.ray, len(e.vars))
	if e.status == lp.Unbounded {
		for _, entry := range e.certificate {
			e.ray[entry.Index] = entry.Value
		}
	}
	return e.ray
}

// Duals implements [lp.Engine].
func (e *Engine) Duals() []float64 {
	e.duals = sized(e.duals, e.rows.Lines())
	unit := e.unit[e.problem.Cols:]
	if e.status == lp.Infeasible {
		clear(e.duals)
		for _, entry := range e.certificate {
			e.duals[entry.Index] = entry.Value
		}
		return e.duals
	}
	for i, y := range e.computeDuals() {
		// A basic row's multiplier is known exactly, and is mostly 0.
		if v := &e.vars[e.problem.Cols+i]; v.slot >= 0 {
			y = 0 - v.cost
		}
		e.duals[i] = y * e.costUnit / unit[i]
	}
	e.settleEffort()
	return e.duals
}

// TableauRow implements [lp.Engine].
func (e *Engine) TableauRow(j int32) flat.Row {
	index, value := e.tableau.Index[:0], e.tableau.Value[:0]
	if slot := e.vars[j].slot; slot >= 0 {
		e.rho = e.factor.SolveRow(slot, e.rho)
		e.computePivotRow()
		for _, entry := range e.row {
			index, value = append(index, entry.Index), append(value, -entry.Value*e.unit[j]/e.unit[entry.Index])
		}
		e.charge(3 * len(e.row))
		e.settleEffort()
	} else if e.isMovable(j) {
		index, value = append(index, j), append(value, 1)
	}
	e.tableau = flat.Row{Index: index, Value: value}
	return e.tableau
}

// Penalty implements [lp.Engine]. It costs about a third of a pivot.
func (e *Engine) Penalty(j int32, target float64) float64 {
	v := &e.vars[j]
	distance := target/e.unit[j] - v.value
	if math.Abs(distance) <= float64(v.tolerance) {
		return 0
	}
	if v.slot < 0 {
		if !e.isMovable(j) {
			return math.Inf(1)
		}
		return max(0, v.reduced*distance) * e.costUnit
	}
	e.rho = e.factor.SolveRow(v.slot, e.rho)
	e.computePivotRow()
	ratio, side := math.Inf(1), math.Copysign(1, distance)
	for _, entry := range e.row {
		other := &e.vars[entry.Index]
		if other.sign == 0 {
			ratio = 0
		} else if towards := -side * float64(other.sign) * entry.Value; towards > 0 && -other.gain() < ratio*towards {
			ratio = max(0, -other.gain()/towards)
		}
	}
	e.charge(3 * len(e.row))
	e.settleEffort()
	return ratio * math.Abs(distance) * e.costUnit
}
