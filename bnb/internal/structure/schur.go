package structure

import (
	"cmp"
	"slices"

	"github.com/sosbb/sosbb/bnb/internal/rational"
	"github.com/sosbb/sosbb/sos"
)

// undoSchur gives each member an equation of its own where two share theirs, as in the form
// u = (y + g)/2, v⁺ − v⁻ = (y − g)/2, u = v⁺ + v⁻ of Siddiqui and Gabriel (2013).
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
		if s.meanOf(second, set, columns) != none {
			first, second = second, first
		}
		e, f, fit := s.equations[first], s.equations[second], true
		u, third := s.meanOf(first, set, columns), int32(none)
		if u != none && !member[u] && !changed[columns[u].rest^first] {
			third = columns[u].rest ^ first
			e, fit = e.without(u, &s.equations[third])
		}
		s.work += exactWork * int64(len(e.terms)+len(f.terms))
		if !fit || !s.separate(&s.equations[first], &s.equations[second], &e, &f, set) || third == none {
			continue
		}
		mean := s.equations[third]
		s.definition[u], s.equations[third], changed[third] = &mean, equation{used: true}, true
	}
}

// meanOf returns the variable that an equation has beside the members of a set, if that is the only one
// and occurs in just one other equation, which has no member. Otherwise it returns none.
func (s *Structure) meanOf(i int32, set sos.Set, columns []column) sos.Var {
	if e := &s.equations[i]; len(e.terms) == 3 {
		if u := e.besides(set.Members...); columns[u].count == 2 && columns[u] != columns[set.Members[0]] {
			return u
		}
	}
	return none
}

// separate solves the equations e and f for the members of the set, if it can, into first and second.
func (s *Structure) separate(first, second, e, f *equation, set sos.Set) bool {
	a, b := set.Members[0], set.Members[1]
	forA, fitA := e.without(b, f)
	forB, fitB := f.without(a, e)
	if !fitA || !fitB || forA.coef(a).IsZero() {
		return false
	}
	*first, *second = forA, forB
	// Only an equation that defines a member by one variable is surely plainer than it was.
	if min(len(forA.terms), len(forB.terms)) <= 2 {
		s.separated = append(s.separated, first, second)
	}
	return true
}

// without returns e with the variable j eliminated by another equation, which has it. It reports
// whether the numbers stay short.
func (e *equation) without(j sos.Var, by *equation) (sum equation, fit bool) {
	factor := e.coef(j).Quo(by.coef(j)).Neg()
	sum = equation{side: e.side.Add(factor.Mul(by.side)), origin: slices.Clone(e.origin)}
	for _, o := range by.origin {
		sum.origin = append(sum.origin, multiple{o.quantity, factor.Mul(o.coef)})
	}
	terms := slices.Clone(e.terms)
	for _, t := range by.terms {
		coef := factor.Mul(rational.Of(t.Coef))
		if !coef.Short() {
			return sum, false
		}
		terms = append(terms, sos.Term{Var: t.Var, Coef: coef.Model()})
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
	return sum, sum.side.Short()
}
