package qp

import (
	"math"

	"github.com/sosbb/sosbb/relax/internal/lp"
	"github.com/sosbb/sosbb/sos/flat"
)

// results holds the slices that the engine returns.
type results struct {
	point, reduced, duals []float64
	places                []lp.Place
	row                   flat.Row
}

func newResults(n int) results {
	return results{point: make([]float64, n), reduced: make([]float64, n), duals: make([]float64, n)}
}

// Objective implements [lp.Engine].
func (e *Engine) Objective() float64 { return e.objective }

// Point implements [lp.Engine].
func (e *Engine) Point() []float64 {
	solved := e.status == lp.Optimal || e.status == lp.Unbounded
	for j, unit := range e.system.unit {
		v, _ := e.at(j)
		if solved && e.held[j] && math.Abs(e.target(j)-v) <= e.system.tolerance[j] {
			v = e.target(j)
		}
		e.out.point[j] = v * unit
	}
	return e.out.point
}

// Ray implements [lp.Engine]. The objective has no curvature along it.
func (e *Engine) Ray() []float64 { return e.certificate[:e.system.vars] }

// ReducedCosts implements [lp.Engine]. They give the tangent plane at Point, which the
// objective never falls below.
func (e *Engine) ReducedCosts() []float64 {
	for j, unit := range e.system.unit {
		_, d := e.at(j)
		e.out.reduced[j] = d * e.system.costUnit / unit
	}
	return e.out.reduced
}

// Duals implements [lp.Engine], with the tangent plane at Point for the objective.
func (e *Engine) Duals() []float64 {
	s := e.system
	if e.status == lp.Infeasible {
		return e.certificate[s.cols:s.vars]
	}
	for j := s.cols; j < s.vars; j++ {
		_, d := e.at(j)
		y := d - e.cost[j]
		if math.Abs(y) <= e.leastDualTolerance*lp.Tiny/lp.DualTolerance { // a big-M would magnify it
			y = 0
		}
		e.out.duals[j] = y * s.costUnit / s.unit[j]
	}
	return e.out.duals[s.cols:]
}

// TableauRow implements [lp.Engine]. A variable that the held ones do not determine, because
// it rests where the objective curves, is written in terms of itself.
func (e *Engine) TableauRow(variable int32) flat.Row {
	j, row := int(variable), &e.out.row
	row.Index, row.Value = row.Index[:0], row.Value[:0]
	if e.held[j] && e.lower[j] == e.upper[j] {
		return *row
	}
	if !e.held[j] {
		size := e.direct(j, 1)
		if e.refine(e.column, e.drivers); e.curvature(e.column, j, 1, size) == 0 {
			for k, t := range e.column[:len(e.held)] {
				if e.held[k] && e.lower[k] < e.upper[k] && math.Abs(t) > lp.Rounding*size {
					row.Index, row.Value = append(row.Index, int32(k)), append(row.Value, t*e.system.unit[j]/e.system.unit[k])
				}
			}
			return *row
		}
	}
	row.Index, row.Value = append(row.Index, variable), append(row.Value, 1)
	return *row
}

// Penalty implements [lp.Engine]: the gain of the first step of the dual method.
func (e *Engine) Penalty(variable int32, target float64) float64 {
	j := int(variable)
	v, d := e.at(j)
	distance := target/e.system.unit[j] - v
	if e.held[j] || !e.system.dense || math.Abs(distance) <= e.system.tolerance[j] {
		return max(0, d*distance) * e.system.costUnit
	}
	if e.guarded != heldClass {
		work := e.Work // whether the guards are set depends on the past
		e.setGuards(heldClass)
		e.Work = work
	}
	way := -math.Copysign(1, distance)
	size := e.direct(j, way)
	curvature, distance := max(0, -way*e.column[j]), math.Abs(distance)
	_, length := e.ratioTest(distance/curvature, lp.Noise*size)
	if math.IsInf(length, 1) {
		return length
	}
	return length * (distance - curvature*length/2) * e.system.costUnit
}
