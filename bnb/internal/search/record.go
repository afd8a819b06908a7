package search

import (
	"github.com/sosbb/sosbb/relax"
	"github.com/sosbb/sosbb/sos/flat"
	"github.com/sosbb/sosbb/sos/propagate"
)

// Split divides a region into sides 0 and 1, which between them hold all its feasible points.
type Split struct {
	// Off[side] lists the members that the side switches off. Each member of one list
	// conflicts, in some set, with each member of the other. Both are empty in a split
	// on an integer.
	Off [2][]int32
	// A split on an integer has column Var ≤ Floor on side 0, and ≥ Floor+1 on side 1.
	Var   int32
	Floor float64
}

// Recorder hears why each leaf was closed, for a proof. Between Begin
// and End the calls walk one tree in preorder. A Recorder serves one task at a time, and
// arguments hold only during the call.
//
// While recording, the search changes bounds by splits and inferences alone: a strong-branching
// cut-off, a fixing by conflict or by reduced cost is a Split whose first side is a Leaf.
type Recorder interface {
	// Begin starts the tree of a waiting node, whose region is given by the members
	// switched off and the integers' bounds. The root has the id 0.
	Begin(id uint64, off []int32, integers []flat.Bound)
	// Split is followed by the tree of side first, then by that of the other side.
	Split(s *Split, first int)
	// Leaf closes the current node. The status is that of lp's last solve, whose Duals
	// are the evidence: Infeasible (perhaps by crossed bounds), CutOff, Optimal (no better
	// than the cutoff, or a feasible point), Unbounded (the model is) or Trouble (given up).
	// lp may hold a larger region, whose duals suffice for this one. It is nil if the
	// bounds alone leave the region empty.
	Leaf(lp Evidence, status relax.Status)
	// Infer is a step of propagation, which may be on an integer. The tree goes on within its bound,
	// unless it has no variable, and so is a leaf.
	Infer(step propagate.Inference, integer bool)
	// Defer leaves the current node to a later Begin with this id, which never comes
	// if a limit ends the search. parent, unless nil, is solved on a larger region, and
	// its duals prove the bound with which the node waits.
	Defer(id uint64, parent Evidence)
	End()
	// Commit ends a task, given the work of the search so far. Tasks are committed one at a time,
	// in an order that repeats. It reports whether the search is to go on recording.
	Commit(work int64) bool
}

// Evidence is the part of a solved [relax.Engine] that a Recorder reads.
type Evidence interface {
	Duals() []float64
	Point() []float64
	Ray() []float64
}

// optimum is the evidence of a solve, kept while its engine moves on. It has a point only for a QP.
type optimum struct{ duals, point []float64 }

func (o *optimum) Duals() []float64 { return o.duals }
func (o *optimum) Point() []float64 { return o.point }
func (*optimum) Ray() []float64     { return nil }

func (o *optimum) take(from Evidence, quadratic bool) {
	o.duals = append(o.duals[:0], from.Duals()...)
	if quadratic {
		o.point = append(o.point[:0], from.Point()...)
	}
}
