package search

import (
	"cmp"
	"math"

	"github.com/sosbb/sosbb/relax"
)

// stackBytes is the most memory for one worker's stack.
const stackBytes = 128 << 20

// maxDepth returns how many frames a worker's stack has room for.
func maxDepth(c *Config) int {
	room := int64(stackBytes)
	if c.MemoryLimit > 0 {
		room = min(room, c.MemoryLimit/int64(c.Threads))
	}
	return int(max(1, room/relax.CopyBytes(c.Problem, c.Kind)))
}

// frame is a split whose second side has yet to be explored. Its engine is in saved.
type frame struct {
	split Split
	side  int
	// node describes that side, and off is the parent's.
	node Node
	off  bitset
	// evidence, while recording, proves the bound of that side, unless that is infinite.
	evidence optimum
}

// keep makes a side of the candidate the one that waits.
func (f *frame) keep(w *worker, c *candidate, side int, n Node) {
	f.side, f.node = side, n
	if w.recorder != nil {
		f.evidence.take(cmp.Or(c.evidence[side], &w.parent), len(w.Problem.Products) > 0)
	}
}

// push saves the current state in a new frame.
func (w *worker) push() *frame {
	depth := len(w.stack)
	if depth == cap(w.stack) {
		w.stack = append(w.stack, frame{})
	}
	if depth == len(w.saved) {
		w.saved = append(w.saved, w.blank.Clone())
	}
	w.stack = w.stack[:depth+1]
	before := w.saved[depth].Effort().Work
	w.saved[depth].CopyFrom(w.lp)
	w.ownWork += w.saved[depth].Effort().Work - before
	f := &w.stack[depth]
	f.off = append(f.off[:0], w.off...)
	return f
}

// pop moves to the side that the last frame has kept.
func (w *worker) pop() {
	depth := len(w.stack) - 1
	f := &w.stack[depth]
	w.stack = w.stack[:depth]
	w.lp.CopyFrom(w.saved[depth])
	w.parent, f.evidence = f.evidence, w.parent
	w.parentSolved = !math.IsInf(f.node.Bound, -1)
	copy(w.off, f.off)
	w.node = f.node
	w.takeSide(&f.split, f.side)
}
