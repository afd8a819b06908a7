package equilibrium

import (
	"math"
	"slices"
)

// snap returns an exactly complementary solution on or near a piece, or nil. It solves the
// piece's equations from the point start, and turns all pairs whose member comes out negative, for
// as long as their number falls fast: block principal pivoting (Júdice and Pires 1994).
//
// Members that are off keep a trace of their weight, so that the matrix of a degenerate piece is
// not singular, and the point moves no further than it must.
func (n *newton) snap(start, weights []float64, on piece) []float64 {
	x, sizes := make([]float64, len(start)), make([]float64, len(start))
	for before := math.MaxInt; ; {
		copy(x, start)
		copy(sizes, weights)
		for _, j := range on {
			x[j^1], sizes[j^1] = 0, trace*sizes[j^1]
		}
		if !n.factorize(sizes, quick) {
			return nil
		}
		n.refine(x, on)
		wrong := 0
		for i, j := range on {
			if x[j] < 0 {
				x[j], on[i] = 0, j^1
				wrong++
			}
		}
		miss := n.miss(x, make([]float64, len(n.b)))
		if miss <= accurate {
			return x
		}
		if wrong == 0 || wrong > before/2 {
			return nil
		}
		before = wrong
	}
}

// refine solves the equations on a piece, by iterative refinement.
func (n *newton) refine(x []float64, on piece) {
	const mostSteps = 12
	r, d, last := make([]float64, len(n.b)), make([]float64, len(x)), slices.Clone(x)
	before := n.miss(x, r)
	for step := 0; step < mostSteps && before > rounding; step++ {
		n.solve(d, r)
		for _, j := range on {
			d[j^1] = 0
		}
		for j := range x {
			last[j] = x[j]
			x[j] += d[j]
		}
		miss := n.miss(x, r)
		if step > 0 && !(miss < before/2) {
			if !(miss < before) {
				copy(x, last)
			}
			return
		}
		before = miss
	}
}

// miss sets r to b − Ax, and returns its largest entry relative to the row's terms. Terms that
// should all be 0 are only noise, so a row has a least size.
func (n *newton) miss(x, r []float64) float64 {
	size := make([]float64, len(r))
	n.residual(r, x)
	n.sizes(size, x)
	n.spend(2 * n.passWork())
	var worst float64
	for i := range r {
		worst = max(worst, math.Abs(r[i])/(size[i]+leastRow))
	}
	return worst
}
