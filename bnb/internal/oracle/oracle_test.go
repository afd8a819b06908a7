package oracle

import (
	"math/big"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/sosbb/sosbb/sos"
)

func TestKnownAnswers(t *testing.T) {
	m := &sos.Model{}
	x, y := m.AddVar("x", 0, sos.Inf()), m.AddVar("y", 0, sos.Inf())
	m.Maximize(x.Times(1).Plus(1, y))
	expect := func(status Status, objective *big.Rat) {
		t.Helper()
		a, err := Solve(m)
		require.NoError(t, err)
		require.Equal(t, status, a.Status)
		if objective != nil {
			require.Zero(t, objective.Cmp(a.Objective), a.Objective)
		}
	}
	m.AddRow("", -1, x.Times(3).Plus(-0.3, y), 7)
	expect(Unbounded, nil)
	m.AddSet("", sos.SOS1, x, y)
	expect(Optimal, big.NewRat(10, 3))
	m.Vars[y].Integer = true
	expect(Optimal, big.NewRat(3, 1))
	m.AddMixedPair("", 0, y.Times(1), 2, sos.Const(-1))
	expect(Optimal, big.NewRat(2, 1))
	m.AddPair("", y.Times(1), sos.Const(1))
	expect(Infeasible, nil)
}

func TestGeneratedModelsAgreeWithTheirSOSForm(t *testing.T) {
	const models = 400
	seen := map[Status]int{}
	for seed := range uint64(models) {
		m := Generate(seed)
		require.NoError(t, m.Validate())
		require.Equal(t, m, Generate(seed))
		want, err := Solve(m)
		require.NoError(t, err)
		got, err := Solve(m.SOSForm())
		require.NoError(t, err)
		seen[want.Status]++
		var objective float64
		if got.Status != Infeasible {
			got.Values = got.Values[:len(m.Vars)]
			objective = m.Objective.Value(got.Values)
		}
		require.NoError(t, want.Check(m, got.Status, objective, got.Values), "seed %d", seed)
	}
	t.Log(seen)
	require.Greater(t, seen[Optimal], models/2)
	require.Greater(t, seen[Infeasible], models/25)
	require.Greater(t, seen[Unbounded], models/25)
}
