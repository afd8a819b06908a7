package bnb_test

import (
	"fmt"
	"math"
	"path/filepath"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/sosbb/sosbb/bnb"
	"github.com/sosbb/sosbb/bnb/internal/oracle"
	"github.com/sosbb/sosbb/sos/format"
)

func TestSmallModelsAreConfirmedByDefault(t *testing.T) {
	eachSeed(t, 300, func(seed uint64) error {
		m := smallModel(seed)
		truth, err := oracle.Solve(m)
		if err != nil {
			return nil
		}
		r, err := bnb.Solve(t.Context(), m, bnb.Options{Threads: 1})
		if err == nil && (!r.Confirmed || r.Exact != nil || string(r.Status) != string(truth.Status)) {
			return fmt.Errorf("%s for %s, confirmed: %v, notes: %v", r.Status, truth.Status, r.Confirmed, r.Notes)
		}
		return err
	})
}

func TestWhatIsConfirmed(t *testing.T) {
	for name, c := range map[string]struct {
		o    bnb.Options
		want bool
	}{
		"default":    {bnb.Options{}, true},
		"off":        {bnb.Options{Confirm: bnb.ConfirmOff}, false},
		"certified":  {bnb.Options{Confirm: bnb.ConfirmOff, Certify: true}, true},
		"limit":      {bnb.Options{NodeLimit: 1, Off: []bnb.Technique{bnb.Cuts, bnb.StrongBranching}}, false},
		"checkpoint": {bnb.Options{Checkpoint: filepath.Join(t.TempDir(), "saved")}, true},
	} {
		r, err := bnb.Solve(t.Context(), knapsacks(1, 8), c.o)
		require.NoError(t, err, name)
		assert.Equal(t, c.want, r.Confirmed, name)
	}
	_, err := bnb.Solve(t.Context(), knapsacks(1, 2), bnb.Options{Confirm: "yes"})
	assert.ErrorIs(t, err, bnb.ErrOptions)
}

func TestRoundedDataKeepTheirAnswer(t *testing.T) {
	const pair = " | SOS | s: S1:: x:1 y:2"
	for note, c := range map[string]struct {
		model   string
		optimum float64
	}{
		"the model is infeasible": {"Min | x + y | st | x + y >= 1.000000000001 | Bounds | x <= 1 | y <= 1" + pair, 1},
		"the optimum is 5":        {"Min | x + 5 y | st | x + y >= 1.000000000001 | Bounds | x <= 1" + pair, 1},
		"the model is unbounded":  {"Min | x - 1.00000000000000000001 y | st | x - y >= 0", 0},
	} {
		r, err := bnb.Solve(t.Context(), oneLine(t, c.model), bnb.Options{})
		require.NoError(t, err, note)
		if !assert.Equal(t, bnb.Optimal, r.Status, note) {
			continue
		}
		assert.InDelta(t, c.optimum, r.Objective, 1e-6, note)
		assert.False(t, r.Confirmed, note)
		assert.Contains(t, strings.Join(r.Notes, "\n"), note)
	}
}

func TestAnUnboundedVerdictYieldsToAnExactOptimum(t *testing.T) {
	r, err := bnb.Solve(t.Context(), oneLine(t, "Max | x | st | x - y <= 0 | y - 0.99999999999999999999 x <= 1e-10"), bnb.Options{})
	require.NoError(t, err)
	require.Equal(t, bnb.Optimal, r.Status)
	assert.True(t, r.Confirmed)
	assert.InEpsilon(t, 1e10, r.Objective, 1e-9)
	assert.False(t, math.IsInf(r.Bound, 0))
}

// A recorded search keeps other columns in its tableau, and so pivots differently from a plain one.
func TestTheRecordedSearchNeedsNoCorrection(t *testing.T) {
	files, err := filepath.Glob(filepath.Join("..", "testdata", "cases", "hunt", "*.lp"))
	require.NoError(t, err)
	require.NotEmpty(t, files)
	for _, file := range files {
		m, _, err := format.ReadFile(file)
		require.NoError(t, err)
		r, err := bnb.Solve(t.Context(), m, bnb.Options{Threads: 1})
		require.NoError(t, err, file)
		assert.NotContains(t, strings.Join(r.Notes, "\n"), "corrected", file)
	}
}
