package search

import (
	"slices"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/sosbb/sosbb/sos/flat"
)

func TestASubSolveFindsPointsRepeatably(t *testing.T) {
	const earlierWork = 100_000_000
	plain := knapsack(t, 40, 1)
	plain.NoPenalty, plain.NoDive = true, true
	c := plain
	c.NodeLimit = 1
	c.SubSolve = func(p *flat.Problem, cutoff float64, work int64) ([]float64, int64) {
		require.NotEqual(t, plain.Problem.Upper, p.Upper)
		require.Less(t, work, int64(earlierWork/10))
		sub := plain.on(t, p)
		sub.Cutoff, sub.WorkLimit = cutoff, work
		_, sum := finish(t, sub)
		return sum.Incumbent, sum.Work
	}
	// Only RINS can improve on the empty knapsack at the root.
	run := func() Summary {
		state := NewState()
		state.Work = earlierWork
		s := New(c, state)
		require.True(t, s.Offer(make([]float64, c.Problem.Vars())))
		require.NoError(t, s.Run(t.Context()))
		require.EqualValues(t, 1, s.Summary().Parts[slices.Index(s.PartNames, "RINS")].Found)
		return s.Summary()
	}
	sum := run()
	require.Negative(t, sum.Objective)
	require.True(t, c.Feasible(sum.Incumbent))
	require.Equal(t, sum, run())
}
