package structure

import (
	"cmp"
	"slices"

	"github.com/sosbb/sosbb/bnb/internal/lemma"
	"github.com/sosbb/sosbb/bnb/internal/rational"
	"github.com/sosbb/sosbb/sos"
)

// equation is Σ terms = side, which holds at every feasible point. Most share their terms with a
// row of the model.
type equation struct {
	terms []sos.Term
	side  rational.Number
	// origin is the combination of the model's equalities and fixed variables that it is.
	origin []multiple
	// used says that it defines a variable or is in a couple.
	used bool
}

// multiple is a number times a variable of the model or, after those, a row.
type multiple struct {
	quantity lemma.Quantity
	coef     rational.Number
}

func (e *equation) coef(j sos.Var) rational.Number {
	for _, t := range e.terms {
		if t.Var == j {
			return rational.Of(t.Coef)
		}
	}
	return rational.Number{}
}

// besides returns the first variable that is none of those given.
func (e *equation) besides(known ...sos.Var) sos.Var {
	k := slices.IndexFunc(e.terms, func(t sos.Term) bool { return !slices.Contains(known, t.Var) })
	return e.terms[k].Var
}

// without returns e with the variable j eliminated by another equation, which has it.
func (e *equation) without(j sos.Var, by *equation) equation {
	factor := e.coef(j).Quo(by.coef(j)).Neg()
	sum := equation{side: e.side.Add(factor.Mul(by.side)), origin: slices.Clone(e.origin)}
	for _, o := range by.origin {
		sum.origin = append(sum.origin, multiple{o.quantity, factor.Mul(o.coef)})
	}
	terms := slices.Clone(e.terms)
	for _, t := range by.terms {
		terms = append(terms, sos.Term{Var: t.Var, Coef: factor.Mul(rational.Of(t.Coef)).Model()})
	}
	slices.SortFunc(terms, func(a, b sos.Term) int { return cmp.Compare(a.Var, b.Var) })
	for k := 0; k < len(terms); k++ {
		t := terms[k]
		if k+1 < len(terms) && terms[k+1].Var == t.Var {
			k++
			t.Coef = rational.Of(t.Coef).Add(rational.Of(terms[k].Coef)).Model()
		}
		if !t.Coef.IsZero() {
			sum.terms = append(sum.terms, t)
		}
	}
	return sum
}

func isPoint(lower, upper sos.Number) bool { return !lower.IsInf() && lower.Cmp(upper) == 0 }

// readEquations lists the equalities, and takes the fixed variables for the constants they are.
func (s *Structure) readEquations() {
	m := s.model
	s.definition = make([]*equation, len(m.Vars))
	for j, v := range m.Vars {
		if isPoint(v.Lower, v.Upper) {
			s.definition[j] = &equation{terms: sos.Var(j).Expr().Terms, side: rational.Of(v.Lower), origin: []multiple{{lemma.Quantity(j), one}}}
		}
	}
	idle := func(t sos.Term) bool { return t.Coef.IsZero() || s.definition[t.Var] != nil }
	s.equations = make([]equation, 0, len(m.Rows))
	for i, r := range m.Rows {
		if !isPoint(r.Lower, r.Upper) {
			continue
		}
		s.visit(len(r.Terms))
		e := equation{terms: r.Terms, side: rational.Of(r.Lower), origin: []multiple{{lemma.Quantity(len(m.Vars) + i), one}}}
		if slices.ContainsFunc(r.Terms, idle) {
			e.terms = slices.DeleteFunc(slices.Clone(r.Terms), idle)
			for _, t := range r.Terms {
				if fixed := s.definition[t.Var]; fixed != nil && !t.Coef.IsZero() {
					e.side = e.side.Sub(rational.Of(t.Coef).Mul(fixed.side))
					e.origin = append(e.origin, multiple{lemma.Quantity(t.Var), rational.Of(t.Coef).Neg()})
				}
			}
		}
		s.equations = append(s.equations, e)
	}
}

// column says in how many equations a variable occurs. Their indices are folded into rest by
// exclusive or, so with one of two known, or only one there, rest gives the last.
type column struct{ count, first, rest int32 }

func (s *Structure) columns() []column {
	columns := make([]column, len(s.model.Vars))
	for i, e := range s.equations {
		s.visit(len(e.terms))
		for _, t := range e.terms {
			c := &columns[t.Var]
			if c.count == 0 {
				c.first = int32(i)
			}
			c.count++
			c.rest ^= int32(i)
		}
	}
	return columns
}

// undoSchur gives each member an equation of its own where two share theirs, as in
// u = (y + g)/2, v⁺ − v⁻ = (y − g)/2, u = v⁺ + v⁻.
func (s *Structure) undoSchur() {
	columns, changed, member := s.columns(), make([]bool, len(s.equations)), make([]bool, len(s.model.Vars))
	for _, set := range s.model.Sets {
		for _, j := range set.Members {
			member[j] = true
		}
	}
	for _, set := range s.model.Sets {
		if s.sign(set) == 0 {
			continue
		}
		a, b := set.Members[0], set.Members[1]
		first, second := columns[a].first, columns[a].first^columns[a].rest
		if columns[a].count != 2 || columns[a] != columns[b] || changed[first] || changed[second] {
			continue
		}
		changed[first], changed[second] = true, true
		for _, i := range []int32{first, second} {
			e := &s.equations[i]
			if len(e.terms) != 3 {
				continue
			}
			u := e.besides(a, b)
			if third := columns[u].rest ^ i; columns[u].count == 2 && !changed[third] && !member[u] {
				mean := s.equations[third]
				*e, s.definition[u] = e.without(u, &mean), &mean
				s.equations[third], changed[third] = equation{used: true}, true
			}
		}
		e, f := &s.equations[first], &s.equations[second]
		s.work += exactWork * int64(len(e.terms)+len(f.terms))
		*e, *f = e.without(b, f), f.without(a, e)
	}
}
