package search

import (
	"testing"

	"github.com/stretchr/testify/require"
)

// firstCandidate is a whole branching rule, and the example in docs/search.md. It branches on the
// first candidate near the root, and passes below.
type firstCandidate struct{}

func (firstCandidate) branch(w *worker) outcome {
	if w.node.Depth >= 3 {
		return passed
	}
	return w.branchOn(&w.list[0], 0)
}

func TestABranchingRuleIsOneFileAndOneLine(t *testing.T) {
	_, usual := finish(t, knapsack(t, 24, 1))
	rules := branchingRules
	t.Cleanup(func() { branchingRules = rules })
	for _, branchingRules = range [][]branchingRule{append([]branchingRule{firstCandidate{}}, rules...), {mostInfeasible{}}} {
		s, sum := finish(t, knapsack(t, 24, 1))
		require.True(t, s.Closes(sum))
		require.InDelta(t, usual.Objective, sum.Objective, 1e-3)
		require.NotEqual(t, usual.Nodes, sum.Nodes)
	}
}
