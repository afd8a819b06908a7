package sparse

import (
	"math"

	"github.com/sosbb/sosbb/internal/lu"
	"github.com/sosbb/sosbb/relax/internal/lp"
)

// dualSimplex works towards primal feasibility. It shifts costs as it needs to, and
// takes the shifts back at the end.
func (e *Engine) dualSimplex() lp.Status {
	if e.cold {
		if status := e.phase1(); status != lp.Optimal {
			return status
		}
		e.forceDualFeasible()
		e.perturbCosts()
		e.cold = false
	}
	status := e.dualIterations()
	e.restoreCosts()
	return status
}

// phase1 looks for a dual feasible basis, by solving the problem with each infinite
// bound replaced by ±1 and each finite one by 0 (Koberstein and Suhl 2007).
func (e *Engine) phase1() lp.Status {
	const freeRange = 1000 // draws free variables into the basis
	if e.flipToDualFeasible() {
		return lp.Optimal
	}
	for j := range int32(len(e.vars)) {
		v, lower, upper := &e.vars[j], 0.0, 0.0
		switch hasLower, hasUpper := !math.IsInf(v.lower, 0), !math.IsInf(v.upper, 0); {
		case !hasLower && !hasUpper && v.slot >= 0:
			continue
		case !hasLower && !hasUpper:
			lower, upper = -freeRange, freeRange
		case !hasLower:
			lower = -1
		case !hasUpper:
			upper = 1
		}
		e.setBounds(j, lower, upper)
	}
	e.forceDualFeasible()
	e.perturbCosts()
	e.computeValues()
	e.rebuildCandidates()
	e.run.phase1 = true
	status := e.dualIterations()
	e.run.phase1 = false
	for j := range int32(len(e.vars)) {
		e.restoreBound(j)
	}
	e.forgetCostShifts()
	e.rebuild()
	return status
}

func (e *Engine) dualIterations() lp.Status {
	for {
		e.refactorIfDue()
		e.forceDualFeasible()
		p := e.chooseCandidate()
		if p < 0 {
			return lp.Optimal
		}
		if !e.run.phase1 && e.unscaledObjective() >= e.run.limits.Cutoff && e.run.pivots >= e.run.nextCutoff {
			return lp.CutOff
		}
		if status := e.interruption(); status != lp.Optimal {
			return status
		}
		if status := e.dualStep(p); status != lp.Unfinished {
			return status
		}
	}
}

// dualStep tries to pivot p out of the basis. It returns Unfinished for the solve to go on.
func (e *Engine) dualStep(p int32) lp.Status {
	leaving := e.edit(p)
	e.rho = e.factor.SolveRow(leaving.slot, e.rho)
	taboo, attractive := e.correctWeight(leaving)
	if !attractive {
		return lp.Unfinished
	}
	e.computePivotRow()
	side := float32(1)
	if leaving.value > leaving.upper {
		side = -1
	}
	choice, found := e.dualRatioTest(leaving, side, lp.LeastPivot)
	if !found {
		if status, decided := e.proveInfeasible(p, side); decided {
			return status
		}
		e.computePivotRow()
		if choice, found = e.dualRatioTest(leaving, side, lp.LastResortPivot); !found {
			return lp.Trouble
		}
	}
	if math.Abs(choice.Value) < lp.SafePivot && !taboo {
		leaving.weight *= tabooFactor
		return lp.Unfinished
	}
	e.column = e.factor.SolveColumn(choice.Index, e.column)
	if pivot := entryAt(e.column, leaving.slot); e.acceptPivot(pivot, choice.Value) {
		e.dualPivot(p, choice, side, pivot)
	} else if !e.run.stale {
		e.run.singular++
		e.discourage(choice.Index)
		leaving.weight *= tabooFactor
	}
	return lp.Unfinished
}

// tabooFactor multiplies the weight of a row whose pivot is poor, so that others go first.
const tabooFactor = 1e8

// correctWeight sets the exact weight from rho. It reports whether the row was
// taboo, and whether it is still about as attractive as it seemed.
func (e *Engine) correctWeight(v *variable) (taboo, attractive bool) {
	const staleness = 4
	weight := squaredNorm(e.rho)
	taboo, attractive = v.weight > weight*tabooFactor/staleness, weight <= staleness*v.weight
	v.weight = weight
	return taboo, attractive
}

// dualPivot exchanges p for the chosen entry of its row.
func (e *Engine) dualPivot(p int32, choice lu.Entry, side float32, pivot float64) {
	q, before := choice.Index, e.objective
	leaving, entering := e.edit(p), e.edit(q)
	if entering.gain() > 0 { // within the tolerance, but the step must not go backwards
		e.shiftCost(q, -entering.reduced)
	}
	step := entering.reduced / choice.Value
	entering.reduced = 0
	e.stepReducedCosts(q, step)
	leaving.reduced = -step
	e.applyMoves()

	weight := leaving.weight
	e.updateWeights(weight, pivot)
	leaving.sign = side
	move := (leaving.value - leaving.rest()) / pivot
	e.stepBasics(e.column, move)
	entering.value += move
	e.objective += entering.cost * move
	e.drift += e.run.mismatch * (math.Abs(move) + math.Abs(step))
	e.exchange(p, q, side, pivot)
	entering.weight = max(weight/(pivot*pivot), leastWeight)
	e.addCandidate(q, entering)

	if e.noteProgress(e.objective - before) {
		e.perturbCosts()
	}
}

// stepReducedCosts subtracts step·row from all reduced costs but that of q, and keeps
// them feasible.
func (e *Engine) stepReducedCosts(q int32, step float64) {
	if step == 0 {
		return
	}
	tolerance, size := e.dualTolerance(), 0.0
	for _, entry := range e.row {
		if entry.Index == q {
			continue
		}
		v := e.edit(entry.Index)
		v.reduced -= step * entry.Value
		size += entry.Value * entry.Value
		if v.gain() > tolerance {
			e.repairSign(entry.Index)
		}
	}
	e.drift += lp.Rounding * math.Abs(step) * math.Sqrt(size)
	e.charge(2 * len(e.row))
}

// updateWeights is the dual steepest-edge update of Forrest and Goldfarb (1992), for a
// leaving row of the given weight.
func (e *Engine) updateWeights(weight, pivot float64) {
	e.factor.Add(e.rho, 1)
	e.tau, e.bySlot = e.factor.Solve(e.tau), sized(e.bySlot, e.factor.MaxSlots())
	tau := e.bySlot
	for _, entry := range e.tau {
		tau[entry.Index] = entry.Value
	}
	square, cross := weight/(pivot*pivot), -2/pivot
	for _, entry := range e.column {
		v := &e.vars[e.factor.Column[entry.Index]] // stepBasics stamps these
		if v.weight += entry.Value * (square*entry.Value + cross*tau[entry.Index]); v.weight < leastWeight {
			v.weight = leastWeight
		}
	}
	for _, entry := range e.tau {
		tau[entry.Index] = 0
	}
	e.charge(len(e.tau) + 2*len(e.column))
}

// proveInfeasible deals with a row that no pivot can meet. It checks rho as a Farkas ray, and decides
// nothing if entries too small for the ratio test might yet meet the row.
func (e *Engine) proveInfeasible(p int32, side float32) (status lp.Status, decided bool) {
	var size float64
	e.certificate = e.certificate[:0]
	for _, entry := range e.rho {
		v := e.problem.Cols + int(entry.Index)
		e.certificate = append(e.certificate, lu.Entry{Index: entry.Index, Value: -float64(side) * entry.Value / e.unit[v]})
		for _, a := range e.rows.Line(entry.Index) {
			size += math.Abs(entry.Value * a.Value * e.vars[a.Index].value)
		}
	}
	leaving := e.edit(p)
	allowed := lp.ToleratedExcess * float64(e.primalTolerance(int(p), leaving.lower, leaving.upper))
	value := func(j int32) float64 { return e.vars[j].value * e.unit[j] }
	switch {
	case !e.run.phase1 && e.checker.Refutes(e.certificate, allowed, e.lower, e.upper, value):
		return lp.Infeasible, true
	case e.requestRefactor():
		return lp.Unfinished, true
	case leaving.violation() <= 2*(allowed+lp.Rounding*size):
		leaving.tolerance = float32(1.25 * leaving.violation())
		return lp.Unfinished, true
	}
	return lp.Unfinished, false
}
