package equilibrium

import (
	"math"
	"slices"

	"github.com/sosbb/sosbb/internal/lu"
)

// equation is terms·x = side, over the model's variables.
type equation struct {
	terms []lu.Entry
	side  float64
}

// definition is an equation that gives a free variable its value.
type definition struct {
	equation
	variable int32
}

// reduction substitutes free variables that are only other names for members, as those of shifted
// bounds and of the Schur form are. That leaves each pair an equation of its own again, which
// the order of the factorisation and the first basis both depend on.
type reduction struct {
	roles     []role
	equations []equation
	// occurs lists the equations that each free variable is in.
	occurs      [][]int32
	definitions []definition
}

// reduce returns the equations that are left, and the definitions in the order of their use.
func (s *Square) reduce(m *meter) ([]equation, []definition) {
	r := reduction{roles: s.roles, equations: make([]equation, len(s.equations)), occurs: make([][]int32, len(s.roles))}
	for i, row := range s.equations {
		terms := s.model.Rows[row].Terms
		e := equation{make([]lu.Entry, 0, len(terms)), s.model.Rows[row].Lower.Float()}
		for _, t := range terms {
			switch {
			case s.roles[t.Var] == fixed:
				e.side -= t.Coef.Float() * s.values[t.Var]
			case t.Coef.Float() != 0:
				r.put(&e, int32(i), lu.Entry{Index: int32(t.Var), Value: t.Coef.Float()})
			}
		}
		r.equations[i] = e
	}
	for k, j := range s.copies {
		r.equations = append(r.equations, equation{terms: []lu.Entry{{Index: int32(j), Value: 1}, {Index: int32(len(s.model.Vars) + k), Value: -1}}})
	}
	// An equation that gets its members by substitution is a pair's condition, and defines nothing.
	written := make([]bool, len(r.equations))
	for i, e := range r.equations {
		written[i] = r.hasMember(e)
	}
	// The Schur form has equations of three and four terms, which leave ones of two.
	for _, longest := range []int{2, 3, 4, 2, 2} {
		for i := range int32(len(r.equations)) {
			e := r.equations[i]
			if len(e.terms) > longest || !r.hasMember(e) || (len(e.terms) > 2 && !written[i]) {
				continue
			}
			if j := r.defined(e); j >= 0 && m.spend(100*len(r.occurs[j])) {
				r.substitute(i, j)
			}
		}
	}
	return slices.DeleteFunc(r.equations, func(e equation) bool { return len(e.terms) == 0 }), r.definitions
}

func (r *reduction) put(e *equation, i int32, t lu.Entry) {
	e.terms = append(e.terms, t)
	if r.roles[t.Index] == free {
		r.occurs[t.Index] = append(r.occurs[t.Index], i)
	}
}

func (r *reduction) hasMember(e equation) bool {
	return slices.ContainsFunc(e.terms, func(t lu.Entry) bool { return r.roles[t.Index] == member })
}

// defined returns a free variable that the equation can replace with hardly any new entries, or -1.
func (r *reduction) defined(e equation) int32 {
	const mostNew = 4 // enough for an equation that is written twice
	terms, best := e.terms, int32(-1)
	for _, t := range terms {
		uses := len(r.occurs[t.Index])
		if uses > 0 && (len(terms)-1)*(uses-1) < len(terms)+uses+mostNew && (best < 0 || uses < len(r.occurs[best])) {
			best = t.Index
		}
	}
	return best
}

func (r *reduction) substitute(i, j int32) {
	pivot, uses := r.equations[i], r.occurs[j]
	r.equations[i], r.occurs[j], r.definitions = equation{}, nil, append(r.definitions, definition{pivot, j})
	for _, t := range pivot.terms {
		r.forget(t.Index, i)
	}
	for _, other := range uses {
		if other == i {
			continue
		}
		e := &r.equations[other]
		factor := e.terms[e.find(j)].Value / pivot.terms[pivot.find(j)].Value
		e.side = difference(e.side, factor*pivot.side, cancelledSide)
		for _, t := range pivot.terms {
			k := e.find(t.Index)
			if k < 0 {
				r.put(e, other, lu.Entry{Index: t.Index, Value: -factor * t.Value})
				continue
			}
			e.terms[k].Value = difference(e.terms[k].Value, factor*t.Value, cancelledEntry)
			if e.terms[k].Value == 0 {
				e.terms = slices.Delete(e.terms, k, k+1)
				r.forget(t.Index, other)
			}
		}
	}
}

func (r *reduction) forget(j, i int32) {
	if k := slices.Index(r.occurs[j], i); k >= 0 {
		r.occurs[j] = slices.Delete(r.occurs[j], k, k+1)
	}
}

func (e equation) find(j int32) int {
	return slices.IndexFunc(e.terms, func(t lu.Entry) bool { return t.Index == j })
}

// difference returns a − b, or 0 if that is at most the given share of a.
func difference(a, b, share float64) float64 {
	if math.Abs(a-b) <= share*math.Abs(a) {
		return 0
	}
	return a - b
}

// value returns the variable's value at x, where its own entry is 0.
func (d definition) value(x []float64) float64 {
	rest := d.side
	for _, t := range d.terms {
		rest -= t.Value * x[t.Index]
	}
	return rest / d.terms[d.find(d.variable)].Value
}
