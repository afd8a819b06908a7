package main

import (
	"bytes"
	"context"
	"math"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/sosbb/sosbb/bench/hunt/internal/family"
	"github.com/sosbb/sosbb/bnb"
	"github.com/sosbb/sosbb/sos"
	"github.com/sosbb/sosbb/sos/format"
)

// sliceSeeds is how many models of each family the quick slice takes.
const sliceSeeds = 6

func TestASliceOfTheHunt(t *testing.T) {
	for _, f := range family.All() {
		t.Run(f.Name, func(t *testing.T) {
			judged := 0
			for seed := uint64(1); seed <= sliceSeeds; seed++ {
				_, findings := examine(t.Context(), f.Model(seed), rotation(seed))
				for _, found := range findings {
					assert.False(t, found.wrong(), "seed %d, %s: %s: %s", seed, found.setting, found.verdict, found.detail)
					if found.verdict == right {
						judged++
					}
				}
			}
			assert.Positive(t, judged)
		})
	}
}

func TestTheRotationReachesEverySetting(t *testing.T) {
	met := map[setting]bool{}
	for seed := range uint64(len(settings())) {
		for _, s := range rotation(seed) {
			met[s] = true
		}
	}
	assert.Len(t, met, len(settings()))
}

func TestASeedGivesOneModel(t *testing.T) {
	for _, f := range family.All() {
		assert.Equal(t, f.Model(7), f.Model(7))
	}
}

// choice has the optimum 3·scale at (1, 0), and another piece with 4·scale at (0, 1).
func choice(scale float64) *sos.Model {
	m := &sos.Model{}
	x, y := m.AddVar("x", 0, 2), m.AddVar("y", 0, 2)
	m.AddAtLeast("need", x.Plus(1, y), 1)
	m.AddSet("one", sos.SOS1, x, y)
	m.Minimize(x.Times(3*scale).Plus(4*scale, y))
	return m
}

func TestEachWrongAnswerIsCaughtAtAnyScale(t *testing.T) {
	inf := math.Inf(1)
	for _, scale := range []float64{1e-9, 1, 1e9} {
		m := choice(scale)
		proved, f := prove(t.Context(), m)
		require.Equal(t, right, f.verdict)
		for _, c := range []struct {
			want             verdict
			status           bnb.Status
			objective, bound float64
			values           []float64
		}{
			{right, bnb.Optimal, 3, 3, []float64{1, 0}},
			{unfinished, bnb.Limit, 4, 2, []float64{0, 1}},
			{unfinished, bnb.Limit, inf, -inf, nil},
			{wrongStatus, bnb.Infeasible, inf, inf, nil},
			{wrongStatus, bnb.Unbounded, -inf, -inf, []float64{1, 0}},
			{wrongPoint, bnb.Optimal, 3, 3, nil},
			{wrongPoint, bnb.Optimal, 3, 3, []float64{0, 0.75}},
			{wrongPoint, bnb.Optimal, 3, 3, []float64{0, 1}},
			{tooPoor, bnb.Optimal, 4, 3, []float64{0, 1}},
			{wrongBound, bnb.Limit, 4, 3.5, []float64{0, 1}},
			{tooGood, bnb.Limit, 2, 2, nil},
		} {
			r := &bnb.Result{Status: c.status, Values: c.values}
			r.Objective, r.Bound = c.objective*scale, c.bound*scale
			assert.Equal(t, c.want, proved.judge(m, r), "%+v at scale %g", c, scale)
		}
	}
}

func TestShrinkingKeepsOnlyWhatFails(t *testing.T) {
	m := family.All()[0].Model(1)
	needed := m.Pairs[len(m.Pairs)/2].Name
	small := shrink(m, func(m *sos.Model) bool {
		for _, p := range m.Pairs {
			if p.Name == needed {
				return true
			}
		}
		return false
	})
	assert.Len(t, small.Pairs, 1)
	assert.Empty(t, small.Rows)
	assert.LessOrEqual(t, len(small.Vars), 2)
}

func TestAFailureIsKeptWithItsFlags(t *testing.T) {
	path := filepath.Join(t.TempDir(), "kept.lp")
	f := finding{setting: setting{off: bnb.Cuts}, verdict: tooPoor, detail: "optimal 4, for 3"}
	require.NoError(t, keep(t.Context(), path, choice(1), truth{}, f, time.Minute))
	text, err := os.ReadFile(path)
	require.NoError(t, err)
	assert.Contains(t, string(text), "--threads 1 --confirm off --off cuts: too-poor")
	m, _, err := format.ReadFile(path)
	require.NoError(t, err)
	assert.Len(t, m.Vars, 2, "what does not fail again is not shrunk")
}

func TestAHuntGoesOnWhereItStopped(t *testing.T) {
	folder := t.TempDir()
	hunted := func(ctx context.Context, models string) (status int, table, log string) {
		var stdout, stderr bytes.Buffer
		status = run(ctx, []string{"-v", "-family", "traffic", "-out", folder, "-models", models}, &stdout, &stderr)
		return status, strings.Join(strings.Fields(stdout.String()), " "), stderr.String()
	}
	status, table, _ := hunted(t.Context(), "2")
	require.Zero(t, status)
	assert.Contains(t, table, "all 2 ")

	stopped, cancel := context.WithCancel(t.Context())
	cancel()
	status, _, _ = hunted(stopped, "3")
	assert.Equal(t, 1, status)

	status, table, log := hunted(t.Context(), "3")
	require.Zero(t, status)
	assert.Contains(t, table, "all 3 ")
	assert.Contains(t, log, "traffic-3")
	assert.NotContains(t, log, "traffic-2")
}

func TestConfirmedAnswersAreCounted(t *testing.T) {
	const models = 20
	families, err := choose("economies")
	require.NoError(t, err)
	for confirm, want := range map[bool]int{false: 0, true: models} {
		done, err := hunt{families: families, models: models, only: setting{confirm: confirm}, folder: t.TempDir(), log: t.Output()}.run(t.Context())
		require.NoError(t, err)
		assert.Equal(t, want, done.Families["economies"].Confirmed)
		assert.Positive(t, done.Families["economies"].Unbounded, "rays are confirmed too")
	}
}

func TestDoublesMoveOnlyTheLastBit(t *testing.T) {
	m, moved := family.All()[0].Model(1), 0
	for i, r := range family.InDoubles(m).Rows {
		for k, term := range r.Terms {
			want := m.Rows[i].Terms[k].Coef.Float()
			assert.InEpsilon(t, want, term.Coef.Float(), 0x1p-52)
			if term.Coef.Float() != want {
				moved++
			}
		}
	}
	assert.Positive(t, moved)
}

func TestAnUnknownFamilyIsWrongUsage(t *testing.T) {
	var stderr bytes.Buffer
	assert.Equal(t, 2, run(t.Context(), []string{"-family", "ofer"}, &stderr, &stderr))
	assert.Contains(t, stderr.String(), `there is no family "ofer"`)
}
