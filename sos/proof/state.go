package proof

import (
	"cmp"
	"slices"

	"github.com/sosbb/sosbb/internal/work"
	"github.com/sosbb/sosbb/sos"
)

// state is the current model of a derivation. Its methods report a fault through the decoder.
type state struct {
	*decoder
	quantities []quantity
	objective  quadratic
	// sets counts the sets, and crossed the quantities whose range is empty.
	sets, crossed int
	// trail has the bounds that a tree has replaced.
	trail []replaced
	// stored counts the terms and places that steps have added.
	stored int
	latest combination
	// sum is scratch space.
	sum accumulator
}

// quantity is a variable or a row, with its range.
type quantity struct {
	ends [2]edge

	isRow bool
	// terms has a row's terms by rising variable. A coefficient that has cancelled stays as 0.
	terms []term

	integer bool
	places  []place
	// rows lists the rows that have a term for this variable.
	rows []int32
}

// edge is one end of a range. The zero edge is infinite.
type edge struct {
	value          fraction
	finite, strict bool
}

func at(value fraction) edge { return edge{value: value, finite: true} }

// implies reports whether e is as tight as other, on the given side.
func (e edge) implies(other edge, side int) bool {
	if !e.finite || !other.finite {
		return !other.finite
	}
	order := e.value.cmp(other.value) * inward(side)
	return order > 0 || (order == 0 && (e.strict || !other.strict))
}

// isEmpty reports whether the quantity has no value left.
func (q *quantity) isEmpty() bool {
	lo, up := q.ends[lower], q.ends[upper]
	if !lo.finite || !up.finite {
		return false
	}
	order := lo.value.cmp(up.value)
	return order > 0 || (order == 0 && (lo.strict || up.strict))
}

// isZero reports whether the quantity can have no value but 0.
func (q *quantity) isZero() bool {
	return q.ends[lower].implies(at(fraction{}), lower) && q.ends[upper].implies(at(fraction{}), upper)
}

// coefOf returns the coefficient of a variable for which the row has a term.
func (q *quantity) coefOf(v int32) fraction {
	k, _ := slices.BinarySearchFunc(q.terms, term{v: v}, byQuantity)
	return q.terms[k].coef
}

// term is coef times a quantity.
type term struct {
	v    int32
	coef fraction
}

func byQuantity(a, b term) int { return cmp.Compare(a.v, b.v) }

type replaced struct {
	v    int32
	side int
	old  edge
}

// newState returns the state of a valid model without pairs.
func newState(m *sos.Model, d *decoder) *state {
	const perEntry = 200
	d.spend(perEntry * entries(m))
	s := &state{decoder: d, sets: len(m.Sets), quantities: make([]quantity, 0, len(m.Vars)+len(m.Rows))}
	for j, places := range newConflicts(m) {
		v := m.Vars[j]
		s.add(quantity{ends: edgesOf(v.Lower, v.Upper), integer: v.Integer, places: places})
	}
	for _, r := range m.Rows {
		terms := make([]term, len(r.Terms))
		for k, t := range r.Terms {
			terms[k] = term{int32(t.Var), fractionOf(t.Coef)}
		}
		s.addRow(terms, edgesOf(r.Lower, r.Upper))
	}
	sense := one
	if m.Objective.Maximize {
		sense = one.neg()
	}
	s.objective.addObjective(m.Objective, sense, func(j sos.Var) int32 { return int32(j) })
	return s
}

func edgesOf(least, most sos.Number) (ends [2]edge) {
	for side, n := range [2]sos.Number{least, most} {
		if !n.IsInf() {
			ends[side] = at(fractionOf(n))
		}
	}
	return ends
}

// add adds a quantity, and returns its number.
func (s *state) add(q quantity) int32 {
	if q.isEmpty() {
		s.crossed++
	}
	s.quantities = append(s.quantities, q)
	return int32(len(s.quantities) - 1)
}

// addRow adds a row whose terms, which it takes over, are on distinct variables.
func (s *state) addRow(terms []term, ends [2]edge) int32 {
	slices.SortFunc(terms, byQuantity)
	row := s.add(quantity{ends: ends, isRow: true, terms: terms})
	for _, t := range terms {
		s.quantities[t.v].rows = append(s.quantities[t.v].rows, row)
	}
	return row
}

// reserve counts n terms or places that are about to be stored.
func (s *state) reserve(n int) {
	s.stored += n
	if s.stored > maxEntries {
		s.failf("the derivation takes too much memory")
	}
}

// set replaces one end of a quantity's range.
func (s *state) set(v int32, side int, e edge) {
	q := &s.quantities[v]
	if q.isEmpty() {
		s.crossed--
	}
	if weight := s.latest.weights.of(v); weight.sign() != 0 {
		s.enter(&s.latest.span, weight, q.ends[side], side, -1)
		s.enter(&s.latest.span, weight, e, side, 1)
	}
	q.ends[side] = e
	if q.isEmpty() {
		s.crossed++
	}
}

// tighten makes e an end of quantity v until the next undo, unless the one there is as tight.
func (s *state) tighten(v int32, side int, e edge) {
	const tightenWork = 100
	s.spend(tightenWork)
	if old := s.quantities[v].ends[side]; !old.implies(e, side) {
		s.trail = append(s.trail, replaced{v, side, old})
		s.set(v, side, e)
	}
}

// fix tightens both ends of quantity v to one value.
func (s *state) fix(v int32, value fraction) {
	s.tighten(v, lower, at(value))
	s.tighten(v, upper, at(value))
}

// undo takes back the changes since the trail had the given length.
func (s *state) undo(length int) {
	for _, c := range slices.Backward(s.trail[length:]) {
		s.set(c.v, c.side, c.old)
	}
	s.trail = s.trail[:length]
}

// mulAdd returns sum + a·b, and counts the work. After a fault it does nothing.
func (s *state) mulAdd(sum, a, b fraction) fraction {
	const shortWork = 30
	if s.err != nil {
		return sum
	}
	product := a.times(b)
	result := sum.plus(product)
	if bits := max(sum.bits(), a.bits(), b.bits(), product.bits()); bits > 0 {
		s.spend(2 * work.GCD(bits))
	} else {
		s.spend(shortWork)
	}
	return result
}

// conflict reports whether two variables cannot both be nonzero.
func (s *state) conflict(a, b int32) bool {
	x, y := &s.quantities[a], &s.quantities[b]
	s.spend(memberWork)
	return conflict(x.places, y.places) || x.isZero() || y.isZero()
}

// termsOf returns a quantity as a sum over variables.
func (s *state) termsOf(v int32) []term {
	if s.quantities[v].isRow {
		return s.quantities[v].terms
	}
	return []term{{v, one}}
}

// isWhole reports whether each of the terms, which are on variables, is a whole number at every point.
func (s *state) isWhole(terms []term) bool {
	s.spend(len(terms))
	return !slices.ContainsFunc(terms, func(t term) bool {
		return t.coef.sign() != 0 && (!t.coef.isWhole() || !s.quantities[t.v].integer)
	})
}

// span is the range of a sum of terms. On each side it has the sum of their finite ends, and
// counts those that are infinite, and those that are strict.
type span struct {
	sum              [2]fraction
	infinite, strict [2]int
}

// enter puts weight times an end into the span if times is 1, and takes it out if times is -1.
// The end is on the given side of its quantity, and the weight is not 0.
func (s *state) enter(r *span, weight fraction, e edge, side, times int) {
	if weight.sign() < 0 {
		side = 1 - side
	}
	if !e.finite {
		r.infinite[side] += times
		return
	}
	if e.strict {
		r.strict[side] += times
	}
	if times < 0 {
		weight = weight.neg()
	}
	if e.value.sign() != 0 {
		r.sum[side] = s.mulAdd(r.sum[side], weight, e.value)
	}
}

// spanOf returns the range that the ranges of their quantities give to a sum of terms.
func (s *state) spanOf(terms []term) (r span) {
	for _, t := range terms {
		if t.coef.sign() != 0 {
			s.enter(&r, t.coef, s.quantities[t.v].ends[lower], lower, 1)
			s.enter(&r, t.coef, s.quantities[t.v].ends[upper], upper, 1)
		}
	}
	return r
}

// edges returns the ends of the span, plus a constant. None is strict.
func (r span) edges(constant fraction) (ends [2]edge) {
	for side := range ends {
		if r.infinite[side] == 0 {
			ends[side] = at(r.sum[side].plus(constant))
		}
	}
	return ends
}

// accumulator adds up terms, at a cost that does not depend on the number of quantities.
type accumulator struct {
	terms []term
	// slot has, for each quantity, 1 more than the index of its term, or 0.
	slot []int32
}

func (a *accumulator) reset() {
	for _, t := range a.terms {
		a.slot[t.v] = 0
	}
	a.terms = a.terms[:0]
}

// of returns the coefficient of quantity v.
func (a *accumulator) of(v int32) fraction {
	if int(v) >= len(a.slot) || a.slot[v] == 0 {
		return fraction{}
	}
	return a.terms[a.slot[v]-1].coef
}

// accumulate adds factor times the terms to a.
func (s *state) accumulate(a *accumulator, factor fraction, terms ...term) {
	a.slot = append(a.slot, make([]int32, len(s.quantities)-len(a.slot))...)
	for _, t := range terms {
		if t.coef.sign() == 0 {
			continue
		}
		if a.slot[t.v] == 0 {
			a.terms = append(a.terms, term{v: t.v})
			a.slot[t.v] = int32(len(a.terms))
		}
		sum := &a.terms[a.slot[t.v]-1].coef
		*sum = s.mulAdd(*sum, factor, t.coef)
	}
}

// expand returns a sum of quantities as one of distinct variables, in scratch space.
func (s *state) expand(terms []term) []term {
	s.sum.reset()
	for _, t := range terms {
		s.accumulate(&s.sum, t.coef, s.termsOf(t.v)...)
	}
	return s.sum.terms
}

// The kinds of quantity that a step may name.
type kind int

const (
	anyKind kind = iota
	variableKind
	rowKind
)

// quantity reads the number of a quantity of the given kind.
func (s *state) quantity(k kind) int32 {
	v := int32(s.below(len(s.quantities), "quantity"))
	switch {
	case s.err != nil:
	case k == variableKind && s.quantities[v].isRow:
		s.failf("quantity %d is not a variable", v)
	case k == rowKind && !s.quantities[v].isRow:
		s.failf("quantity %d is not a row", v)
	}
	return v
}

// variables reads a list of variables. After a fault it returns none, as does terms.
func (s *state) variables() []int32 {
	list := make([]int32, s.count())
	for k := range list {
		list[k] = s.quantity(variableKind)
	}
	if s.err != nil {
		return nil
	}
	return list
}

// terms reads a list of terms on quantities of the given kind.
func (s *state) terms(k kind) []term {
	list := make([]term, s.count())
	for i := range list {
		list[i] = term{s.quantity(k), s.fraction()}
	}
	if s.err != nil {
		return nil
	}
	return list
}
