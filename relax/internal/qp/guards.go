package qp

import (
	"math"

	"github.com/sosbb/sosbb/relax/internal/lp"
)

const (
	// patience is how many steps of length zero pass before the guards are perturbed.
	patience = 12
	// perturbation is the least such shift, in tolerances.
	perturbation = 200
)

// setGuards confines the w of class c to its range. One that starts outside gets room
// beyond where it stands, which amounts to a shift of its cost or bound.
func (e *Engine) setGuards(c class) {
	e.guarded, e.stalls = c, 0
	for j := range e.place {
		e.guard(j)
	}
	e.Work += int64(2 * len(e.place))
}

func (e *Engine) guard(j int) {
	floor, ceiling := math.Inf(-1), math.Inf(1)
	if e.inClass(j, e.guarded) {
		floor, ceiling = e.least[j], e.most[j]
		if excess := floor - e.w[j]; excess > 0 && excess > e.tolerance(j) {
			floor -= excess * (1 + lp.Jitter(int32(j), e.steps))
		} else if excess := e.w[j] - ceiling; excess > 0 && excess > e.tolerance(j) {
			ceiling += excess * (1 + lp.Jitter(int32(j), e.steps))
		}
	}
	e.floor[j], e.ceiling[j] = floor, ceiling
}

// noteProgress breaks ties among the guards when steps stall.
func (e *Engine) noteProgress(moved bool) {
	if e.stalls++; moved {
		e.stalls = 0
	}
	if e.stalls < patience {
		return
	}
	e.stalls = 0
	for j := range e.place {
		shift := perturbation * e.tolerance(j) * lp.Jitter(int32(j), e.steps)
		e.floor[j], e.ceiling[j] = min(e.floor[j], e.w[j]-shift), max(e.ceiling[j], e.w[j]+shift)
	}
}

// ratioTest returns the variable whose guard ends a step along the column before limit,
// and the step's length, or -1. Of those that end it within tolerance it takes the one
// with the largest entry (Harris 1973). It ignores entries up to least.
func (e *Engine) ratioTest(limit, least float64) (blocker int, length float64) {
	n := len(e.place)
	w, floor, ceiling := e.w[:n], e.floor[:n], e.ceiling[:n]
	e.candidates = e.candidates[:0]
	reach := limit
	for k, t := range e.column[:n] {
		if x := w[k] + reach*t; (x < floor[k] || x > ceiling[k]) && math.Abs(t) > least {
			reach = min(reach, max(0, e.gap(k)+e.tolerance(k)/2)/math.Abs(t))
			e.candidates = append(e.candidates, k)
		}
	}
	e.Work += int64(n + 10*len(e.candidates))
	if reach >= limit {
		return -1, limit
	}
	blocker = -1
	var largest float64
	for _, k := range e.candidates {
		t := math.Abs(e.column[k])
		if ratio := max(0, e.gap(k)) / t; t > largest && ratio <= reach {
			blocker, length, largest = k, ratio, t
		}
	}
	return blocker, length
}

// gap is the distance from w[k] to the guard that it moves towards.
func (e *Engine) gap(k int) float64 {
	if e.column[k] > 0 {
		return e.ceiling[k] - e.w[k]
	}
	return e.w[k] - e.floor[k]
}
