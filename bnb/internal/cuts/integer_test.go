package cuts_test

import (
	"math"
	"math/rand/v2"
	"os"
	"slices"
	"sync/atomic"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/sosbb/sosbb/bnb/internal/cuts"
	"github.com/sosbb/sosbb/relax"
	"github.com/sosbb/sosbb/sos/flat"
)

func addColumn(p *flat.Problem, cost, lower, upper float64) {
	p.Cols++
	p.Cost, p.Lower, p.Upper = append(p.Cost, cost), append(p.Lower, lower), append(p.Upper, upper)
}

// randomProblem has a few small integers, continuous columns tied to them, and rows that a
// whole point satisfies.
func randomProblem(r *rand.Rand) *flat.Problem {
	p := new(flat.Problem)
	var point []float64
	for j := range int32(2 + r.IntN(5)) {
		lower, width := float64(r.IntN(3)-1), 1+r.IntN(3)*r.IntN(2)
		addColumn(p, r.NormFloat64(), lower-0.5*float64(r.IntN(12)/11), lower+float64(width))
		p.Integers, point = append(p.Integers, j), append(point, lower+float64(r.IntN(width+1)))
	}
	for range r.IntN(4) {
		addColumn(p, r.NormFloat64(), -float64(r.IntN(2)), float64(2+r.IntN(6)))
		point = append(point, 2*r.Float64())
	}
	for range 1 + r.IntN(5) {
		var row flat.Row
		columns, unit := r.Perm(p.Cols), [...]float64{1, 1, 0.1, 0.37}[r.IntN(4)]
		for _, j := range columns[:2+r.IntN(p.Cols-1)*r.IntN(2)] {
			row.Index, row.Value = append(row.Index, int32(j)), append(row.Value, unit*float64((1+r.IntN(9))*(1-2*r.IntN(2))))
		}
		activity := row.Dot(point)
		lower, upper := math.Floor(activity)-float64(r.IntN(3)), math.Ceil(activity)+float64(r.IntN(3))
		switch r.IntN(6) {
		case 0:
			lower, upper = activity, activity
		case 1, 2:
			lower = math.Inf(-1)
		case 3, 4:
			upper = math.Inf(1)
		}
		p.AddRow(lower, row, upper)
	}
	return p
}

// eachAssignment calls visit with the bounds of p under each choice of the integers from k on.
func eachAssignment(p *flat.Problem, lower, upper []float64, k int, visit func()) {
	if k == len(p.Integers) {
		visit()
		return
	}
	j := p.Integers[k]
	for x := math.Ceil(p.Lower[j]); x <= p.Upper[j]; x++ {
		lower[j], upper[j] = x, x
		eachAssignment(p, lower, upper, k+1, visit)
	}
}

// requireValid minimises each cut over each assignment of the integers.
func requireValid(t *testing.T, seed uint64, p *flat.Problem, derived []cuts.Cut) {
	t.Helper()
	lp, err := relax.New(p, relax.Sparse, relax.Options{})
	require.NoError(t, err)
	lower, upper, cost := slices.Clone(p.Lower), slices.Clone(p.Upper), make([]float64, p.Vars())
	eachAssignment(p, lower, upper, 0, func() {
		lp.Load(lower, upper, nil)
		for _, c := range derived {
			clear(cost)
			for k, j := range c.Row.Index {
				cost[j] = c.Row.Value[k]
			}
			if lp.SetCost(cost, 0); lp.Solve(relax.NoLimits()) == relax.Infeasible {
				return
			}
			if lp.Objective() < c.Lower-1e-8 {
				t.Fatalf("seed %d: the cut %v removes the point %v", seed, c, lp.Point())
			}
		}
	})
}

func TestNoRoundingRemovesAFeasiblePoint(t *testing.T) {
	seeds := uint64(1500)
	if testing.Short() {
		seeds = 150
	} else if os.Getenv("SOSBB_LONG") != "" {
		seeds *= 30
	}
	found := map[string]int{}
	for seed := range seeds {
		p := randomProblem(rand.New(rand.NewPCG(seed, 0)))
		separators, name := cuts.Separators(p), "all"
		if k := int(seed % 4); k < len(separators) {
			separators, name = separators[k:k+1], separators[k].Name()
		}
		kind := [...]relax.Kind{relax.Dense, relax.Sparse}[seed/4%2]
		root, err := cuts.Strengthen(p, cuts.Config{Separators: separators, Kind: kind, Stop: new(atomic.Bool)})
		require.NoError(t, err)
		requireValid(t, seed, p, root.Derived)
		found[name] += len(root.Derived)
	}
	for _, name := range []string{"cover", "mir", "gomory", "all"} {
		require.Greater(t, found[name], int(seeds/100), name)
	}
}

func boundWith(t *testing.T, p *flat.Problem, name string) float64 {
	t.Helper()
	separators := slices.DeleteFunc(cuts.Separators(p), func(s cuts.Separator) bool { return s.Name() != name })
	root, err := cuts.Strengthen(p, cuts.Config{Separators: separators, Stop: new(atomic.Bool)})
	require.NoError(t, err)
	lp, err := relax.New(root.Problem, relax.Auto, relax.Options{})
	require.NoError(t, err)
	require.Equal(t, relax.Optimal, lp.Solve(relax.NoLimits()))
	return lp.Objective()
}

func TestEachSeparatorClosesAKnapsack(t *testing.T) {
	p := &flat.Problem{Integers: []int32{0, 1, 2}}
	for range 3 {
		addColumn(p, -1, 0, 1)
	}
	p.AddRow(math.Inf(-1), flat.Row{Index: []int32{0, 1, 2}, Value: []float64{2, 2, 2}}, 3)
	require.InDelta(t, -1.5, boundWith(t, p, "none"), 1e-6)
	for _, name := range []string{"cover", "mir", "gomory"} {
		require.InDelta(t, -1, boundWith(t, p, name), 1e-6, name)
	}
}

func TestRoundingUsesVariableBounds(t *testing.T) {
	// Two plants of capacity 10, each with a fixed cost of 1, must supply 12.
	p := &flat.Problem{Integers: []int32{0, 1}}
	addColumn(p, 1, 0, 1)
	addColumn(p, 1, 0, 1)
	addColumn(p, 0, 0, math.Inf(1))
	addColumn(p, 0, 0, math.Inf(1))
	p.AddRow(math.Inf(-1), flat.Row{Index: []int32{2, 0}, Value: []float64{1, -10}}, 0)
	p.AddRow(math.Inf(-1), flat.Row{Index: []int32{3, 1}, Value: []float64{1, -10}}, 0)
	p.AddRow(12, flat.Row{Index: []int32{2, 3}, Value: []float64{1, 1}}, math.Inf(1))
	require.InDelta(t, 2, boundWith(t, p, "mir"), 1e-6)
}

func TestNoIntegersNoSeparators(t *testing.T) {
	require.Empty(t, cuts.Separators(new(flat.Problem)))
}
