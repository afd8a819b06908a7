package search

// mostInfeasible is the branching rule that takes the candidate that moves the point most. It
// needs no estimate of a gain, so it also serves for rays and for violations as small as rounding.
type mostInfeasible struct{}

func (mostInfeasible) branch(w *worker) outcome {
	best := &w.list[0]
	for i := range w.list {
		if c := &w.list[i]; c.amount[0]*c.amount[1] > best.amount[0]*best.amount[1] {
			best = c
		}
	}
	best.observed = true // such children have nothing to teach the pseudocosts
	return w.branchOn(best, count(best.amount[1] < best.amount[0]))
}
