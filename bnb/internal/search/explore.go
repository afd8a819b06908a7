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
	// A node that waits costs several solves to take up, and waiting pays only if a better
	// incumbent then cuts it off. The next is expected to be better by trendShare of what
	// incumbents have gained lately, and below that the search is depth-first.
	trendShare = 0.5
	// overrun is how far past its budget a task may go to finish a subtree.
	overrun = 2.5
	// maxRounds is how often a region is tightened in place before it waits as a new node.
	// Probes can push unbounded integers on for ever.
	maxRounds = 1000
	// broadShare is the share of the gap that a broad task stays within.
	broadShare = 0.2
)

// explore searches depth-first from the current region, whose first solve ended in status.
func (w *worker) explore(status relax.Status) {
	for {
		w.task.spent.Nodes++
		if plunged := w.visit(status) && w.proceed(true); !plunged && !w.backtrack() {
			return
		}
		status = w.solve()
	}
}

// visit deals with the current region. It reports whether it moved on to a child.
func (w *worker) visit(status relax.Status) bool {
	w.learnFrom(status)
	for round := 0; ; round++ {
		switch status {
		case relax.Infeasible, relax.CutOff:
			w.leaf(w.lp, status)
			return false
		case relax.Unfinished:
			w.postpone()
			return false
		case relax.Trouble:
			w.retry()
			return false
		case relax.Unbounded:
			return w.followRay()
		case relax.Optimal:
		}
		switch w.improve(round == 0) {
		case closed:
			return false
		case descended:
			return true
		case tightened:
			if round == maxRounds || (w.here.Depth > 0 && w.overdue()) {
				w.postpone()
				return false
			}
			status = w.solve()
		}
	}
}

// overdue reports whether the task is well past its budget.
func (w *worker) overdue() bool {
	return float64(w.spent()) > overrun*float64(w.task.budget)
}

// step is what became of a region whose relaxation is solved.
type step uint8

const (
	closed step = iota
	descended
	tightened
)

// improve closes, tightens or splits a region whose relaxation has an optimum.
func (w *worker) improve(first bool) step {
	w.here.Bound = max(w.here.Bound, w.lp.Objective())
	if w.cutOff() {
		return closed
	}
	w.keepParent(w.lp)
	w.point = append(w.point[:0], w.lp.Point()...)
	if w.findCandidates(w.point, nil, false); len(w.list) == 0 {
		return w.conclude()
	}
	if scouted := w.task.scouts > 0 && w.here.Depth == 0; first && !scouted && !w.exact {
		if w.runHeuristics(0, 1); w.cutOff() {
			return closed
		}
	}
	if next, changed := w.fix(); changed {
		return next
	}
	return w.branch()
}

// cutOff closes the region if its optimum is no better than the cutoff.
func (w *worker) cutOff() bool {
	if w.lp.Objective() < w.cutoff {
		return false
	}
	w.leaf(w.lp, relax.Optimal)
	return true
}

func (w *worker) keepParent(lp relax.Engine) {
	if w.recorder != nil {
		w.parent.CopyFrom(lp)
		w.parentSolved = true
	}
}

func (w *worker) learnFrom(status relax.Status) {
	if o := w.here.Origin; o.Amount > 0 {
		if gain, ok := w.gain(w.lp, status, o.Parent); ok {
			w.observe(o.Key, float64(o.Amount), gain)
		}
	}
	w.here.Origin = Origin{}
}

// retry hands the region to the next safer engine.
func (w *worker) retry() {
	w.here.Retries++
	w.postpone()
}

// backtrack moves to the nearest region on the stack that is worth solving now.
func (w *worker) backtrack() bool {
	for len(w.stack) > 0 {
		if w.pop(); w.proceed(false) {
			return true
		}
	}
	return false
}

// proceed reports whether to solve the current region now. If not, it is closed or waits.
func (w *worker) proceed(plunging bool) bool {
	switch bound := w.here.Bound; {
	case bound >= w.cutoff:
		w.close(bound)
		if w.recorder != nil {
			w.recorder.Leaf(w.parent, relax.Optimal)
		}
	case w.mustEnd() || w.overdue() || bound > w.threshold(plunging):
		w.postpone()
	default:
		return true
	}
	return false
}

// threshold returns the greatest bound with which a region is solved at once.
func (w *worker) threshold(plunging bool) float64 {
	t, gap, share := w.task, w.cutoff-w.task.bound, siblingShare
	switch {
	case t.depthFirst || (plunging && math.IsInf(gap, 1)):
		return math.Inf(1)
	case math.IsInf(t.bound, 0) || math.IsInf(gap, 1):
		return t.bound
	case t.broad:
		return t.bound + broadShare*gap
	case plunging:
		share = plungeShare
	}
	expected := w.cutoff
	if t.earlier > w.objective {
		expected -= trendShare * (t.earlier - w.objective)
	}
	return max(t.bound+share*gap, expected)
}
