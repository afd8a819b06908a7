package bench

import "math/rand/v2"

// random draws whole numbers only. Generators compute with them exactly, so a model
// does not depend on how a machine rounds or fuses its arithmetic.
type random struct{ source *rand.PCG }

func newRandom(seed uint64) *random { return &random{rand.NewPCG(seed, 0x736f736262)} }

// index returns one of 0, ..., n-1.
func (r *random) index(n int) int { return int(r.source.Uint64() % uint64(n)) }

// between returns a whole number from low to high.
func (r *random) between(low, high int) float64 { return float64(low + r.index(high-low+1)) }

func (r *random) chance(percent int) bool { return r.index(100) < percent }

// vector returns n whole numbers from low to high, of which about percent are drawn
// and the rest are 0.
func (r *random) vector(n, low, high, percent int) []float64 {
	v := make([]float64, n)
	for i := range v {
		if r.chance(percent) {
			v[i] = r.between(low, high)
		}
	}
	return v
}

// matrix returns rows such vectors.
func (r *random) matrix(rows, columns, low, high, percent int) [][]float64 {
	a := make([][]float64, rows)
	for i := range a {
		a[i] = r.vector(columns, low, high, percent)
	}
	return a
}

// noise returns a factor within the given percent of 1.
func (r *random) noise(percent int) float64 {
	return r.between(1000-10*percent, 1000+10*percent) / 1000
}

// order returns 0, ..., n-1 in a random order.
func (r *random) order(n int) []int {
	order := make([]int, n)
	for i := range order {
		j := r.index(i + 1)
		order[i], order[j] = order[j], i
	}
	return order
}
