package stage_test

import (
	"context"
	"flag"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/sosbb/sosbb/bench"
	"github.com/sosbb/sosbb/bnb"
	"github.com/sosbb/sosbb/bnb/internal/checkpoint"
	"github.com/sosbb/sosbb/bnb/internal/gap"
	"github.com/sosbb/sosbb/bnb/internal/nearblock"
	"github.com/sosbb/sosbb/bnb/internal/pipeline"
	"github.com/sosbb/sosbb/bnb/internal/runner"
	"github.com/sosbb/sosbb/bnb/internal/stage"
	"github.com/sosbb/sosbb/sos"
)

var linkedModels = flag.Uint64("linked", 12, "how many linked models to hold against certified optima")

// linkedHours returns a few hours of a market in SOS form, shuffled and in other units. Odd seeds
// have a store, and even ones ramps, which are tightened so that they bind.
func linkedHours(t *testing.T, seed uint64) (m *sos.Model, hours int) {
	t.Helper()
	r := rand.New(rand.NewPCG(seed, 0))
	hours = 3 + r.IntN(3)
	made, err := bench.Generate([]string{"offer", "storage"}[seed%2], bench.Spec{Size: 3 + r.IntN(3), Hours: hours, Seed: seed})
	require.NoError(t, err)
	m = made.Model.SOSForm().Clone()
	for i, row := range m.Rows {
		if row.Lower.Cmp(row.Upper) != 0 {
			m.Rows[i].Lower, m.Rows[i].Upper = times(row.Lower, 0.1), times(row.Upper, 0.1)
		}
	}

	units := []float64{1, 1, 10, 0.01, 1000}
	place, unit, vars := r.Perm(len(m.Vars)), make([]float64, len(m.Vars)), slices.Clone(m.Vars)
	for j, v := range vars {
		unit[j] = units[r.IntN(len(units)-1)]
		v.Lower, v.Upper = times(v.Lower, 1/unit[j]), times(v.Upper, 1/unit[j])
		m.Vars[place[j]] = v
	}
	move := func(terms []sos.Term, factor float64) {
		for k, term := range terms {
			terms[k] = sos.Term{Var: sos.Var(place[term.Var]), Coef: times(times(term.Coef, unit[term.Var]), factor)}
		}
	}
	move(m.Objective.Terms, 1)
	m.Objective.Constant = sos.Num(float64(r.IntN(3)) * 12.5)
	for i, row := range m.Rows {
		factor := units[r.IntN(len(units))]
		move(row.Terms, factor)
		m.Rows[i].Lower, m.Rows[i].Upper = times(row.Lower, factor), times(row.Upper, factor)
	}
	for _, s := range m.Sets {
		for k, j := range s.Members {
			s.Members[k] = sos.Var(place[j])
		}
	}
	r.Shuffle(len(m.Rows), func(a, b int) { m.Rows[a], m.Rows[b] = m.Rows[b], m.Rows[a] })
	return m, hours
}

func times(n sos.Number, factor float64) sos.Number {
	if n.IsInf() {
		return n
	}
	return n.Mul(sos.Num(factor))
}

// stall makes the plain search give up at once, with no bound, and notes the models that come after it.
type stall struct {
	tried  bool
	models []*sos.Model
}

func (s *stall) Solve(ctx context.Context, l *pipeline.Ledger, rest pipeline.Plan) (pipeline.Outcome, error) {
	if !s.tried {
		s.tried = true
		return pipeline.Outcome{}, nil
	}
	s.models = append(s.models, l.Model)
	return rest.Solve(ctx, l)
}

func searchPlan(prover *stage.Prover) pipeline.Plan {
	settings := runner.Settings{Cuts: true, Penalty: true, Dive: true, StrongBranching: true, Propagation: true}
	return pipeline.Plan{stage.Presolve{Prove: prover != nil}, stage.Search{Runner: runner.Local{}, Settings: settings, Prover: prover}}
}

func decomposing(after *stall, prover *stage.Prover) pipeline.Plan {
	decompose := stage.Decompose{Parts: searchPlan(nil)}
	if prover != nil {
		decompose.Recorded = searchPlan(prover)
	}
	return append(pipeline.Plan{decompose, after}, searchPlan(prover)...)
}

func linkedLedger(m *sos.Model, threads int) *pipeline.Ledger {
	rule := gap.Rule{Relative: 1e-6, Floor: gap.FloorOf(m.Objective)}
	terms := pipeline.Terms{Gap: rule, Tolerance: sos.FeasibilityTolerance, Threads: threads, Memory: 1 << 30}
	return pipeline.NewLedger(m, terms, pipeline.Watcher{Accept: terms.Feasible(m)})
}

func TestHoursAreFoundInAnyOrderAndUnits(t *testing.T) {
	for seed := range uint64(20) {
		m, hours := linkedHours(t, seed)
		layout := nearblock.Find(m)
		require.NotNil(t, layout, "seed %d", seed)
		require.Equal(t, hours, layout.Blocks, "seed %d", seed)
		require.Equal(t, nearblock.Chain, layout.Shape, "seed %d", seed)
	}
	for family, hours := range map[string]int{"offer": 1, "battery": 0} {
		made, err := bench.Generate(family, bench.Spec{Hours: hours})
		require.NoError(t, err)
		require.Nil(t, nearblock.Find(made.Model.SOSForm()), family)
	}
}

func TestBlocksAgreeWithCertifiedOptima(t *testing.T) {
	var bySum, byRows int
	for seed := range *linkedModels {
		t.Run(fmt.Sprint(seed), func(t *testing.T) {
			m, _ := linkedHours(t, seed)
			truth, err := bnb.Solve(t.Context(), m, bnb.Options{Certify: true, Threads: 1, Off: []bnb.Technique{bnb.Decomposition}})
			require.NoError(t, err)
			require.NotNil(t, truth.Exact)

			l, after := linkedLedger(m, 1), new(stall)
			outcome, err := decomposing(after, nil).Solve(t.Context(), l)
			require.NoError(t, err)
			require.Equal(t, pipeline.Solved, outcome.Status)
			require.InDelta(t, m.Objective.Sense()*truth.Objective, l.Progress().Objective, 2e-6*max(1, math.Abs(truth.Objective)))
			if len(after.models) == 0 {
				bySum++
			} else {
				require.Greater(t, len(after.models[0].Rows), len(m.Rows), "the blocks have given no rows")
				byRows++
			}

			// A second search would hide a lemma that fails.
			prover := stage.NewProver(t.Context())
			defer prover.Close()
			l = linkedLedger(m, 1)
			outcome, err = stage.Certify{Prover: prover, Bare: pipeline.Plan{new(stall)}}.Solve(t.Context(), l, decomposing(new(stall), prover))
			require.NoError(t, err)
			require.NotNil(t, outcome.Certified, l.Notes())
			require.Equal(t, pipeline.Solved, outcome.Status)
		})
	}
	t.Logf("%d solved by the sum of the blocks, and %d by a search with their rows", bySum, byRows)
	require.Positive(t, bySum)
	require.Positive(t, byRows)
}

// A checkpoint finds its tree by the fingerprint of the searched model.
func TestTheBlocksRowsDependOnTheModelAlone(t *testing.T) {
	var compared int
	for seed := uint64(0); compared == 0; seed++ {
		require.Less(t, seed, uint64(50))
		m, _ := linkedHours(t, seed)
		cold, first := linkedLedger(m, 1), new(stall)
		_, err := decomposing(first, nil).Solve(t.Context(), cold)
		require.NoError(t, err)
		warm, second := linkedLedger(m, 2), new(stall)
		require.True(t, warm.Offer(cold.Point()))
		_, err = decomposing(second, nil).Solve(t.Context(), warm)
		require.NoError(t, err)
		if len(second.models) > 0 {
			require.Equal(t, checkpoint.FingerprintOf(first.models[0]), checkpoint.FingerprintOf(second.models[0]))
			compared++
		}
	}
}
