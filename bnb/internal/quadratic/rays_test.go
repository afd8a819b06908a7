package quadratic

import (
	"math"
	"math/big"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/sosbb/sosbb/sos"
)

func TestAPieceMustBeFeasibleWithoutTolerance(t *testing.T) {
	m := &sos.Model{}
	x, y := m.AddVar("x", 0, sos.Inf()), m.AddVar("y", 0, sos.Inf())
	m.AddSet("", sos.SOS1, x, y)
	m.AddAtLeast("descent", x.Times(1e12).Plus(1, y), 1)
	m.AddAtMost("cone", x.Plus(-1, y), 0)
	nearly := []float64{1e-12, 0}
	require.True(t, m.Feasible(nearly))
	assert.False(t, ExactlyFeasible(t.Context(), m, nearly))
	assert.False(t, ExactlyFeasible(t.Context(), m, []float64{1e-12, 1e-12}), "both members are on")
	assert.True(t, ExactlyFeasible(t.Context(), m, []float64{0, 0.9999999}))
}

func TestBalanceIsExactAndUndoesTheObjectivesScale(t *testing.T) {
	balanced := func(scale float64) Balanced {
		m := &sos.Model{}
		price, sold := m.AddVar("price", 0, 537000), m.AddVar("sold", 0, sos.Inf())
		m.AddEqual("demand", price.Times(64.3).Plus(0.001, sold), 64.3)
		m.AddProduct(scale, price, sold)
		return Balance(m)
	}
	b := balanced(1)
	for _, scale := range []float64{1e-9, 1e12} {
		assert.Equal(t, b, balanced(scale))
	}
	assert.InDelta(t, 0, math.Log10(b.Objective.Products[0].Coef.Float()), 1)
	point := []*big.Rat{big.NewRat(1, 2), big.NewRat(32150, 1)}
	for j, unit := range b.unit {
		point[j].Quo(point[j], powerOfTen(decades(unit)).Rat())
	}
	assert.NoError(t, b.CheckExact(point))
}

func TestPairsInOtherUnitsDoNotDeepenASplit(t *testing.T) {
	m := &sos.Model{}
	x, y := m.AddVar("x", 0, 1e4), m.AddVar("y", 0, 1e4)
	m.AddSet("", sos.SOS1, x, y)
	m.AddProduct(-1e-8, x, x)
	m.AddProduct(-1e-8, y, y)
	ranger, err := NewRanger(m, nil)
	require.NoError(t, err)
	split, ok := NewSplit(m, ranger)
	require.True(t, ok)
	assert.Less(t, split.Depth(), 1.0)
}
