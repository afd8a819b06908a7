package sparse

import (
	"math"

	"github.com/sosbb/sosbb/relax/internal/lp"
)

// The LU's pivot thresholds.
const usualThreshold, carefulThreshold = 0.1, 0.6

// Load implements [lp.Engine].
func (e *Engine) Load(lower, upper []float64, basis []lp.Place) {
	e.epoch = e.stamper.Next()
	copy(e.lower, lower)
	copy(e.upper, upper)
	if e.costStamp != e.ownStamp {
		copy(e.cost, e.ownCost)
	}
	e.state = state{
		status: lp.Unfinished, reported: math.Inf(-1), bound: math.Inf(-1), threshold: usualThreshold, leeway: 1,
		costUnit: e.ownCostUnit, offset: e.problem.Offset, costStamp: e.ownStamp,
	}
	if e.options.Careful {
		e.threshold = carefulThreshold
	}
	e.start(basis)
	e.settleEffort()
}

// start sets up every variable anew, in the given basis or in that of the rows.
func (e *Engine) start(basis []lp.Place) {
	e.editAll()
	e.cold = len(basis) == 0
	e.candidates, e.moves, e.certificate = e.candidates[:0], e.moves[:0], e.certificate[:0]
	for j := range e.vars {
		v := &e.vars[j]
		// Weights differ a little, so that pricing meets no ties.
		*v = variable{cost: e.cost[j], weight: 1 + leastWeight*lp.Jitter(int32(j), 0), slot: -1}
		if lp.Crossed(e.lower[j], e.upper[j]) {
			e.crossed = true
		} else {
			v.lower, v.upper = e.lower[j]/e.unit[j], e.upper[j]/e.unit[j]
		}
		v.tolerance = e.primalTolerance(j, v.lower, v.upper)
		switch lp.Hinted(basis, j, e.problem.Cols) {
		case lp.Basic:
			v.slot = 0
		case lp.AtUpper:
			v.sign = -1
		case lp.AtLower:
			v.sign = float32(oneIf(!e.cold)) // with no hint, it starts at the bound nearest 0
		case lp.Between:
		}
		if v.slot < 0 {
			v.sign = v.side()
			v.value = v.rest()
		}
		e.setMovable(int32(j), v.slot < 0 && v.lower < v.upper)
	}
	e.charge(8 * len(e.vars))
	e.refactor()
}

// side returns the sign at which a variable outside the basis can rest: its present one
// if that bound is finite, else that of the nearest bound.
func (v *variable) side() float32 {
	hasLower, hasUpper := v.lower > -math.MaxFloat64, v.upper < math.MaxFloat64
	switch {
	case hasLower && hasUpper && v.sign != 0:
		return v.sign
	case hasLower && (!hasUpper || v.value-v.lower <= v.upper-v.value):
		return 1
	case hasUpper:
		return -1
	}
	return 0
}

// rest returns the value that the sign stands for.
func (v *variable) rest() float64 {
	switch {
	case v.sign > 0:
		return v.lower
	case v.sign < 0:
		return v.upper
	}
	return 0
}

func (v *variable) isBoxed() bool { return v.upper-v.lower < math.MaxFloat64 }

// violation returns how far the value is outside the bounds, if that is positive.
func (v *variable) violation() float64 {
	if below := v.lower - v.value; below > 0 {
		return below
	}
	return v.value - v.upper
}

// gain returns how fast the objective falls if the variable leaves its bound.
func (v *variable) gain() float64 {
	if v.sign == 0 {
		return math.Abs(v.reduced)
	}
	return -float64(v.sign) * v.reduced
}
