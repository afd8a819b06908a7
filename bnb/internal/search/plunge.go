package search

import (
	"math"

	"github.com/sosbb/sosbb/relax"
)

const (
	// A plunge goes on while its bound is within plungeShare of the gap from the best bound,
	// and turns to a sibling within siblingShare.
	plungeShare  = 0.75
	siblingShare = 0.5
	// A node that waits costs several solves to install, and waiting pays only if a better
	// incumbent then cuts it off. The next is expected to be better by trendShare of what
	// incumbents have gained lately, and below that the search is depth-first.
	trendShare = 0.5
	// overrun is how far past its budget a task may go to finish a subtree.
	overrun = 2.5
	// maxRounds is how often a node is tightened in place before it waits as a new one.
	// Strong branching can push unbounded integers on for ever.
	maxRounds = 1000
	// breadthShare is the share of the gap that a breadth-first task stays within.
	breadthShare = 0.2
)

// plunge searches depth-first from the current node, whose first solve ended in status.
func (w *worker) plunge(status relax.Status) {
	for {
		w.task.spent.Nodes++
		plunging := w.evaluateNode(status) == branched && w.proceed(true)
		if !plunging && !w.backtrack() {
			return
		}
		status = w.solve()
	}
}

// outcome is what became of the current node.
type outcome uint8

const (
	// closed: the worker is done with the node. It is a leaf, or waits in the node queue.
	closed outcome = iota
	// branched: one of its children is now the current node.
	branched
	// tightened: its bounds have changed, so it must be solved again.
	tightened
	// passed: a branching rule leaves the node to the next.
	passed
)

// evaluateNode tightens the current node, whose first solve ended in status, until it is closed or branched on.
func (w *worker) evaluateNode(status relax.Status) outcome {
	w.learnFrom(status)
	for round := 0; ; round++ {
		switch status {
		case relax.Infeasible, relax.CutOff:
			w.leaf(w.lp, status)
			return closed
		case relax.Unfinished:
			w.nodeToQueue()
			return closed
		case relax.Trouble:
			return w.retry()
		case relax.Unbounded:
			return w.useRay()
		case relax.Optimal:
		}
		if next := w.useOptimum(round == 0); next != tightened {
			return next
		}
		if round == maxRounds || (w.node.Depth > 0 && w.overdue()) {
			w.nodeToQueue()
			return closed
		}
		status = w.solve()
	}
}

// overdue reports whether the task is well past its budget.
func (w *worker) overdue() bool {
	return float64(w.spent()) > overrun*float64(w.task.budget)
}

// useOptimum closes, tightens or branches on a node whose relaxation has an optimum.
func (w *worker) useOptimum(first bool) outcome {
	w.node.Bound = max(w.node.Bound, w.lp.Objective())
	if w.cutOff() {
		return closed
	}
	w.keepParent(w.lp)
	w.point = append(w.point[:0], w.lp.Point()...)
	if !w.findCandidates(w.point, nil, false) {
		return w.closeAtPoint()
	}
	helped := w.task.helpers > 0 && w.node.Depth == 0
	if first && !helped && !w.exact {
		w.runHeuristics(0, 1)
		if w.cutOff() {
			return closed
		}
	}
	if next, changed := w.tightenNode(); changed {
		return next
	}
	return w.branch()
}

// cutOff closes the node if its optimum is no better than the cutoff.
func (w *worker) cutOff() bool {
	if w.lp.Objective() < w.cutoff {
		return false
	}
	w.leaf(w.lp, relax.Optimal)
	return true
}

// keepParent notes, while recording, what bounds the current node until it is solved.
func (w *worker) keepParent(from Evidence) {
	if w.recorder != nil {
		w.parent.take(from, len(w.Problem.Products) > 0)
		w.parentSolved = true
	}
}

func (w *worker) learnFrom(status relax.Status) {
	if o := w.node.Origin; o.Amount > 0 {
		if gain, ok := w.gain(w.lp, status, o.Parent); ok {
			w.observe(o.Key, float64(o.Amount), gain)
		}
	}
	w.node.Origin = Origin{}
}

// retry hands the node to the next safer engine.
func (w *worker) retry() outcome {
	w.node.Retries++
	w.nodeToQueue()
	return closed
}

// backtrack moves to the nearest node on the stack that is worth solving now.
func (w *worker) backtrack() bool {
	for len(w.stack) > 0 {
		w.pop()
		if w.proceed(false) {
			return true
		}
	}
	return false
}

// proceed reports whether to solve the current node now. If not, it is closed or waits.
func (w *worker) proceed(plunging bool) bool {
	switch bound := w.node.Bound; {
	case bound >= w.cutoff:
		w.close(bound)
		if w.recorder != nil {
			w.recorder.Leaf(&w.parent, relax.Optimal)
		}
	case w.mustEnd() || w.overdue() || bound > w.threshold(plunging):
		w.nodeToQueue()
	default:
		return true
	}
	return false
}

// threshold returns the greatest bound with which a node is solved at once.
func (w *worker) threshold(plunging bool) float64 {
	t, gap, share := w.task, w.cutoff-w.task.bound, siblingShare
	switch {
	case t.depthFirst || (plunging && math.IsInf(gap, 1)):
		return math.Inf(1)
	case math.IsInf(t.bound, 0) || math.IsInf(gap, 1):
		return t.bound
	case t.breadthFirst:
		return t.bound + breadthShare*gap
	case plunging:
		share = plungeShare
	}
	expected := w.cutoff
	if t.earlier > w.objective {
		expected -= trendShare * (t.earlier - w.objective)
	}
	return max(t.bound+share*gap, expected)
}
