package sparse

import (
	"math"
	"slices"

	"github.com/sosbb/sosbb/relax/internal/lp"
)

// Pricing picks the variable of greatest merit: its squared infeasibility over its weight.
// The candidates include every variable whose merit exceeds leastMerit, which is set so
// that they are few (after Hall and McKinnon 2005). They are basic variables outside their
// bounds or, while the primal simplex runs, variables whose reduced cost has the wrong sign.

func (e *Engine) dualTolerance() float64 {
	if e.strict {
		return lp.Tiny * e.leeway
	}
	return lp.DualTolerance * e.leeway
}

// leastWeight keeps rounding from making a steepest-edge weight vanish.
const leastWeight = 1e-4

// infeasibility returns what pricing measures of variable j, or 0 within the tolerance.
func (e *Engine) infeasibility(j int32, v *variable) float64 {
	if e.run.primal {
		if gain := v.gain(); gain > e.dualTolerance() && e.isMovable(j) {
			return gain
		}
	} else if violation := v.violation(); violation > float64(v.tolerance)*e.leeway && v.slot >= 0 {
		return violation
	}
	return 0
}

// hasMerit lets no weight, however spoilt, hide an infeasibility x while leastMerit is 0.
func (e *Engine) hasMerit(x float64, v *variable) bool {
	return x > 0 && (e.leastMerit == 0 || x*x > e.leastMerit*v.weight)
}

// addCandidate makes variable j, which the caller is editing, a candidate if it has the merit.
func (e *Engine) addCandidate(j int32, v *variable) {
	if x := e.infeasibility(j, v); !v.listed && e.hasMerit(x, v) {
		v.listed, e.candidates = true, append(e.candidates, j)
	}
}

// rebuildCandidates makes every infeasible variable a candidate.
func (e *Engine) rebuildCandidates() {
	e.leastMerit = 0
	if e.run.primal {
		for j := range e.eachMovable {
			if v := &e.vars[j]; !v.listed && v.gain() > lp.Tiny {
				e.addCandidate(j, e.edit(j))
			}
		}
		e.charge(2 * len(e.vars))
		return
	}
	for _, j := range e.factor.Column {
		if j < 0 {
			continue
		}
		if v := &e.vars[j]; !v.listed && v.violation() > float64(v.tolerance) {
			e.addCandidate(j, e.edit(j))
		}
	}
	e.charge(3 * len(e.factor.Column))
}

// chooseCandidate returns the variable of greatest merit, or -1 if none is infeasible.
func (e *Engine) chooseCandidate() int32 {
	best := e.bestCandidate()
	if best < 0 && e.leastMerit != 0 {
		e.rebuildCandidates()
		best = e.bestCandidate()
	}
	const fewest = 100
	if n := len(e.candidates); n > fewest && n*n > 8*len(e.factor.Column) {
		e.raiseLeastMerit()
	}
	return best
}

// bestCandidate also drops the candidates that have lost their merit.
func (e *Engine) bestCandidate() int32 {
	best, bestMerit, kept := int32(-1), 0.0, e.candidates[:0]
	for _, j := range e.candidates {
		v := &e.vars[j]
		x := e.infeasibility(j, v)
		if !e.hasMerit(x, v) {
			e.edit(j).listed = false
			continue
		}
		if kept = append(kept, j); best < 0 || x*x > bestMerit*v.weight {
			best, bestMerit = j, x*x/v.weight
		}
	}
	e.charge(3 * len(e.candidates))
	e.candidates = kept
	return best
}

// raiseLeastMerit thins the candidates to about the square root of the number of rows,
// which balances the time to scan them with the time to find them again.
func (e *Engine) raiseLeastMerit() {
	const samples, fewest = 32, 30
	var merits [samples]float64
	for k := range merits {
		j := e.candidates[k*len(e.candidates)/samples]
		x := e.infeasibility(j, &e.vars[j])
		merits[k] = x * x / e.vars[j].weight
	}
	slices.Sort(merits[:])
	wanted := max(fewest, int(math.Sqrt(float64(len(e.factor.Column)))))
	const justBelow = 1 - 1e-9
	e.leastMerit = justBelow * merits[samples-1-samples*wanted/len(e.candidates)]
	e.charge(500)
}
