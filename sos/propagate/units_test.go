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
	for seed := range uint64(3000) {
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
	require.Greater(t, decided, 3000)
}
