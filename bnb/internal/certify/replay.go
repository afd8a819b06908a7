package certify

import (
	"math"

	"github.com/sosbb/sosbb/sos"
	"github.com/sosbb/sosbb/sos/proof"
)

// boundNoise is how far two computations of one bound on an integer may differ.
const boundNoise = 1e-7

// replay reads trees of a record, and has its prover write each as a tree of the proof.
type replay struct {
	*prover
	chunk
	// images ties the rows that the record's duals refer to to the float system.
	images []image
	// open has the holes that no tree fills.
	open map[uint64]struct{}

	// The latest evidence.
	kind         byte
	duals, point sparseVector
	dense        []float64
}

func (w *replay) node() {
	w.lists, w.latest.e = w.lists[:0], 0
	id, off := w.unsigned(), w.members()
	w.within(off, nil, func() {
		limits := w.startLimits()
		w.out.Node(id, off, limits)
		w.within(nil, limits, w.tree)
	})
}

// startLimits reads a node's bounds on integers. It keeps only those that come from splits
// on integers, which is how the checker knows the hole.
func (w *replay) startLimits() (limits []proof.Limit) {
	for range w.unsigned() {
		col, lower, upper := int32(w.unsigned()), w.float(), w.float()
		if lower > w.lower[col]+boundNoise && lower == math.Floor(lower) {
			limits = append(limits, w.limit(col, false, lower))
		}
		if upper < w.upper[col]-boundNoise && upper == math.Floor(upper) {
			limits = append(limits, w.limit(col, true, upper))
		}
	}
	return limits
}

// members reads a list of members onto the stack, as variables of the model.
func (w *replay) members() []sos.Var {
	start := len(w.lists)
	for range w.unsigned() {
		w.lists = append(w.lists, w.search.Map.Members[w.unsigned()])
	}
	return w.lists[start:]
}

func (w *replay) tree() {
	if w.err != nil {
		return
	}
	switch step := w.take(1)[0]; step {
	case stepSets:
		stack := len(w.lists)
		first := w.members()
		w.splitSets(first, w.members(), w.tree)
		w.lists = w.lists[:stack]
	case stepInteger:
		side := w.take(1)[0]
		col := int32(w.unsigned())
		w.splitInteger(w.limit(col, side == 0, w.float()+float64(side)), w.tree)
	case stepImplied:
		w.implied()
	case stepHole:
		id := w.unsigned()
		known := w.evidence(w.take(1)[0])
		if _, open := w.open[id]; open {
			w.leaf(known)
		} else {
			w.out.Hole(id)
		}
	default:
		w.leaf(w.evidence(step))
	}
}

// evidence reads a leaf, and reports whether it has any.
func (w *replay) evidence(kind byte) bool {
	if kind == stepFarkas || kind == stepDuals {
		w.kind, w.duals = kind, w.sparse()
		if kind == stepDuals && w.convex != nil {
			w.point = w.sparse()
		}
	}
	return kind != stepBare
}

func (w *replay) leaf(known bool) {
	if w.err == nil && !w.obvious() && (!known || !w.refuteByEvidence()) {
		w.repair()
	}
}

func (w *replay) refuteByEvidence() bool {
	c, priced := &w.latest, w.kind == stepDuals
	c.multipliers = c.multipliers[:0]
	// The duals leave out the costs that stand on the activities of rows.
	var costly []int32
	if priced {
		costly = w.costly
	}
	for i, y := range w.duals.all {
		for ; len(costly) > 0 && int(costly[0]) <= i; costly = costly[1:] {
			if k := int(costly[0]); k < i {
				w.weigh(k, w.images[k].cost)
			} else {
				y += w.images[k].cost
			}
		}
		w.weigh(i, y)
	}
	for _, k := range costly {
		w.weigh(int(k), w.images[k].cost)
	}
	if !priced {
		return w.refute()
	}
	if w.convex == nil {
		return w.refuteWithObjective(nil)
	}
	return w.refuteWithObjective(w.expand(w.point, w.Cols))
}

// weigh adds a multiplier on a row of the searched problem.
func (w *replay) weigh(row int, y float64) {
	if y != 0 && row < len(w.images) && w.images[row].row >= 0 {
		w.latest.multipliers = append(w.latest.multipliers, multiplier{w.images[row].row, y / w.images[row].scale})
	}
}

// implied reads a bound that a row implies for a continuous variable, and then the tree that may use it.
func (w *replay) implied() {
	v, upper, value := int32(w.unsigned()), w.take(1)[0] == 1, w.float()
	row, weight := int(w.unsigned()), w.float()
	if i := int(v) - w.Cols; i >= 0 {
		v, value = int32(w.Cols)+w.images[i].row, value*w.images[i].scale
		if w.images[i].row < 0 {
			value = math.NaN()
		}
	}
	byRow := func() bool {
		w.latest.multipliers = w.latest.multipliers[:0]
		w.weigh(row, weight)
		return w.refuteRounded()
	}
	// A bound that was snapped to a member's zero leaves no room for rounding.
	outwards, trail := -max(1, math.Abs(value)), len(w.trail)
	if upper {
		outwards = -outwards
	}
	for _, room := range [...]float64{0, 1e-13, 1e-11, 1e-9} {
		if w.bounded(v, upper, value+room*outwards, byRow) {
			break
		}
	}
	w.tree()
	w.undo(trail)
}

// expand returns the first n entries of a sparse vector, in scratch space.
func (w *replay) expand(v sparseVector, n int) []float64 {
	w.dense = append(w.dense[:0], make([]float64, n)...)
	for i, x := range v.all {
		if i < n {
			w.dense[i] = x
		}
	}
	return w.dense
}
