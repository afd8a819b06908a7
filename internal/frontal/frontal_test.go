package frontal

import (
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/stretchr/testify/require"
	"gonum.org/v1/gonum/mat"

	"github.com/sosbb/sosbb/internal/lu"
)

func always(int) bool { return true }

func sparse(a *mat.Dense) *lu.Matrix {
	rows, columns := a.Dims()
	m := new(lu.Matrix)
	m.Reset()
	for j := range columns {
		for i := range rows {
			if x := a.At(i, j); x != 0 {
				m.Entries = append(m.Entries, lu.Entry{Index: int32(i), Value: x})
			}
		}
		m.EndLine()
	}
	return m
}

// random returns a sparse matrix of any shape, with repeated rows and perhaps a crowded one.
func random(r *rand.Rand) *mat.Dense {
	rows := 1 + r.IntN(150)
	columns := max(1, rows+r.IntN(7)-3)
	a := mat.NewDense(rows, columns, nil)
	for range (1 + r.IntN(4)) * rows {
		a.Set(r.IntN(rows), r.IntN(columns), float64(r.IntN(5)-2))
	}
	if r.IntN(3) == 0 {
		a.SetRow(r.IntN(rows), slices.Repeat([]float64{1}, columns))
	}
	for range r.IntN(4) {
		a.SetRow(r.IntN(rows), a.RawRowView(r.IntN(rows)))
	}
	return a
}

func TestFindsTheRankAndSolves(t *testing.T) {
	for seed := range uint64(150) {
		r := rand.New(rand.NewPCG(seed, 0))
		a := random(r)
		rows, columns := a.Dims()
		m := sparse(a)
		f := Analyze(m, rows, nil, always)
		require.True(t, f.Factorize(m, Pivoting{Threshold: 0.1, Zero: 1e-10}, always))

		var svd mat.SVD
		require.True(t, svd.Factorize(a, mat.SVDNone))
		pivots, _ := f.Pivots()
		require.Len(t, slices.DeleteFunc(pivots, func(has bool) bool { return !has }), svd.Rank(1e-12), "seed %d", seed)

		x := mat.NewVecDense(columns, nil)
		for j := range columns {
			x.SetVec(j, r.NormFloat64())
		}
		var b, got mat.VecDense
		b.MulVec(a, x)
		f.Solve(x.RawVector().Data, slices.Clone(b.RawVector().Data))
		got.MulVec(a, x)
		require.InDeltaSlice(t, b.RawVector().Data, got.RawVector().Data, 1e-7, "seed %d", seed)
	}
}

// grid returns the five-point matrix on k by k points, in a random order.
func grid(k int) (m *lu.Matrix, diagonal []int32) {
	name := rand.New(rand.NewPCG(1, 0)).Perm(k * k)
	lines := make([][]lu.Entry, k*k)
	for v, j := range name {
		lines[j] = append(lines[j], lu.Entry{Index: int32(j), Value: 4})
		for _, w := range []int{v + 1, v + k} {
			if w < k*k && (w == v+k || w%k != 0) {
				lines[j] = append(lines[j], lu.Entry{Index: int32(name[w]), Value: -1})
				lines[name[w]] = append(lines[name[w]], lu.Entry{Index: int32(j), Value: -1})
			}
		}
	}
	m = new(lu.Matrix)
	m.Reset()
	for j, line := range lines {
		m.Entries, diagonal = append(m.Entries, line...), append(diagonal, int32(j))
		m.EndLine()
	}
	return m, diagonal
}

func TestOrderBeatsTheBand(t *testing.T) {
	const k = 80
	m, diagonal := grid(k)
	f := Analyze(m, k*k, diagonal, always)
	require.True(t, f.Factorize(m, Pivoting{Threshold: 0.1}, always))
	require.LessOrEqual(t, int64(len(f.values)), f.Fill)
	require.Less(t, f.Fill, int64(2*k*k*k/3))
}

func TestStopsAtItsLimits(t *testing.T) {
	m, diagonal := grid(20)
	never := func(int) bool { return false }
	require.Nil(t, Analyze(m, 400, diagonal, never))
	f := Analyze(m, 400, diagonal, always)
	require.False(t, f.Factorize(m, Pivoting{}, never))
	require.False(t, f.Factorize(m, Pivoting{MostFill: 1000}, always))
	require.True(t, f.Factorize(m, Pivoting{}, always))
}

func BenchmarkGrid(b *testing.B) {
	m, diagonal := grid(200)
	f := Analyze(m, m.Lines(), diagonal, always)
	for b.Loop() {
		f.Factorize(m, Pivoting{Threshold: 0.01}, always)
	}
	b.ReportMetric(float64(f.Fill), "entries")
}
