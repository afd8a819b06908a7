// Package quadratic finds out whether a quadratic objective is convex, and turns one that
// is not into one that the search can handle. Its models have no pairs.
package quadratic

import (
	"math"
	"slices"
	"sync/atomic"

	"gonum.org/v1/gonum/floats"

	"github.com/sosbb/sosbb/sos"
)

// maxEnvelope bounds the entries of a Cholesky factor: 400 MB.
const maxEnvelope = 50_000_000

// Convex reports whether the objective of m is convex, or concave if it is maximised, along
// every direction that keeps the equalities and the fixed variables. It may miss a convex
// objective that is too large to factorise.
func Convex(m *sos.Model) bool { return ConvexUntil(m, nil) }

// ConvexUntil is [Convex], but gives up once stop is set.
func ConvexUntil(m *sos.Model, stop *atomic.Bool) bool {
	products := minimized(m)
	if ok, _ := symmetric(len(m.Vars), products).semidefinite(stop); ok {
		return true
	}
	ok, _ := newNullSpace(m, stop, products).restrict(products).semidefinite(stop)
	return ok
}

// minimized returns the products of the objective, negated if it is maximised.
func minimized(m *sos.Model) []sos.Product {
	products := slices.Clone(m.Objective.Products)
	for k := range products {
		products[k].Coef = sos.Num(m.Objective.Sense() * products[k].Coef.Float())
	}
	return products
}

// semidefinite tests a symmetric matrix. With false it returns a direction without
// positive curvature, or nil if the matrix was too large or stop was set.
func (m matrix) semidefinite(stop *atomic.Bool) (ok bool, witness []float64) {
	position := make([]int, len(m))
	for _, block := range m.blocks() {
		if m.dominant(block) {
			continue
		}
		for k, i := range block {
			position[i] = k
		}
		factor, ok := m.envelope(block, position)
		if !ok {
			return false, nil
		}
		failed := factor.cholesky(stop)
		if isSet(stop) {
			return false, nil
		}
		if failed >= 0 {
			witness = make([]float64, len(m))
			for k, x := range factor.witness(failed) {
				witness[block[k]] = x
			}
			return false, witness
		}
	}
	return true, nil
}

// dominant reports whether each diagonal entry outweighs the rest of its row.
func (m matrix) dominant(block []int) bool {
	for _, i := range block {
		var excess float64
		for _, e := range m[i] {
			if e.index == i {
				excess += e.value * (1 + flatness)
			} else {
				excess -= math.Abs(e.value)
			}
		}
		if !(excess >= 0) {
			return false
		}
	}
	return true
}

// envelope holds each row of a lower triangle from its first nonzero to the diagonal.
type envelope [][]float64

func (l envelope) first(k int) int { return k + 1 - len(l[k]) }

func (m matrix) envelope(block, position []int) (envelope, bool) {
	l, entries := make(envelope, len(block)), 0
	for k, i := range block {
		first := k
		for _, e := range m[i] {
			first = min(first, position[e.index])
		}
		if entries += k - first; entries > maxEnvelope {
			return nil, false
		}
		l[k] = make([]float64, k+1-first)
		for _, e := range m[i] {
			if at := position[e.index]; at <= k {
				l[k][at-first] = e.value
			}
		}
	}
	return l, true
}

// cholesky factorises in place, and returns the row without a positive pivot, or -1.
func (l envelope) cholesky(stop *atomic.Bool) int {
	for k, row := range l {
		first, last := l.first(k), len(row)-1
		for j := first; j < k; j++ {
			above, from := l[j], max(first, l.first(j))
			known := floats.Dot(row[from-first:j-first], above[from-l.first(j):len(above)-1])
			row[j-first] = (row[j-first] - known) / above[len(above)-1]
		}
		pivot := row[last]*(1+flatness) - floats.Dot(row[:last], row[:last])
		if !(pivot > 0) || isSet(stop) {
			return k
		}
		row[last] = math.Sqrt(pivot)
	}
	return -1
}

// witness returns the direction whose curvature is the failed pivot. If that is zero, as
// for a zero on the diagonal, the direction says little.
func (l envelope) witness(failed int) []float64 {
	x := make([]float64, failed+1)
	x[failed] = 1
	for k := failed; k >= 0; k-- {
		row, last := l[k], len(l[k])-1
		if k < failed {
			x[k] /= row[last]
		}
		floats.AddScaled(x[l.first(k):k], -x[k], row[:last])
	}
	return x
}
