package bnb_test

import (
	"math"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/sosbb/sosbb/bnb"
	"github.com/sosbb/sosbb/relax"
	"github.com/sosbb/sosbb/sos"
	"github.com/sosbb/sosbb/sos/format"
)

var wrongCases = filepath.Join("..", "testdata", "cases", "wrong")

func readWrong(t *testing.T, name string) *sos.Model {
	t.Helper()
	m, _, err := format.ReadFile(filepath.Join(wrongCases, name))
	require.NoError(t, err)
	return m
}

// firstLine are the options under which no second opinion covers up a fault.
func firstLine() bnb.Options { return bnb.Options{Threads: 1, Confirm: bnb.ConfirmOff} }

func overturned(r *bnb.Result) bool {
	return slices.ContainsFunc(r.Stats.Parts, func(p bnb.Part) bool { return p.Name == "recheck" && p.Found > 0 })
}

// Each of these models, in real units, once had a wrong answer.
func TestModelsInRealUnitsAtEveryScale(t *testing.T) {
	table, err := os.ReadFile(filepath.Join(wrongCases, "values.tsv"))
	require.NoError(t, err)
	for _, line := range strings.Split(strings.TrimSpace(string(table)), "\n")[1:] {
		fields := strings.Split(line, "\t")
		optimum, err := strconv.ParseFloat(fields[1], 64)
		if err != nil || strings.HasSuffix(fields[0], ".gz") {
			continue
		}
		o := firstLine()
		if fields[2] == "--off presolve --lp sparse" {
			o.Off, o.Engine = []bnb.Technique{bnb.Presolve}, relax.Sparse
		}
		t.Run(fields[0], func(t *testing.T) {
			for _, scale := range []float64{1, 1e-6, 1e6} {
				m := readWrong(t, fields[0])
				m.Objective.Expr = m.Objective.Scale(sos.Num(scale))
				for k, p := range m.Objective.Products {
					m.Objective.Products[k].Coef = p.Coef.Mul(sos.Num(scale))
				}
				r, err := bnb.Solve(t.Context(), m, o)
				require.NoError(t, err, scale)
				require.Equal(t, bnb.Optimal, r.Status, scale)
				assert.InDelta(t, optimum, r.Objective/scale, 3e-6*max(math.Abs(optimum), 1e-6)+zeroNoise(optimum), scale)
				assert.False(t, overturned(r), scale)
			}
		})
	}
}

// zeroNoise is what is allowed around an optimum of zero, which has no scale.
func zeroNoise(optimum float64) float64 {
	if optimum == 0 {
		return 3e-6
	}
	return 0
}

func TestTheGapOfASmallObjectiveIsReportedInItsOwnScale(t *testing.T) {
	m := knapsacks(1, 30)
	m.Objective.Expr = m.Objective.Scale(sos.Num(1e-9))
	r, err := bnb.Solve(t.Context(), m, bnb.Options{NodeLimit: 5, Threads: 1, Off: []bnb.Technique{bnb.Cuts}})
	require.NoError(t, err)
	require.Equal(t, bnb.Limit, r.Status)
	assert.InEpsilon(t, (r.Bound-r.Objective)/r.Objective, r.Gap(), 1e-9)
}

func TestAnAbsoluteGapEndsTheSolve(t *testing.T) {
	for _, blocks := range []int{1, 3} {
		for _, certify := range []bool{false, true} {
			o := bnb.Options{Gap: bnb.ZeroGap, AbsoluteGap: 40, Certify: certify, Threads: 1, Off: []bnb.Technique{bnb.Cuts}}
			r, err := bnb.Solve(t.Context(), knapsacks(blocks, 12/blocks+2), o)
			require.NoError(t, err)
			require.Equal(t, bnb.Optimal, r.Status)
			assert.LessOrEqual(t, r.Bound-r.Objective, 40.0)
			// The proof of so small a search closes the gap anyway.
			assert.True(t, certify || r.Bound-r.Objective > 0.1)
		}
	}
}

func TestTheFeasibilityToleranceDecidesANearMiss(t *testing.T) {
	m := oneLine(t, "Min | x + 2 y | st | x + y >= 1.0001 | Bounds | x <= 1 | y <= 1 | SOS | s: S1:: x:1 y:2")
	for tolerance, want := range map[float64]bnb.Status{0: bnb.Infeasible, 1e-9: bnb.Infeasible, 1e-5: bnb.Infeasible, 1e-3: bnb.Optimal} {
		r, err := bnb.Solve(t.Context(), m, bnb.Options{FeasibilityTolerance: tolerance})
		require.NoError(t, err)
		require.Equal(t, want, r.Status, tolerance)
		if want == bnb.Optimal {
			assert.Empty(t, m.Violations(r.Values, tolerance, 0))
			assert.InDelta(t, 1, r.Objective, 1e-3)
		}
	}
	_, err := bnb.Solve(t.Context(), m, bnb.Options{FeasibilityTolerance: 1})
	assert.ErrorIs(t, err, bnb.ErrOptions)
}

func TestAStartWithDustIsAccepted(t *testing.T) {
	for name, model := range map[string]string{
		"set":         "Min | x + y | st | x + y >= 1 | SOS | s: S1:: x:1 y:2",
		"pair":        "Min | x + y | st | x + y >= 1 | Complements | c: x >= 0 perp y >= 0",
		"under big-M": "Min | x + y | st | x + 1e9 y >= 1.001 | Bounds | x <= 2 | y <= 1 | SOS | s: S1:: x:1 y:2",
	} {
		r, err := bnb.Solve(t.Context(), oneLine(t, model), bnb.Options{Start: start{0: 1, 1: 1e-12}})
		require.NoError(t, err, name)
		assert.Contains(t, r.Notes[0], "the start was accepted", name)
		assert.Zero(t, r.Values[0]*r.Values[1], name)
	}
}

func TestWithNoObjectiveAnAcceptedStartEndsTheSolve(t *testing.T) {
	m := readWrong(t, "stopping.lp")
	m.Objective = sos.Objective{}
	solved, err := bnb.Solve(t.Context(), m, firstLine())
	require.NoError(t, err)
	o := firstLine()
	o.Start = start{}
	for j, value := range solved.Values {
		o.Start[sos.Var(j)] = value + 1e-12
	}
	r, err := bnb.Solve(t.Context(), m, o)
	require.NoError(t, err)
	assert.Equal(t, bnb.Optimal, r.Status)
	assert.Zero(t, r.Stats.Pivots)
}

func TestTheSearchForRaysResumes(t *testing.T) {
	m := readWrong(t, "ray-search.lp")
	var notices []string
	o := bnb.Options{Threads: 1, NodeLimit: 300, Checkpoint: filepath.Join(t.TempDir(), "saved"), OnNotice: func(n string) { notices = append(notices, n) }}
	var raySearchCalls []int64
	for range 3 {
		r, err := bnb.Solve(t.Context(), m, o)
		require.NoError(t, err)
		require.Equal(t, bnb.Limit, r.Status)
		at := slices.IndexFunc(r.Stats.Parts, func(p bnb.Part) bool { return p.Name == "strong branching" })
		require.GreaterOrEqual(t, at, 0)
		raySearchCalls = append(raySearchCalls, r.Stats.Parts[at].Calls)
	}
	// A tree keeps its counters, so one that started over would repeat them.
	assert.Greater(t, raySearchCalls[2], raySearchCalls[1])
	assert.NotContains(t, strings.Join(notices, "\n"), "starts again")
}

func TestTinyVariablesDoNotHideUnderTheFloor(t *testing.T) {
	m := oneLine(t, "Min | - 760 a - 0.00135 b + [ 2.4e9 a^2 + 0.0065 b^2 + 7394 a*b ] / 2 | st | z + out = 1"+
		" | Bounds | a free | b free | out <= 1 | Binary | z | SOS | s: S1:: a:1 out:2")
	exact, err := bnb.Solve(t.Context(), m, bnb.Options{Certify: true, Gap: bnb.ZeroGap})
	require.NoError(t, err)
	r, err := bnb.Solve(t.Context(), m, firstLine())
	require.NoError(t, err)
	assert.InEpsilon(t, exact.Objective, r.Objective, 1e-5)
}
