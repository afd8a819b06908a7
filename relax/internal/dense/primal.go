package dense

import (
	"math"

	"github.com/sosbb/sosbb/relax/internal/evidence"
	"github.com/sosbb/sosbb/relax/internal/kernel"
	"github.com/sosbb/sosbb/relax/internal/lp"
)

// primal is the primal simplex, from a feasible basis. It prices by steepest edge, with
// weights that start at 1 and are updated like the dual's.
func (e *Engine) primal(run *run) ending {
	copy(e.colWeight, e.ones)
	end := e.primalPivots(run)
	// Groups left the basis where they stood, perhaps past a perturbed bound.
	for r := range e.basic {
		e.limitRow(r)
	}
	for q := witnessColumn + 1; q < len(e.nonbasic); q++ {
		e.move(q, e.nonbasicSum(e.nonbasic[q]))
	}
	e.effort.Work += int64(5 * len(e.at))
	switch e.computeObjective(); {
	case end != unbounded:
		return end
	case e.chooseRow() >= 0:
		return feasible
	case e.judgeRay() != evidence.Descending:
		return doubtful
	}
	return unbounded
}

func (e *Engine) primalPivots(run *run) ending {
	if !e.optimiseGroups() {
		return unbounded
	}
	for stalled := 0; ; stalled++ {
		e.makeRoom()
		q := e.chooseColumn(e.colWeight)
		if q < 0 {
			return feasible
		}
		if end := e.interrupted(run); end != going {
			return end
		}
		step, end := e.primalStep(q, run)
		switch {
		case end != going:
			return end
		case step > lp.Perturbation/10:
			stalled = 0
		case stalled == stallLimit:
			e.perturbBounds(run)
			stalled = 0
		}
	}
}

// primalStep moves column q as far as it may go, and returns how far that was.
func (e *Engine) primalStep(q int, run *run) (float64, ending) {
	rise := e.dLow[q]-e.d[q] > e.d[q]-e.dHigh[q]
	in, col, direction := e.mover(e.nonbasic[q], rise), e.column(q), signOf(rise)
	colSquares := kernel.Combine(col, col, e.ones, nil, nil)
	norm := math.Sqrt(1 + colSquares)
	if e.isRounding(q, in, col, direction, norm) {
		return e.zeroReducedCost(q, in)
	}
	r, step := e.primalRatioTest(col, direction, max(lp.LeastPivot, lp.LastResortPivot*norm))
	if r < 0 && math.IsInf(e.span(in), 1) {
		e.rayVariable, e.rise = in, rise
		switch e.judgeRay() {
		case evidence.Descending:
			return 0, unbounded
		case evidence.Level:
			return e.zeroReducedCost(q, in)
		case evidence.Unproved:
		}
	}
	if r < 0 {
		r, step = e.primalRatioTest(col, direction, lp.Noise*norm)
	}
	if span := e.span(in); span <= step && !math.IsInf(span, 1) {
		e.restAfter(in, rise)
		e.limitColumn(q)
		e.xN[q] += direction * span
		kernel.Axpy(e.xB, col, direction*span)
		return span, going
	}
	if r < 0 || e.unsafe(col[r], norm, run) {
		return 0, doubtful
	}
	row, squares := e.row(r)
	edge := (1 + colSquares) / (col[r] * col[r])
	kernel.Step(e.marked[:len(row)], e.colWeight, row, 0, edge-2)
	e.colWeight[q] = max(edge, 1)
	e.pivot(r, q, in, row, col, squares, e.leavingSum(r, direction*col[r]*step, direction*col[r] > 0))
	if e.rayVariable, e.rise = e.optimiseGroup(r); e.rayVariable >= 0 {
		e.groupsStale = true
		return 0, unbounded
	}
	return step, going
}

// isRounding reports whether the gain of column q is within the error that large costs give it.
func (e *Engine) isRounding(q int, in int32, col []float64, direction, norm float64) bool {
	if -direction*(e.d[q]+e.slope[in]) > lp.Drift*norm*e.objective().steepest {
		return false
	}
	var reduced evidence.ReducedCost
	reduced.Add(e.slope[in], 1, norm)
	for r, j := range e.basic {
		reduced.Add(e.slope[j], col[r], norm)
	}
	e.effort.Work += int64(2 * len(e.basic))
	return -direction*reduced.Value <= reduced.Error
}

// zeroReducedCost takes the reduced cost of column q for 0.
func (e *Engine) zeroReducedCost(q int, in int32) (float64, ending) {
	e.d[q] = -e.slope[in]
	return 0, going
}

// leavingSum makes row r's variable nonbasic, and returns its group's sum after the change.
// That may be past the bound, as a step back would upset other rows. A fixed variable leaves
// exactly at its value, since its column may be dropped.
func (e *Engine) leavingSum(r int, change float64, rise bool) float64 {
	out := e.basic[r]
	e.restAfter(out, rise)
	exact, reached := e.nonbasicSum(e.group[out]), e.xB[r]+change
	if e.lower[out] == e.upper[out] || math.Abs(reached-exact) <= lp.Rounding*(1+math.Abs(exact)) {
		return exact
	}
	return reached
}

// primalRatioTest is Harris's ratio test along direction·col, over the entries above least. It
// returns the row, or -1, and the length of the step.
func (e *Engine) primalRatioTest(col []float64, direction, least float64) (int, float64) {
	e.effort.Work += 3 * scanWork(len(col))
	r := -1
	if bound := kernel.RatioBound(col, e.xB, e.xLow, e.xHigh, -direction, least, e.tolerance/2); !math.IsInf(bound, 1) {
		r = kernel.RatioPick(col, e.xB, e.xLow, e.xHigh, -direction, least, max(0, bound)*(1+lp.Rounding))
	}
	if r < 0 {
		return -1, math.Inf(1)
	}
	end := e.xLow[r]
	if direction*col[r] > 0 {
		end = e.xHigh[r]
	}
	return r, max(0, (end-e.xB[r])/(direction*col[r]))
}

// perturbBounds gives the basic variables room, which ends stalling and cycling.
func (e *Engine) perturbBounds(run *run) {
	for r, j := range e.basic {
		if e.lower[j] < e.upper[j] {
			e.xLow[r] -= run.jitter()
			e.xHigh[r] += run.jitter()
		}
	}
}
