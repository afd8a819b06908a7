package sparse

import (
	"math"
	"math/bits"
	"slices"

	"github.com/sosbb/sosbb/internal/lu"
	"github.com/sosbb/sosbb/relax/internal/lp"
)

// computePivotRow sets row to rho·[A −I] over the movable variables, in the cheapest of three
// ways: by rows with a note of what they touch, by rows alone, or by columns.
func (e *Engine) computePivotRow() {
	e.row = e.row[:0]
	byRows := 0
	for _, entry := range e.rho {
		byRows += int(e.rows.Start[entry.Index+1]-e.rows.Start[entry.Index]) + workPerLine
	}
	if byRows < len(e.vars) {
		e.combineRows()
		e.collectMarked()
		return
	}
	movable := 0
	for _, word := range e.movable {
		movable += bits.OnesCount64(word)
	}
	if byColumns := movable * (workPerLine + len(e.columns.Entries)/len(e.vars)); byColumns < byRows {
		e.multiplyColumns()
		e.charge(byColumns/2 + 2*movable)
	} else {
		e.multiplyRows()
		e.charge(byRows/2 + 2*movable)
	}
}

// workPerLine is the cost of starting on a row or column, in entries.
const workPerLine = 6

// combineRows puts rho·[A −I] into sum, and marks its entries.
func (e *Engine) combineRows() {
	e.sum, e.marks = sized(e.sum, 64*len(e.movable)), sized(e.marks, len(e.movable))
	sum, marks := e.sum, e.marks
	for _, r := range e.rho {
		line := e.rows.Line(r.Index)
		for _, entry := range line {
			sum[entry.Index] += r.Value * entry.Value
			marks[entry.Index>>6] |= 1 << (entry.Index & 63)
		}
		e.charge(workPerLine + 3*len(line))
	}
}

// collectMarked moves the marked entries of sum to row, if their variables are movable.
func (e *Engine) collectMarked() {
	row, sum := e.row[:0], e.sum
	for w, word := range e.marks {
		if word == 0 {
			continue
		}
		for wanted := word & e.movable[w]; wanted != 0; wanted &= wanted - 1 {
			if j := w<<6 + bits.TrailingZeros64(wanted); math.Abs(sum[j]) > lp.Tiny {
				row = append(row, lu.Entry{Index: int32(j), Value: sum[j]})
			}
		}
		e.marks[w], *(*[64]float64)(sum[w<<6:]) = 0, [64]float64{}
	}
	e.row = row
	e.charge(len(e.marks) / 2)
}

func (e *Engine) multiplyRows() {
	e.sum = sized(e.sum, 64*len(e.movable))
	sum := e.sum
	for _, r := range e.rho {
		for _, entry := range e.rows.Line(r.Index) {
			sum[entry.Index] += r.Value * entry.Value
		}
	}
	e.collectMovable(func(j int32) float64 { return sum[j] })
	clear(sum)
}

func (e *Engine) multiplyColumns() {
	e.bySlot = sized(e.bySlot, e.factor.MaxSlots())
	rho := e.bySlot
	for _, r := range e.rho {
		rho[r.Index] = r.Value
	}
	e.collectMovable(func(j int32) float64 { return lu.Dot(e.columns.Line(j), rho) })
	clear(rho)
}

// collectMovable sets row to the entries of the movable variables.
func (e *Engine) collectMovable(entry func(int32) float64) {
	row, count := slices.Grow(e.row[:0], len(e.vars))[:len(e.vars)], 0
	for j := range e.eachMovable {
		x := entry(j)
		row[count] = lu.Entry{Index: j, Value: x}
		count += oneIf(math.Abs(x) > lp.Tiny)
	}
	e.row = row[:count]
}

// oneIf lets a loop keep or drop an element without a branch that it would mispredict.
func oneIf(condition bool) int {
	if condition {
		return 1
	}
	return 0
}
