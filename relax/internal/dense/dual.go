package dense

import (
	"math"

	"github.com/sosbb/sosbb/relax/internal/lp"
)

// dual is the dual simplex, with steepest-edge pricing and a bound-flipping ratio test
// (Koberstein 2005). The working costs must be dual feasible.
func (e *Engine) dual(run *run) ending {
	for stalled := 0; ; stalled++ {
		if !e.isShifted && e.value >= run.cutoff {
			return cutOff
		}
		e.makeRoom()
		r := e.chooseRow()
		if r < 0 {
			return feasible
		}
		if end := e.interrupted(run); end != going {
			return end
		}
		before := e.value
		if end := e.dualStep(r, run); end != going {
			return end
		}
		if e.value > before+lp.DualTolerance*e.tolerance {
			stalled = 0
		} else if stalled == stallLimit {
			e.perturbCosts(run)
			stalled = 0
		}
	}
}

// dualStep takes row r's variable out of the basis.
func (e *Engine) dualStep(r int, run *run) ending {
	over, target := e.xB[r] > e.xHigh[r], e.xLow[r]
	if over {
		target = e.xHigh[r]
	}
	row, squares := e.row(r)
	need, norm := target-e.xB[r], math.Sqrt(1+squares)
	next, replaceAt := e.successor(r, over)
	q, in := e.dualRatioTest(row, need, max(lp.LeastPivot, lp.LastResortPivot*norm), replaceAt)
	if q < 0 && next >= 0 {
		e.applyFlips()
		e.replaceInGroup(r, next, row, over)
		e.effort.Pivots++
		return going
	}
	if q < 0 {
		var end ending
		if q, in, end = e.proveInfeasible(r, row, need, norm); q < 0 {
			return end
		}
	}
	if e.unsafe(row[q], norm, run) {
		e.undoFlips(0)
		return doubtful
	}
	e.applyFlips()
	// A small pivot would magnify a reduced cost of the wrong sign.
	if (e.d[q]+e.slope[in])/row[q]*math.Copysign(1, need) < -lp.DualTolerance {
		e.shift(in, -e.d[q])
	}
	e.restAfter(e.basic[r], over)
	e.pivot(r, q, in, row, e.column(q), squares, target)
	return going
}

// successor returns the variable of row r's own group that can take over the excess as its
// sum rises or falls, and the dual step at which it would; or -1 and +Inf.
func (e *Engine) successor(r int, rise bool) (int32, float64) {
	j := e.mover(e.group[e.basic[r]], rise)
	if j < 0 {
		return -1, math.Inf(1)
	}
	return j, math.Abs(e.slope[j] - e.slope[e.basic[r]])
}

// proveInfeasible deals with a row that has no ordinary pivot. It is a proof if it
// follows from the problem and its small entries cannot close the gap. If they can, the
// largest of them is the pivot.
func (e *Engine) proveInfeasible(r int, row []float64, need, norm float64) (q int, in int32, end ending) {
	e.undoFlips(0)
	miss, size := e.drift(r, row)
	if !(miss <= lp.Drift*size) {
		return -1, -1, doubtful
	}
	sign, zero := math.Copysign(1, need), norm*max(lp.Noise, 10*miss/size)
	gap, hidden := math.Abs(need), 0.0
	q = -1
	for column := witnessColumn + 1; column < len(e.nonbasic); column++ {
		a := sign * row[column]
		if a == 0 {
			continue
		}
		for _, j := range e.of(e.nonbasic[column]) {
			if !e.moves(j, a > 0) {
				continue
			}
			if math.Abs(a) <= zero {
				hidden += math.Abs(a) * min(e.span(j), e.checks.Horizon)
			} else if gap -= math.Abs(a) * e.span(j); q < 0 || math.Abs(a) > math.Abs(row[q]) {
				q = column
			}
		}
	}
	e.effort.Work += int64(3 * len(row))
	// The witness is a single sample of the error, and blind to the rounding of the problem's own
	// data. So only a wide gap is evidence by itself.
	const wide = 1e4
	noise := 4*miss + lp.Rounding*size
	isOpen := gap > max(noise, e.tolerance/2)
	if isOpen && e.keepsRows() {
		e.noteFarkas(r, row, sign)
	}
	switch {
	case isOpen && (e.keepsRows() && e.refutes() || !e.keepsRows() && gap > hidden+wide*noise+lp.Noise*e.largestValue()):
		return -1, -1, infeasible
	case isOpen && (!e.keepsRows() || e.age > 0):
		return -1, -1, doubtful
	case q >= 0:
		// The ratio test passed over this column, so its cost would upset the others.
		in = e.mover(e.nonbasic[q], sign*row[q] > 0)
		e.shift(in, -e.d[q])
		return q, in, going
	case e.age > 0 || gap > max(wide*noise, lp.ToleratedExcess*e.tolerance):
		return -1, -1, doubtful
	}
	// On a fresh tableau, what is left is the rounding of large values.
	e.xLow[r], e.xHigh[r] = min(e.xLow[r], e.xB[r]), max(e.xHigh[r], e.xB[r])
	return -1, -1, going
}

// perturbCosts breaks the ties among the reduced costs, which ends stalling and cycling.
func (e *Engine) perturbCosts(run *run) {
	for j := range int32(len(e.at)) {
		if rise := e.moves(j, true); rise != e.moves(j, false) {
			e.shift(j, e.slope[j]+signOf(rise)*run.jitter()*(1+math.Abs(e.slope[j])))
		}
	}
	e.effort.Work += int64(20 * len(e.at))
}

func signOf(rise bool) float64 {
	if rise {
		return 1
	}
	return -1
}

// makeDualFeasible flips each boxed variable whose reduced cost has the wrong sign, and
// mirrors the working cost of the others. The primal simplex later undoes that.
func (e *Engine) makeDualFeasible(run *run) {
	if e.optimiseGroups() && e.chooseColumn(e.ones) < 0 {
		return
	}
	for j := range int32(len(e.at)) {
		level := -e.groupCost(e.group[j])
		rise := e.slope[j] < level
		switch {
		case math.Abs(e.slope[j]-level) <= lp.DualTolerance || !e.moves(j, rise):
		case e.at[j] == lp.Between:
			e.shift(j, level)
		case math.IsInf(e.span(j), 1):
			e.shift(j, 2*level-e.slope[j]+signOf(rise)*run.jitter())
		default:
			was := e.nonbasicValue(j)
			e.restAfter(j, rise)
			e.moved(j, was)
		}
	}
	e.effort.Work += int64(10 * len(e.at))
}
