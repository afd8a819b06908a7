package proof

import "slices"

// tree checks a tree of a derivation: that no point lies within the current bounds.
func (s *derivation) tree() {
	s.spend(stepWork)
	s.descend(&s.depth)
	switch tag := s.tag(); tag {
	case tagSets:
		s.splitSets()
	case tagDown, tagUp:
		first := s.limit(tag, len(s.quantities), func(v int) bool { return s.isWhole(s.termsOf(int32(v))) })
		for _, l := range [2]Limit{first, first.Opposite()} {
			s.under(func() { s.tighten(l.Col, sideOf(l.Upper), at(fraction{top: l.Value})) })
		}
	case tagLower, tagUpper:
		b := s.statement(tag)
		s.under(func() { s.prove(b) })
	case tagCombineFractions:
		s.combine()
	case tagCrossed:
		s.requireCrossed(s.crossed > 0)
	default:
		s.unknownStep(tag)
	}
	s.depth--
}

// splitSets covers every case: a point with a nonzero variable in each list would break a set.
func (s *derivation) splitSets() {
	first, second := s.variables(), s.variables()
	for _, a := range first {
		for _, b := range second {
			s.requireConflict(a, b)
		}
		if s.err != nil {
			return
		}
	}
	for _, list := range [2][]int32{first, second} {
		s.under(func() {
			for _, v := range list {
				s.fix(v, fraction{})
			}
		})
	}
}

func (s *state) requireConflict(a, b int32) {
	if !s.conflict(a, b) {
		s.failf("variables %d and %d may both be nonzero", a, b)
	}
}

// combination is the sum of each multiplier times (its row's quantity − its row), which is 0 at
// every point. Its span follows the bounds as they change, so that a long row can bound one of
// its variables after another.
type combination struct {
	multipliers []term
	weights     accumulator
	span        span
}

// forget leaves the combination of no rows.
func (c *combination) forget() {
	c.weights.reset()
	c.multipliers, c.span = nil, span{}
}

// combine checks a leaf at which the span of a combination misses 0.
func (s *derivation) combine() {
	multipliers, c := s.terms(rowKind), &s.latest
	if s.crossed > 0 {
		return
	}
	if !slices.Equal(multipliers, c.multipliers) {
		c.forget()
		s.accumulate(&c.weights, one, multipliers...)
		for _, m := range multipliers {
			s.accumulate(&c.weights, m.coef.neg(), s.termsOf(m.v)...)
		}
		c.multipliers, c.span = multipliers, s.spanOf(c.weights.terms)
	}
	if !c.span.clearOfZero(lower) && !c.span.clearOfZero(upper) {
		s.failf("the combination's range holds 0")
	}
}

// clearOfZero reports whether 0 lies beyond the given side of the span.
func (r *span) clearOfZero(side int) bool {
	sign := r.sum[side].sign() * inward(side)
	return r.infinite[side] == 0 && (sign > 0 || (sign == 0 && r.strict[side] > 0))
}
