package cuts

import (
	"cmp"
	"math"
	"slices"

	"github.com/sosbb/sosbb/sos/flat"
)

// cover finds, in each side of a row, binaries that cannot all be 1. With those complemented,
// mixed-integer rounding gives the cover inequality and lifts it (Marchand and Wolsey 2001).
type cover struct {
	knapsack knapsack
	members  []*item
}

func (*cover) Name() string { return "cover" }

func (s *cover) Separate(r *Round) {
	p, k := r.Problem, &s.knapsack
	fractional := func(j int32) bool { return r.Whole[j] && flat.Fraction(r.Point[j]) > 0 }
	lightest := func(_ int32, a float64) float64 { return math.Copysign(1, a) }
	for i, row := range p.Rows[:r.Rows] {
		r.Work += int64(2 * len(row.Index))
		if r.Exhausted() || !slices.ContainsFunc(row.Index, fractional) {
			continue
		}
		v := int32(p.Cols + i)
		for side, limit := range [2]float64{p.Lower[v], p.Upper[v]} {
			if !isFinite(limit) {
				continue
			}
			k.aggregation.reset(r.Problem)
			r.Work += k.aggregation.aggregate(p, v, float64(1-2*side))
			if k.load(r, lightest) && s.choose() {
				s.round()
			}
		}
	}
}

// choose looks for a minimal cover, greedily the most violated.
func (s *cover) choose() bool {
	k := &s.knapsack
	s.members = s.members[:0]
	for i := range k.integers {
		if t := &k.integers[i]; t.width == 1 && t.distance > offBound {
			s.members = append(s.members, t)
		}
	}
	k.r.Work += int64(40 * len(s.members))
	slices.SortStableFunc(s.members, func(a, b *item) int {
		return cmp.Or(cmp.Compare((1-a.distance)/a.a, (1-b.distance)/b.a), cmp.Compare(b.a, a.a))
	})
	capacity, weight, size := k.rhs*(1+coverAway), 0.0, 0
	for ; size < len(s.members) && weight <= capacity; size++ {
		weight += s.members[size].a
	}
	s.members = s.members[:size]
	slices.SortStableFunc(s.members, func(a, b *item) int { return cmp.Compare(a.distance, b.distance) })
	s.members = slices.DeleteFunc(s.members, func(t *item) bool {
		spare := weight-t.a > capacity
		if spare {
			weight -= t.a
		}
		return spare
	})
	return weight > capacity && capacity > 0
}

// round tries each weight of the cover as the divisor. The largest gives the cover inequality.
func (s *cover) round() {
	k := &s.knapsack
	slices.SortStableFunc(s.members, func(a, b *item) int { return cmp.Compare(b.a, a.a) })
	for _, t := range s.members {
		k.complement(t)
	}
	for _, t := range s.members[:min(len(s.members), maxDivisors)] {
		k.try(-t.a, coverAway)
	}
	k.offer()
}
