package exact

import (
	"context"
	"math"
	"math/big"
	"math/rand/v2"
	"sync/atomic"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/sosbb/sosbb/relax"
	"github.com/sosbb/sosbb/sos/flat"
	"github.com/sosbb/sosbb/sos/proof"
)

var inf = math.Inf(1)

func columns(cost, lower, upper []float64) *flat.Problem {
	return &flat.Problem{Cols: len(cost), Cost: cost, Lower: lower, Upper: upper}
}

func row(values ...float64) (r flat.Row) {
	for j, value := range values {
		if value != 0 {
			r.Index, r.Value = append(r.Index, int32(j)), append(r.Value, value)
		}
	}
	return r
}

func randomFlat(r *rand.Rand, quadratic bool) *flat.Problem {
	tenth := func() float64 { return float64(r.IntN(41)-20) / 10 }
	ends := func() (lower, upper float64) {
		return [...]float64{-inf, -1.5, 0}[r.IntN(3)], [...]float64{inf, 0.7, 0}[r.IntN(3)]
	}
	p := &flat.Problem{Cols: 1 + r.IntN(5), Offset: tenth()}
	for j := range int32(p.Cols) {
		lower, upper := ends()
		p.Cost, p.Lower, p.Upper = append(p.Cost, tenth()), append(p.Lower, lower), append(p.Upper, upper)
		if quadratic && j%3 == 1 {
			p.Products = append(p.Products, flat.Product{I: j - 1, J: j - 1, Coef: 0.5}, flat.Product{I: j - 1, J: j, Coef: 1}, flat.Product{I: j, J: j, Coef: 0.7})
		}
	}
	for range r.IntN(5) {
		values := make([]float64, p.Cols)
		for j := range values {
			values[j] = tenth()
		}
		lower, upper := ends()
		p.Cost[p.AddRow(lower+0.25, row(values...), upper+0.25)] = tenth()
	}
	return p
}

func TestEngineAgreesWithFloatingPoint(t *testing.T) {
	r, seen := rand.New(rand.NewPCG(4, 4)), map[relax.Status]int{}
	for i := range 1500 {
		p := randomFlat(r, i%2 == 1)
		want, err := relax.New(p, relax.Sparse, relax.Options{})
		require.NoError(t, err)
		e := NewEngine(p).Clone()
		e.Load(p.Lower, p.Upper, randomBasis(r, p.Vars()))
		status := e.Solve(relax.NoLimits())
		require.Equal(t, want.Solve(relax.NoLimits()), status, "problem %d", i)
		require.Positive(t, e.Effort().Work)
		seen[status]++
		if status == relax.Optimal {
			require.InDelta(t, want.Objective(), e.Objective(), 1e-7*max(1, math.Abs(want.Objective())))
			requireOptimum(t, p, e)
		}
	}
	require.Len(t, seen, 3)
}

func requireOptimum(t *testing.T, p *flat.Problem, e relax.Engine) {
	v, d := e.Point(), append([]float64{}, p.Cost...)
	require.InDelta(t, p.Value(v), e.Objective(), 1e-8)
	for _, q := range p.Products {
		d[q.I] += q.Coef * v[q.J]
		d[q.J] += q.Coef * v[q.I]
	}
	for i, y := range e.Duals() {
		d[p.Cols+i] += y
		for k, j := range p.Rows[i].Index {
			d[j] -= y * p.Rows[i].Value[k]
		}
	}
	require.InDeltaSlice(t, d, e.ReducedCosts(), 1e-8)
	for j, price := range e.ReducedCosts() {
		require.True(t, price == 0 || (price > 0 && v[j] == p.Lower[j]) || (price < 0 && v[j] == p.Upper[j]))
	}
}

func TestTableauRowAndSetCost(t *testing.T) {
	p := columns([]float64{1, 3}, []float64{0, 0}, []float64{inf, inf})
	p.AddRow(1, row(0.5, 0.25), inf)
	e := NewEngine(p)
	require.Equal(t, relax.Optimal, e.Solve(relax.NoLimits()))
	require.Equal(t, row(0, -0.5, 2), e.TableauRow(0))
	e.SetCost([]float64{3, 1, 0}, 1)
	require.Equal(t, relax.Optimal, e.Solve(relax.NoLimits()))
	require.Equal(t, 5.0, e.Objective())
	e.Load(p.Lower, p.Upper, nil)
	require.Equal(t, relax.Optimal, e.Solve(relax.NoLimits()))
	require.Equal(t, 2.0, e.Objective())
}

func TestRoundingMakesNothingInfeasible(t *testing.T) {
	for side, want := range map[float64]relax.Status{1000.000000001: relax.Optimal, 1000.001: relax.Infeasible} {
		p := columns([]float64{1, 2}, []float64{0, 0}, []float64{inf, inf})
		p.AddRow(3000, row(3, 3), 3000)
		p.AddRow(side, row(1, 1), side)
		e := NewEngine(p)
		require.Equal(t, want, e.Solve(relax.NoLimits()))
		if want == relax.Optimal {
			require.InDelta(t, 1000, e.Objective(), 1e-6)
		}
	}
}

// Taken exactly, the two rows meet only where the first column is 1.
func TestAnEqualityThatIsRedundantButForRoundingPinsNothing(t *testing.T) {
	for _, products := range [][]flat.Product{nil, {{I: 0, J: 0, Coef: 1}}} {
		p := columns([]float64{2, 1}, []float64{0, 0}, []float64{inf, inf})
		p.AddRow(1, row(1, 1), 1)
		p.AddRow(3, row(3, 3.0000000000001), 3)
		p.Products = products
		e := NewEngine(p)
		require.Equal(t, relax.Optimal, e.Solve(relax.NoLimits()))
		require.InDelta(t, 1, e.Objective(), 1e-9)
	}
}

func TestABigMWidensNothing(t *testing.T) {
	p := columns([]float64{1, 0}, []float64{5.001, 1}, []float64{inf, 1})
	p.Integers = []int32{1}
	p.AddRow(-inf, row(1, 1e9), 1e9+5)
	require.Equal(t, relax.Infeasible, NewEngine(p).Solve(relax.NoLimits()))
}

// Two buses with no reference: the variables are both angles and the output that meets a load of 50.
func TestRoundingMakesNoFreePower(t *testing.T) {
	for _, least := range []float64{0, -inf} {
		for _, products := range [][]flat.Product{nil, {{I: 2, J: 2, Coef: 0}}, {{I: 2, J: 2, Coef: 0.01}}} {
			p := columns([]float64{0, 0, 30}, []float64{-inf, -inf, least}, []float64{inf, inf, inf})
			p.AddRow(0, row(-4910, 4910, 1), 0)
			p.AddRow(50, row(4910.000000001, -4910), 50)
			p.Products = products
			e := NewEngine(p)
			require.Equal(t, relax.Optimal, e.Solve(relax.NoLimits()))
			require.InDelta(t, 50, e.Point()[2], 1e-6)
		}
	}
}

func TestCostsThatCancelButForRoundingMakeNoRay(t *testing.T) {
	for cost, want := range map[float64]relax.Status{-0.3000000000001: relax.Optimal, -0.3000001: relax.Unbounded} {
		for _, products := range [][]flat.Product{nil, {{I: 2, J: 2, Coef: 1}}} {
			p := columns([]float64{0.1, cost, 0}, []float64{0, 0, 0}, []float64{inf, inf, 1})
			p.AddRow(0, row(1, -3), 0)
			p.Products = products
			require.Equal(t, want, NewEngine(p).Solve(relax.NoLimits()))
		}
	}
}

// The objective −price·quantity is convex only because a bound or a row fixes the quantity.
func TestARayOfAnObjectiveThatIsConvexOnlyOnTheEqualities(t *testing.T) {
	byBound := columns([]float64{0, 0}, []float64{0, 342}, []float64{inf, 342})
	byRows := columns([]float64{0, 0, 0}, []float64{0, 0, 0}, []float64{inf, inf, inf})
	byRows.AddRow(0, row(0, 1, -1), 0)
	byRows.AddRow(684, row(0, 1, 1), 684)
	for _, p := range []*flat.Problem{byBound, byRows} {
		p.Products = []flat.Product{{I: 0, J: 1, Coef: -1}}
		e := NewEngine(p)
		require.Equal(t, relax.Unbounded, e.Solve(relax.NoLimits()))
		require.Equal(t, row(1), row(e.Ray()...))
		e.Tighten(0, 0, 2)
		require.Equal(t, relax.Optimal, e.Solve(relax.NoLimits()))
		require.Equal(t, -684.0, e.Objective())
	}
}

func TestEngineHeedsStopAndBudget(t *testing.T) {
	p := columns([]float64{1}, []float64{0}, []float64{1})
	e, limits := NewEngine(p), relax.NoLimits()
	limits.Stop = new(atomic.Bool)
	limits.Stop.Store(true)
	require.Equal(t, relax.Unfinished, e.Solve(limits))
	e.Budget = -1
	require.Equal(t, relax.Trouble, e.Solve(relax.NoLimits()))
}

// impatient ends at its tenth poll.
type impatient struct {
	context.Context //nolint:containedctx // it is a context
	polls           *int
}

func (c impatient) Err() error {
	if *c.polls++; *c.polls < 10 {
		return nil
	}
	return context.Canceled
}

func TestOneLongSolveIsStoppedMidway(t *testing.T) {
	r := rand.New(rand.NewPCG(5, 5))
	const n = 60
	rows, b := make([]proof.Row, n), make([]big.Int, n)
	for i := range rows {
		rows[i] = randomRow(r, n, 1<<60)
		b[i].SetInt64(r.Int64())
	}
	ctx := impatient{t.Context(), new(int)}
	_, ok := SolveEquations(ctx, rows, n, b)
	require.False(t, ok)
	require.Equal(t, 10, *ctx.polls)
}
