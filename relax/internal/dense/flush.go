package dense

import (
	"math"

	"github.com/sosbb/sosbb/relax/internal/kernel"
	"github.com/sosbb/sosbb/relax/internal/lp"
)

// makeRoom flushes if no further pivot can wait. Columns may move.
func (e *Engine) makeRoom() {
	if e.count == maxPending {
		e.flush()
	}
}

// removal takes a fixed column out: it is folded into the witness column, and the last
// column takes its place.
type removal struct {
	at, last int32
	fold     float64
}

// flush applies the pending pivots, drops fixed columns and makes the weights exact.
func (e *Engine) flush() {
	if e.count == 0 {
		return
	}
	from, to, stride := e.tableau, e.tableau, e.tableau.stride
	if from.frozen || from.users > 1 {
		to, stride = e.pool.get(e.shared), strideFor(len(e.nonbasic))
	}
	width := e.width()
	e.tile = kernel.Tile{
		SrcStride: from.stride, DstStride: stride, KeepCol: e.keepCol[:width],
		Rows: e.rows, ColStride: len(e.xB), Rank: e.count, Negligible: lp.Rounding,
	}
	tile, gone, terms := &e.tile, e.dropFixed(), 0
	for first := 0; first < len(e.basic); first += kernel.TileRows {
		tile.Src, tile.Dst = from.cells[first*from.stride:], to.cells[first*stride:]
		tile.KeepRow, tile.Cols = e.keepRow[first:], e.cols[first:]
		terms += kernel.Update(tile)
		for i, squares := range tile.Squares[:min(kernel.TileRows, len(e.basic)-first)] {
			if len(gone) > 0 {
				squares -= remove(tile.Dst[i*stride:][:width], gone)
			}
			e.weight[first+i] = 1
			if squares > 0 {
				e.weight[first+i] += squares
			}
		}
	}
	if to != from {
		e.pool.release(from)
		e.tableau, to.stride = to, stride
	}
	e.effort.Work += int64(terms*width/10 + len(e.basic)*(8+width/4+2*len(gone)))
	e.discardPending()
}

// dropFixed removes the fixed columns from all but the tableau, and lists them. Duals need
// those of the rows.
func (e *Engine) dropFixed() []removal {
	gone := e.gone[:0]
	for q := len(e.nonbasic) - 1; q > witnessColumn && !e.keepsAll; q-- {
		group := e.nonbasic[q]
		// Only a fixed column's range is infinite at both ends, and only then is this sum NaN.
		if !math.IsNaN(e.dLow[q]+e.dHigh[q]) || (e.options.Duals && int(group) >= e.columns) {
			continue
		}
		last := len(e.nonbasic) - 1
		gone = append(gone, removal{int32(q), int32(last), (e.witness[group] - e.xN[q]) * witnessScale})
		e.nonbasic[q], e.xN[q], e.colWeight[q] = e.nonbasic[last], e.xN[last], e.colWeight[last]
		e.dLow[q], e.dHigh[q] = e.dLow[last], e.dHigh[last]
		e.slot[e.nonbasic[q]] = ^int32(q)
		e.slot[group] = dropped
		e.nonbasic, e.dLow[last], e.dHigh[last] = e.nonbasic[:last], math.Inf(-1), math.Inf(1)
	}
	remove(e.d, gone)
	e.effort.Work += int64(len(e.nonbasic) / 2)
	return gone
}

// remove applies the removals to a row and returns the squares that it lost.
func remove(row []float64, gone []removal) (squares float64) {
	var folded float64
	for _, g := range gone {
		v := row[g.at]
		folded += g.fold * v
		squares += v * v
		row[g.at] = row[g.last]
		row[g.last] = 0
	}
	row[witnessColumn] += folded
	return squares
}
