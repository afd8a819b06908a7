package nearblock

import (
	"slices"

	"github.com/sosbb/sosbb/internal/unionfind"
	"github.com/sosbb/sosbb/sos"
)

// graph has the parts of a model, each named by its root, and the rows that span several.
type graph struct {
	parts unionfind.Forest
	// sets counts those of each part.
	sets []int
	// ends has the parts of each spanning row, and rows the spanning rows of each part.
	ends, rows [][]int32
}

func newGraph(m *sos.Model, parts unionfind.Forest, sets []int) *graph {
	g := &graph{parts: parts, sets: sets, rows: make([][]int32, len(m.Vars))}
	var roots []int32
	for _, r := range m.Rows {
		roots = roots[:0]
		for _, t := range r.Terms {
			roots = append(roots, parts.Find(int32(t.Var)))
		}
		slices.Sort(roots)
		if roots = slices.Compact(roots); len(roots) < 2 {
			continue
		}
		for _, root := range roots {
			g.rows[root] = append(g.rows[root], int32(len(g.ends)))
		}
		g.ends = append(g.ends, slices.Clone(roots))
	}
	return g
}

func (g *graph) large(part int32) bool { return g.sets[part] >= leastSets }

// number numbers the large parts breadth first from a far end, as Cuthill and McKee (1969) do.
func (g *graph) number() *Layout {
	scout, final := g.newWalk(), g.newWalk()
	for part := range int32(len(g.sets)) {
		if g.large(part) && !scout.seen[part] {
			final.from(scout.from(part))
		}
	}
	layout := &Layout{Blocks: final.blocks, Owner: make([]int, len(g.sets))}
	for j := range layout.Owner {
		layout.Owner[j] = final.block[g.parts.Find(int32(j))]
	}
	return layout
}

// walk gives each large part that it meets a block, and each small one the last block of the row
// that led to it. What it never meets stays in block 0.
type walk struct {
	*graph
	seen, crossed []bool
	block         []int
	blocks        int
}

func (g *graph) newWalk() *walk {
	return &walk{graph: g, seen: make([]bool, len(g.sets)), crossed: make([]bool, len(g.ends)), block: make([]int, len(g.sets))}
}

// from visits all that a large part is linked with, and returns the last large part.
func (w *walk) from(start int32) (last int32) {
	var queue []int32
	visit := func(part int32, block int) {
		w.seen[part], w.block[part], queue = true, block, append(queue, part)
	}
	open := func(part int32) {
		visit(part, w.blocks)
		w.blocks, last = w.blocks+1, part
	}
	open(start)
	for next := 0; next < len(queue); next++ { //nolint:intrange // the queue grows
		for _, row := range w.rows[queue[next]] {
			if w.crossed[row] {
				continue
			}
			w.crossed[row] = true
			var latest int
			for _, part := range w.ends[row] {
				if w.large(part) && !w.seen[part] {
					open(part)
				}
				latest = max(latest, w.block[part])
			}
			for _, part := range w.ends[row] {
				if !w.seen[part] {
					visit(part, latest)
				}
			}
		}
	}
	return last
}
