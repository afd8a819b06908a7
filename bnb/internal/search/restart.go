package search

import "github.com/sosbb/sosbb/sos/flat"

// restartShare is the share of all members and integers that the root must fix for presolve to
// be worth another run. A settled pair has one of its two members fixed.
const restartShare = 0.2

// Restart returns the root's tightened bounds if the last Run ended to ask for a restart, and
// otherwise nil. A point outside them is no better than Summary's Objective or its Closed.
// The root still waits, so another Run goes on with the search and does not ask again.
func (s *Search) Restart() []flat.Bound {
	s.mu.Lock()
	defer s.mu.Unlock()
	return s.restart
}

// askForRestart puts the root back in the queue, instead of branching, if it has fixed enough.
func (w *worker) askForRestart() bool {
	if w.node.Depth > 0 || !w.task.mayRestart {
		return false
	}
	p, fixed := w.Problem, 0
	lower, upper := w.lp.Bounds()
	var tightened []flat.Bound
	for j := range int32(p.Vars()) {
		if lower[j] == p.Lower[j] && upper[j] == p.Upper[j] {
			continue
		}
		tightened = append(tightened, flat.Bound{Var: j, Lower: lower[j], Upper: upper[j]})
		if lower[j] == upper[j] {
			fixed += len(w.graph.MembersOn(j)) + count(w.integer[j])
		}
	}
	if float64(fixed) < restartShare*float64(len(p.Members)+len(p.Integers)) {
		return false
	}
	w.task.restart = tightened
	w.nodeToQueue()
	return true
}
