package family

import (
	"math"

	"github.com/sosbb/sosbb/sos"
)

// InDoubles returns m as a script would write it that computes in doubles: each number that is not
// whole may be off in its last bit, so that sums no longer cancel. Numbers of one size stay so.
// Exactly, it may be infeasible or unbounded, but its author means m.
func InDoubles(m *sos.Model) *sos.Model {
	m = m.Clone()
	blur := func(numbers ...*sos.Number) {
		for _, n := range numbers {
			*n = sos.Num(blurred(n.Float()))
		}
	}
	eachTerm(m, func(t *sos.Term) { blur(&t.Coef) })
	for k := range m.Objective.Products {
		blur(&m.Objective.Products[k].Coef)
	}
	for j := range m.Vars {
		blur(&m.Vars[j].Lower, &m.Vars[j].Upper)
	}
	for i := range m.Rows {
		blur(&m.Rows[i].Lower, &m.Rows[i].Upper)
	}
	for i := range m.Pairs {
		p := &m.Pairs[i]
		blur(&p.Lower, &p.Upper, &p.Y.Constant, &p.G.Constant)
	}
	return m
}

// blurred returns x or one of its two neighbours, as the bits of its size decide.
func blurred(x float64) float64 {
	if x == math.Trunc(x) {
		return x
	}
	bits := math.Float64bits(math.Abs(x))
	return math.Copysign(math.Float64frombits(bits+bits%3-1), x)
}
