package qp

import (
	"math"

	"github.com/sosbb/sosbb/internal/lu"
	"github.com/sosbb/sosbb/relax/internal/kernel"
)

const (
	// diagonalShare is how large a diagonal must be, against the rest of its row, to be
	// a pivot on its own (Bunch and Kaufman 1977).
	diagonalShare = 0.64
	// rowWork is the overhead of one call to a vector loop, and vectorRate the elements
	// that it handles in a unit of work.
	rowWork, vectorRate = 8, 8
)

// table is a dense symmetric matrix T in w = T·z, with principal pivots that exchange
// the roles of z[i] and w[i]. All beyond its order is zero.
type table struct {
	order, stride int
	cells         []float64
	// sign is 1 where the variable is free and −1 where it is held.
	sign []float64
}

// at returns row i, padded.
func (t *table) at(i int) []float64 { return t.cells[i*t.stride:][:kernel.Pad(t.order)] }

// resize keeps the leading rows and columns; new ones are zero.
func (t *table) resize(order int) {
	if order > t.stride {
		old := *t
		t.stride = kernel.Pad(max(order, old.stride*3/2))
		t.cells, t.sign = kernel.Make(t.stride*t.stride), make([]float64, t.stride)
		copy(t.sign, old.sign)
		for i := range old.order {
			copy(t.cells[i*t.stride:], old.at(i))
		}
	}
	for i := 0; order < t.order && i < t.order; i++ {
		if i < order {
			clear(t.at(i)[order:])
		} else {
			clear(t.at(i))
		}
	}
	t.order = order
}

func (t *table) copyFrom(from *table) {
	t.resize(from.order)
	for i := range t.order {
		copy(t.at(i), from.at(i))
	}
	copy(t.sign, from.sign[:from.order])
}

// remove overwrites row and column i with the last.
func (t *table) remove(i int) {
	last := t.order - 1
	copy(t.at(i), t.at(last))
	for r := range last {
		t.cells[r*t.stride+i] = t.cells[r*t.stride+last]
	}
	t.sign[i] = t.sign[last]
	t.resize(last)
}

func (t *table) times(dst []float64, x []lu.Entry, s *scratch) {
	s.terms = s.terms[:0]
	for _, term := range x {
		s.terms = append(s.terms, kernel.Term{Coef: term.Value, Offset: int64(int(term.Index) * t.stride)})
	}
	if t.order > 0 {
		kernel.Combine(dst[:kernel.Pad(t.order)], s.zeros, s.zeros, t.cells, s.terms)
	}
	s.Work += int64((len(x) + 2) * (t.order/vectorRate + 2))
}

func (t *table) row(j int, _ *scratch) []float64 { return t.at(j) }

// pivot exchanges the roles in place a.
func (t *table) pivot(a int, s *scratch) {
	u, sign := t.at(a), t.sign[a]
	inverse := 1 / u[a]
	for i, x := range u[:t.order] {
		if x != 0 && i != a {
			row := t.at(i)
			kernel.Axpy(row, u, -x*inverse)
			row[a] = sign * x * inverse
			s.Work += int64(t.order/vectorRate + rowWork)
		}
	}
	for i := range u {
		u[i] *= sign * inverse
	}
	u[a], t.sign[a] = -inverse, -sign
}

// pivotPair exchanges the roles in places a and b at once.
func (t *table) pivotPair(a, b int, s *scratch) {
	u, v, signA, signB := t.at(a), t.at(b), t.sign[a], t.sign[b]
	determinant := u[a]*v[b] - u[b]*u[b]
	aa, ab, bb := v[b]/determinant, -u[b]/determinant, u[a]/determinant
	s.terms = append(s.terms[:0], kernel.Term{Offset: int64(a * t.stride)}, kernel.Term{Offset: int64(b * t.stride)})
	for i := range t.order {
		if (u[i] != 0 || v[i] != 0) && i != a && i != b {
			row, x, y := t.at(i), aa*u[i]+ab*v[i], ab*u[i]+bb*v[i]
			s.terms[0].Coef, s.terms[1].Coef = -x, -y
			kernel.Combine(row, row, s.ones, t.cells, s.terms)
			row[a], row[b] = signA*x, signB*y
			s.Work += int64(2*t.order/vectorRate + rowWork)
		}
	}
	for i := range u {
		u[i], v[i] = signA*(aa*u[i]+ab*v[i]), signB*(ab*u[i]+bb*v[i])
	}
	u[a], u[b], v[a], v[b] = -aa, -signA*signB*ab, -signA*signB*ab, -bb
	t.sign[a], t.sign[b] = -signA, -signB
}

// pivotAll pivots on as many of the places as it can with entries above least, and
// returns the rest. It reorders places.
func (t *table) pivotAll(places []int, least float64, s *scratch) (rest []int) {
	open := len(places)
	take := func(k int) {
		open--
		places[k] = places[open]
		places[open] = -1
	}
	for open > 0 {
		a, b, size := t.rook(places[:open], s)
		switch {
		case !(size > least):
			open--
			places[a], places[open] = places[open], places[a]
		case a == b:
			t.pivot(places[a], s)
			take(a)
		default:
			t.pivotPair(places[a], places[b], s)
			take(max(a, b))
			take(min(a, b))
		}
	}
	rest = places[:0]
	for _, place := range places {
		if place >= 0 {
			rest = append(rest, place)
		}
	}
	return rest
}

// rook finds a stable pivot among the places (Ashcraft, Grimes and Lewis 1998), and
// returns its positions in places, which are equal for a diagonal one.
func (t *table) rook(places []int, s *scratch) (a, b int, size float64) {
	a, b = len(places)-1, -1
	for {
		row, next, largest := t.at(places[a]), -1, 0.0
		for k, place := range places {
			if x := math.Abs(row[place]); x > largest && k != a {
				next, largest = k, x
			}
		}
		s.Work += int64(len(places))
		if diagonal := math.Abs(row[places[a]]); !(diagonal < diagonalShare*largest) {
			return a, a, diagonal
		}
		if largest <= size {
			return a, b, size
		}
		a, b, size = next, a, largest
	}
}
