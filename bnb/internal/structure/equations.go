package structure

import (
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
	// origin is the combination of the model's equalities and fixed variables that it is. The first is
	// the one whose place it takes.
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
