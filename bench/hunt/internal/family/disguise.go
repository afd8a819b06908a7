package family

import (
	"math"

	"github.com/sosbb/sosbb/sos"
)

// disguise restates the model exactly, in none, one or several ways.
func (b *builder) disguise() {
	if b.chance(0.5) {
		return
	}
	if b.chance(0.5) {
		ScaleObjective(b.Model, pick(b, 1e-6, 1e6))
	}
	if b.chance(0.3) {
		b.rescaleRows()
	}
	if b.chance(0.3) {
		b.rescaleColumns()
	}
	if b.chance(0.7) {
		b.shuffle()
	}
}

// ScaleObjective multiplies the objective by a factor, exactly.
func ScaleObjective(m *sos.Model, factor float64) {
	m.Objective.Expr = times(factor, m.Objective.Expr)
	for k, p := range m.Objective.Products {
		m.Objective.Products[k].Coef = p.Coef.Mul(sos.Num(factor))
	}
}

// unitChange draws the exponent of a change of units, as from MW to kW or GW.
func (b *builder) unitChange() int { return pick(b, -3, -2, -1, 0, 0, 0, 0, 1, 2, 3) }

func (b *builder) rescaleRows() {
	for i := range b.Rows {
		r, factor := &b.Rows[i], sos.Num(math.Pow10(b.unitChange()))
		r.Terms = sos.Expr{Terms: r.Terms}.Scale(factor).Terms
		r.Lower, r.Upper = r.Lower.Mul(factor), r.Upper.Mul(factor)
	}
	for i := range b.Pairs {
		b.Pairs[i].G = times(math.Pow10(b.unitChange()), b.Pairs[i].G)
	}
}

func (b *builder) rescaleColumns() {
	factors := make([]sos.Number, len(b.Vars))
	for j := range b.Vars {
		v, exponent := &b.Vars[j], 0
		if !v.Integer {
			exponent = b.unitChange()
		}
		factors[j] = sos.Num(math.Pow10(exponent))
		inverse := sos.Num(math.Pow10(-exponent))
		v.Lower, v.Upper = v.Lower.Mul(inverse), v.Upper.Mul(inverse)
	}
	eachTerm(b.Model, func(t *sos.Term) { t.Coef = t.Coef.Mul(factors[t.Var]) })
	for k, p := range b.Objective.Products {
		b.Objective.Products[k].Coef = p.Coef.Mul(factors[p.X]).Mul(factors[p.Y])
	}
}

func (b *builder) shuffle() {
	place := b.rand.Perm(len(b.Vars))
	vars := make([]sos.Variable, len(b.Vars))
	for j, v := range b.Vars {
		vars[place[j]] = v
	}
	b.Vars = vars
	eachTerm(b.Model, func(t *sos.Term) { t.Var = sos.Var(place[t.Var]) })
	for k, p := range b.Objective.Products {
		b.Objective.Products[k] = sos.Product{X: sos.Var(place[p.X]), Y: sos.Var(place[p.Y]), Coef: p.Coef}
	}
	for _, s := range b.Sets {
		for k, v := range s.Members {
			s.Members[k] = sos.Var(place[v])
		}
	}
	shuffled(b, b.Rows)
	shuffled(b, b.Sets)
	shuffled(b, b.Pairs)
}

func shuffled[T any](b *builder, list []T) {
	b.rand.Shuffle(len(list), func(i, j int) { list[i], list[j] = list[j], list[i] })
}

func eachTerm(m *sos.Model, change func(*sos.Term)) {
	lists := [][]sos.Term{m.Objective.Terms}
	for _, r := range m.Rows {
		lists = append(lists, r.Terms)
	}
	for _, p := range m.Pairs {
		lists = append(lists, p.Y.Terms, p.G.Terms)
	}
	for _, terms := range lists {
		for k := range terms {
			change(&terms[k])
		}
	}
}
