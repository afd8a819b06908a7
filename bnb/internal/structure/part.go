package structure

import (
	"slices"

	"github.com/sosbb/sosbb/sos"
)

// Part is a model over some of the variables of another.
type Part struct {
	Model *sos.Model
	vars  []sos.Var
}

// Into writes a point of the part into x.
func (p Part) Into(x, point []float64) {
	for k, j := range p.vars {
		x[j] = point[k]
	}
}

// From returns the values that x gives the part's variables.
func (p Part) From(x []float64) []float64 {
	point := make([]float64, len(p.vars))
	for k, j := range p.vars {
		point[k] = x[j]
	}
	return point
}

// part returns m with only the variables inside, with no objective. Other variables have their values
// in x. Without x, the rows that have any are left out.
func (s *Structure) part(m *sos.Model, inside func(sos.Var) bool, x []float64) Part {
	p, place := Part{Model: &sos.Model{}}, filled[sos.Var](len(m.Vars), none)
	for j, v := range m.Vars {
		if inside(sos.Var(j)) {
			place[j] = sos.Var(len(p.vars))
			p.vars, p.Model.Vars = append(p.vars, sos.Var(j)), append(p.Model.Vars, v)
		}
	}
	within := func(t sos.Term) bool { return place[t.Var] != none }
	outside := func(t sos.Term) bool { return place[t.Var] == none }
	for _, r := range m.Rows {
		s.visit(1)
		if x == nil && slices.ContainsFunc(r.Terms, outside) || !slices.ContainsFunc(r.Terms, within) {
			continue
		}
		var terms []sos.Term
		var shift float64
		for _, t := range r.Terms {
			if within(t) {
				terms = append(terms, sos.Term{Var: place[t.Var], Coef: t.Coef})
			} else {
				shift += t.Coef.Float() * x[t.Var]
			}
		}
		p.Model.Rows = append(p.Model.Rows, sos.Row{Terms: terms, Lower: r.Lower.Sub(sos.Num(shift)), Upper: r.Upper.Sub(sos.Num(shift))})
	}
	for _, set := range m.Sets {
		if !slices.ContainsFunc(set.Members, func(j sos.Var) bool { return place[j] == none }) {
			members := make([]sos.Var, len(set.Members))
			for k, j := range set.Members {
				members[k] = place[j]
			}
			p.Model.AddSet(set.Name, set.Type, members...)
		}
	}
	return p
}
