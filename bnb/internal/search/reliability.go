package search

import (
	"cmp"
	"math"
	"slices"
)

const (
	// reliable is how often both sides of a split must have been observed to need no strong branching.
	reliable = 4
	// lookahead is how many candidates in a row may fail to beat the best.
	lookahead = 8
	// closingTries is how many candidates get strong branching all the same where a side is
	// expected to close: it does that for less than a node.
	closingTries = 3
	// shortlist is how many candidates get a closer look than their pseudocosts.
	shortlist = 64

	// Each side's gain counts as larger by a share of the way to the cutoff, or without one of
	// the objective. So a side that gains nothing does not hide what the other gains.
	floorOfGap       = 0.1
	floorOfObjective = 1e-3
)

// reliability is the branching rule of Achterberg, Koch and Martin (2005): pseudocosts, and strong
// branching where they have been observed too seldom.
type reliability struct{}

func (reliability) branch(w *worker) outcome {
	if w.exact {
		return passed
	}
	objective := w.lp.Objective()
	w.rank(objective)
	best := &w.list[w.order[0]]
	if !w.NoStrongBranching {
		since := w.spent()
		best = w.bestAfterStrongBranching(objective)
		if w.spent() > since {
			w.charge(partStrong, since, count(best == nil))
		}
		if best == nil {
			return tightened
		}
	}
	return w.branchOn(best, count(best.gain[1] < best.gain[0]))
}

// rank orders the candidates by what is expected of them. The best get a closer look: the
// gain of each side's first pivot.
func (w *worker) rank(objective float64) {
	w.order = w.order[:0]
	for i := range w.list {
		c := &w.list[i]
		for side := range 2 {
			c.gain[side], _ = w.expect(c.key[side], c.amount[side])
			c.bound[side] = objective
		}
		c.score = w.score(c, objective)
		w.order = append(w.order, int32(i))
	}
	if len(w.order) > shortlist {
		w.sortCandidates()
		w.order = w.order[:shortlist]
	}
	for _, i := range w.order {
		c := &w.list[i]
		for side := range 2 {
			c.gain[side] += min(w.lp.Penalty(c.target(w.Problem, side)), w.room(objective))
		}
		c.score = w.score(c, objective)
	}
	w.sortCandidates()
}

func (w *worker) sortCandidates() {
	slices.SortFunc(w.order, func(a, b int32) int {
		if c := cmp.Compare(w.list[b].score, w.list[a].score); c != 0 {
			return c
		}
		return int(a - b)
	})
	w.ownWork += int64(60 * len(w.order))
}

// score is the product of the gains. A side that gains nothing still counts for how far it moves.
func (w *worker) score(c *candidate, objective float64) float64 {
	floor := floorOfGap * (w.cutoff - objective)
	if floor > math.MaxFloat64 {
		floor = floorOfObjective * w.Gap.Size(objective)
	}
	return (c.gain[0] + floor*(2-1/(1+c.amount[0]))) * (c.gain[1] + floor*(2-1/(1+c.amount[1])))
}

// room is the most that a side's first pivot is believed to gain. That is infinite if it
// finds the side infeasible.
func (w *worker) room(objective float64) float64 {
	return 10 * min(w.cutoff-objective, w.Gap.Size(objective))
}

// bestAfterStrongBranching returns the best candidate, or nil if strong branching tightened the node.
func (w *worker) bestAfterStrongBranching(objective float64) *candidate {
	var best *candidate
	failures, forced := 0, 0
	if top := &w.list[w.order[0]]; objective+max(top.gain[0], top.gain[1]) > w.cutoff {
		forced = closingTries
	}
	for rank, i := range w.order {
		c := &w.list[i]
		if failures >= lookahead || (best != nil && w.stop.Load()) {
			break
		}
		if rank < forced || w.unreliable(c) {
			if w.strongBranch(c, objective) {
				return nil
			}
			c.score = w.score(c, objective)
		}
		if best == nil || c.score > best.score {
			best, failures = c, 0
		} else {
			failures++
		}
	}
	return best
}

func (w *worker) unreliable(c *candidate) bool {
	_, down := w.expect(c.key[0], 0)
	_, up := w.expect(c.key[1], 0)
	return min(down, up) < reliable
}
