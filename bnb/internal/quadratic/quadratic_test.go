package quadratic

import (
	"math"
	"math/rand/v2"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"gonum.org/v1/gonum/mat"

	"github.com/sosbb/sosbb/sos"
)

func freeModel(n int) *sos.Model {
	m := &sos.Model{}
	for range n {
		m.AddVar("", -sos.Inf(), sos.Inf())
	}
	return m
}

// leastCurvature returns the least eigenvalue of q on the null space of a, by an SVD.
func leastCurvature(q, a *mat.Dense) float64 {
	var svd mat.SVD
	var v, reduced mat.Dense
	svd.Factorize(a, mat.SVDFull)
	svd.VTo(&v)
	n, _ := q.Dims()
	z := v.Slice(0, n, svd.Rank(1e-10), n)
	reduced.Product(z.T(), q, z)
	values, _, _ := eigen(&reduced)
	return values[0]
}

func TestConvexAgreesWithEigenvalues(t *testing.T) {
	seen := map[bool]int{}
	for seed := range uint64(1500) {
		r := rand.New(rand.NewPCG(seed, 3))
		n := 2 + r.IntN(9)
		m, q, a := freeModel(n), mat.NewDense(n, n, nil), mat.NewDense(n, n, nil)
		sparse := func() []float64 {
			v := make([]float64, n)
			for range 1 + r.IntN(4) {
				v[r.IntN(n)] = float64(r.IntN(7) - 3)
			}
			return v
		}
		addProduct := func(u, v []float64) {
			for k := range n * n {
				i, j := k/n, k%n
				m.AddProduct(u[i]*v[j], sos.Var(i), sos.Var(j))
				q.Set(i, j, q.At(i, j)+(u[i]*v[j]+u[j]*v[i])/2)
			}
		}
		for range r.IntN(2 * n) {
			v := sparse()
			addProduct(v, v)
		}
		for i := range r.IntN(n) {
			row := sparse()
			var e sos.Expr
			for j, x := range row {
				e = e.Plus(x, sos.Var(j))
			}
			m.AddRow("", 0, e, 0)
			a.SetRow(i, row)
			addProduct(row, sparse())
		}
		if r.IntN(2) == 0 {
			addProduct(sparse(), sparse())
		}
		want := leastCurvature(q, a) > -1e-9
		require.Equal(t, want, Convex(m), "seed %d", seed)
		seen[want]++
	}
	assert.Greater(t, min(seen[true], seen[false]), 200)
}

func TestSmallNegativeCurvatureCounts(t *testing.T) {
	m := freeModel(2)
	m.AddProduct(1e6, 0, 0)
	m.AddProduct(-1e-9, 1, 1)
	assert.False(t, Convex(m))
	m.Vars[1].Lower, m.Vars[1].Upper = sos.Num(2), sos.Num(2)
	assert.True(t, Convex(m))
	m.Objective.Maximize = true
	assert.False(t, Convex(m))
}

func TestPairProductsConvexify(t *testing.T) {
	// x² + y² − c·xy is convex with a weight on xy from c − 2 to c + 2.
	for _, c := range []float64{2.5, 4, 100} {
		m := &sos.Model{}
		x, y := m.AddVar("x", 0, sos.Inf()), m.AddVar("y", 0, sos.Inf())
		m.AddProduct(1, x, x)
		m.AddProduct(1, y, y)
		m.AddProduct(-c, x, y)
		_, ok := Convexify(m, nil)
		require.False(t, ok)
		m.AddSet("", sos.SOS1, x, y)
		convex, ok := Convexify(m, nil)
		require.True(t, ok, c)
		assert.True(t, Convex(convex))
		assert.Equal(t, 9.0, convex.Objective.Value([]float64{3, 0}))
	}
}

// complete extends a point of one variable to the sawtooth model, row by row.
func complete(below *sos.Model, x float64) []float64 {
	point := make([]float64, len(below.Vars))
	point[0] = x
	rest := func(r sos.Row) float64 { return sos.Expr{Terms: r.Terms}.Value(point) - r.Lower.Float() }
	point[1] = rest(below.Rows[0])
	for k, s := range below.Sets {
		rising, falling := rest(below.Rows[1+2*k]), rest(below.Rows[2+2*k])
		least := min(rising, falling)
		point[s.Members[0]-1], point[s.Members[0]], point[s.Members[1]] = least, rising-least, falling-least
	}
	return point
}

func TestSawtoothStaysJustBelow(t *testing.T) {
	const tolerance = 1e-4
	m := &sos.Model{}
	m.AddProduct(-3, m.AddVar("x", -2, 5), 0)
	ranger, err := NewRanger(m, nil)
	require.NoError(t, err)
	split, ok := NewSplit(m, ranger)
	require.True(t, ok)
	below := split.Below(tolerance)
	var worst float64
	for x := -2.0; x <= 5; x += 0.0137 {
		point := complete(below, x)
		require.True(t, below.Feasible(point))
		excess := m.Objective.Value(point) - below.Objective.Value(point)
		require.GreaterOrEqual(t, excess, -1e-12)
		worst = math.Max(worst, excess)
	}
	assert.LessOrEqual(t, worst, tolerance)
	assert.Greater(t, worst, tolerance/5, "one fold fewer would have done")
}
