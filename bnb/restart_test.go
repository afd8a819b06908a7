package bnb_test

import (
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/sosbb/sosbb/bnb"
	"github.com/sosbb/sosbb/sos"
)

// binaryKnapsack has many items that the root's reduced costs decide.
func binaryKnapsack(seed uint64, items, rows int) *sos.Model {
	random, m := rand.New(rand.NewPCG(seed, 3)), new(sos.Model)
	weights := make([]sos.Expr, rows)
	for range items {
		x := m.AddBinary("")
		m.SetCost(x, -(10 + 90*random.Float64()))
		for i := range weights {
			weights[i] = weights[i].Plus(5+45*random.Float64(), x)
		}
	}
	for _, w := range weights {
		m.AddAtMost("", w, float64(9*items))
	}
	return m
}

func ran(r *bnb.Result, technique string) bool {
	return slices.ContainsFunc(r.Stats.Parts, func(p bnb.Part) bool { return p.Name == technique && p.Calls > 0 })
}

func TestARestartKeepsTheOptimumAndRepeats(t *testing.T) {
	for seed := range uint64(4) {
		m := binaryKnapsack(seed, 70, 5)
		want, err := bnb.Solve(t.Context(), m, bnb.Options{Threads: 1, Off: []bnb.Technique{bnb.Presolve, bnb.LocalSearch}})
		require.NoError(t, err)
		o := bnb.Options{Threads: 2, Off: []bnb.Technique{bnb.Cuts}, Start: start{}, Confirm: bnb.ConfirmOff}
		if seed%2 == 0 { // only a good incumbent fixes much at the root
			for j, value := range want.Values {
				o.Start[sos.Var(j)] = value
			}
		}
		r, err := bnb.Solve(t.Context(), m, o)
		require.NoError(t, err)
		require.Equal(t, bnb.Optimal, r.Status)
		require.InEpsilon(t, want.Objective, r.Objective, 2e-6)
		require.LessOrEqual(t, r.Bound, want.Objective+1e-9)
		requireSameRun(t, m, o)
		require.True(t, ran(r, "restart") || len(o.Start) == 0)
	}
}

func TestSubSolvesRepeat(t *testing.T) {
	m, o := binaryKnapsack(1, 150, 20), bnb.Options{Threads: 2, NodeLimit: 20_000}
	r, err := bnb.Solve(t.Context(), m, o)
	require.NoError(t, err)
	require.True(t, ran(r, "RINS"), r.Stats)
	requireSameRun(t, m, o)
}
