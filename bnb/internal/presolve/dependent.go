package presolve

import (
	"container/heap"
	"math"
	"slices"
)

// The search for dependent equalities may do so much work, and so much for each entry.
const dependentWork, dependentWorkPerEntry = 1e6, 200

// cell is a coefficient during elimination, and the size of the terms that it came from.
type cell struct {
	column       int32
	value, scale float64
}

func newCell(column int32, value float64) cell { return cell{column, value, math.Abs(value)} }

// vanishes reports whether c is no more than the rounding of data leaves.
func (c cell) vanishes() bool { return math.Abs(c.value) <= dataPrecision*c.scale }

// less returns c − factor·term.
func (c cell) less(factor float64, term cell) cell {
	return cell{term.column, c.value - factor*term.value, max(c.scale, math.Abs(factor)*term.scale)}
}

// equation is a combination of equalities, of which each was scaled to a largest entry of 1.
type equation struct {
	cells []cell
	side  cell
	// unit is the size that its own row was divided by, and gain the greatest multiplier.
	unit, gain float64
	done       bool
}

// elimination is Gaussian elimination on a copy of the equalities, in floating point.
type elimination struct {
	*presolver
	equations []equation
	// holders lists, for each column, the equations that have held it, and counts has the
	// number that are not done and still do.
	holders [][]int32
	counts  []int32
	order   columnHeap
}

// dropDependentEqualities drops the equalities that follow from others, such as one balance
// row of each network. Rounded, in the data or for the LP, they are only nearly dependent,
// and can then cut off points. This needs no exact arithmetic: a dropped row costs no
// optimum, and every point is checked against it.
func (p *presolver) dropDependentEqualities() {
	if p.stopped() || !p.branches() {
		return
	}
	g := elimination{presolver: p, equations: make([]equation, len(p.rows)), counts: make([]int32, len(p.columns))}
	stop := p.work + dependentWork + dependentWorkPerEntry*g.load()
	for len(g.order) > 0 && p.work < stop {
		next, _ := heap.Pop(&g.order).(rankedColumn)
		if count := g.counts[next.column]; count > next.count {
			heap.Push(&g.order, rankedColumn{count, next.column})
		} else if count > 0 {
			g.eliminate(next.column)
		}
	}
	p.settle()
}

// load takes in the equalities that may be dependent, and returns the number of their entries.
func (g *elimination) load() (entries int64) {
	g.peel()
	g.holders = make([][]int32, len(g.columns))
	for i := range g.rows {
		q, r := &g.equations[i], &g.rows[i]
		if q.done {
			continue
		}
		q.gain, q.cells = 1, make([]cell, len(r.entries))
		for _, e := range r.entries {
			q.unit = max(q.unit, e.value.Abs())
		}
		q.side = newCell(none, r.lower.Float()/q.unit)
		for k, e := range r.entries {
			q.cells[k] = newCell(e.index, e.value.Float()/q.unit)
			g.holders[e.index] = append(g.holders[e.index], int32(i))
		}
		entries += int64(len(r.entries))
	}
	for j, count := range g.counts {
		if count > 0 {
			g.order = append(g.order, rankedColumn{count, int32(j)})
		}
	}
	heap.Init(&g.order)
	g.work += 2 * entryWork * entries
	return entries
}

// peel marks as done the inequalities, and each equality with a column that no other has.
func (g *elimination) peel() {
	var singletons []int32
	for i := range g.rows {
		r := &g.rows[i]
		g.equations[i].done = r.gone || !r.equality()
		for k := 0; k < len(r.entries) && !g.equations[i].done; k++ {
			g.counts[r.entries[k].index]++
		}
		g.work += entryWork * int64(len(r.entries))
	}
	for j, count := range g.counts {
		if count == 1 {
			singletons = append(singletons, int32(j))
		}
	}
	for k := 0; k < len(singletons); k++ {
		column := g.columns[singletons[k]].entries
		at := slices.IndexFunc(column, func(e entry) bool { return !g.equations[e.index].done })
		if at < 0 {
			continue
		}
		g.equations[column[at].index].done = true
		for _, e := range g.rows[column[at].index].entries {
			g.counts[e.index]--
			if g.counts[e.index] == 1 {
				singletons = append(singletons, e.index)
			}
		}
	}
}

// eliminate takes column j out of all equations, by the shortest in which it is large.
func (g *elimination) eliminate(j int32) {
	in := func(i int32) float64 {
		cells := g.equations[i].cells
		g.work += int64(len(cells))
		if k := slices.IndexFunc(cells, func(c cell) bool { return c.column == j }); k >= 0 && !g.equations[i].done {
			return cells[k].value
		}
		return 0
	}
	var largest float64
	for _, i := range g.holders[j] {
		largest = max(largest, math.Abs(in(i)))
	}
	var source *equation
	var pivot float64
	for _, i := range g.holders[j] {
		q, a := &g.equations[i], in(i)
		if a != 0 && math.Abs(a) >= densePivot*largest && (source == nil || len(q.cells) < len(source.cells)) {
			source, pivot = q, a
		}
	}
	if source == nil {
		return
	}
	source.done = true
	for _, i := range g.holders[j] {
		if a := in(i); a != 0 {
			g.subtract(i, source, a/pivot)
		}
	}
	for _, c := range source.cells {
		g.counts[c.column]--
		if g.counts[c.column] == 1 {
			heap.Push(&g.order, rankedColumn{1, c.column})
		}
	}
	g.work += longWork
}

// subtract takes a multiple of source from equation i, and drops row i if nothing is left.
func (g *elimination) subtract(i int32, source *equation, factor float64) {
	q := &g.equations[i]
	for k, c := range q.cells {
		g.columnPlace[c.column] = int32(k + 1)
	}
	for _, term := range source.cells {
		if k := g.columnPlace[term.column] - 1; k != none {
			q.cells[k] = q.cells[k].less(factor, term)
			continue
		}
		q.cells, g.holders[term.column] = append(q.cells, cell{}.less(factor, term)), append(g.holders[term.column], i)
		g.counts[term.column]++
	}
	g.work += 2 * entryWork * int64(len(q.cells))
	q.cells = slices.DeleteFunc(q.cells, func(c cell) bool {
		g.columnPlace[c.column] = 0
		if c.vanishes() {
			g.counts[c.column]--
		}
		return c.vanishes()
	})
	q.side, q.gain = q.side.less(factor, source.side), max(q.gain, math.Abs(factor)*source.gain)
	miss := math.Abs(q.side.value) * q.unit
	agrees := miss <= negligible || (q.side.vanishes() && miss <= slight*max(1, g.rows[i].given))
	if len(q.cells) == 0 && agrees && q.gain <= maxGain {
		g.dropRow(i)
	}
}

// rankedColumn is a column, and how many equations held it when it was ranked.
type rankedColumn struct{ count, column int32 }

// columnHeap is a [heap.Interface] with the shortest column first.
type columnHeap []rankedColumn

func (h *columnHeap) Len() int           { return len(*h) }
func (h *columnHeap) Less(a, b int) bool { return (*h)[a].count < (*h)[b].count }
func (h *columnHeap) Swap(a, b int)      { (*h)[a], (*h)[b] = (*h)[b], (*h)[a] }

func (h *columnHeap) Push(x any) {
	c, _ := x.(rankedColumn)
	*h = append(*h, c)
}

func (h *columnHeap) Pop() any {
	last := (*h)[len(*h)-1]
	*h = (*h)[:len(*h)-1]
	return last
}
