package propagate_test

import (
	"fmt"
	"math"
	"slices"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/sosbb/sosbb/sos"
	"github.com/sosbb/sosbb/sos/flat"
	"github.com/sosbb/sosbb/sos/propagate"
)

// chain has x + y ≥ 1, y ⊥ z and z + 2n ≥ 3, with n an integer.
func chain() *flat.Problem {
	m := &sos.Model{}
	x, y, z := m.AddVar("x", 0, 5), m.AddVar("y", 0, sos.Inf()), m.AddVar("z", 0, sos.Inf())
	n := m.AddInteger("n", 0, 9)
	m.AddRow("cover", 1, x.Times(1).Plus(1, y), sos.Inf())
	m.AddRow("demand", 3, z.Times(1).Plus(2, n), sos.Inf())
	m.AddSet("pair", sos.SOS1, y, z)
	p, _ := flat.Flatten(m)
	return p
}

func ExamplePropagator_Run() {
	p := chain()
	upper := slices.Clone(p.Upper)
	upper[0] = 0 // so y ≥ 1, so z = 0, so n ≥ 2
	fmt.Println(propagate.New(p).Run(p.Lower, upper, []int32{0}))
	// Output: [{2 0 0} {3 2 9}] true
}

func TestTheTraceHasTheReasonsOfTheDecisions(t *testing.T) {
	p := chain()
	g := propagate.New(p)
	g.Tracing = true
	upper := slices.Clone(p.Upper)
	upper[0] = 0
	_, feasible := g.Run(p.Lower, upper, []int32{0})
	steps := g.Trace(feasible)
	require.Len(t, steps, 3)
	require.InDelta(t, 1, steps[0].Value, 1e-9)
	steps[0].Value = 1
	require.Equal(t, []propagate.Inference{{Var: 1, Value: 1, Weight: 1}, {Var: 2, Row: -1, Off: 1}, {Var: 3, Value: 2, Row: 1, Weight: 1}}, steps)

	upper[0] = 0.5 // y ≥ 0.5 decides nothing once z is 0 and n ≥ 2
	lower := slices.Clone(p.Lower)
	upper[2], lower[3] = 0, 2
	_, feasible = g.Run(lower, upper, nil)
	require.NotEmpty(t, g.Implied())
	require.Empty(t, g.Trace(feasible))
}

func TestRunFindsInfeasibilityAndForgetsIt(t *testing.T) {
	p := chain()
	g := propagate.New(p)
	upper := slices.Clone(p.Upper)
	upper[0], upper[3] = 0, 1
	_, feasible := g.Run(p.Lower, upper, []int32{0, 3})
	require.False(t, feasible)
	tightened, feasible := g.Run(p.Lower, p.Upper, nil)
	require.True(t, feasible)
	require.Empty(t, tightened)
	require.Equal(t, chain(), p)
}

func TestRunAllocatesNothing(t *testing.T) {
	p := chain()
	g := propagate.New(p).Clone()
	p.Upper[0] = 0
	require.Zero(t, testing.AllocsPerRun(10, func() { g.Run(p.Lower, p.Upper, nil) }))
}

func TestLimitEndsAnEndlessClimb(t *testing.T) {
	m := &sos.Model{}
	x, y := m.AddInteger("x", 0, sos.Inf()), m.AddInteger("y", 0, sos.Inf())
	m.AddRow("", 1, x.Times(2).Plus(-2, y), 1)
	p, _ := flat.Flatten(m)
	g := propagate.New(p)
	_, feasible := g.Run(p.Lower, p.Upper, nil)
	require.True(t, feasible)
	require.Less(t, g.Work(), 2*g.Limit)
}

func TestRoundingSwitchesNothingOff(t *testing.T) {
	m := &sos.Model{}
	x, y := m.AddVar("x", 0, 1e9+0.1), m.AddVar("y", 0, 0.2)
	a, b := m.AddVar("a", 0, sos.Inf()), m.AddVar("b", 0, sos.Inf())
	m.AddRow("", math.Nextafter(1e9+0.3, 2e9), x.Times(1).Plus(1, y).Plus(1e-3, a), sos.Inf())
	m.AddSet("", sos.SOS1, a, b)
	p, _ := flat.Flatten(m)
	tightened, feasible := propagate.New(p).Run(p.Lower, p.Upper, nil)
	require.True(t, feasible)
	require.Empty(t, tightened)
}

func TestGraph(t *testing.T) {
	g := propagate.NewGraph(&flat.Problem{
		Cols:    4,
		Members: []flat.Member{{Var: 0}, {Var: 1}, {Var: 2}, {Var: 3}},
		Sets:    []flat.Set{{Members: []int32{0, 1, 2, 3}, Width: 2}, {Members: []int32{2, 1}, Width: 1}},
	})
	for a, want := range [][]int32{{2, 3}, {3, 2}, {0, 1}, {0, 1}} {
		require.Equal(t, want, slices.Collect(g.Neighbours(int32(a))))
		for b := range int32(4) {
			require.Equal(t, slices.Contains(want, b), g.Conflict(int32(a), b))
		}
	}
}

func TestATinyCoefficientSwitchesNothingOff(t *testing.T) {
	m := &sos.Model{}
	x, a, b := m.AddVar("x", 3, 4), m.AddVar("a", 0, 1), m.AddVar("b", 0, 1)
	m.AddRow("", 0, x.Times(1).Plus(1e-16, a), 3)
	m.AddSet("", sos.SOS1, a, b)
	p, _ := flat.Flatten(m)
	tightened, feasible := propagate.New(p).Run(p.Lower, p.Upper, nil)
	require.True(t, feasible)
	require.Empty(t, tightened)
}
