package dense

import (
	"math"

	"github.com/sosbb/sosbb/relax/internal/kernel"
	"github.com/sosbb/sosbb/relax/internal/lp"
)

// maxPending is the most pivots that wait. More make each row and column dearer.
const maxPending = 24

// pending holds the pivots not yet applied. The current tableau is
//
//	keepRow[i]·keepCol[q]·tableau[i][q] + Σ cols[l][i]·rows[l][q]
//
// A pivot replaces its row and column outright, by clearing them in all earlier terms,
// so that no entry is found by cancellation.
type pending struct {
	count                int
	rows, cols           []float64
	keepRow, keepCol     []float64
	pivotRows, pivotCols [maxPending]int32

	// Scratch space.
	breakpoints             []breakpoint
	tile                    kernel.Tile
	terms                   []kernel.Term
	gone                    []removal
	flips                   []flip
	colWeight, mask, marked []float64
}

// prepare allocates what pivoting needs. Engines that only hold a state never call it.
func (e *Engine) prepare() {
	if e.rows != nil {
		return
	}
	rows, cols := len(e.xB), len(e.d)
	e.rows, e.cols = kernel.Make((maxPending+1)*cols), kernel.Make((maxPending+1)*rows)
	e.keepRow, e.keepCol = kernel.Make(rows), kernel.Make(cols)
	copy(e.keepRow, e.ones)
	copy(e.keepCol, e.ones)
	e.terms = make([]kernel.Term, max(maxPending, rows)+1)
	e.colWeight, e.mask, e.marked = kernel.Make(cols), kernel.Make(cols), kernel.Make(cols)
	e.gone, e.flips, e.shifted = make([]removal, 0, cols), make([]flip, 0, len(e.at)), make([]float64, len(e.at))
}

func (e *Engine) discardPending() {
	for l := range e.count {
		e.keepRow[e.pivotRows[l]], e.keepCol[e.pivotCols[l]] = 1, 1
	}
	e.count = 0
}

// gather lists the nonzero coefs[l·coefStride] as terms on vectors that lie stride apart.
// Skipping those that are mere rounding keeps sparse tableaus cheap.
func (e *Engine) gather(coefs []float64, coefStride, stride int) []kernel.Term {
	terms, n := e.terms[:maxPending+1], 0
	for l := range e.count {
		c := coefs[l*coefStride]
		terms[n] = kernel.Term{Coef: c, Offset: int64(l * stride)}
		if math.Float64bits(c)<<1 > math.Float64bits(lp.Rounding)<<1 {
			n++
		}
	}
	return terms[:n]
}

// formRow writes row r of the current tableau to dst and returns its squared norm.
func (e *Engine) formRow(dst []float64, r int) float64 {
	src := e.zeros
	if e.keepRow[r] != 0 {
		src = e.tableau.cells[r*e.tableau.stride:]
	}
	terms := e.gather(e.cols[r:], len(e.xB), len(dst))
	e.effort.Work += combineWork(len(dst), len(terms))
	return kernel.Combine(dst, src, e.keepCol, e.rows, terms)
}

// row returns row r and its squared norm. It lies where a pivot on it will keep it.
func (e *Engine) row(r int) ([]float64, float64) {
	e.prepare()
	width := e.width()
	dst := e.rows[e.count*width:][:width]
	return dst, e.formRow(dst, r)
}

// column returns column q. It lies where a pivot on it will keep it.
func (e *Engine) column(q int) []float64 {
	e.prepare()
	height := len(e.xB)
	dst := e.cols[e.count*height:][:height]
	src := e.zeros
	if e.keepCol[q] != 0 {
		src = dst
		cells, stride, at := e.tableau.cells, e.tableau.stride, q
		for i := range dst[:len(e.basic)] {
			dst[i] = cells[at]
			at += stride
		}
	}
	terms := e.gather(e.rows[q:], e.width(), height)
	kernel.Combine(dst, src, e.keepRow, e.cols, terms)
	e.effort.Work += combineWork(height, len(terms)) + int64(height/2)
	return dst
}

// pivot exchanges row r and column q, which row and column have just formed. Variable in
// becomes basic. The row's variable must already rest; its group leaves with the sum target.
func (e *Engine) pivot(r, q int, in int32, row, col []float64, squares, target float64) {
	inverse, out := 1/row[q], e.basic[r]
	step := (target - e.xB[r]) * inverse
	// The new row's norm is exact. The others omit its product with their own, which would
	// cost a pass over the tableau; the next flush makes them exact again.
	norm := (squares+1)*inverse*inverse - 1
	kernel.Step(e.xB, e.weight, col, step, norm-1)
	e.xB[r], e.xN[q] = e.xN[q]+step, target
	e.weight[r] = 1 + max(norm, 0)

	e.terms[0] = kernel.Term{Coef: -inverse}
	kernel.Combine(row, e.zeros, e.zeros, row, e.terms[:1])
	row[q], col[r] = inverse, 1
	reduced := e.d[q] + e.slope[in]
	e.value += step * reduced
	e.d[q] = -e.slope[out]
	e.addToCosts(row, reduced)

	for l := range e.count {
		e.rows[l*len(row)+q], e.cols[l*len(col)+r] = 0, 0
	}
	e.keepRow[r], e.keepCol[q] = 0, 0
	e.pivotRows[e.count], e.pivotCols[e.count] = int32(r), int32(q)
	e.count++

	e.basic[r], e.nonbasic[q], e.at[in] = in, e.group[out], lp.Basic
	e.slot[e.group[in]], e.slot[e.group[out]] = int32(r), ^int32(q)
	e.limitRow(r)
	e.limitColumn(q)
	e.age++
	e.effort.Pivots++
	e.effort.Work += 60 + scanWork(len(row)+len(col))
}
