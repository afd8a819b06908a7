package qp

import (
	"math"

	"github.com/sosbb/sosbb/relax/internal/lp"
)

const (
	// maxRounds bounds the alternations of the two methods, each of which cleans up the
	// other's tolerances, and maxRefactors the factorisations that are made for accuracy.
	maxRounds, maxRefactors = 30, 60
	// exactRounds is for how many rounds held variables are put exactly on their bounds.
	exactRounds = 4
	// A solve that takes more steps than this is cycling.
	stepsPerVariable, spareSteps = 200, 2000
)

// class is one of the two classes of variables. A method keeps the w of its class in range.
type class uint8

const (
	neither class = iota
	// freeClass has the values in range: the primal method.
	freeClass
	// heldClass has the reduced costs in range: the dual method.
	heldClass
)

// outcome is how a step or a method ended.
type outcome uint8

const (
	going     outcome = iota
	finished          // nothing is out of range
	endless           // a ray or a Farkas ray is in evidence
	stopped           // by a limit
	cutOff            // the bound has reached the cutoff
	doubtful          // accuracy was lost
	exhausted         // too many steps
)

// run is the state of one solve.
type run struct {
	limits                   lp.Limits
	firstPivot               int64
	steps, stalls, refactors int
	// drift is the worst relative residual of a column since the last refactorisation.
	drift float64
}

// Solve implements [lp.Engine].
func (e *Engine) Solve(limits lp.Limits) lp.Status {
	e.run = run{limits: limits, firstPivot: e.Pivots}
	e.status = e.solve()
	switch e.status {
	case lp.Optimal:
		e.objective = e.value()
	case lp.Infeasible:
		e.objective = math.Inf(1)
	case lp.Unfinished:
		e.rebuild()
		e.objective = e.bound()
	case lp.CutOff:
		e.objective = e.bound()
	case lp.Unbounded, lp.Trouble:
		e.objective = math.Inf(-1)
	}
	return e.status
}

func (e *Engine) solve() lp.Status {
	if e.crossed {
		clear(e.certificate)
		return lp.Infeasible
	}
	hasRay := false
	for round := 0; round-e.refactors < maxRounds; round++ {
		result := e.holdEqualities()
		if result == finished {
			if result = e.iterate(heldClass); result == endless {
				return lp.Infeasible
			}
		}
		if result == finished && !hasRay {
			if result = e.iterate(freeClass); result == endless {
				hasRay, result = true, finished
			}
		}
		switch result {
		case stopped:
			return lp.Unfinished
		case cutOff:
			return lp.CutOff
		case exhausted:
			return lp.Trouble
		case finished:
			accurate := e.polish(round-e.refactors < exactRounds)
			if accurate && hasRay && e.isDone(heldClass) {
				return lp.Unbounded
			}
			if accurate && e.isDone(heldClass) && e.isDone(freeClass) {
				return lp.Optimal
			}
			if accurate {
				continue
			}
		default:
		}
		if !e.refactor() {
			return lp.Trouble
		}
	}
	return lp.Trouble
}

func (e *Engine) mayPivot() bool {
	return e.Pivots-e.firstPivot < int64(e.limits.Pivots) && !lp.Stopped(e.limits)
}

// holdEqualities pivots each equality that is not redundant into the working set, where it
// stays. Only then is the objective known to be convex along every step.
func (e *Engine) holdEqualities() outcome {
	if !e.loaded {
		return finished
	}
	for _, j := range e.system.equalities {
		if e.held[j] {
			continue
		}
		k := e.partnerOfEquality(j)
		if k < 0 {
			continue
		}
		if !e.mayPivot() {
			e.settleRoles()
			return stopped
		}
		e.pivotOn(j, k)
		e.changeRole(j, lp.AtLower)
		if k != j {
			e.changeRole(k, e.startingPlace(k, false))
		}
	}
	e.loaded = false
	if e.Pivots > e.firstPivot {
		e.jump(math.Inf(1))
	}
	return finished
}

// partnerOfEquality returns the variable with which to pivot on j, perhaps j itself, or -1.
func (e *Engine) partnerOfEquality(j int) int {
	const (
		boundedShare = 0.1  // variables without bounds are preferred: they stay free
		rowShare     = 1e-3 // of the column's length, for a safe diagonal pivot
	)
	length := e.direct(j, 1)
	if !e.careful {
		e.refine(e.column, e.drivers)
	}
	best, bestScore := -1, lp.LeastPivot*length*boundedShare
	for k, t := range e.column[:e.system.vars] {
		score := math.Abs(t)
		if e.place[k] != lp.Between {
			score *= boundedShare
		}
		if score > bestScore && k != j && (!e.held[k] || !e.system.isEquality(k)) {
			best, bestScore = k, score
		}
	}
	diagonal := math.Abs(e.column[j])
	if diagonal > rowShare*length || best < 0 && diagonal > lp.LeastPivot*length {
		return j
	}
	if best >= 0 {
		// An indefinite Hessian can make the pair singular, but then the diagonal is not zero.
		cross := e.column[best] * e.column[best]
		if math.Abs(e.column[j]**e.cell(best, best)-cross) < cross/2 {
			return j
		}
	}
	return best
}

// changeRole follows a pivot of variable j.
func (e *Engine) changeRole(j int, place lp.Place) {
	v, d := e.at(j)
	if e.setPlace(j, place); place == lp.Basic {
		e.z[j], e.w[j] = -d, v
	} else {
		e.z[j], e.w[j] = v, d
	}
}

// value returns the objective, from c·v + v·Hv/2 = (c + d)·v/2, or from the Hessian if the terms
// of that cancel too much, or if the error that d may have is too large beside it.
func (e *Engine) value() float64 {
	s := e.system
	var linear, dual, size, length float64
	for j := range e.place {
		v, d := e.at(j)
		linear, dual = linear+e.cost[j]*v, dual+d*v
		size, length = size+math.Abs(d*v), length+math.Abs(v)
	}
	e.Work += int64(len(e.place))
	value := e.offset + s.costUnit*(linear+dual)/2
	doubt := lp.Noise*size + negligible*e.leastDualTolerance*length
	if doubt*s.costUnit <= lp.AllowedLoss(value, s.costUnit) {
		return value
	}
	value = e.offset + s.costUnit*linear
	for _, q := range s.problem.Products {
		x, _ := e.at(int(q.I))
		y, _ := e.at(int(q.J))
		value += q.Coef * x * s.unit[q.I] * y * s.unit[q.J]
	}
	e.Work += int64(3 * len(s.problem.Products))
	return value
}

// bound returns the least value over the bounds of the tangent plane at the current point.
func (e *Engine) bound() float64 {
	if e.loaded {
		return math.Inf(-1)
	}
	var sum float64
	for j := range e.place {
		v, d := e.at(j)
		if d == 0 {
			continue
		}
		end := e.lower[j]
		if d < 0 {
			end = e.upper[j]
		}
		if !math.IsInf(end, 0) || math.Abs(d) > e.dualTolerance {
			sum += d * (end - v)
		}
	}
	e.Work += int64(2 * len(e.place))
	return e.value() + e.system.costUnit*sum
}

func (e *Engine) reachesCutoff() bool {
	return !math.IsInf(e.limits.Cutoff, 1) && e.bound() >= e.limits.Cutoff && e.rebuild() && e.bound() >= e.limits.Cutoff
}
