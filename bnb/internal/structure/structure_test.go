package structure_test

import (
	"context"
	"math"
	"slices"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/sosbb/sosbb/bnb/internal/certify"
	"github.com/sosbb/sosbb/bnb/internal/quadratic"
	"github.com/sosbb/sosbb/bnb/internal/structure"
	"github.com/sosbb/sosbb/sos"
)

const seeds = 100

// assertOneFollower checks that all pairs belong to one follower of the kind.
func assertOneFollower(t *testing.T, m *sos.Model, kind structure.Kind, seed uint64) structure.Follower {
	t.Helper()
	followers := structure.Find(t.Context(), m).Summary().Followers
	if !assert.Len(t, followers, 1, "seed %d", seed) {
		return structure.Follower{}
	}
	assert.Equal(t, kind, followers[0].Kind, "seed %d", seed)
	assert.Len(t, followers[0].Sets, len(m.Sets), "seed %d", seed)
	return followers[0]
}

func TestRevenueBecomesLinearInEveryDisguise(t *testing.T) {
	for seed := range uint64(seeds) {
		b := newBuilder(seed)
		m := b.disguised(b.offers(2 + b.IntN(12)))
		assert.Len(t, assertOneFollower(t, m, structure.LP, seed).Data, 1, "seed %d", seed)
		r := structure.Find(t.Context(), m).Rewrite(t.Context())
		if assert.NotNil(t, r, "seed %d", seed) {
			assert.Empty(t, r.Model.Objective.Products, "seed %d", seed)
			assert.Empty(t, r.Replaced, "seed %d: the gap has offer times output", seed)
		}
	}
}

func TestRevenueAgainstCournotFirmsBecomesConvex(t *testing.T) {
	for seed := range uint64(seeds) {
		b := newBuilder(seed)
		m := b.disguised(b.stackelberg(2 + b.IntN(6)))
		require.False(t, quadratic.Convex(m), "seed %d", seed)
		if r := structure.Find(t.Context(), m).Rewrite(t.Context()); assert.NotNil(t, r, "seed %d", seed) {
			assert.NotEmpty(t, r.Model.Objective.Products, "seed %d", seed)
			assert.True(t, certify.Convex(t.Context(), r.Model), "seed %d", seed)
		}
	}
}

func TestTheSchurFormIsUndone(t *testing.T) {
	m := lcp([]float64{1, 2}, []float64{3, 1}).SchurForm()
	r := structure.Find(t.Context(), m).Rewrite(t.Context())
	require.NotNil(t, r)
	assert.Equal(t, "the Schur form of 2 pairs is undone", r.String())
	for _, set := range r.Model.Sets {
		for _, member := range set.Members {
			var lengths []int
			for _, row := range r.Model.Rows {
				if slices.ContainsFunc(row.Terms, func(t sos.Term) bool { return t.Var == member }) {
					lengths = append(lengths, len(row.Terms))
				}
			}
			assert.Equal(t, []int{2}, lengths)
		}
	}
}

// Weights and sums of such numbers overflow, which must never reach a model.
func TestExtremeNumbersGiveValidModels(t *testing.T) {
	for seed := range uint64(seeds) {
		b := newBuilder(seed)
		m := b.disguised([]func(int) *sos.Model{b.offers, b.stackelberg, func(n int) *sos.Model { return b.attack(n, true) }}[seed%3](3))
		for i, row := range m.Rows {
			if factor := sos.Num(math.Pow10(290 * (b.IntN(3) - 1))); b.IntN(2) == 0 {
				m.Rows[i] = sos.Row{Terms: sos.Expr{Terms: row.Terms}.Scale(factor).Terms, Lower: row.Lower.Mul(factor), Upper: row.Upper.Mul(factor)}
			} else if seed%2 == 0 && len(row.Terms) > 0 {
				row.Terms[0].Coef = row.Terms[0].Coef.Mul(factor)
			}
		}
		require.NoError(t, m.Validate())
		s := structure.Find(t.Context(), m)
		if r := s.Rewrite(t.Context()); r != nil {
			assert.NoError(t, r.Model.Validate(), "seed %d", seed)
		}
		if game := s.Game(nil); game != nil {
			game.Respond(make([]float64, len(m.Vars)), nil)
		}
	}
}

func TestARowReplacesThePairsUnderSwitches(t *testing.T) {
	for seed := range uint64(seeds) {
		b := newBuilder(seed)
		m := b.attack(3+b.IntN(12), true)
		pairs := len(m.SOSForm().Sets) - len(m.Sets)
		m = b.disguised(m)
		if r := structure.Find(t.Context(), m).Rewrite(t.Context()); assert.NotNil(t, r, "seed %d", seed) {
			assert.Len(t, r.Replaced, pairs, "seed %d", seed)
			assert.Len(t, r.Model.Rows, len(m.Rows)+1, "seed %d", seed)
		}
	}
}

func TestDenseFollowersAreMatchedByTheirCoefficients(t *testing.T) {
	for seed := range uint64(seeds) {
		b := newBuilder(seed)
		curved := seed%2 == 0
		b.program(3+b.IntN(6), []sos.Var{b.variable(0, 3), b.variable(-1, 1)}, curved)
		kind := structure.LP
		if curved {
			kind = structure.ConvexQP
		}
		assertOneFollower(t, b.disguised(b.conditions()), kind, seed)
	}
}

func TestFollowersOfPackageBilevelAreFound(t *testing.T) {
	for seed := range uint64(seeds) {
		b := newBuilder(seed)
		b.program(3+b.IntN(6), []sos.Var{b.variable(0, 3), b.variable(-1, 1)}, false)
		m, err := b.throughBilevel()
		require.NoError(t, err)
		assertOneFollower(t, b.disguised(m), structure.LP, seed)
	}
}

// lcp returns the system y ≥ 0 ⊥ matrix·y − 1 ≥ 0.
func lcp(matrix ...[]float64) *sos.Model {
	b := newBuilder(0)
	for range matrix {
		b.own = append(b.own, b.variable(0, inf))
	}
	for k, row := range matrix {
		b.pair(b.own[k].Expr(), sos.Dot(row, b.own).PlusConst(-1))
	}
	return b.SOSForm()
}

func TestKinds(t *testing.T) {
	for name, c := range map[string]struct {
		model *sos.Model
		want  structure.Kind
	}{
		"symmetric":                {lcp([]float64{2, 1, 1}, []float64{1, 2, 1}, []float64{1, 1, 2}), structure.ConvexQP},
		"symmetric in other units": {lcp([]float64{200, 100, 100}, []float64{1, 2, 1}, []float64{0.3, 0.3, 0.6}), structure.ConvexQP},
		"skew beside a diagonal":   {lcp([]float64{1, 50, -2}, []float64{-5, 1, 3}, []float64{2, -30, 1}), structure.Monotone},
		"positive definite":        {lcp([]float64{4, 1, 2}, []float64{3, 4, 0.1}, []float64{0.1, 2, 4}), structure.Monotone},
		"positive but indefinite":  {lcp([]float64{1, 2, 1}, []float64{2, 1, 1}, []float64{1, 1, 9}), structure.NotMonotone},
		"skew but for a cycle":     {lcp([]float64{0, 1, -1}, []float64{-1, 0, 1}, []float64{1, -1.01, 0}), structure.NotMonotone},
		"a bimatrix game":          {lcp([]float64{0, 0, 1, 2}, []float64{0, 0, 3, 1}, []float64{1, 3, 0, 0}, []float64{2, 1, 0, 0}), structure.NotMonotone},
	} {
		t.Run(name, func(t *testing.T) { assertOneFollower(t, c.model, c.want, 0) })
	}
}

// Floating point cannot tell these from a KKT system, so the exact expansion must.
func TestAChangeInTheLastDigitsKeepsThePairs(t *testing.T) {
	skew := lcp([]float64{0, 1, -1}, []float64{-1, 0, 1}, []float64{1, -1, 0})
	require.NotNil(t, structure.Find(t.Context(), skew).Rewrite(t.Context()))
	nearly := lcp([]float64{0, 1, -1}, []float64{-1, 0, 1}, []float64{1, -1.00000000000001, 0})
	assert.Nil(t, structure.Find(t.Context(), nearly).Rewrite(t.Context()))
}

func TestABatteryIsNoFollower(t *testing.T) {
	b := newBuilder(0)
	charge, discharge, level := b.variable(0, 5), b.variable(0, 5), b.variable(0, 12)
	b.equal(level.Plus(-0.92, charge).Plus(1.08, discharge))
	b.pair(charge.Expr(), discharge.Expr())
	assert.Empty(t, structure.Find(t.Context(), b.SOSForm()).Summary().Followers)
}

func TestNothingIsFoundOnceTheContextHasEnded(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	s := structure.Find(ctx, newBuilder(1).offers(5).SOSForm())
	assert.Empty(t, s.Summary().Followers)
	assert.Nil(t, s.Rewrite(ctx))
}

func BenchmarkRewrite(b *testing.B) {
	m := newBuilder(1).offers(300).SOSForm()
	for b.Loop() {
		structure.Find(b.Context(), m).Rewrite(b.Context())
	}
}
