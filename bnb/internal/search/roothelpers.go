package search

import "github.com/sosbb/sosbb/relax"

// While one worker is at the root, there is no node for the others. They help: each takes a copy of
// the root, runs its share of the heuristics there, and does its share of strong branching for the
// pseudocosts. A helper closes nothing, so a proof never hears of it.

const (
	maxRootHelpers = 8
	// helperCandidates is the most candidates that one helper tries.
	helperCandidates = 16
)

// issueRootHelpers adds them to the task that has the root.
func (s *Search) issueRootHelpers(root *task) {
	root.helpers = min(s.Threads-1, maxRootHelpers)
	for i := range root.helpers {
		t := s.newTask()
		t.helper, t.helpers = i+1, root.helpers
		s.window = append(s.window, t)
	}
}

// helpRoot does one helper's share.
func (w *worker) helpRoot() {
	t := w.task
	w.useRung(0)
	w.installNode(Node{})
	if w.solve() != relax.Optimal {
		return
	}
	w.point = append(w.point[:0], w.lp.Point()...)
	if !w.findCandidates(w.point, nil, false) {
		return
	}
	w.runHeuristics(t.helper-1, t.helpers)
	objective := w.lp.Objective()
	if w.NoStrongBranching || objective >= w.cutoff {
		return
	}
	since := w.spent()
	w.rank(objective)
	// The worker with the root starts at the front.
	for i, left := len(w.order)-t.helper, helperCandidates; i >= lookahead && left > 0 && !w.stop.Load(); i, left = i-t.helpers, left-1 {
		for side := range 2 {
			w.trySide(&w.list[w.order[i]], side, objective)
		}
	}
	w.charge(partStrong, since, 0)
}
