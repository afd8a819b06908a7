package quadratic

import (
	"math"
	"slices"
	"sync/atomic"

	"github.com/sosbb/sosbb/sos"
)

// nullSpace spans the directions that keep a model's equalities and fixed variables.
// Gaussian elimination writes the rate of some variables in terms of the others'.
type nullSpace struct {
	eliminated []bool
	rate       matrix
	sum        *accumulator
}

// wholeSpace returns the null space of no equalities.
func wholeSpace(n int) *nullSpace {
	z := &nullSpace{make([]bool, n), make(matrix, n), newAccumulator(n)}
	for j := range z.rate {
		z.rate[j] = vector{{j, 1}}
	}
	return z
}

// newNullSpace is right for the variables in the products, and may ignore the rest. Once
// stop is set it leaves out equalities, so that the space is too large.
func newNullSpace(m *sos.Model, stop *atomic.Bool, products ...[]sos.Product) *nullSpace {
	n := len(m.Vars)
	z, rows := wholeSpace(n), make([]int, n)
	for j, v := range m.Vars {
		if v.Lower.Float() == v.Upper.Float() {
			z.eliminated[j], z.rate[j] = true, nil
		}
	}
	var equalities matrix
	for _, r := range m.Rows {
		if r.Lower.Float() != r.Upper.Float() {
			continue
		}
		for _, t := range r.Terms {
			z.sum.addVector(t.Coef.Float(), z.rate[t.Var])
			rows[t.Var]++
		}
		equalities = append(equalities, z.sum.take())
	}
	// Eliminating a variable costs fill wherever else it occurs.
	uses := slices.Clone(rows)
	for _, p := range slices.Concat(products...) {
		uses[p.X]++
		uses[p.Y]++
	}
	for _, row := range equalities {
		// A slack is defined by its row, whatever its units.
		slack := cheapest(row, uses, func(e entry) bool { return rows[e.index] == 1 })
		switch {
		case isSet(stop):
			return z
		case slack < 0:
			z.eliminate(row, uses)
		case uses[row[slack].index] > 1:
			z.solveFor(row, slack)
		}
	}
	return z
}

func isSet(stop *atomic.Bool) bool { return stop != nil && stop.Load() }

// cheapest returns the last place in row with the fewest uses among those allowed, or -1.
func cheapest(row vector, uses []int, allowed func(entry) bool) int {
	best := -1
	for k, e := range row {
		if allowed(e) && (best < 0 || uses[e.index] <= uses[row[best].index]) {
			best = k
		}
	}
	return best
}

// substituted returns row in terms of the variables that are not eliminated.
func (z *nullSpace) substituted(row vector) vector {
	for _, e := range row {
		z.update(e.index)
	}
	for _, e := range row {
		z.sum.addVector(e.value, z.rate[e.index])
	}
	return z.sum.take()
}

func (z *nullSpace) update(j int) {
	if slices.ContainsFunc(z.rate[j], func(e entry) bool { return z.eliminated[e.index] }) {
		z.rate[j] = z.substituted(z.rate[j])
	}
}

// eliminate solves an equality for one of its variables, unless the earlier ones nearly imply it.
// What rounding leaves of a redundant row would take a direction away, and hide its curvature.
func (z *nullSpace) eliminate(equality vector, uses []int) {
	const redundant = 1e-9
	row := z.substituted(equality)
	largest := matrix{row}.largest()
	if largest < redundant*(matrix{equality}).largest() {
		return
	}
	least := pivotShare * largest
	if best := cheapest(row, uses, func(e entry) bool { return math.Abs(e.value) >= least }); best >= 0 {
		z.solveFor(row, best)
	}
}

// solveFor eliminates the variable in the given place of row, and keeps row.
func (z *nullSpace) solveFor(row vector, best int) {
	pivot := row[best]
	row = slices.Delete(row, best, best+1)
	for k := range row {
		row[k].value /= -pivot.value
	}
	z.eliminated[pivot.index], z.rate[pivot.index] = true, row
}

// restrict returns the symmetric matrix R for which the products sum to x·Rx on the null space.
func (z *nullSpace) restrict(products []sos.Product) matrix {
	full, basis := symmetric(len(z.rate), products), make(matrix, len(z.rate))
	for j, row := range full {
		if len(row) > 0 {
			z.update(j)
			basis[j] = z.rate[j]
		}
	}
	// Rounding may drop an entry and keep its mirror image.
	r := basis.transposed().times(full.times(basis))
	for _, row := range r {
		for k := range row {
			row[k].value /= 2
		}
	}
	return r.plus(1, r.transposed())
}

// symmetric returns the matrix Q for which the products sum to x·Qx.
func symmetric(n int, products []sos.Product) matrix {
	q, sum := make(matrix, n), newAccumulator(n)
	for _, p := range products {
		half := p.Coef.Float() / 2
		q[p.X] = append(q[p.X], entry{int(p.Y), half})
		q[p.Y] = append(q[p.Y], entry{int(p.X), half})
	}
	for i, row := range q {
		sum.addVector(1, row)
		q[i] = sum.take()
	}
	return q
}
