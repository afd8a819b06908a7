package search

import "github.com/sosbb/sosbb/relax"

// strongPivots limits strong branching on each side.
const strongPivots = 25

// strongBranch tries both sides of c. If that closes one, the other becomes the current node,
// which does not count as a new one, and strongBranch reports true.
func (w *worker) strongBranch(c *candidate, objective float64) bool {
	likelier := count(c.gain[1] > c.gain[0])
	for _, side := range [2]int{likelier, 1 - likelier} {
		if status := w.trySide(c, side, objective); status == relax.Infeasible || status == relax.CutOff {
			if w.recorder != nil {
				w.recorder.Split(&c.Split, side)
			}
			w.recordForced()
			w.leaf(w.trial, status)
			w.takeSide(&c.Split, 1-side)
			w.node.Origin = Origin{}
			return true
		}
	}
	c.observed = true
	return false
}

// trySide takes a few pivots on one side of c, in the trial engine, and learns from them.
func (w *worker) trySide(c *candidate, side int, objective float64) relax.Status {
	w.trial.CopyFrom(w.lp)
	copy(w.trialOff, w.off)
	w.apply(w.trial, w.trialOff, &c.Split, side)
	status := w.trial.Solve(relax.Limits{Cutoff: w.cutoff, Pivots: strongPivots, Stop: w.stop})
	if gain, ok := w.gain(w.trial, status, objective); ok {
		w.observe(c.key[side], c.amount[side], gain)
		c.gain[side], c.bound[side] = gain, max(objective, w.trial.Objective())
		if w.recorder != nil && c.bound[side] > objective {
			w.keepEvidence(c, side, status, objective)
		}
	}
	return status
}

// keepEvidence keeps the duals behind the bound of a side, or else takes that bound back. Those of
// a QP prove nothing before its optimum.
func (w *worker) keepEvidence(c *candidate, side int, status relax.Status, objective float64) {
	if status != relax.Optimal && len(w.Problem.Products) > 0 {
		c.bound[side] = objective
		return
	}
	if w.usedOptima == len(w.optima) {
		w.optima = append(w.optima, new(optimum))
	}
	c.evidence[side] = w.optima[w.usedOptima]
	w.usedOptima++
	c.evidence[side].take(w.trial, len(w.Problem.Products) > 0)
}
