package propagate_test

import (
	"math"
	"math/rand/v2"
	"slices"
	"strconv"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/sosbb/sosbb/sos"
	"github.com/sosbb/sosbb/sos/flat"
	"github.com/sosbb/sosbb/sos/propagate"
)

// decimal returns a number of four digits, between low and high on a log scale.
func decimal(r *rand.Rand, low, high float64) float64 {
	x, _ := strconv.ParseFloat(strconv.FormatFloat(low*math.Pow(high/low, r.Float64()), 'g', 4, 64), 64)
	return x
}

// planted returns a model with big-Ms up to 1e9, and a point at which each of its rows is exactly
// tight and most variables are at a bound.
func planted(r *rand.Rand) (m *sos.Model, point []float64) {
	const binaries, pairs = 3, 4
	m = new(sos.Model)
	for range binaries {
		m.AddInteger("", 0, 1)
		point = append(point, float64(r.IntN(2)))
	}
	for range pairs {
		most := decimal(r, 1e-5, 1e5)
		m.AddSet("", sos.SOS1, m.AddVar("", 0, most), m.AddVar("", 0, decimal(r, 1, 1e9)))
		point = append(point, min(most, decimal(r, most/100, 100*most)), 0)
	}
	for range 8 {
		var e sos.Expr
		var activity sos.Number
		for _, j := range r.Perm(len(point))[:2+r.IntN(3)] {
			a := decimal(r, 1e-3, 1e4)
			if j < binaries {
				a = math.Pow10(r.IntN(10))
			}
			a = math.Copysign(a, r.NormFloat64())
			e, activity = e.Plus(a, sos.Var(j)), activity.Add(sos.Num(a).Mul(sos.Num(point[j])))
		}
		m.AddRow("", -sos.Inf(), e, 0)
		m.Rows[len(m.Rows)-1].Upper = activity
	}
	return m, point
}

func TestRunKeepsATightPointInRealUnits(t *testing.T) {
	decided := 0
	for seed := range uint64(1500) {
		r := rand.New(rand.NewPCG(seed, 0))
		m, x := planted(r)
		p, to := flat.Flatten(m)
		point, g := to.FromModel(p, x), propagate.New(p)
		lower, upper := slices.Clone(p.Lower), slices.Clone(p.Upper)
		for _, v := range r.Perm(p.Cols) {
			tightened, feasible := g.Run(lower, upper, nil)
			require.True(t, feasible, "seed %d", seed)
			decided += len(tightened)
			for _, b := range g.Implied() {
				if point[b.Var] < b.Lower || point[b.Var] > b.Upper {
					t.Fatalf("seed %d: %v leaves out %v", seed, b, point[b.Var])
				}
			}
			lower[v], upper[v] = point[v], point[v]
		}
	}
	require.Greater(t, decided, 1500)
}

// leastSum returns the least of weight·(activity − terms) over the bounds, and the size of its terms.
func leastSum(p *flat.Problem, step propagate.Inference, lower, upper []float64) (least, size float64) {
	add := func(j int32, a float64) {
		term := min(a*lower[j], a*upper[j])
		least, size = least+term, size+math.Abs(term)
	}
	add(int32(p.Cols)+step.Row, step.Weight)
	for k, j := range p.Rows[step.Row].Index {
		add(j, -step.Weight*p.Rows[step.Row].Value[k])
	}
	return least, size
}

// A proof has only the steps that Trace keeps, so each must follow from those before it.
func TestATraceStandsOnItsOwn(t *testing.T) {
	steps := 0
	for seed := range uint64(1500) {
		r := rand.New(rand.NewPCG(seed, 1))
		m, _ := planted(r)
		p, _ := flat.Flatten(m)
		lower, upper := slices.Clone(p.Lower), slices.Clone(p.Upper)
		v := r.IntN(p.Cols)
		upper[v] = lower[v]
		g := propagate.New(p)
		g.Tracing = true
		_, feasible := g.Run(lower, upper, nil)
		for _, step := range g.Trace(feasible) {
			steps++
			if step.Row < 0 {
				require.True(t, p.Members[step.On].On(lower, upper), "seed %d", seed)
				lower[step.Var], upper[step.Var] = step.Value, step.Value
				continue
			}
			beyondLower, beyondUpper := slices.Clone(lower), slices.Clone(upper)
			var next float64
			if slices.Contains(p.Integers, step.Var) {
				next = 1
			}
			switch {
			case step.Var < 0:
			case step.Upper:
				beyondLower[step.Var], beyondUpper[step.Var], upper[step.Var] = step.Value+next, step.Value+next, step.Value
			default:
				beyondLower[step.Var], beyondUpper[step.Var], lower[step.Var] = step.Value-next, step.Value-next, step.Value
			}
			least, size := leastSum(p, step, beyondLower, beyondUpper)
			require.False(t, math.IsInf(size, 0), "seed %d: %+v", seed, step)
			require.GreaterOrEqual(t, least, -2e-15*size, "seed %d: %+v", seed, step)
		}
	}
	require.Greater(t, steps, 1500)
}
