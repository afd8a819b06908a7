package proof

import (
	"math/big"

	"github.com/sosbb/sosbb/sos"
)

// child checks that a model relaxes a part of the current one, and then the argument about it.
// Each point of the current model gives one of the child, so the child's bound holds for it.
func (s *derivation) child(c *checker) error {
	const perEntry = 200
	asRow, bound, m := s.flag(), s.optionalRational(), s.plainModel()
	if err := m.Validate(); err != nil {
		s.failf("%w", err)
	}
	s.spend(perEntry * entries(m))
	vars := s.childVariables(m)
	s.childRows(m, vars)
	for k := 0; k < len(m.Sets) && s.err == nil; k++ {
		s.childSet(m.Sets[k], vars)
	}
	if s.err == nil {
		s.useBound(m.Objective, vars, bound, asRow)
	}
	if err := s.finish(); err != nil {
		return err
	}
	return c.argument(m, bound)
}

// useBound enters the fact that a child's objective is at least bound, or that it has no point.
func (s *derivation) useBound(o sos.Objective, vars []int32, bound *big.Rat, asRow bool) {
	to := func(j sos.Var) int32 { return vars[j] }
	switch {
	case bound == nil:
		s.newRow(nil, [2]edge{at(one), at(fraction{})}) // its range is empty
	case !asRow:
		s.objective.addObjective(o, one.neg(), to)
		s.objective.constant = s.objective.constant.plus(longFraction(bound))
	case len(o.Products) > 0:
		s.failf("the child's objective is not linear")
	default:
		var g quadratic
		g.addObjective(o, one, to)
		s.newRow(g.terms(), [2]edge{lower: at(longFraction(bound).plus(g.constant.neg()))})
	}
}

// childVariables reads the variable that each of the child's stands for.
func (s *derivation) childVariables(m *sos.Model) []int32 {
	s.exactly(len(m.Vars))
	vars := make([]int32, len(m.Vars))
	for j, v := range m.Vars {
		vars[j] = s.quantity(variableKind)
		if s.err != nil {
			return nil
		}
		parent := &s.quantities[vars[j]]
		if !inside(parent.ends, v.Lower, v.Upper) {
			s.failf("variable %d of the child has a tighter range than its parent", j)
		}
		if v.Integer && !parent.integer {
			s.failf("variable %d of the child is an integer, and its parent is not", j)
		}
	}
	return vars
}

// inside reports whether a range lies between two numbers.
func inside(ends [2]edge, least, most sos.Number) bool {
	outer := edgesOf(least, most)
	return ends[lower].implies(outer[lower], lower) && ends[upper].implies(outer[upper], upper)
}

// childRows reads a multiple of a quantity for each row of the child. The row is that multiple
// plus a rest over variables, which is mostly empty, and its range must hold the sum of theirs.
func (s *derivation) childRows(m *sos.Model, vars []int32) {
	s.exactly(len(m.Rows))
	for i, r := range m.Rows {
		parent := term{s.quantity(anyKind), s.fraction()}
		if s.err != nil {
			return
		}
		s.sum.reset()
		for _, t := range r.Terms {
			s.accumulate(&s.sum, one, term{vars[t.Var], fractionOf(t.Coef)})
		}
		s.accumulate(&s.sum, parent.coef.neg(), s.termsOf(parent.v)...)
		if !inside(s.spanOf(append(s.sum.terms, parent)).edges(fraction{}), r.Lower, r.Upper) {
			s.failf("row %d of the child does not follow from its parent", i)
		}
	}
}

// childSet makes sure that the members which a set puts in conflict are so already.
func (s *derivation) childSet(set sos.Set, vars []int32) {
	const short = 4
	if len(set.Members) > short && s.withinOneSet(set, vars) {
		return
	}
	for k := 0; k < len(set.Members) && s.err == nil; k++ {
		for _, other := range set.Members[min(k+int(set.Type), len(set.Members)):] {
			s.requireConflict(vars[set.Members[k]], vars[other])
		}
	}
}

// withinOneSet is a short cut for a long set, whose pairs are many. It reports whether the
// members that can be nonzero stand in one set of the parent, in order and far enough apart.
func (s *derivation) withinOneSet(set sos.Set, vars []int32) bool {
	var live []int // positions in the child's set
	for k, j := range set.Members {
		if !s.quantities[vars[j]].isZero() {
			live = append(live, k)
		}
	}
	if len(live) == 0 {
		return true
	}
	placesOf := func(k int) []place { return s.quantities[vars[set.Members[k]]].places }
candidates:
	for _, last := range placesOf(live[0]) {
		for n := 1; n < len(live); n++ {
			s.spend(memberWork)
			// Neighbours that conflict in the child must do so in the parent. Others need only be in
			// order, since any that are not neighbours then stand at least 2 apart.
			least := int32(1)
			if live[n]-live[n-1] >= int(set.Type) {
				least = last.width
			}
			next := inSet(placesOf(live[n]), last.set)
			if len(next) == 0 || next[0].position-last.position < least {
				continue candidates
			}
			last = next[0]
		}
		return true
	}
	return false
}
