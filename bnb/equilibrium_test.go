package bnb_test

import (
	"fmt"
	"math/rand/v2"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/sosbb/sosbb/bnb"
	"github.com/sosbb/sosbb/bnb/internal/oracle"
	"github.com/sosbb/sosbb/sos"
)

// squareSystem returns a skew system with a diagonal, of which one entry may be changed so that it
// only looks monotone. Many have no solution, and some have none within their bounds.
func squareSystem(seed uint64) *sos.Model {
	r, m := rand.New(rand.NewPCG(seed, 0)), new(sos.Model)
	n := 2 + r.IntN(5)
	rows := make([]sos.Expr, n)
	for i := range n {
		y := m.AddVar(fmt.Sprint("y", i), -sos.Inf(), sos.Inf())
		rows[i] = y.Times(float64(r.IntN(2))).PlusConst(float64(r.IntN(9) - 5))
		for j := range i {
			value := float64(r.IntN(2) * (r.IntN(7) - 3))
			rows[i], rows[j] = rows[i].Plus(value, sos.Var(j)), rows[j].Plus(-value, y)
		}
	}
	if i := r.IntN(n); r.IntN(2) == 0 {
		rows[i] = rows[i].Plus(float64(r.IntN(9)-4), sos.Var(r.IntN(n)))
	}
	for i, row := range rows {
		ends := [][2]float64{{0, sos.Inf()}, {0, sos.Inf()}, {1, 4}, {-sos.Inf(), 2}, {-sos.Inf(), sos.Inf()}}[r.IntN(5)]
		m.AddMixedPair(fmt.Sprint("c", i), ends[0], sos.Var(i).Expr(), ends[1], row)
	}
	if r.IntN(4) == 0 {
		m.AddAtMost("side", sos.Var(0).Plus(1, 1), 3)
	}
	if r.IntN(3) == 0 {
		m.Minimize(sos.Var(0).Plus(-1, 1))
	}
	return m
}

func foundByEquilibrium(r *bnb.Result) bool {
	for _, p := range r.Stats.Parts {
		if p.Name == "equilibrium" {
			return p.Found > 0
		}
	}
	return false
}

func TestSquareSystemsAgreeWithEnumeration(t *testing.T) {
	var found, infeasible int
	for seed := range uint64(200) {
		m := squareSystem(seed)
		truth, err := oracle.Solve(m)
		require.NoError(t, err)
		form := []*sos.Model{m, m.SOSForm(), m.SchurForm()}[seed%3]
		o := bnb.Options{Threads: 1, Certify: seed%2 == 0, Confirm: bnb.ConfirmOff}
		r, err := bnb.Solve(t.Context(), form, o)
		require.NoError(t, err, "seed %d", seed)
		require.NoError(t, truth.Check(form, oracle.Status(r.Status), r.Objective, r.Values), "seed %d", seed)
		require.Equal(t, o.Certify, r.Exact != nil, "seed %d: %v", seed, r.Notes)
		if r.Status == bnb.Infeasible {
			infeasible++
		}
		if foundByEquilibrium(r) {
			found++
			require.True(t, r.Nodes == 0 || len(m.Objective.Terms) > 0, "seed %d", seed)
		}
	}
	require.Greater(t, found, 100)
	require.Greater(t, infeasible, 10)
}

func TestEquilibriumCanBeSwitchedOff(t *testing.T) {
	m := new(sos.Model)
	y := m.AddVar("y", 0, sos.Inf())
	m.AddPair("c", y.Expr(), y.Times(2).PlusConst(-3))
	for _, off := range [][]bnb.Technique{nil, {bnb.Equilibrium}} {
		r, err := bnb.Solve(t.Context(), m, bnb.Options{Off: off})
		require.NoError(t, err)
		require.Equal(t, []float64{1.5}, r.Values)
		require.Equal(t, off == nil, foundByEquilibrium(r))
	}
}
