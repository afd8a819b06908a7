package qp

import (
	"github.com/sosbb/sosbb/relax/internal/evidence"
	"github.com/sosbb/sosbb/relax/internal/lp"
)

// proveEndless handles a refined column along which nothing, or next to nothing, ends the step.
func (e *Engine) proveEndless(j int, way, excess float64) outcome {
	isRounding := excess <= lp.ToleratedExcess*e.tolerance(j)
	switch {
	case isRounding:
	case e.held[j]:
		direction := e.judgeRay(j, way)
		if direction == evidence.Descending {
			return endless
		}
		isRounding = direction == evidence.Level
	case e.provesInfeasible(j, way):
		return endless
	}
	if !isRounding {
		return doubtful
	}
	e.least[j], e.most[j] = e.least[j]-excess, e.most[j]+excess
	return going
}

// provesInfeasible checks the column's multipliers as a Farkas ray. A ray of the objective that
// was the certificate is lost only if it succeeds.
func (e *Engine) provesInfeasible(j int, way float64) bool {
	s := e.system
	e.farkas = e.farkas[:0]
	for i := s.cols; i < s.vars; i++ {
		if i == j {
			e.farkas = append(e.farkas, entry(i-s.cols, -way/s.unit[i]))
		} else if e.held[i] && e.column[i] != 0 {
			e.farkas = append(e.farkas, entry(i-s.cols, e.column[i]/s.unit[i]))
		}
	}
	value := func(k int32) float64 {
		v, _ := e.at(int(k))
		return v * s.unit[k]
	}
	if !e.checker.Refutes(e.farkas, e.tolerance(j), e.rawLower, e.rawUpper, value) {
		return false
	}
	clear(e.certificate)
	for _, y := range e.farkas {
		e.certificate[s.cols+int(y.Index)] = y.Value
	}
	return true
}

// judgeRay checks the column's values as a ray of the tangent plane, along which the objective
// must not curve.
func (e *Engine) judgeRay(j int, way float64) evidence.Direction {
	s, ray, gradient := e.system, e.certificate[:e.system.vars], e.image
	e.nonzeros = e.nonzeros[:0]
	for _, k := range s.curved {
		v, _ := e.at(k)
		e.nonzeros = append(e.nonzeros, entry(k, v))
	}
	s.multiplier.times(gradient, e.nonzeros, e.scratch)
	clear(gradient[s.cols:])
	for k, unit := range s.unit {
		ray[k], gradient[k] = e.valueRate(e.column, k, j, way), (gradient[k]+e.cost[k])/unit
	}
	if e.curvature(e.column, j, way, e.lengthOf(e.certificate)) > 0 {
		return evidence.Unproved
	}
	for k, unit := range s.unit {
		ray[k] *= unit
	}
	return e.checker.Judge(ray, gradient, e.rawLower, e.rawUpper)
}
