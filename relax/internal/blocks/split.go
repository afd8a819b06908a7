package blocks

import (
	"cmp"
	"slices"

	"github.com/sosbb/sosbb/internal/unionfind"
	"github.com/sosbb/sosbb/sos/flat"
)

const (
	// fewestCells is the tableau below which a block's overhead outweighs its pivots.
	fewestCells = 400
	// finest bounds the number of blocks, each of which a call has to look at.
	finest = 64
)

// Block is a part of a problem that no row links to the rest.
type Block struct {
	Problem *flat.Problem
	// vars has the whole problem's variable for each of the block's.
	vars []int32
}

// Split returns the blocks of the relaxation of p, with the smallest ones merged. If there
// is only one, its problem is p.
func Split(p *flat.Problem) []Block {
	groups := mergeSmall(Components(p), p)
	if len(groups) <= 1 {
		return []Block{{Problem: p}}
	}
	local, blocks := make([]int32, p.Vars()), make([]Block, len(groups))
	for b, vars := range groups {
		slices.Sort(vars)
		blocks[b] = Block{extract(p, vars, local), vars}
	}
	return blocks
}

// Components returns the variables of each connected component, in rising order.
func Components(p *flat.Problem) [][]int32 {
	forest := unionfind.New(p.Vars())
	for i, row := range p.Rows {
		for _, j := range row.Index {
			forest.Union(int32(p.Cols+i), j)
		}
	}
	return forest.Sets()
}

// mergeSmall joins components, the smallest first, until each is worth an engine. What is left over
// joins the smallest that is.
func mergeSmall(components [][]int32, p *flat.Problem) [][]int32 {
	slices.SortStableFunc(components, func(a, b []int32) int { return cmp.Compare(len(a), len(b)) })
	var groups [][]int32
	var open []int32
	rows := 0
	for _, component := range components {
		open, rows = append(open, component...), rows+len(component)-columnsAmong(component, p)
		if rows*(len(open)-rows) >= fewestCells && len(open)*finest >= p.Vars() {
			groups, open, rows = append(groups, open), nil, 0
		}
	}
	if len(groups) > 0 {
		groups[0] = append(groups[0], open...)
	}
	return groups
}

// columnsAmong counts the columns among variables in rising order.
func columnsAmong(vars []int32, p *flat.Problem) int {
	count, _ := slices.BinarySearch(vars, int32(p.Cols))
	return count
}

func extract(p *flat.Problem, vars, local []int32) *flat.Problem {
	part := &flat.Problem{
		Cols: columnsAmong(vars, p),
		Cost: gather(nil, p.Cost, vars), Lower: gather(nil, p.Lower, vars), Upper: gather(nil, p.Upper, vars),
	}
	for k, j := range vars {
		if local[j] = int32(k); int(j) >= p.Cols {
			row := p.Rows[int(j)-p.Cols]
			part.Rows = append(part.Rows, flat.Row{Index: gather(nil, local, row.Index), Value: row.Value})
		}
	}
	return part
}

func gather[T any](part, whole []T, vars []int32) []T {
	part = slices.Grow(part[:0], len(vars))[:len(vars)]
	for k, j := range vars {
		part[k] = whole[j]
	}
	return part
}

func scatter[T any](whole, part []T, vars []int32) {
	part = part[:len(vars)]
	for k, j := range vars {
		whole[j] = part[k]
	}
}
