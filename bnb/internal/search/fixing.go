package search

import (
	"math"

	"github.com/sosbb/sosbb/relax"
	"github.com/sosbb/sosbb/sos/flat"
)

// fixing holds the buffers for changing bounds.
type fixing struct {
	// changed lists the variables whose bounds the last apply changed, and forced the members
	// that those bounds keep on, so that it switched their neighbours off.
	changed, forced []int32
	trialOff        bitset
	implied, single Split
	// changes counts all changes of bounds.
	changes int64
	found   []flat.Bound
}

// takeSide applies one side of a split to the current node.
func (w *worker) takeSide(s *Split, side int) {
	w.apply(w.lp, w.off, s, side)
	w.recordForced()
}

// apply confines lp to one side of a split, and follows that through the sets.
func (w *worker) apply(lp relax.Engine, off bitset, s *Split, side int) {
	w.changed, w.forced = w.changed[:0], w.forced[:0]
	switch {
	case len(s.Off[0]) > 0:
		for _, k := range s.Off[side] {
			w.switchOff(lp, off, k)
		}
	case side == 0:
		w.tighten(lp, s.Var, math.Inf(-1), s.Floor)
	default:
		w.tighten(lp, s.Var, s.Floor+1, math.Inf(1))
	}
	w.followSets(lp, off)
}

func (w *worker) switchOff(lp relax.Engine, off bitset, k int32) {
	off.add(k)
	m := w.Problem.Members[k]
	w.tighten(lp, m.Var, m.At, m.At)
}

// followSets switches off the neighbours of each member that the changed bounds keep on.
func (w *worker) followSets(lp relax.Engine, off bitset) {
	for i := 0; i < len(w.changed); i++ { //nolint:intrange // the list grows
		for _, k := range w.graph.MembersOn(w.changed[i]) {
			if off.has(k) || !clearlyOn(w.Problem.Members[k], lp) {
				continue
			}
			var news bool
			for other := range w.graph.Neighbours(k) {
				news = news || !off.has(other)
				w.switchOff(lp, off, other)
			}
			if news {
				w.forced = append(w.forced, k)
			}
		}
	}
	w.ownWork += int64(20 * len(w.changed))
}

// clearlyOn reports whether the bounds of lp keep the member from being off by more than rounding.
func clearlyOn(m flat.Member, lp relax.Engine) bool {
	lower, upper := lp.Bounds()
	return (lower[m.Var] > m.At && m.Size(lower) > 0) || (upper[m.Var] < m.At && m.Size(upper) > 0)
}

// recordForced tells the recorder what followSets did.
func (w *worker) recordForced() {
	if w.recorder == nil {
		return
	}
	for _, k := range w.forced {
		s := &w.implied
		s.Off[0], s.Off[1] = append(s.Off[0][:0], k), s.Off[1][:0]
		for other := range w.graph.Neighbours(k) {
			s.Off[1] = append(s.Off[1], other)
		}
		w.recorder.Split(s, 0)
		w.recorder.Leaf(nil, relax.Infeasible)
	}
}

// tightenNode tightens the current node without a solve. If that changes a bound, it says what is next.
func (w *worker) tightenNode() (next outcome, changed bool) {
	before := w.changes
	if w.node.Depth == 0 {
		w.changed, w.forced = w.changed[:0], w.forced[:0]
		for _, m := range w.Problem.Members {
			w.changed = append(w.changed, m.Var)
		}
		w.followSets(w.lp, w.off)
		w.recordForced()
	}
	w.fixByReducedCosts()
	if !w.propagateRows() {
		return closed, true
	}
	return tightened, w.changes > before
}

// tighten changes a bound, and counts that if it is news.
func (w *worker) tighten(lp relax.Engine, j int32, lower, upper float64) {
	if lo, up := lp.Bounds(); lower > lo[j] || upper < up[j] {
		lp.Tighten(j, lower, upper)
		w.changed = append(w.changed, j)
		w.changes++
	}
}

// fixByReducedCosts bounds each integer by how far it can move before the cutoff is reached.
func (w *worker) fixByReducedCosts() {
	if len(w.Problem.Integers) == 0 || math.IsInf(w.cutoff, 1) || w.NoPropagation {
		return
	}
	since, objective := w.spent(), w.lp.Objective()
	d := w.lp.ReducedCosts()
	lower, upper := w.lp.Bounds()
	w.found = w.found[:0]
	for _, j := range w.Problem.Integers {
		if d[j] == 0 || lower[j] == upper[j] {
			continue
		}
		// The objective reaches the cutoff at edge.
		switch edge := w.point[j] + (w.cutoff-objective)/d[j]; {
		case math.Abs(edge-w.point[j]) > farthestEdge:
		case d[j] > 0 && edge+flat.IntegerTolerance < upper[j]:
			w.found = append(w.found, flat.Bound{Var: j, Lower: math.Inf(-1), Upper: math.Floor(edge + flat.IntegerTolerance)})
		case d[j] < 0 && edge-flat.IntegerTolerance > lower[j]:
			w.found = append(w.found, flat.Bound{Var: j, Lower: math.Ceil(edge - flat.IntegerTolerance), Upper: math.Inf(1)})
		}
	}
	for _, b := range w.found {
		s, keep := &w.single, 0
		s.Var, s.Floor = b.Var, b.Upper
		if math.IsInf(b.Upper, 1) {
			s.Floor, keep = b.Lower-1, 1
		}
		w.close(w.cutoff)
		if w.recorder != nil {
			w.recorder.Split(s, 1-keep)
			w.recorder.Leaf(&w.parent, relax.Optimal)
		}
		w.takeSide(s, keep)
	}
	w.ownWork += int64(2 * len(w.Problem.Integers))
	w.charge(partReducedCost, since, len(w.found))
}

// Propagation may have propagationShare of all work, and propagationReward more for each
// node that it changed in each call.
const propagationShare, propagationReward = 0.01, 0.5

// propagateRows follows the bounds through the rows, as often as that has paid. It reports
// whether a feasible point may remain.
func (w *worker) propagateRows() bool {
	if w.NoPropagation {
		return true
	}
	part := w.task.before.Parts[partPropagation]
	if !w.affords(partPropagation, propagationShare+propagationReward*success(part)) {
		return true
	}
	since := w.spent()
	lower, upper := w.lp.Bounds()
	w.changed = w.changed[:0]
	for j := range lower {
		if lower[j] != w.Problem.Lower[j] || upper[j] != w.Problem.Upper[j] {
			w.changed = append(w.changed, int32(j))
		}
	}
	w.ownWork += int64(len(lower))
	w.propagator.Tracing = w.recorder != nil
	bounds, feasible := w.propagator.Run(lower, upper, w.changed)
	if w.recorder != nil {
		w.charge(partPropagation, since, count(w.takeInferences(feasible)))
		return feasible
	}
	if !feasible {
		w.charge(partPropagation, since, 1)
		return false
	}
	useful := false
	for _, b := range bounds {
		w.tighten(w.lp, b.Var, b.Lower, b.Upper)
		for _, k := range w.graph.MembersOn(b.Var) {
			if w.Problem.Members[k].Off(w.lp.Bounds()) {
				w.off.add(k)
			}
		}
		useful = useful || w.point[b.Var] < b.Lower-flat.IntegerTolerance || w.point[b.Var] > b.Upper+flat.IntegerTolerance
	}
	w.charge(partPropagation, since, count(useful))
	return true
}

// takeInferences records the last propagation, and applies those of its bounds that splits give. It
// reports whether that closes the node or cuts off its point.
func (w *worker) takeInferences(feasible bool) (useful bool) {
	refuted := false
	for _, step := range w.propagator.Trace(feasible) {
		refuted = step.Var < 0
		integer := !refuted && w.integer[step.Var]
		w.recorder.Infer(step, integer)
		switch {
		case !feasible:
			continue
		case step.Row < 0:
			w.switchOff(w.lp, w.off, step.Off)
		case integer && step.Upper:
			w.tighten(w.lp, step.Var, math.Inf(-1), step.Value)
		case integer:
			w.tighten(w.lp, step.Var, step.Value, math.Inf(1))
		}
		lower, upper := w.lp.Bounds()
		x := w.point[step.Var]
		useful = useful || x < lower[step.Var]-flat.IntegerTolerance || x > upper[step.Var]+flat.IntegerTolerance
	}
	if !feasible && !refuted {
		w.recorder.Leaf(nil, relax.Infeasible)
	}
	return useful || !feasible
}

func count(b bool) int {
	if b {
		return 1
	}
	return 0
}
