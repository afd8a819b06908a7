package bench_test

import (
	"fmt"
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/sosbb/sosbb/bench"
	"github.com/sosbb/sosbb/bnb"
	"github.com/sosbb/sosbb/sos"
)

func TestEquilibriaNeedNoSearch(t *testing.T) {
	for family, size := range map[string]int{"cournot": 20, "stopping": 500, "mine": 300, "monotone": 500, "obstacle": 400} {
		for seed := range uint64(4) {
			m := generate(t, family, bench.Spec{Size: size, Seed: seed}).Model
			for _, form := range []*sos.Model{m, m.SchurForm()} {
				assert.Zero(t, optimum(t, form, bnb.Options{Confirm: bnb.ConfirmOff}).Nodes, m.Name)
			}
		}
	}
}

func TestMarketsHaveProfits(t *testing.T) {
	for _, family := range []string{"offer", "storage", "invest", "tariff", "battery", "attack"} {
		spec := bench.Spec{Size: 5, Seed: 1}
		if family == "invest" || family == "tariff" {
			spec.Hours = 2
		}
		assert.Positive(t, optimum(t, generate(t, family, spec).Model, bnb.Options{}).Objective, family)
	}
}

// The two offer families have the same points, and at each the same profit.
func TestLinearRevenueIsPriceTimesQuantity(t *testing.T) {
	for seed := range uint64(3) {
		spec := bench.Spec{Size: 5, Hours: 2, Seed: seed}
		r := optimum(t, generate(t, "offer", spec).Model, bnb.Options{})
		natural := generate(t, "offerq", spec).Model
		require.True(t, natural.Feasible(r.Values))
		assert.InDelta(t, r.Objective, natural.Objective.Value(r.Values), 1e-6*(1+r.Objective))
	}
}

// With its cuts fixed, the attack's objective is the optimum of the operator's own LP.
func TestAttackShedsNoMoreThanItMust(t *testing.T) {
	m := generate(t, "attack", bench.Spec{Size: 5, Seed: 1}).Model
	worst := optimum(t, m, bnb.Options{})
	for _, p := range m.Pairs {
		if name := m.Vars[p.Y.Terms[0].Var].Name; !strings.HasPrefix(name, "gen") && !strings.HasPrefix(name, "shed") {
			m.AddAtLeast(fmt.Sprint("primal", len(m.Rows)), p.G, 0)
		}
	}
	for j, v := range m.Vars {
		if v.Integer {
			m.SetBounds(sos.Var(j), math.Round(worst.Values[j]), math.Round(worst.Values[j]))
		}
	}
	m.Rows = slices.DeleteFunc(m.Rows, func(r sos.Row) bool { return strings.HasPrefix(r.Name, "e_flow") })
	m.Pairs, m.Objective.Maximize = nil, false
	assert.InDelta(t, worst.Objective, optimum(t, m, bnb.Options{}).Objective, 1e-5)
}
