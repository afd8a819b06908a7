package search

import (
	"cmp"
	"math"
	"slices"

	"github.com/sosbb/sosbb/relax"
)

const (
	// reliable is how often both sides of a split must have been observed to need no probe.
	reliable = 4
	// lookahead is how many candidates in a row may fail to beat the best.
	lookahead = 8
	// probePivots limits each side of a probe.
	probePivots = 25
	// closingProbes is how many candidates are probed all the same where a side is expected to
	// close: a probe does that for less than a node.
	closingProbes = 3
	// shortlist is how many candidates get a closer look than their pseudocosts.
	shortlist = 64

	// Each side's gain counts as larger by a share of the way to the cutoff, or without one of
	// the objective. So a side that gains nothing does not hide what the other gains.
	floorOfGap       = 0.1
	floorOfObjective = 1e-3
)

// branch splits the current region by reliability branching (Achterberg, Koch and Martin
// 2005). A probe that closes one side of a split leaves the other as the region.
func (w *worker) branch() step {
	objective := w.lp.Objective()
	w.rank(objective)
	best := &w.list[w.order[0]]
	if !w.NoStrongBranching && !w.exact {
		since := w.spent()
		next, chosen := w.probeCandidates(objective)
		if w.spent() > since {
			w.charge(partStrong, since, count(chosen == nil))
		}
		if best = chosen; best == nil {
			return next
		}
	}
	w.descend(best, count(best.gain[1] < best.gain[0]))
	return descended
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

// gain returns by how much a solve raised the objective, if it says.
func (w *worker) gain(lp relax.Engine, status relax.Status, parent float64) (float64, bool) {
	switch status {
	case relax.Infeasible:
		return w.cutoff - parent, !math.IsInf(w.cutoff, 1)
	case relax.Optimal, relax.CutOff, relax.Unfinished:
		return lp.Objective() - parent, !math.IsInf(lp.Objective(), 0)
	case relax.Unbounded, relax.Trouble:
	}
	return 0, false
}

// probeCandidates returns the best candidate or, if a probe changed the region, what is next.
func (w *worker) probeCandidates(objective float64) (step, *candidate) {
	var best *candidate
	failures, forced := 0, 0
	if top := &w.list[w.order[0]]; objective+max(top.gain[0], top.gain[1]) > w.cutoff {
		forced = closingProbes
	}
	for rank, i := range w.order {
		c := &w.list[i]
		if failures >= lookahead || (best != nil && w.stop.Load()) {
			break
		}
		if rank < forced || w.unreliable(c) {
			if next, decided := w.probeBoth(c, objective); decided {
				return next, nil
			}
		}
		if best == nil || c.score > best.score {
			best, failures = c, 0
		} else {
			failures++
		}
	}
	return 0, best
}

func (w *worker) unreliable(c *candidate) bool {
	_, down := w.expect(c.key[0], 0)
	_, up := w.expect(c.key[1], 0)
	return min(down, up) < reliable
}

// probeBoth tries both sides of c, and reports whether it closed one.
func (w *worker) probeBoth(c *candidate, objective float64) (step, bool) {
	likelier := count(c.gain[1] > c.gain[0])
	for _, side := range [2]int{likelier, 1 - likelier} {
		if status := w.probeSide(c, side, objective); status == relax.Infeasible || status == relax.CutOff {
			if w.recorder != nil {
				w.recorder.Split(&c.Split, side)
			}
			w.recordForced()
			w.leaf(w.probe, status)
			w.take(&c.Split, 1-side)
			w.here.Origin = Origin{}
			return tightened, true
		}
	}
	c.probed, c.score = true, w.score(c, objective)
	return 0, false
}

// probeSide takes a few pivots on one side of c, in the probe engine, and learns from them.
func (w *worker) probeSide(c *candidate, side int, objective float64) relax.Status {
	w.probe.CopyFrom(w.lp)
	copy(w.trialOff, w.off)
	w.apply(w.probe, w.trialOff, &c.Split, side)
	status := w.probe.Solve(relax.Limits{Cutoff: w.cutoff, Pivots: probePivots, Stop: w.stop})
	if gain, ok := w.gain(w.probe, status, objective); ok {
		w.observe(c.key[side], c.amount[side], gain)
		c.gain[side], c.bound[side] = gain, max(objective, w.probe.Objective())
	}
	return status
}
