package proof

// dominate establishes a bound b by moving each point that breaks it along a direction, until
// b is tight. The objective must not rise that way. The model gives up whatever the move might
// break, so the point that has moved is as good a point of it.
func (s *derivation) dominate() {
	b := s.statement(s.tag())
	rates := s.rates(s.terms(variableKind))
	if s.err != nil {
		return
	}
	if rates.of(b.v).sign() != inward(b.side) {
		s.failf("the direction does not lead towards the bound")
		return
	}
	s.requireNoRise(rates)

	// before has the old range of each quantity that moves.
	before := map[int32][2]edge{}
	for _, t := range rates.terms {
		if t.coef.sign() == 0 {
			continue
		}
		s.spend(4 * memberWork)
		s.loosenVariable(t, b, rates.of(b.v))
		ahead := sideOf(t.coef.sign() > 0)
		before[t.v] = s.quantities[t.v].ends
		if stopsShort := t.v == b.v && at(b.value).implies(before[t.v][ahead], ahead); !stopsShort {
			s.set(t.v, ahead, edge{})
		}
	}
	for _, k := range append(s.keptBounds(b, before), b) {
		s.tighten(k.v, k.side, at(k.value))
	}
}

// rates returns the rate at which each quantity changes along a direction, in scratch space.
func (s *derivation) rates(direction []term) *accumulator {
	s.sum.reset()
	s.accumulate(&s.sum, one, direction...)
	for _, t := range direction {
		for _, row := range s.quantities[t.v].rows {
			s.accumulate(&s.sum, t.coef, term{row, s.quantities[row].coefOf(t.v)})
		}
	}
	return &s.sum
}

func (s *derivation) requireNoRise(rates *accumulator) {
	var slope fraction
	for _, t := range rates.terms {
		if t.coef.sign() != 0 && s.objective.curved[t.v] > 0 {
			s.failf("variable %d moves, and is in a product of the objective", t.v)
		}
		slope = s.mulAdd(slope, t.coef, s.objective.linear[t.v])
	}
	if slope.sign() > 0 {
		s.failf("the objective rises along the direction")
	}
}

// loosenVariable takes the integrality and the conflicts from a quantity that moves at the rate
// t.coef, unless the move is sure to keep them. The quantity of b moves at the rate pace.
func (s *derivation) loosenVariable(t term, b statement, pace fraction) {
	q := &s.quantities[t.v]
	if q.integer {
		// An integer that stops at a whole value moves by a whole number, and so do multiples of it.
		q.integer = s.quantities[b.v].integer && b.value.isWhole() && t.coef.over(pace).isWhole()
	}
	// If 0 meets b, a variable that breaks b is nonzero already.
	wasNonzero := t.v == b.v && at(fraction{}).implies(at(b.value), b.side)
	if !wasNonzero {
		q.places = nil
	}
}

// keptBounds reads the lemmas that restore bounds. Each must follow from the range before the
// step, for the points that stay, and has a tree for those that have moved, where b is tight.
func (s *derivation) keptBounds(b statement, before map[int32][2]edge) (kept []statement) {
	trail := len(s.trail)
	s.fix(b.v, b.value)
	for n := s.count(); n > 0 && s.err == nil; n-- {
		k := s.statement(s.tag())
		if !before[k.v][k.side].implies(at(k.value), k.side) {
			s.failf("quantity %d does not move, or did not have the bound that it is to keep", k.v)
		}
		s.prove(k)
		kept = append(kept, k)
	}
	s.undo(trail)
	if s.err != nil {
		return nil
	}
	return kept
}
