package oracle

import (
	"math"

	"github.com/sosbb/sosbb/bnb/internal/rational"
)

type number = rational.Number

var zero, one, infinity = rational.Decimal(0), rational.Decimal(1), rational.Decimal(math.Inf(1))

// interval is a range whose ends may be infinite.
type interval struct{ lower, upper number }

func atMost(upper number) interval { return interval{infinity.Neg(), upper} }

func atLeast(lower number) interval { return interval{lower, infinity} }

// end returns the upper end for a positive direction, and otherwise the lower.
func (in interval) end(direction int) number {
	if direction > 0 {
		return in.upper
	}
	return in.lower
}

// towards returns the direction in which v must move to enter the interval, or 0.
func (in interval) towards(v number) int {
	switch {
	case v.Less(in.lower):
		return 1
	case in.upper.Less(v):
		return -1
	}
	return 0
}

func (in interval) intersect(o interval) interval {
	return interval{rational.Max(in.lower, o.lower), rational.Min(in.upper, o.upper)}
}

// simplex is the bounded-variable method of Dutertre and de Moura (2006) with a primal
// phase added. Both phases follow Bland's rule, so both end. Bounds may change freely
// between solves.
type simplex struct {
	bounds []interval
	value  []number
	// rows[v] writes a basic variable in terms of the others, and is nil for the rest.
	rows [][]number
}

// feasible moves to a point within all bounds, if there is one.
func (s *simplex) feasible() bool {
	for v, in := range s.bounds {
		if in.upper.Less(in.lower) {
			return false
		}
		if d := in.towards(s.value[v]); d != 0 && s.rows[v] == nil {
			s.move(v, in.end(-d).Sub(s.value[v]))
		}
	}
	for v := 0; v < len(s.bounds); v++ {
		d := s.bounds[v].towards(s.value[v])
		if d == 0 {
			continue
		}
		entering, _ := s.mover(v, d)
		if entering < 0 {
			return false
		}
		s.move(entering, s.bounds[v].end(-d).Sub(s.value[v]).Quo(s.rows[v][entering]))
		s.pivot(v, entering)
		v = -1
	}
	return true
}

// minimize lowers the free basic variable goal from a feasible point, and reports
// whether it has a least value.
func (s *simplex) minimize(goal int) bool {
	for {
		entering, d := s.mover(goal, -1)
		if entering < 0 {
			return true
		}
		leaving, step := s.blocker(entering, d)
		if leaving < 0 {
			return false
		}
		s.move(entering, step)
		if leaving != entering {
			s.pivot(leaving, entering)
		}
	}
}

// mover returns the first variable that can move basic in the direction d, and its
// own direction; or -1.
func (s *simplex) mover(basic, d int) (v, direction int) {
	for v, a := range s.rows[basic] {
		direction = d * a.Cmp(zero)
		if direction != 0 && !s.bounds[v].end(direction).Equal(s.value[v]) {
			return v, direction
		}
	}
	return -1, 0
}

// blocker returns the first variable to reach a bound as entering moves in the
// direction d, and the signed step; or -1.
func (s *simplex) blocker(entering, d int) (leaving int, step number) {
	leaving = -1
	for v, row := range s.rows {
		var rate number
		if v == entering {
			rate = one
		} else if row != nil {
			rate = row[entering]
		}
		end := s.bounds[v].end(d * rate.Cmp(zero))
		if rate.IsZero() || !end.Finite() {
			continue
		}
		if t := end.Sub(s.value[v]).Quo(rate); leaving < 0 || d*t.Cmp(step) < 0 {
			leaving, step = v, t
		}
	}
	return leaving, step
}

func (s *simplex) move(v int, step number) {
	s.value[v] = s.value[v].Add(step)
	for b, row := range s.rows {
		if row != nil {
			s.value[b] = s.value[b].Add(row[v].Mul(step))
		}
	}
}

func (s *simplex) pivot(leaving, entering int) {
	pivotRow := s.rows[leaving]
	scale := one.Quo(pivotRow[entering]).Neg()
	pivotRow[entering], pivotRow[leaving] = zero, one.Neg()
	for v, a := range pivotRow {
		pivotRow[v] = a.Mul(scale)
	}
	s.rows[leaving] = nil
	for _, row := range s.rows {
		if row == nil || row[entering].IsZero() {
			continue
		}
		factor := row[entering]
		row[entering] = zero
		for v, a := range pivotRow {
			if !a.IsZero() {
				row[v] = row[v].Add(factor.Mul(a))
			}
		}
	}
	s.rows[entering] = pivotRow
}
