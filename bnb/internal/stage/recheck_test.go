package stage

import (
	"context"
	"math"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/sosbb/sosbb/bnb/internal/gap"
	"github.com/sosbb/sosbb/bnb/internal/pipeline"
	"github.com/sosbb/sosbb/bnb/internal/runner"
	"github.com/sosbb/sosbb/sos"
)

// faulty stands in for a transformation that goes wrong.
type faulty func(*pipeline.Ledger) (pipeline.Status, error)

func (f faulty) Solve(_ context.Context, l *pipeline.Ledger, _ pipeline.Plan) (pipeline.Outcome, error) {
	status, err := f(l)
	return pipeline.Outcome{Status: status}, err
}

func ledgerOf(m *sos.Model) *pipeline.Ledger {
	terms := pipeline.Terms{Gap: gap.Rule{Relative: 1e-6}, Tolerance: sos.FeasibilityTolerance, Threads: 1, Memory: 1 << 20}
	return pipeline.NewLedger(m, terms, pipeline.Watcher{Accept: m.Feasible})
}

const smallModel = "Min | 3 x + 2 y | st | x + y >= 1 | SOS | s: S1:: x:1 y:2"

var (
	bareSearch = pipeline.Plan{Search{Runner: runner.Local{}}}
	faults     = map[string]faulty{
		"infeasible": func(l *pipeline.Ledger) (pipeline.Status, error) {
			l.Raise(math.Inf(1))
			return pipeline.Solved, nil
		},
		"unbounded": func(l *pipeline.Ledger) (pipeline.Status, error) {
			l.OfferUnbounded([]float64{1, 0})
			return pipeline.Unbounded, nil
		},
		"accuracy lost": func(*pipeline.Ledger) (pipeline.Status, error) { return pipeline.Stopped, pipeline.ErrNumerical },
		"point far from its bound": func(l *pipeline.Ledger) (pipeline.Status, error) {
			l.Offer([]float64{1, 0})
			l.Raise(1)
			return pipeline.Solved, nil
		},
	}
)

func TestRecheckOverturnsAWrongVerdict(t *testing.T) {
	for name, fault := range faults {
		l := ledgerOf(read(t, smallModel))
		outcome, err := pipeline.Plan{Recheck{Plain: bareSearch}, fault}.Solve(t.Context(), l)
		require.NoError(t, err, name)
		require.Equal(t, pipeline.Solved, outcome.Status, name)
		require.InDelta(t, 2, l.Progress().Objective, 1e-9, name)
		require.InDelta(t, 2, l.Progress().Bound, 1e-5, name)
	}
}

func TestRecheckKeepsAVerdictThatItCannotDecide(t *testing.T) {
	l := ledgerOf(read(t, "Min | x | st | 2 x - 2 y = 1 | General | x y"))
	outcome, err := pipeline.Plan{Recheck{Plain: bareSearch}, faults["infeasible"]}.Solve(t.Context(), l)
	require.NoError(t, err)
	require.Equal(t, pipeline.Solved, outcome.Status)
	require.Nil(t, l.Point())
}
