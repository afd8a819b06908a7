package cuts

import (
	"math"
	"slices"
)

// mir is the complemented mixed-integer rounding of Marchand and Wolsey (2001). To each row it
// adds further rows, one by one, so as to cancel continuous variables that are far from their
// bounds, until the aggregation gives a cut.
type mir struct {
	// next is the row to start from, so that rounds that run out of work take turns.
	next int
	// distance is each variable's from its nearest bound, and variableBound the row of two entries
	// that is that bound, if any, for each continuous column.
	distance      []float64
	variableBound []pivot

	rows     sum
	added    []int32
	divisors []float64
	knapsack knapsack
}

// pivot is a column's entry in the row of an activity. The zero pivot is none.
type pivot struct {
	activity int32
	value    float64
}

func (*mir) Name() string { return "mir" }

func (s *mir) Separate(r *Round) {
	s.findBounds(r)
	for range r.Rows {
		if r.Exhausted() {
			return
		}
		s.aggregateFrom(r, int32(r.Problem.Cols+s.next))
		s.next = (s.next + 1) % r.Rows
	}
}

// findBounds prefers a variable bound to a constant one that is no nearer.
func (s *mir) findBounds(r *Round) {
	p := r.Problem
	s.distance, s.variableBound = make([]float64, p.Vars()), make([]pivot, p.Cols)
	for j, x := range r.Point {
		s.distance[j] = min(x-p.Lower[j], p.Upper[j]-x)
	}
	for j, column := range r.Columns {
		for k, v := range column.Index {
			row := p.Rows[int(v)-p.Cols].Index
			distance := s.distance[v] / math.Abs(column.Value[k])
			if !r.Whole[j] && len(row) == 2 && r.Whole[row[0]] != r.Whole[row[1]] && distance <= s.distance[j]+offBound {
				s.distance[j], s.variableBound[j] = distance, pivot{v, column.Value[k]}
			}
		}
		r.Work += int64(8 + 2*len(column.Index))
	}
}

func (s *mir) aggregateFrom(r *Round, first int32) {
	const maxRows = 6
	s.rows.reset(r.Problem)
	s.added = append(s.added[:0], first)
	r.Work += s.rows.aggregate(r.Problem, first, 1)
	for !s.round(r) && len(s.added) < maxRows {
		j, next := s.nextRow(r)
		if next.value == 0 {
			return
		}
		s.added = append(s.added, next.activity)
		r.Work += s.rows.aggregate(r.Problem, next.activity, s.rows.coefficient(j)/next.value)
	}
}

// nextRow picks the continuous column of the aggregation that is farthest from its bounds, and
// the tightest and shortest row that cancels it.
func (s *mir) nextRow(r *Round) (column int32, next pivot) {
	const maxFactor, costPerEntry = 1e4, 1e-6
	p, farthest := r.Problem, offBound
	for _, j := range s.rows.index {
		a := s.rows.coefficient(j)
		if int(j) >= p.Cols || r.Whole[j] || a == 0 || s.distance[j] <= farthest {
			continue
		}
		least := math.Inf(1)
		for k, v := range r.Columns[j].Index {
			value := r.Columns[j].Value[k]
			slack, factor := s.distance[v]/math.Abs(value), math.Abs(a/value)
			cost := slack + costPerEntry*float64(len(p.Rows[int(v)-p.Cols].Index))
			fit := slack < s.distance[j] && max(factor, 1/factor) < maxFactor
			if fit && cost < least && !slices.Contains(s.added, v) {
				column, next, least, farthest = j, pivot{v, value}, cost, s.distance[j]
			}
		}
		r.Work += int64(8 * len(r.Columns[j].Index))
	}
	return column, next
}

// round substitutes the variable bounds, and offers the best rounding that it finds.
func (s *mir) round(r *Round) bool {
	k := &s.knapsack
	k.aggregation.reset(r.Problem)
	for _, j := range s.rows.index {
		a := s.rows.coefficient(j)
		k.aggregation.add(j, a)
		if int(j) < r.Problem.Cols && a != 0 && s.variableBound[j].value != 0 {
			r.Work += k.aggregation.aggregate(r.Problem, s.variableBound[j].activity, a/s.variableBound[j].value)
		}
	}
	if !k.load(r, r.nearestBound) {
		return false
	}
	s.chooseDivisor()
	s.complement()
	return k.efficacy > leastMIREfficacy && k.offer()
}

// chooseDivisor tries the coefficients of the integers that are off their bounds, and then fractions of the best.
func (s *mir) chooseDivisor() {
	k := &s.knapsack
	s.divisors = s.divisors[:0]
	for _, t := range k.integers {
		if d := math.Abs(t.a); t.distance > offBound && len(s.divisors) < maxDivisors && !slices.Contains(s.divisors, d) {
			s.divisors = append(s.divisors, d)
			k.try(d, away)
			k.try(-d, away)
		}
	}
	for _, d := range [...]float64{k.divisor / 2, k.divisor / 4, k.divisor / 8} {
		if d != 0 {
			k.try(d, away)
		}
	}
}

// complement measures integers from their other bounds where that gives a better cut.
func (s *mir) complement() {
	const maxTries = 20
	k := &s.knapsack
	for i, tries := 0, 0; i < len(k.integers) && tries < maxTries && k.divisor != 0; i++ {
		if t := &k.integers[i]; t.distance > offBound && isFinite(t.width) {
			tries++
			k.complement(t)
			if !k.try(k.divisor, away) {
				k.complement(t)
			}
		}
	}
}
