package search

import (
	"math"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/sosbb/sosbb/bnb/internal/gap"
	"github.com/sosbb/sosbb/relax"
	"github.com/sosbb/sosbb/sos"
	"github.com/sosbb/sosbb/sos/flat"
	"github.com/sosbb/sosbb/sos/propagate"
)

// fake is an engine whose solves go through a function.
type fake struct {
	relax.Engine
	solve      func(e *fake, l relax.Limits) relax.Status
	point, ray []float64
}

func (e *fake) Clone() relax.Engine               { return &fake{Engine: e.Engine.Clone(), solve: e.solve} }
func (e *fake) CopyFrom(from relax.Engine)        { e.Engine.CopyFrom(from.(*fake).Engine) }
func (e *fake) Solve(l relax.Limits) relax.Status { return e.solve(e, l) }
func (e *fake) Point() []float64                  { return e.point }
func (e *fake) Ray() []float64                    { return e.ray }

// minimumTake buys 5 units. Supplier x asks 1 a unit and 1000 for a contract, which z declines;
// y asks 100 a unit. The variables are x, y, z and then both rows.
func minimumTake(t *testing.T) Config {
	t.Helper()
	var m sos.Model
	x, y, z := m.AddVar("x", 0, 10), m.AddVar("y", 0, 10), m.AddVar("z", 0, 1)
	m.Vars[z].Integer = true
	term := func(coef float64, v sos.Var) sos.Term { return sos.Term{Var: v, Coef: sos.Num(coef)} }
	m.AddRow("", 5, sos.Expr{Terms: []sos.Term{term(1, x), term(1, y)}}, sos.Inf())
	m.AddRow("", -sos.Inf(), sos.Expr{Terms: []sos.Term{term(1, x), term(1e9, z)}}, 1e9)
	m.Minimize(sos.Expr{Terms: []sos.Term{term(1, x), term(100, y), term(-1000, z)}, Constant: sos.Num(1000)})
	return configOf(t, &m)
}

func configOf(t *testing.T, m *sos.Model) Config {
	t.Helper()
	p, to := flat.Flatten(m)
	root, err := relax.New(p, relax.Sparse, relax.Options{})
	require.NoError(t, err)
	return Config{
		Problem: p, Root: root, Kind: relax.Sparse, Gap: gap.Rule{Relative: 1e-6}, Cutoff: math.Inf(1), Threads: 1,
		Feasible: func(v []float64) bool { return m.Feasible(to.ToModel(v)) },
		NoDive:   true,
	}
}

func TestABigMDoesNotLeak(t *testing.T) {
	c := minimumTake(t)
	leak := []float64{5, 0, 1, 5, 1e9}
	require.True(t, c.Feasible(leak), "the tolerance is relative to the side")
	c.Root = &fake{Engine: c.Root, solve: func(e *fake, l relax.Limits) relax.Status {
		e.point = leak
		return e.Engine.Solve(l)
	}}
	s, sum := finish(t, c)
	require.True(t, s.Closes(sum))
	require.InDelta(t, 500, sum.Objective, 1e-4)
}

func TestAFalseRayIsRefuted(t *testing.T) {
	c := minimumTake(t)
	c.Root = &fake{Engine: c.Root, solve: func(e *fake, _ relax.Limits) relax.Status {
		e.point, e.ray = []float64{0, 5, 1, 5, 1e9}, make([]float64, 5)
		return relax.Unbounded
	}}
	s, sum := finish(t, c)
	require.False(t, sum.Unbounded)
	require.True(t, s.Closes(sum))
	require.InDelta(t, 500, sum.Objective, 1e-4)
}

func TestATinyMemberMayBeOn(t *testing.T) {
	var m sos.Model
	x, y, u := m.AddVar("x", 0, 1), m.AddVar("y", 0, 1), m.AddVar("u", 0, 1)
	m.AddSet("", sos.SOS1, x, y)
	m.AddRow("", 2, sos.Expr{Terms: []sos.Term{{Var: x, Coef: sos.Num(4e9)}, {Var: u, Coef: sos.Num(1)}}}, sos.Inf())
	m.Minimize(sos.Expr{Terms: []sos.Term{{Var: x, Coef: sos.Num(4e9)}, {Var: y, Coef: sos.Num(1)}, {Var: u, Coef: sos.Num(3)}}})
	s, sum := finish(t, configOf(t, &m))
	require.True(t, s.Closes(sum))
	require.InDelta(t, 2, sum.Objective, 1e-9)
}

// tally counts the leaves, and reads their evidence as a proof would.
type tally struct{ leaves, duals int }

func (*tally) Begin(uint64, []int32, []flat.Bound) {}
func (*tally) Split(*Split, int)                   {}
func (*tally) Infer(propagate.Inference, bool)     {}
func (*tally) Defer(uint64, Evidence)              {}
func (*tally) Commit(int64) bool                   { return true }
func (*tally) End()                                {}

func (r *tally) Leaf(lp Evidence, _ relax.Status) {
	r.leaves++
	if lp != nil {
		r.duals += len(lp.Duals())
	}
}

func TestTheExactEngineIsTheLastResort(t *testing.T) {
	c := knapsack(t, 6, 1)
	_, want := finish(t, c)
	var recorded tally
	var err error
	c.Root, err = relax.New(c.Problem, c.Kind, relax.Options{Duals: true})
	require.NoError(t, err)
	for _, c.Recorder = range []func() Recorder{nil, func() Recorder { return &recorded }} {
		state := NewState()
		state.Open[0].Retries = maxRetries
		s := New(c, state)
		require.NoError(t, s.Run(t.Context()))
		sum := s.Summary()
		require.True(t, s.workers[0].ladder[maxRetries].exact)
		require.True(t, s.Closes(sum))
		require.InDelta(t, want.Objective, sum.Objective, 1e-6)
	}
	require.Positive(t, recorded.duals)
}

func TestWithoutAnObjectiveAnyPointEndsTheSearch(t *testing.T) {
	c := knapsack(t, 6, 2)
	clear(c.Problem.Cost)
	s := New(c, NewState())
	require.True(t, s.Offer(make([]float64, c.Problem.Vars())))
	require.NoError(t, s.Run(t.Context()))
	sum := s.Summary()
	require.True(t, s.Closes(sum))
	require.Zero(t, sum.Work)
	require.Equal(t, sum.Objective, sum.Bound)
}
