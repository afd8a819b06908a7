package equilibrium

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/sosbb/sosbb/internal/frontal"
	"github.com/sosbb/sosbb/internal/lu"
)

// Only the generic matrix is asked for its rank: those near a solution are ill-conditioned by design.
var (
	revealing = frontal.Pivoting{Threshold: safeThreshold, Zero: dependent}
	quick     = frontal.Pivoting{Threshold: quickThreshold, Zero: lost}
)

// newton is the matrix of a Newton step, which has one column for each unknown. That of a pair
// moves its members in opposite directions, each in proportion to its weight.
type newton struct {
	*system
	*meter
	matrix lu.Matrix
	// at has the place in matrix of each entry of A.
	at     []int32
	factor *frontal.Factor
	// weights has the rate at which each column of A moves with its unknown.
	weights  []float64
	rowScale []float64
}

// newNewton orders the matrix, after it has dropped the equations and the free columns that depend
// on others. It returns nil if the work is ended, or with the reason if the rest is not square.
func newNewton(s *system, m *meter) (n *newton, whyNot string) {
	if n = analyzed(s, m); n == nil || !n.factorize(n.generic(), revealing) {
		return nil, ""
	}
	rows, unknowns := n.factor.Pivots()
	switch {
	case !slices.Contains(rows, false) && !slices.Contains(unknowns, false):
		return n, ""
	case slices.Contains(unknowns[:s.pairs], false) || n.movesPairs(unknowns):
		return nil, "some of its equations repeat others, and the rest are too few"
	case !n.consistent():
		return nil, "it has more independent equations than its variables can meet"
	}
	s.keep(rows, unknowns)
	if n = analyzed(s, m); n == nil || !n.factorize(n.generic(), quick) {
		return nil, ""
	}
	return n, ""
}

// movesPairs reports whether the free columns without a pivot bear on the members, as a leader's
// variable does and the angle of a missing reference bus does not.
func (n *newton) movesPairs(hasPivot []bool) bool {
	d, r, random := make([]float64, n.a.Lines()), make([]float64, len(n.b)), seeded(2)
	for u := n.pairs; u < n.unknowns(); u++ {
		if !hasPivot[u] {
			n.subtract(r, n.pairs+u, 1+random.Float64())
		}
	}
	n.solve(d, r)
	return floats.Norm(d[:2*n.pairs], math.Inf(1)) > repeated
}

// consistent reports whether the rows without a pivot only repeat others, so that they hold
// wherever those do. Otherwise there are more equations than a square system has.
func (n *newton) consistent() bool {
	x, d, r := make([]float64, n.a.Lines()), make([]float64, n.a.Lines()), make([]float64, len(n.b))
	random := seeded(1)
	for j := range x {
		x[j] = 1 + random.Float64()
	}
	n.residual(r, x)
	n.solve(d, r)
	floats.Add(x, d)
	return n.miss(x, r) <= repeated
}

func analyzed(s *system, m *meter) *newton {
	n := &newton{system: s, meter: m, at: make([]int32, len(s.a.Entries)), weights: make([]float64, s.a.Lines()), rowScale: make([]float64, len(s.b))}
	n.matrix.Reset()
	n.matrix.Entries = make([]lu.Entry, 0, len(s.a.Entries))
	place, preferred := slices.Repeat([]int32{-1}, len(s.b)), slices.Repeat([]int32{-1}, s.unknowns())
	for j := range s.a.Lines() {
		first := n.matrix.Start[n.matrix.Lines()]
		for k, e := range s.column(j) {
			if place[e.Index] < first {
				place[e.Index], n.matrix.Entries = int32(len(n.matrix.Entries)), append(n.matrix.Entries, e)
			}
			n.at[int(s.a.Start[j])+k] = place[e.Index]
		}
		if j < 2*s.pairs && len(s.column(j)) == 1 {
			preferred[j/2] = s.column(j)[0].Index
		}
		if j >= 2*s.pairs || j%2 == 1 {
			n.matrix.EndLine()
		}
	}
	n.factor = frontal.Analyze(&n.matrix, len(s.b), preferred, m.spend)
	if n.factor == nil || n.factor.Fill > m.mostFill {
		return nil
	}
	return n
}

// generic returns weights near 1 that make the matrix singular only if all weights do.
func (n *newton) generic() []float64 {
	weights, random := make([]float64, n.a.Lines()), seeded(0)
	for j := range weights {
		weights[j] = 1 + random.Float64()/4
	}
	return weights
}

// factorize takes the sizes of the columns' values as weights. With them, and with rows scaled by
// their terms, the choice of pivots does not depend on units.
func (n *newton) factorize(sizes []float64, pivoting frontal.Pivoting) bool {
	for j, size := range sizes {
		switch {
		case j >= 2*n.pairs:
			n.weights[j] = max(math.Abs(size), 1)
		case j%2 == 1:
			n.weights[j] = -size
		default:
			n.weights[j] = size
		}
	}
	n.sizes(n.rowScale, n.weights)
	for i, size := range n.rowScale {
		n.rowScale[i] = 1 / max(size, tiny)
	}
	for k := range n.matrix.Entries {
		n.matrix.Entries[k].Value = 0
	}
	for u := range n.unknowns() {
		first, end := n.columnsOf(u)
		largest := tiny
		for j := first; j < end; j++ {
			for _, e := range n.column(j) {
				largest = max(largest, math.Abs(e.Value*n.weights[j])*n.rowScale[e.Index])
			}
		}
		for j := first; j < end; j++ {
			n.weights[j] /= largest
			for k, e := range n.column(j) {
				n.matrix.Entries[n.at[int(n.a.Start[j])+k]].Value += e.Value * n.weights[j] * n.rowScale[e.Index]
			}
		}
	}
	pivoting.MostFill = n.mostFill
	return n.spend(4*n.passWork()) && n.factor.Factorize(&n.matrix, pivoting, n.spend)
}

// columnsOf returns the range of the columns that an unknown moves.
func (s *system) columnsOf(u int) (first, end int) {
	if u < s.pairs {
		return 2 * u, 2*u + 2
	}
	return s.pairs + u, s.pairs + u + 1
}

// solve sets d to the move with Ad = r, and overwrites r.
func (n *newton) solve(d, r []float64) {
	for i := range r {
		r[i] *= n.rowScale[i]
	}
	t := d[n.pairs:]
	n.spend(n.factor.Solve(t, r) + n.passWork())
	// Unknown u stands at pairs + u, so it is read before its place is written.
	for u := range n.unknowns() {
		first, end := n.columnsOf(u)
		step := t[u]
		for j := first; j < end; j++ {
			d[j] = step * n.weights[j]
		}
	}
}
