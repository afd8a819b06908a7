package cuts

import (
	"math"
	"slices"

	"github.com/sosbb/sosbb/sos/flat"
)

// side returns a lower bound on the round's terms that holds in every case of d, whatever its
// multipliers are (Neumaier and Shcherbina 2004). It is -Inf if they show nothing.
func (r *Round) side(d *Derivation) float64 {
	r.aggregation.reset(r.Problem)
	for k, v := range d.Aggregation.Index {
		r.Work += r.aggregation.aggregate(r.Problem, v, d.Aggregation.Value[k])
	}
	r.split.reset(r.Problem)
	for k, j := range d.Split.Index {
		if !r.Whole[j] || !isWhole(d.Split.Value[k]) || !isWhole(d.Floor) {
			return math.Inf(-1)
		}
		r.split.add(j, d.Split.Value[k])
	}
	// The terms list every variable that is concerned.
	for _, j := range slices.Concat(r.aggregation.index, r.split.index) {
		r.terms.add(j, 0)
	}
	return r.leastIn(&d.Case, d.Floor)
}

func (r *Round) leastIn(c *Case, floor float64) float64 {
	defer r.restore(len(r.trail))
	for _, k := range c.Off {
		m := r.Problem.Members[k]
		if r.Lower[m.Var] == r.Upper[m.Var] && !m.Off(r.Lower, r.Upper) {
			return math.Inf(1)
		}
		r.switchOff(m)
	}
	if len(c.Cases) > 0 {
		return min(r.leastIn(&c.Cases[0], floor), r.leastIn(&c.Cases[1], floor))
	}
	// drop is the most that the one member that is on can take off.
	var drop float64
	for _, k := range c.Clique {
		if m := r.Problem.Members[k]; r.Lower[m.Var] != r.Upper[m.Var] {
			on := r.leastResidual(c, m.Var)
			r.switchOff(m)
			drop = min(drop, addDown(on, -r.leastResidual(c, m.Var)))
		}
	}
	least := addDown(drop, c.SplitWeight*floor)
	least = addDown(least, max(c.SplitWeight, 0))
	for _, j := range r.terms.index {
		least = addDown(least, r.leastResidual(c, j))
	}
	r.Work += int64(8 * len(r.terms.index))
	return least
}

// switchOff fixes a member's variable, until restore is called with the present length of the trail.
func (r *Round) switchOff(m flat.Member) {
	r.trail = append(r.trail, flat.Bound{Var: m.Var, Lower: r.Lower[m.Var], Upper: r.Upper[m.Var]})
	r.Lower[m.Var], r.Upper[m.Var] = m.At, m.At
}

func (r *Round) restore(length int) {
	for _, b := range slices.Backward(r.trail[length:]) {
		r.Lower[b.Var], r.Upper[b.Var] = b.Lower, b.Upper
	}
	r.trail = r.trail[:length]
}

// leastResidual bounds what the multipliers of c leave of the term of variable j.
func (r *Round) leastResidual(c *Case, j int32) float64 {
	term, row := r.terms.entries[j].value, &r.aggregation.entries[j]
	byRows, bySplit := c.Weight*row.value, c.SplitWeight*r.split.entries[j].value
	err := math.Abs(c.Weight)*row.err + 2*roundoff*(math.Abs(term)+math.Abs(byRows)+math.Abs(bySplit))
	return r.leastTerm(j, term-byRows-bySplit, err)
}

// leastTerm bounds a·v[j] from below, where a may be off by err.
func (r *Round) leastTerm(j int32, a, err float64) float64 {
	near, far := r.Lower[j], r.Upper[j]
	if a < 0 {
		a, near, far = -a, -far, -near
	}
	if !isFinite(near) {
		if a > 2*cancelled*err {
			return math.Inf(-1)
		}
		near = min(far, 0) - horizon - math.Abs(r.Point[j])
	}
	least := a*near - err*math.Abs(near)
	if a >= err {
		return least
	}
	if !isFinite(far) {
		far = max(near, 0) + horizon + math.Abs(r.Point[j])
	}
	return min(least, a*far-err*math.Abs(far))
}
