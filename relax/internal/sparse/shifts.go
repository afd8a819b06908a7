package sparse

import (
	"math"

	"github.com/sosbb/sosbb/internal/lu"
	"github.com/sosbb/sosbb/relax/internal/lp"
)

func (e *Engine) noteShift(j int32) *variable {
	v := e.edit(j)
	if !v.shifted {
		v.shifted, e.run.shifted = true, append(e.run.shifted, j)
	}
	return v
}

// shiftCost changes the working cost of a variable outside the basis.
func (e *Engine) shiftCost(j int32, shift float64) {
	if math.Abs(shift) <= lp.Tiny {
		e.edit(j).reduced += shift
		return
	}
	v := e.noteShift(j)
	v.cost, v.reduced = v.cost+shift, v.reduced+shift
	e.objective += shift * v.value
}

// repairSign makes a reduced cost feasible: by a flip to the other bound if there is one.
func (e *Engine) repairSign(j int32) {
	if v := &e.vars[j]; v.isBoxed() {
		e.moveTo(j, -v.sign)
	} else {
		e.shiftCost(j, float64(v.sign)*e.costPerturbation(j)-v.reduced)
	}
}

// discourage keeps a variable whose pivot is useless from entering next.
func (e *Engine) discourage(j int32) {
	e.shiftCost(j, float64(e.vars[j].sign)*e.costPerturbation(j))
}

func (e *Engine) costPerturbation(j int32) float64 {
	const typicalCost = 128 // the unit of the costs lies near the least of them
	return lp.Perturbation * (typicalCost + math.Abs(e.cost[j])) * lp.Jitter(j, e.run.perturbations+1)
}

// perturbCosts moves each reduced cost away from 0, against dual degeneracy.
func (e *Engine) perturbCosts() {
	e.run.perturbations++
	for j := range e.eachMovable {
		e.shiftCost(j, float64(e.vars[j].sign)*e.costPerturbation(j))
	}
	e.charge(8 * len(e.vars))
}

// forceDualFeasible flips bounds and shifts costs until every reduced cost is feasible.
func (e *Engine) forceDualFeasible() {
	if !e.dualFeasible {
		for j := range e.eachMovable {
			if e.vars[j].gain() > e.dualTolerance() {
				e.repairSign(j)
			}
		}
		e.dualFeasible = true
		e.charge(2 * len(e.vars))
	}
	e.applyMoves()
}

// flipToDualFeasible makes the basis dual feasible if flips alone can, and reports that.
func (e *Engine) flipToDualFeasible() bool {
	if e.dualFeasible {
		return true
	}
	e.charge(2 * len(e.vars))
	for j := range e.eachMovable {
		if v := &e.vars[j]; v.gain() > e.dualTolerance() && !v.isBoxed() {
			return false
		}
	}
	e.forceDualFeasible()
	return true
}

// forgetCostShifts restores the costs, and leaves the reduced costs to the caller.
func (e *Engine) forgetCostShifts() {
	for _, j := range e.run.shifted {
		v := e.edit(j)
		v.cost, v.shifted = e.cost[j], false
	}
	e.run.shifted = e.run.shifted[:0]
}

// restoreCosts takes back the shifts, at a cost that follows their number.
func (e *Engine) restoreCosts() {
	if len(e.run.shifted) == 0 {
		return
	}
	e.rhs = e.rhs[:0]
	for _, j := range e.run.shifted {
		v := e.edit(j)
		change := e.cost[j] - v.cost
		if e.objective += change * v.value; v.slot >= 0 {
			e.rhs = append(e.rhs, lu.Entry{Index: v.slot, Value: change})
		} else {
			v.reduced += change
		}
	}
	e.rho = e.factor.SolveTransposed(e.rhs, e.rho)
	e.computePivotRow()
	for _, entry := range e.row {
		e.edit(entry.Index).reduced -= entry.Value
		e.checkSign(entry.Index)
	}
	for _, j := range e.run.shifted {
		e.checkSign(j)
	}
	e.charge(4*len(e.row) + 8*len(e.run.shifted))
	e.forgetCostShifts()
}

func (e *Engine) checkSign(j int32) {
	if e.vars[j].gain() > e.dualTolerance() && e.isMovable(j) {
		e.dualFeasible = false
	}
}

// shiftBounds moves the bounds of a basic variable outwards until its value is a margin inside.
func (e *Engine) shiftBounds(j int32, margin float64) {
	v := e.noteShift(j)
	v.lower, v.upper = min(v.lower, v.value-margin), max(v.upper, v.value+margin)
}

// perturbBounds moves the bounds away from the basic variables, against primal degeneracy.
func (e *Engine) perturbBounds() {
	e.run.perturbations++
	for _, j := range e.factor.Column {
		if j >= 0 {
			e.shiftBounds(j, lp.Perturbation*lp.Jitter(j, e.run.perturbations))
		}
	}
	e.charge(10 * len(e.factor.Column))
}

func (e *Engine) restoreBounds() {
	for _, j := range e.run.shifted {
		e.edit(j).shifted = false
		e.restoreBound(j)
	}
	e.run.shifted = e.run.shifted[:0]
	e.applyMoves()
}
