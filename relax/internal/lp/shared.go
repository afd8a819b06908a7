package lp

import (
	"math"
	"slices"
)

// Hinted returns the place that a basis hint, which may be short, gives variable j.
func Hinted(basis []Place, j, cols int) Place {
	switch {
	case j < len(basis):
		return basis[j]
	case j < cols:
		return AtLower
	}
	return Basic
}

// NonbasicPlace returns the place of a nonbasic variable: the bound asked for, if that is finite.
func NonbasicPlace(lower, upper float64, atUpper bool) Place {
	switch hasLower := lower > -math.MaxFloat64; {
	case upper < math.MaxFloat64 && (!hasLower || atUpper && lower < upper):
		return AtUpper
	case hasLower:
		return AtLower
	}
	return Between
}

// Crossed reports whether no number lies within the bounds.
func Crossed(lower, upper float64) bool {
	return lower > upper || lower > math.MaxFloat64 || upper < -math.MaxFloat64
}

// Stopped reports whether the caller has asked a solve to stop.
func Stopped(l Limits) bool { return l.Stop != nil && l.Stop.Load() }

// Jitter returns a repeatable number in [1, 2) for a variable, to break ties with.
func Jitter(j int32, salt int) float64 {
	h := (uint64(j) + uint64(salt)<<32 + 1) * 0x9e3779b97f4a7c15
	h = (h ^ h>>32) * 0xbf58476d1ce4e5b9
	return 1 + float64(int64(h>>11))*0x1p-53
}

// Zeroed returns n zeros, in the storage of s if they fit.
func Zeroed(s []float64, n int) []float64 {
	s = slices.Grow(s[:0], n)[:n]
	clear(s)
	return s
}
