package enginetest

import (
	"math"
	"math/rand/v2"
	"strconv"

	"gonum.org/v1/gonum/floats"

	"github.com/sosbb/sosbb/relax/internal/lp"
	"github.com/sosbb/sosbb/sos/flat"
)

// builder collects the rows of a problem until all its columns are known.
type builder struct {
	*rand.Rand
	flat.Problem
	rows         []flat.Row
	lower, upper []float64
}

// figure returns a number of three digits, whose logarithm is uniform between those of the ends.
func (b *builder) figure(least, most float64) float64 {
	return decimal(least*math.Pow(most/least, b.Float64()), 3)
}

// decimal rounds x as a file would hold it.
func decimal(x float64, digits int) float64 {
	x, _ = strconv.ParseFloat(strconv.FormatFloat(x, 'g', digits, 64), 64)
	return x
}

func (b *builder) column(cost, lower, upper float64) int {
	b.Cost, b.Lower, b.Upper = append(b.Cost, decimal(cost, 12)), append(b.Lower, lower), append(b.Upper, upper)
	b.Cols++
	return b.Cols - 1
}

func (b *builder) row(lower float64, terms map[int]float64, upper float64) {
	var row flat.Row
	for j := range b.Cols {
		if terms[j] != 0 {
			row.Index, row.Value = append(row.Index, int32(j)), append(row.Value, decimal(terms[j], 12))
		}
	}
	b.rows, b.lower, b.upper = append(b.rows, row), append(b.lower, decimal(lower, 12)), append(b.upper, decimal(upper, 12))
}

// checkRealUnits dives in a problem in real units. The answers must be certified, and be the same
// if the objective is a million times smaller or larger.
func checkRealUnits(t *trial) {
	p, factor := realProblem(t.random, len(t.root.Rows)), []float64{1e-6, 1e6}[t.random.IntN(2)]
	scaled := p.Clone()
	floats.Scale(factor, scaled.Cost)
	certified, other := t.newEngine(p.Clone(), lp.Options{Duals: true}), t.newEngine(scaled, t.options)
	for range 5 {
		status := certified.Solve(lp.NoLimits())
		t.NoError(Verify(p, certified, status))
		if status == lp.Infeasible {
			return
		}
		t.Equal(lp.Optimal, other.Solve(lp.NoLimits()))
		t.InEpsilon(factor*certified.Objective(), other.Objective(), tolerance)
		if j := int32(t.random.IntN(p.Vars())); !math.IsInf(p.Lower[j], 0) {
			p.Upper[j] = p.Lower[j]
			certified.Tighten(j, p.Lower[j], p.Upper[j])
			other.Tighten(j, p.Lower[j], p.Upper[j])
		}
	}
}

// realProblem returns a feasible and bounded LP as a modeller writes it.
func realProblem(r *rand.Rand, size int) *flat.Problem {
	b := &builder{Rand: r}
	switch r.IntN(4) {
	case 0:
		b.chain(5 + 2*size)
	case 1:
		b.regression(2 + size/6)
	default:
		b.grid(2 + size/2)
	}
	for i, row := range b.rows {
		b.AddRow(b.lower[i], row, b.upper[i])
	}
	return &b.Problem
}

// chain is an optimal stopping problem: a tridiagonal matrix, whose inverse decays below rounding.
func (b *builder) chain(states int) {
	up, discount := b.figure(0.2, 0.8), 1-b.figure(1e-4, 0.1)
	for j := range states {
		b.column(b.figure(1e-5, 1), decimal(max(0, 100-200*float64(j)/float64(states)), 12), math.Inf(1))
	}
	for j := range states {
		terms := map[int]float64{j: 1}
		terms[max(j-1, 0)] -= discount * (1 - up)
		terms[min(j+1, states-1)] -= discount * up
		b.row(0, terms, math.Inf(1))
	}
}

// regression fits observations with a few of the features, whose big-Ms dwarf their coefficients.
func (b *builder) regression(features int) {
	inf, bigM, chosen := math.Inf(1), b.figure(1e3, 1e9), map[int]float64{}
	size := map[int]float64{}
	for range features {
		coefficient, on := b.column(0, -inf, inf), b.column(0, 0, 1)
		b.row(-inf, map[int]float64{coefficient: 1, on: -bigM}, 0)
		b.row(0, map[int]float64{coefficient: 1, on: bigM}, inf)
		chosen[on], size[coefficient] = 1, b.figure(1e-2, 1e4)
	}
	b.row(-inf, chosen, float64(features/2))
	for range 2 * features {
		terms, observed := map[int]float64{b.column(1, 0, inf): 1, b.column(1, 0, inf): -1}, b.figure(1, 100)
		for j := range 2 * features {
			terms[j] = decimal(size[j]*b.Float64(), 3)
		}
		b.row(observed, terms, observed)
	}
}

// grid is a dispatch on a network with no reference bus and a redundant balance. It has big-Ms up
// to 1e9 and costs from 1e-5 to 1e9, of which the large ones are often never paid.
func (b *builder) grid(buses int) {
	inf, weight, bigM := math.Inf(1), b.figure(1e-5, 1e4), b.figure(1e3, 1e9)
	balance, total, demand := make([]map[int]float64, buses), map[int]float64{}, 0.0
	for i := range balance {
		b.column(0, -inf, inf)
		balance[i] = map[int]float64{}
	}
	for line := 1; line < buses+buses/2; line++ {
		from := 1 + (line-1)%(buses-1)
		to, susceptance, limit := b.IntN(from), b.figure(1, 1e4), b.figure(10, 1e4)
		for _, ends := range [][2]int{{from, to}, {to, from}} {
			balance[ends[0]][ends[0]] -= susceptance
			balance[ends[0]][ends[1]] += susceptance
		}
		b.row(-limit, map[int]float64{from: susceptance, to: -susceptance}, limit)
	}
	for _, terms := range balance {
		load := b.figure(1, 1e3)
		shed := b.column(b.figure(1e3, 1e9), 0, []float64{load, bigM, inf}[b.IntN(3)])
		output := b.column(weight*b.figure(1, 100), 0, []float64{b.figure(100, 1e4), bigM, inf}[b.IntN(3)])
		terms[shed], terms[output], total[shed], total[output] = 1, 1, 1, 1
		b.row(load, terms, load)
		demand += load
		if b.IntN(2) == 0 {
			on := b.column(weight*b.figure(1, 1e5), 0, 1)
			b.row(-inf, map[int]float64{output: 1, on: -bigM}, 0)
			b.row(0, map[int]float64{output: 1, on: -b.figure(1, 100)}, inf)
		}
	}
	b.row(demand, total, demand)
}
