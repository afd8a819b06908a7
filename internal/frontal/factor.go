package frontal

import (
	"math"
	"slices"

	"github.com/sosbb/sosbb/internal/lu"
)

// Factor is the order of a pattern, and the factors of the last matrix that had it.
type Factor struct {
	// Fill is the number of entries in the factors if no pivot is delayed.
	Fill int64

	fronts                    []front
	frontOfRow, frontOfColumn []int32

	panels []panel
	// indices and values hold the panels' data, one after the other.
	indices []int32
	values  []float64

	// waiting is the stack of the blocks that fronts have left for their parents.
	waiting        []panel
	waitingIndices []int32
	waitingValues  []float64
	dense          dense
	// rowAt and columnAt have the places in the current front, and -1 elsewhere.
	rowAt, columnAt []int32
	scratch         []float64
}

// panel is the shape of a front. Its indices are the rows and then the columns. Its values are
// the pivots' columns, whole, and then the pivots' rows of the other columns.
type panel struct{ rows, columns, pivots int32 }

// Pivoting says which entries may be pivots.
type Pivoting struct {
	// Threshold is the least ratio of a pivot to the largest entry left in its column.
	Threshold float64
	// Zero is the size up to which what is left of a row or a column is taken for nothing.
	Zero float64
	// MostFill, if positive, ends a factorisation whose delayed pivots make more entries.
	MostFill int64
}

// Factorize takes a matrix with the pattern that was analysed. Rows and columns that depend on
// others get no pivot. It reports false if it was ended.
func (f *Factor) Factorize(matrix *lu.Matrix, p Pivoting, spend Spend) bool {
	f.panels, f.indices, f.values = f.panels[:0], f.indices[:0], slices.Grow(f.values[:0], int(f.Fill))
	f.waiting, f.waitingIndices, f.waitingValues = f.waiting[:0], f.waitingIndices[:0], f.waitingValues[:0]
	for k := range int32(len(f.fronts)) {
		if !f.assemble(k, matrix, p.MostFill) || !f.dense.factorize(p, spend) {
			return false
		}
		f.store(p.Zero)
	}
	return true
}

// assemble sums a front from its entries and its children's blocks, unless it would be too large.
func (f *Factor) assemble(k int32, matrix *lu.Matrix, mostFill int64) bool {
	d, front := &f.dense, f.fronts[k]
	children := f.waiting[len(f.waiting)-front.children:]
	firstIndex, firstValue := len(f.waitingIndices), len(f.waitingValues)
	for _, c := range children {
		firstIndex -= int(c.rows + c.columns)
		firstValue -= int(c.rows) * int(c.columns)
	}
	indices, values := f.waitingIndices[firstIndex:], f.waitingValues[firstValue:]

	d.rows, d.columns = d.rows[:0], d.columns[:0]
	for _, s := range front.entries {
		if matrix.Entries[s.at].Value != 0 {
			d.rows, d.columns = include(d.rows, f.rowAt, s.row), include(d.columns, f.columnAt, s.column)
		}
	}
	rest := indices
	for _, c := range children {
		for _, row := range rest[:c.rows] {
			d.rows = include(d.rows, f.rowAt, row)
		}
		for _, column := range rest[c.rows:][:c.columns] {
			d.columns = include(d.columns, f.columnAt, column)
		}
		rest = rest[c.rows+c.columns:]
	}
	d.summedRows, d.summedColumns = place(d.rows, f.rowAt, f.frontOfRow, k), place(d.columns, f.columnAt, f.frontOfColumn, k)
	defer f.unplace()
	size := len(d.rows) * len(d.columns)
	if mostFill > 0 && int64(size+len(f.values)+len(f.waitingValues)) > mostFill {
		return false
	}

	d.values = slices.Grow(d.values[:0], size)[:size]
	clear(d.values)
	for _, s := range front.entries {
		if x := matrix.Entries[s.at].Value; x != 0 {
			d.values[int(f.columnAt[s.column])*len(d.rows)+int(f.rowAt[s.row])] += x
		}
	}
	d.work = 150 + 12*len(front.entries) + 10*len(indices) + len(values) + size
	for _, c := range children {
		rows := indices[:c.rows]
		for i, row := range rows {
			rows[i] = f.rowAt[row]
		}
		for _, column := range indices[c.rows:][:c.columns] {
			to, from := d.column(int(f.columnAt[column])), values[:len(rows)]
			for i, at := range rows {
				to[at] += from[i]
			}
			values = values[len(rows):]
		}
		indices = indices[c.rows+c.columns:]
	}
	f.waiting, f.waitingIndices, f.waitingValues = f.waiting[:len(f.waiting)-front.children], f.waitingIndices[:firstIndex], f.waitingValues[:firstValue]
	return true
}

func include(list, at []int32, index int32) []int32 {
	if at[index] >= 0 {
		return list
	}
	at[index] = 0
	return append(list, index)
}

// place moves the lines that get nothing more after front k to the head of the list, and counts them.
func place(list, at, frontOf []int32, k int32) (summed int) {
	for i, index := range list {
		if frontOf[index] <= k {
			list[i], list[summed] = list[summed], index
			summed++
		}
	}
	for i, index := range list {
		at[index] = int32(i)
	}
	return summed
}

func (f *Factor) unplace() {
	for _, row := range f.dense.rows {
		f.rowAt[row] = -1
	}
	for _, column := range f.dense.columns {
		f.columnAt[column] = -1
	}
}

// store keeps the front's share of the factors, and leaves the rest of it for its parent.
func (f *Factor) store(zero float64) {
	d := &f.dense
	rows, columns := d.dropEmpty(zero)
	if d.pivots > 0 {
		f.panels = append(f.panels, panel{int32(len(d.rows)), int32(len(d.columns)), int32(d.pivots)})
		f.indices = append(append(f.indices, d.rows...), d.columns...)
		f.values = append(f.values, d.values[:d.pivots*len(d.rows)]...)
		for j := d.pivots; j < len(d.columns); j++ {
			f.values = append(f.values, d.column(j)[:d.pivots]...)
		}
	}
	if rows == len(d.rows) || columns == len(d.columns) {
		rows, columns = len(d.rows), len(d.columns)
	}
	f.waiting = append(f.waiting, panel{rows: int32(len(d.rows) - rows), columns: int32(len(d.columns) - columns)})
	f.waitingIndices = append(append(f.waitingIndices, d.rows[rows:]...), d.columns[columns:]...)
	for j := columns; j < len(d.columns); j++ {
		f.waitingValues = append(f.waitingValues, d.column(j)[rows:]...)
	}
}

// Pivots reports for each row and each column whether it has a pivot.
func (f *Factor) Pivots() (rows, columns []bool) {
	rows, columns = make([]bool, len(f.frontOfRow)), make([]bool, len(f.frontOfColumn))
	indices := f.indices
	for _, p := range f.panels {
		for k := range p.pivots {
			rows[indices[k]], columns[indices[p.rows+k]] = true, true
		}
		indices = indices[p.rows+p.columns:]
	}
	return rows, columns
}

// Solve sets x to the solution of the rows with a pivot, in which the columns without one are 0.
// It overwrites b, and returns its work.
func (f *Factor) Solve(x, b []float64) (work int) {
	indices, values := f.indices, f.values
	for _, p := range f.panels {
		rows, w := indices[:p.rows], f.gathered(b, indices[:p.rows])
		eliminate(w, values, 0, int(p.pivots))
		for i, row := range rows {
			b[row] = w[i]
		}
		indices, values = indices[p.rows+p.columns:], values[p.size():]
	}
	clear(x)
	indices, values = f.indices, f.values
	for _, p := range slices.Backward(f.panels) {
		firstIndex, firstValue := len(indices)-int(p.rows+p.columns), len(values)-p.size()
		columns, pivots := indices[firstIndex+int(p.rows):], int(p.pivots)
		w, right := f.gathered(b, indices[firstIndex:][:pivots]), values[firstValue+pivots*int(p.rows):]
		for j, column := range columns[pivots:] {
			subtract(w, right[j*pivots:], x[column])
		}
		for k := pivots - 1; k >= 0; k-- {
			upper := values[firstValue+k*int(p.rows):]
			x[columns[k]] = w[k] / upper[k]
			subtract(w[:k], upper, x[columns[k]])
		}
		indices, values = indices[:firstIndex], values[:firstValue]
	}
	return 40*len(f.panels) + 4*len(f.indices) + len(f.values)
}

func (p panel) size() int { return int(p.pivots) * int(p.rows+p.columns-p.pivots) }

func (f *Factor) gathered(b []float64, rows []int32) []float64 {
	f.scratch = f.scratch[:0]
	for _, row := range rows {
		f.scratch = append(f.scratch, b[row])
	}
	return f.scratch
}

// largest returns the place and the size of the largest value, or -1 and 0.
func largest(values []float64) (at int, size float64) {
	at = -1
	for i, x := range values {
		if math.Abs(x) > size {
			at, size = i, math.Abs(x)
		}
	}
	return at, size
}
