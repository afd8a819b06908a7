package structure_test

import (
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/sosbb/sosbb/bnb"
	"github.com/sosbb/sosbb/bnb/internal/oracle"
	"github.com/sosbb/sosbb/sos"
)

const solveSeeds = 30

// assertAgrees holds the solves of a disguised copy, with and without a proof,
// against a certified solve of m without structure.
func assertAgrees(t *testing.T, b *builder, m *sos.Model, seed uint64) bnb.Status {
	t.Helper()
	want, err := bnb.Solve(t.Context(), m, bnb.Options{Threads: 1, Certify: true, Off: []bnb.Technique{bnb.Structure}})
	require.NoError(t, err, "seed %d", seed)
	require.NotNil(t, want.Exact, "seed %d: %v", seed, want.Notes)
	m = b.disguised(m)
	answer := oracle.Answer{Status: oracle.Status(want.Status), Objective: want.Exact.Objective}
	for _, certify := range []bool{false, true} {
		got, err := bnb.Solve(t.Context(), m, bnb.Options{Threads: 1, Certify: certify})
		if !assert.NoError(t, err, "seed %d", seed) {
			continue
		}
		assert.NoError(t, answer.Check(m, oracle.Status(got.Status), got.Objective, got.Values), "seed %d", seed)
		if certify {
			// A lemma that the checker rejects leaves a note, and a second search.
			assert.Empty(t, got.Notes, "seed %d", seed)
			assert.NotNil(t, got.Exact, "seed %d", seed)
		}
	}
	return want.Status
}

func TestAttacksAgree(t *testing.T) {
	for seed := range uint64(solveSeeds) {
		b := newBuilder(seed)
		m := b.attack(3+b.IntN(3), seed%3 > 0)
		if seed%4 == 0 {
			b.spoil(0.25)
		}
		assertAgrees(t, b, m, seed)
	}
}

func TestOffersAgree(t *testing.T) {
	for seed := range uint64(solveSeeds) {
		b := newBuilder(seed)
		assertAgrees(t, b, b.offers(2), seed)
	}
}

// The followers are infeasible or unbounded for some choices of the leader, or for all.
func TestProgramsAgree(t *testing.T) {
	seen := map[bnb.Status]bool{}
	for seed := range uint64(2 * solveSeeds) {
		b := newBuilder(seed)
		var leader []sos.Var
		for range b.IntN(3) {
			lower := float64(b.IntN(3))
			leader = append(leader, b.variable(lower, lower+float64(b.IntN(2)*9)))
			b.Vars[leader[len(leader)-1]].Integer = b.IntN(2) == 0
		}
		b.program(2+b.IntN(4), leader, b.IntN(2) == 0)
		m := b.conditions()
		if b.IntN(4) > 0 {
			b.anyObjective()
		}
		if b.IntN(3) == 0 {
			b.spoil([]float64{-2, 0.25, 0.01}[b.IntN(3)])
		}
		if b.IntN(4) == 0 {
			m.AddAtMost("side", b.own[0].Plus(1, b.own[1]), b.number(1, 9))
		}
		seen[assertAgrees(t, b, m, seed)] = true
	}
	assert.True(t, seen[bnb.Optimal] && seen[bnb.Infeasible], "%v", seen)
}
