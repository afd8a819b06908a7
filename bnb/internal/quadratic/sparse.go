package quadratic

import (
	"math"
	"slices"
)

// entry is a nonzero of a sparse vector.
type entry struct {
	index int
	value float64
}

// vector is sparse, with its indices in rising order.
type vector []entry

func (v vector) dot(x []float64) (sum float64) {
	for _, e := range v {
		sum += e.value * x[e.index]
	}
	return sum
}

// matrix holds sparse rows.
type matrix []vector

func (m matrix) transposed() matrix {
	t := make(matrix, len(m))
	for i, row := range m {
		for _, e := range row {
			t[e.index] = append(t[e.index], entry{i, e.value})
		}
	}
	return t
}

// times returns the product of two square matrices (Gustavson 1978).
func (m matrix) times(other matrix) matrix {
	product, sum := make(matrix, len(m)), newAccumulator(len(m))
	for i, row := range m {
		for _, e := range row {
			sum.addVector(e.value, other[e.index])
		}
		product[i] = sum.take()
	}
	return product
}

// plus returns m + weight·other.
func (m matrix) plus(weight float64, other matrix) matrix {
	total, sum := make(matrix, len(m)), newAccumulator(len(m))
	for i := range m {
		sum.addVector(1, m[i])
		sum.addVector(weight, other[i])
		total[i] = sum.take()
	}
	return total
}

// form returns x·Mx.
func (m matrix) form(x []float64) (sum float64) {
	for i, row := range m {
		sum += x[i] * row.dot(x)
	}
	return sum
}

func (m matrix) largest() (size float64) {
	for _, row := range m {
		for _, e := range row {
			size = max(size, math.Abs(e.value))
		}
	}
	return size
}

// blocks returns the connected components of a symmetric matrix's nonzero rows, each in
// the reverse of a breadth-first order, which keeps its entries near the diagonal
// (Cuthill and McKee 1969).
func (m matrix) blocks() [][]int {
	starts := make([]int, len(m))
	for i := range starts {
		starts[i] = i
	}
	slices.SortStableFunc(starts, func(a, b int) int { return len(m[a]) - len(m[b]) })
	var blocks [][]int
	seen := make([]bool, len(m))
	for _, start := range starts {
		if seen[start] || len(m[start]) == 0 {
			continue
		}
		block := []int{start}
		seen[start] = true
		for next := 0; next < len(block); next++ {
			for _, e := range m[block[next]] {
				if !seen[e.index] {
					block, seen[e.index] = append(block, e.index), true
				}
			}
		}
		slices.Reverse(block)
		blocks = append(blocks, block)
	}
	return blocks
}

// accumulator sums sparse vectors, and drops what cancels.
type accumulator struct {
	sum, magnitude []float64
	touched        []int
}

func newAccumulator(n int) *accumulator {
	return &accumulator{sum: make([]float64, n), magnitude: make([]float64, n)}
}

func (a *accumulator) add(index int, value float64) {
	if value == 0 {
		return
	}
	if a.magnitude[index] == 0 {
		a.touched = append(a.touched, index)
	}
	a.sum[index] += value
	a.magnitude[index] += math.Abs(value)
}

func (a *accumulator) addVector(weight float64, v vector) {
	for _, e := range v {
		a.add(e.index, weight*e.value)
	}
}

// take returns the sum and starts anew.
func (a *accumulator) take() vector {
	slices.Sort(a.touched)
	v := make(vector, 0, len(a.touched))
	for _, i := range a.touched {
		if !(math.Abs(a.sum[i]) <= cancellation*a.magnitude[i]) {
			v = append(v, entry{i, a.sum[i]})
		}
		a.sum[i], a.magnitude[i] = 0, 0
	}
	a.touched = a.touched[:0]
	return v
}
