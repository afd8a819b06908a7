package search

import (
	"context"
	"math"
	"math/rand/v2"
	"runtime"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/sosbb/sosbb/bnb/internal/gap"
	"github.com/sosbb/sosbb/relax"
	"github.com/sosbb/sosbb/sos"
	"github.com/sosbb/sosbb/sos/flat"
)

// knapsack returns the search, with no cuts, of continuous knapsacks over sets of three.
func knapsack(t *testing.T, sets, threads int) Config {
	t.Helper()
	rng := rand.New(rand.NewPCG(1, 2))
	var m sos.Model
	for range sets {
		m.AddSet("", sos.SOS1, m.AddVar("", 0, 1), m.AddVar("", 0, 1), m.AddVar("", 0, 1))
	}
	random := func() (e sos.Expr) {
		for j := range m.Vars {
			e.Terms = append(e.Terms, sos.Term{Var: sos.Var(j), Coef: sos.Num(float64(5 + rng.IntN(15)))})
		}
		return e
	}
	for range 5 {
		m.AddRow("", -sos.Inf(), random(), float64(11*sets))
	}
	m.Maximize(random())
	p, to := flat.Flatten(&m)
	root, err := relax.New(p, relax.Dense, relax.Options{})
	require.NoError(t, err)
	return Config{
		Problem: p, Root: root, Kind: relax.Dense, Gap: gap.Rule{Relative: 1e-6}, Cutoff: math.Inf(1), Threads: threads,
		Feasible: func(v []float64) bool { return m.Feasible(to.ToModel(v)) },
	}
}

func finish(t *testing.T, c Config) (*Search, Summary) {
	t.Helper()
	s := New(c, NewState())
	require.NoError(t, s.Run(t.Context()))
	return s, s.Summary()
}

func TestRunsRepeatExactly(t *testing.T) {
	_, serial := finish(t, knapsack(t, 32, 1))
	require.Greater(t, serial.Nodes, int64(300))
	for _, threads := range []int{2, 7} {
		s, first := finish(t, knapsack(t, 32, threads))
		require.True(t, s.Closes(first))
		require.InDelta(t, serial.Objective, first.Objective, 1e-3)
		for range 3 {
			_, again := finish(t, knapsack(t, 32, threads))
			require.Equal(t, first, again)
		}
	}
}

func TestANodeLimitIsKeptAndLosesNothing(t *testing.T) {
	_, whole := finish(t, knapsack(t, 32, 1))
	c := knapsack(t, 32, 3)
	c.NodeLimit = 50
	s, sum := finish(t, c)
	for runs := int64(1); sum.Open > 0; runs++ {
		require.LessOrEqual(t, sum.Nodes, runs*c.NodeLimit)
		require.LessOrEqual(t, sum.Bound, whole.Objective)
		state := s.Take()
		require.NoError(t, state.Check(c.Problem))
		s = New(c, state)
		require.NoError(t, s.Run(t.Context()))
		sum = s.Summary()
	}
	require.InDelta(t, whole.Objective, sum.Objective, 1e-3)
}

func TestCancellingKeepsAValidBound(t *testing.T) {
	c := knapsack(t, 200, 2)
	ctx, cancel := context.WithCancel(t.Context())
	c.OnIncumbent = func([]float64, float64) { cancel() }
	s := New(c, NewState())
	require.NoError(t, s.Run(ctx))
	sum := s.Summary()
	require.Positive(t, sum.Open)
	require.Less(t, sum.Bound, sum.Objective)
	require.False(t, s.Closes(sum))
}

func TestAPanicBecomesAnError(t *testing.T) {
	c := knapsack(t, 32, 4)
	c.Feasible = func([]float64) bool { panic("broken") }
	s := New(c, NewState())
	require.ErrorContains(t, s.Run(t.Context()), "broken")
	require.False(t, s.Closes(s.Summary()))
}

// troubled fails on about one solve in seven.
type troubled struct{ relax.Engine }

func (e troubled) Clone() relax.Engine        { return troubled{e.Engine.Clone()} }
func (e troubled) CopyFrom(from relax.Engine) { e.Engine.CopyFrom(from.(troubled).Engine) }

func (e troubled) Solve(l relax.Limits) relax.Status {
	if status := e.Engine.Solve(l); math.Float64bits(e.Objective())>>20%7 != 0 {
		return status
	}
	return relax.Trouble
}

func TestTroubleIsRetriedRepeatably(t *testing.T) {
	c := knapsack(t, 20, 3)
	_, want := finish(t, c)
	c.Root = troubled{c.Root}
	s, sum := finish(t, c)
	require.True(t, s.Closes(sum))
	require.InDelta(t, want.Objective, sum.Objective, 1e-3)
	require.NotEqual(t, want.Work, sum.Work)
	for range 5 {
		_, again := finish(t, c)
		require.Equal(t, sum, again)
	}
}

func TestAPointThatNeverChecksIsNeitherOptimalNorInfeasible(t *testing.T) {
	c := knapsack(t, 4, 1)
	c.Feasible = func([]float64) bool { return false }
	s, sum := finish(t, c)
	require.Nil(t, sum.Incumbent)
	require.Zero(t, sum.Open)
	require.False(t, s.Closes(sum))
}

func TestAFullQueueGoesDepthFirst(t *testing.T) {
	c := knapsack(t, 32, 2)
	_, want := finish(t, c)
	c.MemoryLimit = 1
	s, sum := finish(t, c)
	require.InDelta(t, want.Objective, sum.Objective, 1e-3)
	require.LessOrEqual(t, cap(s.queue.heap), 1)
}

// Only a node that must wait, when no spare buffer is left, allocates.
func TestSolvingANodeAllocatesNothing(t *testing.T) {
	c := knapsack(t, 60, 1)
	c.NodeLimit = 3000
	s, warm := finish(t, c)
	var before, after runtime.MemStats
	runtime.ReadMemStats(&before)
	require.NoError(t, s.Run(t.Context()))
	runtime.ReadMemStats(&after)
	sum := s.Summary()
	require.Equal(t, c.NodeLimit, sum.Nodes-warm.Nodes)
	waited := sum.Open - warm.Open + sum.Loads - warm.Loads
	const perRun = 150
	require.LessOrEqual(t, int64(after.Mallocs-before.Mallocs), waited+perRun)
	require.Less(t, waited+perRun, c.NodeLimit/2)
}

func TestDamagedNodesAreRefused(t *testing.T) {
	c := knapsack(t, 32, 1)
	c.NodeLimit = 10
	s, _ := finish(t, c)
	state := s.Take()
	state.Open[0].Data = state.Open[0].Data[:3]
	require.Error(t, state.Check(c.Problem))
}
