package proof

import (
	"math"
	"math/big"

	"github.com/sosbb/sosbb/sos"
)

// The work of a step, and of each member that it names.
const stepWork, memberWork = 30, 40

// walker checks the trees of a search. Its methods report a fault through the decoder, which
// ends the walk.
type walker struct {
	*search
	box
	*decoder
	// path is the decisions that lead to the current step.
	path region
	// lists is a stack of the members named by the splits under way.
	lists []sos.Var
	marks []mark
	// links has the holes opened and filled so far, and remembered their size.
	links        []link
	remembered   int
	steps, depth int
}

// mark keeps a variable from standing twice in a list, or in the path.
type mark struct{ listed, isOff bool }

func (w *walker) link(id uint64, opens bool, r region) {
	k := link{id, opens, r.pack()}
	w.links = append(w.links, k)
	w.spend(4 * k.region.size())
	w.remembered += k.region.size()
	if w.remembered > maxBlock {
		w.failf("the block's holes take too much memory")
	}
}

func (w *walker) tree() {
	w.steps++
	w.spend(stepWork)
	w.descend(&w.depth)
	switch tag := w.tag(); tag {
	case tagSets:
		w.splitSets()
	case tagDown, tagUp:
		first := w.limit(tag)
		w.within(nil, first)
		w.within(nil, first.Opposite())
	case tagLower, tagUpper:
		trail := len(w.trail)
		w.lemma(tag)
		w.tree()
		w.undo(trail)
	case tagTangent:
		w.tangent()
	case tagCombine:
		w.combine()
	case tagAgain:
		w.leaf()
	case tagCrossed:
		w.requireCrossed(w.crossed)
	case tagHole:
		w.link(w.unsigned(), true, w.path)
	default:
		w.unknownStep(tag)
	}
	w.depth--
}

// descend counts one more level of a tree.
func (d *decoder) descend(depth *int) {
	*depth++
	if *depth > maxDepth {
		d.failf("the tree is too deep")
	}
}

func (d *decoder) requireCrossed(crossed bool) {
	if !crossed {
		d.failf("no bounds cross")
	}
}

func (d *decoder) unknownStep(tag byte) { d.failf("%q is not a step", tag) }

func (w *walker) combine() {
	w.latest = w.multipliers(w.latest[:0], len(w.rows))
	if w.err == nil {
		w.spend(w.tally.start(&w.box, w.latest))
		w.leaf()
	}
}

func (w *walker) leaf() {
	if w.crossed || w.tally.refutes() {
		return
	}
	if err := w.refuteExactly(&w.meter); err != nil {
		w.failf("%w", err)
	}
}

// within checks a tree under further decisions.
func (w *walker) within(off []sos.Var, limits ...Limit) {
	w.spend(memberWork * (len(off) + 4*len(limits)))
	if w.err != nil {
		return
	}
	trail, path := len(w.trail), w.path
	for _, j := range off {
		if w.marks[j].isOff {
			continue
		}
		w.marks[j].isOff, w.path.off = true, append(w.path.off, j)
		v := int(w.system.Vars[j].Var)
		w.tighten(v, lower, w.off[j])
		w.tighten(v, upper, w.off[j])
	}
	for _, l := range limits {
		w.tighten(int(l.Col), sideOf(l.Upper), w.wholeEnd(int(l.Col), l.Value))
	}
	w.path.limits = append(path.limits, limits...)
	w.tree()
	w.undo(trail)
	for _, j := range w.path.off[len(path.off):] {
		w.marks[j].isOff = false
	}
	w.path = region{w.path.off[:len(path.off)], w.path.limits[:len(path.limits)]}
}

// members reads a list of set members onto the stack.
func (w *walker) members() []sos.Var {
	start := len(w.lists)
	for n := w.count(); n > 0; n-- {
		j := w.below(len(w.off), "variable")
		if w.err == nil && w.off[j] == nil {
			w.failf("variable %q is in no set", w.model.Vars[j].Name)
		}
		if w.err != nil {
			break
		}
		if !w.marks[j].listed {
			w.marks[j].listed, w.lists = true, append(w.lists, sos.Var(j))
		}
	}
	for _, j := range w.lists[start:] {
		w.marks[j].listed = false
	}
	return w.lists[start:]
}

// splitSets covers every case: a point with a nonzero member in each list would break a set.
func (w *walker) splitSets() {
	stack := len(w.lists)
	first := w.members()
	second := w.members()
	for k := 0; k < len(first) && w.err == nil; k++ {
		w.spend(memberWork / 2 * len(second))
		for _, b := range second {
			if a := first[k]; !conflict(w.places[a], w.places[b]) {
				w.failf("the split misses the points where %q and %q are both nonzero", w.model.Vars[a].Name, w.model.Vars[b].Name)
				return
			}
		}
	}
	w.within(first)
	w.within(second)
	w.lists = w.lists[:stack]
}

func (w *walker) limit(tag byte) Limit {
	return w.decoder.limit(tag, len(w.ends), func(v int) bool { return w.whole[v] })
}

// limit reads a limit on one of some quantities, which must be whole.
func (d *decoder) limit(tag byte, quantities int, whole func(int) bool) Limit {
	v := d.below(quantities, "quantity")
	value, large := d.number()
	switch {
	case d.err != nil:
	case tag != tagDown && tag != tagUp:
		d.failf("%q is not a limit", tag)
	case !whole(v):
		d.failf("quantity %d is not an integer", v)
	case large != nil || value <= -math.MaxInt64 || value == math.MaxInt64: // its opposite must fit too
		d.failf("the limit on quantity %d is out of range", v)
	}
	return Limit{int32(v), tag == tagDown, value}
}

// Opposite returns the limit that holds for the integers that l leaves out.
func (l Limit) Opposite() Limit {
	if l.Upper {
		return Limit{l.Col, false, l.Value + 1}
	}
	return Limit{l.Col, true, l.Value - 1}
}

// tangent checks a tree in which a tangent plane stands in for the objective, which is
// nowhere below it.
func (w *walker) tangent() {
	if w.convex == nil {
		w.failf("this proof may not use tangents")
		return
	}
	top, bottom := w.vector(w.cols)
	if w.err != nil {
		return
	}
	row, image, err := w.tangentAt(top, bottom)
	if err != nil {
		w.failf("%w", err)
		return
	}
	v := int(w.system.Objective.Var)
	oldRow, oldEnds := w.rows[v-w.cols], w.ends[v]
	w.forget()
	w.rows[v-w.cols] = newScaledRow(row)
	w.ends[v] = [2]*end{upper: w.newEnd(v, image.Of(w.bound), true)}
	w.tree()
	w.forget()
	w.rows[v-w.cols], w.ends[v] = oldRow, oldEnds
}

func (w *walker) tangentAt(top []big.Int, bottom *big.Int) (Row, Image, error) {
	convex, err := w.convex()
	if err != nil {
		return Row{}, Image{}, err
	}
	w.spend(convex.tangentWork(bottom.BitLen()))
	return convex.Tangent(top, bottom)
}

// lemma proves a bound by refuting its strict opposite, and then keeps it.
func (w *walker) lemma(tag byte) {
	const lemmaWork = 1500
	side, v, value := sideOf(tag == tagUpper), w.below(len(w.ends), "quantity"), w.rational()
	w.spend(lemmaWork)
	if w.err != nil {
		return
	}
	trail := len(w.trail)
	w.tighten(v, 1-side, w.newEnd(v, value, true))
	w.tree()
	w.undo(trail)
	w.tighten(v, side, w.newEnd(v, value, false))
}
