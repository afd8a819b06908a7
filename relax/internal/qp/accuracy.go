package qp

import (
	"math"
	"slices"

	"github.com/sosbb/sosbb/internal/lu"
	"github.com/sosbb/sosbb/internal/scaling"
	"github.com/sosbb/sosbb/relax/internal/evidence"
	"github.com/sosbb/sosbb/relax/internal/kernel"
	"github.com/sosbb/sosbb/relax/internal/lp"
)

const (
	// A column with a relative residual above refinementResidual is refined, and one above
	// refactorResidual calls for a new factorisation.
	refinementResidual, refactorResidual = 1e-11, 1e-7
	// negligible is the share of a tolerance that a residual may keep.
	negligible = 1e-3
	// maxCorrections bounds the steps of iterative refinement.
	maxCorrections = 4
)

// measure holds z and w against the problem's own matrix, with the given costs. It corrects
// the w that the matrix gives directly and leaves the other residuals in e.errors. It
// returns the largest residual, and the size of what went into it.
func (e *Engine) measure(z, w, cost []float64) (residual, size float64) {
	cols := e.system.cols
	e.nonzeros, e.errors = e.nonzeros[:0], e.errors[:0]
	for j, held := range e.held {
		x := z[j]
		switch {
		case j < cols && !held:
			x = w[j]
		case j >= cols && held:
			x = cost[j] - w[j]
		case j >= cols:
			x += cost[j]
		}
		if e.operand[j] = x; x != 0 {
			e.nonzeros = append(e.nonzeros, entry(j, x))
			if x = math.Abs(x); !(x <= size) {
				size = x
			}
		}
	}
	e.system.multiplier.times(e.image, e.nonzeros, e.scratch)
	for j, held := range e.held {
		x := e.image[j]
		if j < cols {
			x += cost[j]
		}
		if held == (j < cols) {
			w[j] = x
			continue
		}
		if x = z[j] + signOf(held)*x; lp.Rounding*size > lp.Drift {
			x = e.compensatedResidual(j, z[j], cost[j])
		}
		if x != 0 {
			e.errors = append(e.errors, entry(j, x))
			if x = math.Abs(x); !(x <= residual) {
				residual = x
			}
		}
	}
	e.Work += int64(4 * len(e.held))
	return residual, size
}

// compensatedResidual returns the residual of a held row or a free column, after measure.
func (e *Engine) compensatedResidual(j int, z, cost float64) float64 {
	var sum evidence.Residual
	sum.Add(z)
	if !e.held[j] {
		sum.Add(cost)
	}
	for _, a := range e.system.matrix.Line(int32(j)) {
		sum.Add(signOf(e.held[j]) * a.Value * e.operand[a.Index])
	}
	e.Work += int64(2 * len(e.system.matrix.Line(int32(j))))
	return sum.Value()
}

// correct takes a step of iterative refinement after measure.
func (e *Engine) correct(w []float64) {
	e.multiply(e.image, e.errors)
	kernel.Axpy(w, e.image, 1)
}

// refine improves column, which is T·x.
func (e *Engine) refine(column []float64, x []lu.Entry) {
	for _, term := range x {
		e.given[term.Index] = term.Value
	}
	for pass := range maxCorrections {
		residual, size := e.measure(e.given, column, e.zeros)
		if pass == 0 && !(residual <= e.drift*size) {
			e.drift = min(residual/size, 1)
		}
		if residual == 0 {
			break
		}
		if e.correct(column); residual <= refinementResidual*size {
			break
		}
	}
	for _, term := range x {
		e.given[term.Index] = 0
	}
}

// rebuild makes w agree with z by the problem's own data, and reports whether it could.
func (e *Engine) rebuild() bool {
	for pass := 0; ; pass++ {
		residual, size := e.measure(e.z, e.w, e.cost)
		if pass > 0 || residual <= negligible*e.leastDualTolerance {
			e.setDualTolerance()
		}
		switch {
		case residual <= negligible*e.leastDualTolerance, pass > 0 && residual <= lp.Rounding*size:
			return true
		case pass == maxCorrections:
			return residual <= lp.Noise*size
		}
		e.correct(e.w)
	}
}

// setLeastDualTolerance keeps the tolerance below the small costs, and the gradients of products.
func (e *Engine) setLeastDualTolerance(cost []float64) {
	e.leastDualTolerance = lp.DualTolerance
	if slices.ContainsFunc(cost, func(c float64) bool { return c != 0 }) {
		e.leastDualTolerance = max(lp.Tiny, lp.DualTolerance*min(1, scaling.CostUnit(cost, e.system.unit)/e.system.costUnit))
	}
}

// setDualTolerance keeps the tolerance above the rounding error of a reduced cost.
func (e *Engine) setDualTolerance() {
	var size float64
	for j, held := range e.held {
		// A held column's cost enters no reduced cost but its own.
		x := e.cost[j]
		if held && j < e.system.cols {
			continue
		} else if held {
			x -= e.w[j]
		}
		if x = math.Abs(x); x > size {
			size = x
		}
	}
	for _, j := range e.system.curved {
		if v, _ := e.at(j); math.Abs(v) > size {
			size = math.Abs(v)
		}
	}
	e.dualTolerance = max(e.leastDualTolerance, 10*lp.Rounding*size)
}

// jump moves each z that is within most of its target there, with no regard to the guards.
func (e *Engine) jump(most float64) bool {
	for j := range e.place {
		if target := e.target(j); math.Abs(target-e.z[j]) <= most {
			e.z[j] = target
		}
	}
	return e.rebuild()
}

// polish checks the point when the methods have finished, and reports whether it is accurate.
func (e *Engine) polish(exact bool) bool {
	if exact {
		return e.jump(lp.PrimalTolerance)
	}
	return e.rebuild()
}

// refactor factorises the working set anew, or one near it if it has become singular.
func (e *Engine) refactor() bool {
	if e.refactors++; e.refactors > maxRefactors {
		return false
	}
	e.drift, e.loaded = 0, true
	copy(e.wanted, e.held)
	if b := e.system.newBase(e.wanted, e.scratch); b != nil {
		e.reset(b)
	} else {
		e.moveTo(e.base, e.wanted)
	}
	for j, held := range e.held {
		if held != e.wanted[j] {
			e.changeRole(j, e.startingPlace(j, e.upper[j]-e.w[j] < e.w[j]-e.lower[j]))
		}
	}
	if e.rebuild() {
		return true
	}
	clear(e.z)
	clear(e.w)
	e.jump(math.Inf(1))
	return true
}

// valueRate returns the rate of change of variable k's value along a column for driver j.
func (e *Engine) valueRate(column []float64, k, j int, way float64) float64 {
	switch {
	case !e.held[k]:
		return column[k]
	case k == j:
		return way
	}
	return 0
}

// curvature returns the size of T[j][j] as the quadratic form of the refined column, whose
// error is of second order where the true value is zero.
func (e *Engine) curvature(column []float64, j int, way, size float64) float64 {
	var sum, magnitude float64
	for _, i := range e.system.curved {
		x := e.valueRate(column, i, j, way)
		if x == 0 {
			continue
		}
		for _, a := range e.system.matrix.Line(int32(i)) {
			if int(a.Index) < e.system.cols {
				term := x * a.Value * e.valueRate(column, int(a.Index), j, way)
				sum, magnitude = sum+term, magnitude+math.Abs(term)
			}
		}
		e.Work += int64(2 * len(e.system.matrix.Line(int32(i))))
	}
	// Off the equalities' null space H may be indefinite, and the error is of first order.
	if sum <= lp.Noise*magnitude+lp.Noise*size*(lp.Noise*size+math.Sqrt(magnitude)/10) || sum > 2*math.Abs(column[j]) {
		return 0
	}
	return sum
}
