package search

import (
	"slices"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/sosbb/sosbb/sos/flat"
)

func TestASubSolveFindsPointsRepeatably(t *testing.T) {
	plain := knapsack(t, 90, 1)
	plain.NodeLimit, plain.NoPenalty = 6000, true
	c := plain
	c.SubSolve = func(p *flat.Problem, cutoff float64, work int64) ([]float64, int64) {
		sub := plain.on(t, p)
		sub.Threads, sub.Cutoff, sub.WorkLimit = 1, cutoff, work
		_, sum := finish(t, sub)
		return sum.Incumbent, sum.Work
	}
	s, sum := finish(t, c)
	part := sum.Parts[slices.Index(s.PartNames, "RINS")]
	require.Positive(t, part.Found)
	require.Less(t, part.Work, sum.Work/2)
	require.True(t, c.Feasible(sum.Incumbent))
	_, again := finish(t, c)
	require.Equal(t, sum, again)
}
