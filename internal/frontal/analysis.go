// Package frontal factorises many sparse matrices of one pattern, by the multifrontal method
// with threshold pivoting (Duff and Reid 1984). Where there is much fill it is several times
// as fast as package lu, which orders each matrix anew and can update its factors.
package frontal

import (
	"slices"

	"github.com/sosbb/sosbb/internal/lu"
)

// Spend counts work, in rough nanoseconds, and reports whether to go on.
type Spend func(work int) bool

// front is a node of the assembly tree. The fronts stand in postorder.
type front struct {
	children int
	// entries are the entries of the matrix that are assembled here.
	entries []source
}

// source is the row and the column of an entry, and its place in the matrix.
type source struct{ row, column, at int32 }

// Analyze orders a matrix, given by columns, for little fill. It may be singular, and need not be
// square. Pivots are looked for first at the row that preferred gives for a column, unless
// that is -1. The result is nil if spend ends the work.
func Analyze(columns *lu.Matrix, rows int, preferred []int32, spend Spend) *Factor {
	// A vertex is a row with its matched column, or a column that has none.
	vertexOfColumn, vertices := match(columns, rows, preferred, spend), rows
	if vertexOfColumn == nil {
		return nil
	}
	for j, row := range vertexOfColumn {
		if row < 0 {
			vertexOfColumn[j] = int32(vertices)
			vertices++
		}
	}
	t := minimumDegree(neighbours(columns, vertexOfColumn, vertices), spend)
	if t == nil {
		return nil
	}
	f := &Factor{
		Fill: t.fill, fronts: make([]front, len(t.children)), frontOfRow: t.frontOf[:rows], frontOfColumn: vertexOfColumn,
		rowAt: slices.Repeat([]int32{-1}, rows), columnAt: slices.Repeat([]int32{-1}, columns.Lines()),
	}
	for j, v := range vertexOfColumn {
		f.frontOfColumn[j] = t.frontOf[v]
	}
	f.distribute(columns, t.children)
	return f
}

// distribute gives each entry to the first front that eliminates its row or its column.
func (f *Factor) distribute(columns *lu.Matrix, children []int) {
	counts := make([]int, len(f.fronts))
	for j, home := range f.frontOfColumn {
		for _, e := range columns.Line(int32(j)) {
			counts[min(home, f.frontOfRow[e.Index])]++
		}
	}
	all := make([]source, len(columns.Entries))
	for k, count := range counts {
		f.fronts[k], all = front{children[k], all[:0:count]}, all[count:]
	}
	for j, home := range f.frontOfColumn {
		for k, e := range columns.Line(int32(j)) {
			to := &f.fronts[min(home, f.frontOfRow[e.Index])]
			to.entries = append(to.entries, source{e.Index, int32(j), columns.Start[j] + int32(k)})
		}
	}
}

// neighbours returns the graph of A + Aᵀ, once the matched entries are on the diagonal.
func neighbours(columns *lu.Matrix, vertexOfColumn []int32, vertices int) [][]int32 {
	degree := make([]int, vertices)
	for j, v := range vertexOfColumn {
		for _, e := range columns.Line(int32(j)) {
			degree[v]++
			degree[e.Index]++
		}
	}
	graph, all := make([][]int32, vertices), make([]int32, 2*len(columns.Entries))
	for v, d := range degree {
		graph[v], all = all[:0:d], all[d:]
	}
	for j, v := range vertexOfColumn {
		for _, e := range columns.Line(int32(j)) {
			if e.Index != v {
				graph[v], graph[e.Index] = append(graph[v], e.Index), append(graph[e.Index], v)
			}
		}
	}
	for v, list := range graph {
		slices.Sort(list)
		graph[v] = slices.Compact(list)
	}
	return graph
}

// match returns a row of its own for as many columns as can have one, and -1 for the others.
// It extends the preferred choices along shortest augmenting paths.
func match(columns *lu.Matrix, rows int, preferred []int32, spend Spend) []int32 {
	rowOf, columnOf := slices.Repeat([]int32{-1}, columns.Lines()), slices.Repeat([]int32{-1}, rows)
	for j, row := range preferred {
		if row >= 0 && columnOf[row] < 0 {
			rowOf[j], columnOf[row] = row, int32(j)
		}
	}
	// A row that a failed search has reached leads nowhere, so it stays marked.
	reachedFrom := slices.Repeat([]int32{-1}, rows)
	var reached, queue []int32
	for j := range int32(columns.Lines()) {
		if rowOf[j] >= 0 {
			continue
		}
		free, visited := int32(-1), 0
		reached, queue = reached[:0], append(queue[:0], j)
		for next := 0; next < len(queue) && free < 0; next++ {
			for _, e := range columns.Line(queue[next]) {
				if visited++; reachedFrom[e.Index] >= 0 {
					continue
				}
				reachedFrom[e.Index], reached = queue[next], append(reached, e.Index)
				if columnOf[e.Index] < 0 {
					free = e.Index
					break
				}
				queue = append(queue, columnOf[e.Index])
			}
		}
		if !spend(5 * visited) {
			return nil
		}
		if free < 0 {
			continue
		}
		for row := free; row >= 0; {
			column := reachedFrom[row]
			columnOf[row] = column
			row, rowOf[column] = rowOf[column], row
		}
		for _, row := range reached {
			reachedFrom[row] = -1
		}
	}
	return rowOf
}
