package gonumlp

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/sosbb/sosbb/relax/internal/lp"
)

// vertex is a basis of a program, factorised, with its point.
type vertex struct {
	program
	places []lp.Place
	basic  []int
	lu     mat.LU
	point  []float64
}

func newVertex(p program, places []lp.Place) (*vertex, error) {
	v := &vertex{program: p, places: places, point: make([]float64, len(places))}
	for j, place := range places {
		if v.point[j] = p.valueAt(j, place); place == lp.Basic {
			v.basic = append(v.basic, j)
		}
	}
	rows := len(p.matrix)
	if len(v.basic) != rows {
		return nil, errFailed
	}
	if rows == 0 {
		return v, nil
	}
	basis := mat.NewDense(rows, rows, nil)
	basis.Apply(func(i, k int, _ float64) float64 { return p.matrix[i][v.basic[k]] }, basis)
	if v.lu.Factorize(basis); v.lu.Cond() > mat.ConditionTolerance {
		return nil, errFailed
	}
	for range 2 { // the second pass refines the first
		residual := make([]float64, rows)
		for i, row := range p.matrix {
			residual[i] = floats.Dot(row, v.point)
		}
		for k, step := range v.solve(residual, false) {
			v.point[v.basic[k]] -= step
		}
	}
	return v, nil
}

// solve returns B⁻¹·rhs or its transposed form, or NaNs, which pass no check.
func (v *vertex) solve(rhs []float64, transposed bool) []float64 {
	x := make([]float64, len(rhs))
	if len(x) > 0 && v.lu.SolveVecTo(mat.NewVecDense(len(x), x), transposed, mat.NewVecDense(len(x), rhs)) != nil {
		floats.AddConst(math.NaN(), x)
	}
	return x
}

// prices returns the multipliers and the reduced costs of the basis under cost.
func (v *vertex) prices(cost []float64) (duals, reduced []float64) {
	duals, reduced = make([]float64, len(v.basic)), slices.Clone(cost)
	for range 2 { // the second pass refines the first
		residual := make([]float64, len(v.basic))
		for k, j := range v.basic {
			residual[k] = reduced[j]
		}
		for i, step := range v.solve(residual, true) {
			duals[i] += step
			floats.AddScaled(reduced, -step, v.matrix[i])
		}
	}
	for _, j := range v.basic {
		reduced[j] = 0
	}
	return duals, reduced
}

func (v *vertex) feasible(tolerance []float64) bool {
	for j, x := range v.point {
		slack := tolerance[j] + lp.Noise*math.Abs(x)
		if inside := x >= v.lower[j]-slack && x <= v.upper[j]+slack; !inside {
			return false
		}
	}
	return true
}

// optimal reports whether no reduced cost has the wrong sign by more than rounding, or by enough
// to matter for a variable that goes as far as reach.
func (v *vertex) optimal(reach float64) bool {
	duals, reduced := v.prices(v.cost)
	allowed := lp.AllowedLoss(floats.Dot(v.cost, v.point), 1)
	for j, d := range reduced {
		if v.places[j] == lp.AtLower && d >= 0 || v.places[j] == lp.AtUpper && d <= 0 || v.lower[j] == v.upper[j] {
			continue
		}
		size := 1 + math.Abs(v.cost[j])
		for i, row := range v.matrix {
			size += math.Abs(duals[i] * row[j])
		}
		tolerance := min(lp.DualTolerance, allowed/min(v.upper[j]-v.lower[j], reach))
		if !(math.Abs(d) <= tolerance+lp.Tiny*size) {
			return false
		}
	}
	return true
}
