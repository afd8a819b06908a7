package stage

import (
	"context"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/sosbb/sosbb/bnb/internal/pipeline"
	"github.com/sosbb/sosbb/bnb/internal/runner"
	"github.com/sosbb/sosbb/sos"
)

// lossy stands in for a reduction that cuts off the optimum, with a lemma that pretends it does not.
type lossy struct{}

func (lossy) Solve(ctx context.Context, l *pipeline.Ledger, rest pipeline.Plan) (pipeline.Outcome, error) {
	m := l.Model.Clone()
	m.Vars[1].Upper = sos.Num(0.5)
	return rest.Solve(ctx, l.Child(m, pipeline.Same))
}

func TestConfirmCorrectsAWrongAnswer(t *testing.T) {
	wrong := map[string]pipeline.Stage{"optimum cut off": lossy{}}
	for name, fault := range faults {
		wrong[name] = fault
	}
	for name, fault := range wrong {
		prover := NewProver(t.Context())
		defer prover.Close()
		prover.Budget = ConfirmBudget
		recorded := Search{Runner: runner.Local{}, Prover: prover}
		l := ledgerOf(read(t, smallModel))
		outcome, err := pipeline.Plan{Confirm{Bare: pipeline.Plan{recorded}, Plain: bareSearch}, fault, recorded}.Solve(t.Context(), l)
		require.NoError(t, err, name)
		require.Equal(t, pipeline.Solved, outcome.Status, name)
		require.True(t, outcome.Confirmed, name)
		require.Equal(t, []float64{0, 1}, l.Point(), name)
		require.InDelta(t, 2, l.Progress().Objective, 1e-9, name)
		require.InDelta(t, 2, l.Progress().Bound, 1e-5, name)
	}
}

func TestConfirmGivesNoPointTheObjectiveOfAnother(t *testing.T) {
	prover := NewProver(t.Context())
	defer prover.Close()
	prover.Budget = ConfirmBudget
	recorded := Search{Runner: runner.Local{}, Prover: prover}
	m := read(t, smallModel)
	terms := ledgerOf(m).Terms
	// The watcher stands in for rows that the optimum, at 1, misses once it is rounded.
	l := pipeline.NewLedger(m, terms, pipeline.Watcher{Accept: func(x []float64) bool { return x[1] != 1 && m.Feasible(x) }})
	outcome, err := pipeline.Plan{Confirm{Bare: pipeline.Plan{recorded}, Plain: bareSearch}, lossy{}, recorded}.Solve(t.Context(), l)
	require.NoError(t, err)
	require.False(t, outcome.Confirmed)
	require.InDelta(t, m.Objective.Value(l.Point()), l.Progress().Objective, 1e-9)
}

// cutShort stands in for a search that finds the optimum and then reaches a limit.
type cutShort struct{}

func (cutShort) Solve(_ context.Context, l *pipeline.Ledger, _ pipeline.Plan) (pipeline.Outcome, error) {
	l.Offer([]float64{0, 1})
	return pipeline.Outcome{}, nil
}

func TestCertifyWithdrawsAnOptimumThatIsBeatenWithoutAProof(t *testing.T) {
	prover := NewProver(t.Context())
	defer prover.Close()
	l := ledgerOf(read(t, smallModel))
	plan := pipeline.Plan{Certify{Prover: prover, Bare: pipeline.Plan{cutShort{}}}, lossy{}, Search{Runner: runner.Local{}}}
	outcome, err := plan.Solve(t.Context(), l)
	require.NoError(t, err)
	require.Equal(t, pipeline.Stopped, outcome.Status)
	require.Less(t, l.Progress().Bound, 2.0)
}
