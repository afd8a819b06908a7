package frontal

import (
	"math"
	"slices"
)

// dense is a front, stored by columns. Only its first rows and columns, which are fully summed,
// may have pivots.
type dense struct {
	rows, columns                     []int32
	summedRows, summedColumns, pivots int
	values                            []float64
	// applied has, for each column, the number of pivots that it has been updated with.
	applied []int
	work    int
}

func (d *dense) column(j int) []float64 { return d.values[j*len(d.rows):][:len(d.rows)] }

// factorize takes all stable pivots, and updates the rest. It reports false if it was ended.
func (d *dense) factorize(p Pivoting, spend Spend) bool {
	d.pivots, d.applied = 0, slices.Grow(d.applied[:0], len(d.columns))[:len(d.columns)]
	clear(d.applied)
	// A column that fails may pass after later pivots.
	for before := -1; before < d.pivots; {
		before = d.pivots
		for j := d.pivots; j < d.summedColumns && d.pivots < d.summedRows; j++ {
			if !d.update(j, spend) {
				return false
			}
			d.tryPivot(j, p)
		}
	}
	for j := d.pivots; j < len(d.columns); j++ {
		if !d.update(j, spend) {
			return false
		}
	}
	return spend(d.work)
}

func (d *dense) update(j int, spend Spend) bool {
	const batch = 100_000
	eliminate(d.column(j), d.values, d.applied[j], d.pivots)
	d.work += 15 + (d.pivots-d.applied[j])*(len(d.rows)-d.pivots/2)/3
	d.applied[j] = d.pivots
	if d.work < batch {
		return true
	}
	work := d.work
	d.work = 0
	return spend(work)
}

func (d *dense) tryPivot(j int, p Pivoting) {
	k, column := d.pivots, d.column(j)
	best, size := largest(column[k:d.summedRows])
	_, below := largest(column[d.summedRows:])
	d.work += 2 * len(column)
	if size <= p.Zero || size < p.Threshold*below {
		return
	}
	d.swapRows(k, k+best)
	d.swapColumns(k, j)
	column = d.column(k)
	inverse := 1 / column[k]
	for i := k + 1; i < len(column); i++ {
		column[i] *= inverse
	}
	d.pivots++
}

func (d *dense) swapRows(a, b int) {
	if a == b {
		return
	}
	d.rows[a], d.rows[b] = d.rows[b], d.rows[a]
	for at := 0; at < len(d.values); at += len(d.rows) {
		d.values[at+a], d.values[at+b] = d.values[at+b], d.values[at+a]
	}
}

func (d *dense) swapColumns(a, b int) {
	if a == b {
		return
	}
	d.columns[a], d.columns[b] = d.columns[b], d.columns[a]
	d.applied[a], d.applied[b] = d.applied[b], d.applied[a]
	first, second := d.column(a), d.column(b)
	for i := range first {
		first[i], second[i] = second[i], first[i]
	}
}

// dropEmpty moves the summed rows and columns of which nothing is left next to the pivots, and
// returns where the others begin.
func (d *dense) dropEmpty(zero float64) (rows, columns int) {
	rows, columns = d.pivots, d.pivots
	for j := d.pivots; j < d.summedColumns; j++ {
		if _, size := largest(d.column(j)[d.pivots:]); size <= zero {
			d.swapColumns(columns, j)
			columns++
		}
	}
	for i := d.pivots; i < d.summedRows; i++ {
		j := columns
		for j < len(d.columns) && math.Abs(d.column(j)[i]) <= zero {
			j++
		}
		if j == len(d.columns) {
			d.swapRows(rows, i)
			rows++
		}
	}
	return rows, columns
}

// eliminate applies the pivots from first to end to a column. lower has their columns of L.
// Most of a factorisation is spent here, so it takes four pivots in one pass.
func eliminate(column, lower []float64, first, end int) {
	n, k := len(column), first
	for ; k+4 <= end; k += 4 {
		l0, l1, l2, l3 := lower[k*n:][:n], lower[(k+1)*n:][:n], lower[(k+2)*n:][:n], lower[(k+3)*n:][:n]
		u0 := column[k]
		u1 := column[k+1] - u0*l0[k+1]
		u2 := column[k+2] - u0*l0[k+2] - u1*l1[k+2]
		u3 := column[k+3] - u0*l0[k+3] - u1*l1[k+3] - u2*l2[k+3]
		if u0 == 0 && u1 == 0 && u2 == 0 && u3 == 0 {
			column[k+1], column[k+2], column[k+3] = 0, 0, 0
			continue
		}
		column[k+1], column[k+2], column[k+3] = u1, u2, u3
		subtractFour(column[k+4:], l0[k+4:], l1[k+4:], l2[k+4:], l3[k+4:], u0, u1, u2, u3)
	}
	for ; k < end; k++ {
		subtract(column[k+1:], lower[k*n+k+1:], column[k])
	}
}

func subtractFour(to, a, b, c, d []float64, ua, ub, uc, ud float64) {
	a, b, c, d = a[:len(to)], b[:len(to)], c[:len(to)], d[:len(to)]
	for i := range to {
		to[i] -= (ua*a[i] + ub*b[i]) + (uc*c[i] + ud*d[i])
	}
}

func subtract(to, line []float64, factor float64) {
	if factor == 0 {
		return
	}
	for i, x := range line[:len(to)] {
		to[i] -= factor * x
	}
}
