package dense

import (
	"math"

	"github.com/sosbb/sosbb/internal/scaling"
	"github.com/sosbb/sosbb/relax/internal/kernel"
)

// objective is offset + cost·v. Each variable's slope is its cost for a unit of its group's
// sum, over unit, and steepest is the largest of their sizes.
type objective struct {
	cost, slope            []float64
	offset, unit, steepest float64
}

func (o *objective) set(s *shared, cost []float64, offset float64) {
	o.cost, o.slope, o.offset = append(o.cost[:0], cost...), append(o.slope[:0], cost...), offset
	o.unit, o.steepest = scaling.CostUnit(cost, s.unit), 0
	for j, scale := 0, 1/o.unit; j < len(cost); j++ {
		o.slope[j] *= s.inverse[j] * scale
		o.steepest = max(o.steepest, math.Abs(o.slope[j]))
	}
}

func (o *objective) copyFrom(from *objective) {
	o.cost, o.slope = append(o.cost[:0], from.cost...), append(o.slope[:0], from.slope...)
	o.offset, o.unit, o.steepest = from.offset, from.unit, from.steepest
}

func (e *Engine) objective() *objective {
	if e.isCustom {
		return &e.custom
	}
	return &e.own
}

// SetCost implements lp.Engine.
func (e *Engine) SetCost(cost []float64, offset float64) {
	e.custom.set(e.shared, cost, offset)
	e.isCustom = true
	e.effort.Work += int64(2 * len(cost))
	e.computeReducedCosts()
}

// computeReducedCosts computes d and the value from the tableau, under the true costs.
func (e *Engine) computeReducedCosts() {
	e.flush()
	e.prepare()
	e.slope, e.isShifted, e.groupsStale = e.objective().slope, false, true
	terms, d := e.terms[:0], e.d[:e.width()]
	for r, j := range e.basic {
		if e.slope[j] != 0 {
			terms = append(terms, kernel.Term{Coef: e.slope[j], Offset: int64(r * e.tableau.stride)})
		}
	}
	kernel.Combine(d, e.zeros, e.zeros, e.tableau.cells, terms)
	for q := witnessColumn + 1; q < len(e.nonbasic); q++ {
		e.limitColumn(q)
	}
	e.effort.Work += int64(6*len(d)) + 2*combineWork(len(d), len(terms))
	e.computeObjective()
}

// computeObjective computes the objective's value from the point.
func (e *Engine) computeObjective() {
	o := e.objective()
	e.out.pointHolds = false
	var sum float64
	for j, x := range e.Point()[:len(o.cost)] {
		sum += o.cost[j] * x
	}
	e.value = sum / o.unit
	e.effort.Work += int64(len(o.cost) / 2)
}

// groupCost returns what a unit of the group's sum costs through the basic variables.
func (e *Engine) groupCost(group int32) float64 {
	switch slot := e.slot[group]; {
	case slot >= 0:
		return -e.slope[e.basic[slot]]
	case slot != dropped:
		return e.d[^slot]
	}
	return 0
}

// reducedCost is that of variable j, over the objective's unit.
func (e *Engine) reducedCost(j int32) float64 {
	return e.factor[j] * (e.slope[j] + e.groupCost(e.group[j]))
}

func (e *Engine) addToCosts(row []float64, factor float64) {
	if factor != 0 {
		kernel.Axpy(e.d[:len(row)], row, factor)
	}
}

// shift gives variable j, which must be nonbasic, a working slope other than its true one.
func (e *Engine) shift(j int32, slope float64) {
	if !e.isShifted {
		e.isShifted, e.shifted = true, append(e.shifted[:0], e.slope...)
		e.slope = e.shifted
	}
	e.slope[j] = slope
	if slot := e.slot[e.group[j]]; slot < 0 {
		e.limitColumn(int(^slot))
	}
}
