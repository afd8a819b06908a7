package enginetest

import (
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/sosbb/sosbb/relax/internal/lp"
	"github.com/sosbb/sosbb/sos/flat"
)

// tolerance is relative. It leaves the engines room for scaling.
const tolerance = 1e-6

func near(a, b float64) bool {
	return a == b || math.Abs(a-b) <= tolerance*max(1, min(math.Abs(a), math.Abs(b)))
}

// Verify checks the evidence for a status against p, whose bounds and costs must be the
// engine's current ones. The engine must have been made with Options.Duals.
func Verify(p *flat.Problem, e lp.Engine, status lp.Status) error {
	switch status {
	case lp.Optimal:
		return errors.Join(verifyOptimum(p, e), verifyBound(p, e))
	case lp.CutOff:
		return verifyBound(p, e)
	case lp.Infeasible:
		return verifyFarkas(p, e.Duals())
	case lp.Unbounded:
		return errors.Join(verifyPoint(p, e.Point()), verifyRay(p, e.Ray()))
	default:
		return fmt.Errorf("the solve ended with %v", status)
	}
}

func verifyPoint(p *flat.Problem, v []float64) error {
	if len(v) != p.Vars() {
		return fmt.Errorf("%d values for %d variables", len(v), p.Vars())
	}
	for j, x := range v {
		if !near(x, min(max(x, p.Lower[j]), p.Upper[j])) {
			return fmt.Errorf("variable %d is %g, outside [%g, %g]", j, x, p.Lower[j], p.Upper[j])
		}
	}
	for i, row := range p.Rows {
		if !near(row.Dot(v), v[p.Cols+i]) {
			return fmt.Errorf("row %d is %g, but its variable is %g", i, row.Dot(v), v[p.Cols+i])
		}
	}
	return nil
}

func verifyOptimum(p *flat.Problem, e lp.Engine) error {
	if err := verifyPoint(p, e.Point()); err != nil {
		return err
	}
	if value := p.Value(e.Point()); !near(value, e.Objective()) {
		return fmt.Errorf("the point has value %g, but Objective is %g", value, e.Objective())
	}
	return nil
}

func verifyBound(p *flat.Problem, e lp.Engine) error {
	rounding := max(tolerance, lp.DualTolerance*math.Abs(e.Objective()))
	if bound := p.Offset + least(p, reduce(p, p.Cost, e.Duals()), rounding); !near(bound, e.Objective()) {
		return fmt.Errorf("the duals prove %g, but Objective is %g", bound, e.Objective())
	}
	return nil
}

func verifyFarkas(p *flat.Problem, duals []float64) error {
	for j := range p.Lower {
		if p.Lower[j] > p.Upper[j] {
			if largest(duals) != 0 {
				return errors.New("crossed bounds, but the duals are not zero")
			}
			return nil
		}
	}
	d := reduce(p, make([]float64, p.Vars()), duals)
	size := largest(d)
	for j := range d {
		d[j] /= size
	}
	if margin := least(p, d, tolerance); margin <= 0 || math.IsNaN(margin) {
		return fmt.Errorf("the Farkas ray has margin %g", margin)
	}
	return nil
}

func verifyRay(p *flat.Problem, ray []float64) error {
	cone, size := p.Clone(), largest(ray)
	ray, cone.Offset = slices.Clone(ray), 0
	for j := range ray {
		ray[j] /= size
		if !math.IsInf(p.Lower[j], 0) {
			cone.Lower[j] = 0
		}
		if !math.IsInf(p.Upper[j], 0) {
			cone.Upper[j] = 0
		}
	}
	if err := verifyPoint(cone, ray); err != nil {
		return fmt.Errorf("on the ray, %w", err)
	}
	if slope := cone.Value(ray); slope >= 0 {
		return fmt.Errorf("the ray has slope %g", slope)
	}
	return nil
}

// reduce returns cost − Σ y[i]·(Rows[i] − unit(Cols+i)), with 0 where its terms cancel.
func reduce(p *flat.Problem, cost, y []float64) []float64 {
	d, size := slices.Clone(cost), make([]float64, len(cost))
	for i, row := range p.Rows {
		d[p.Cols+i] += y[i]
		for k, j := range row.Index {
			d[j] -= y[i] * row.Value[k]
			size[j] += math.Abs(y[i] * row.Value[k])
		}
	}
	for j := range d {
		if math.Abs(d[j]) <= lp.Noise*size[j] {
			d[j] = 0
		}
	}
	return d
}

// least returns the minimum of d·v over the bounds. Rounding may point at an open end.
func least(p *flat.Problem, d []float64, rounding float64) float64 {
	var sum float64
	for j, slope := range d {
		bound := p.Lower[j]
		if slope < 0 {
			bound = p.Upper[j]
		}
		if !math.IsInf(bound, 0) || math.Abs(slope) > rounding {
			sum += slope * bound
		}
	}
	return sum
}

func largest(v []float64) (size float64) {
	for _, x := range v {
		size = max(size, math.Abs(x))
	}
	return size
}
