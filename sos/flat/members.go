package flat

import "math"

// Size returns how far the member is from being off at the point v, or 0 if only by rounding.
func (m Member) Size(v []float64) float64 {
	size := math.Abs(v[m.Var] - m.At)
	if size <= offTolerance || size <= offTolerance*math.Abs(m.At) {
		return 0
	}
	return size
}

// Off reports whether the bounds hold the member off.
func (m Member) Off(lower, upper []float64) bool { return lower[m.Var] == m.At && upper[m.Var] == m.At }

// On reports whether the bounds keep the member from being off.
func (m Member) On(lower, upper []float64) bool { return lower[m.Var] > m.At || upper[m.Var] < m.At }

// Fraction returns the distance from value to the nearest whole number, or 0 within
// [IntegerTolerance].
func Fraction(value float64) float64 {
	if f := math.Abs(value - math.RoundToEven(value)); f > IntegerTolerance {
		return f
	}
	return 0
}
