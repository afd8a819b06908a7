package quadratic

import (
	"context"
	"math"
	"slices"

	"github.com/sosbb/sosbb/bnb/internal/exact"
	"github.com/sosbb/sosbb/relax"
	"github.com/sosbb/sosbb/sos"
	"github.com/sosbb/sosbb/sos/flat"
)

// Balanced is exactly a model, in units that bring its numbers near 1. The search for a ray
// needs them: it asks for a descent of 1, which against a large objective a direction
// within the tolerances of 0 would give.
type Balanced struct {
	*sos.Model
	unit []float64
}

// Balance changes the units of the objective, the continuous variables and the rows. It takes
// powers of ten, which keep exact numbers short.
func Balance(m *sos.Model) Balanced {
	b := Balanced{m.Clone(), slices.Repeat([]float64{1}, len(m.Vars))}
	// The constraints alone say how large the variables are, and so how large the objective is.
	region := *m
	region.Objective = sos.Objective{}
	b.rescale(flat.Flatten(&region))
	b.normalizeObjective()
	// The products then give units to variables that the constraints leave open.
	b.rescale(flat.Flatten(b.Model))
	return b
}

func (b Balanced) rescale(p *flat.Problem, to *flat.Map) {
	units, factors := p.Units(), make([]sos.Number, len(b.Vars))
	for j, im := range to.Vars {
		v, exponent := &b.Vars[j], 0
		if !v.Integer {
			exponent = decades(units[im.Var] / im.Scale)
		}
		b.unit[j] *= math.Pow10(exponent)
		factors[j] = powerOfTen(exponent)
		v.Lower, v.Upper = v.Lower.Mul(powerOfTen(-exponent)), v.Upper.Mul(powerOfTen(-exponent))
	}
	rescale := func(terms []sos.Term, factor sos.Number) {
		for k, t := range terms {
			terms[k].Coef = t.Coef.Mul(factor).Mul(factors[t.Var])
		}
	}
	for i, im := range to.Rows {
		r, factor := &b.Rows[i], powerOfTen(decades(im.Scale/units[im.Var]))
		rescale(r.Terms, factor)
		r.Lower, r.Upper = r.Lower.Mul(factor), r.Upper.Mul(factor)
	}
	rescale(b.Objective.Terms, sos.Num(1))
	for k, q := range b.Objective.Products {
		b.Objective.Products[k].Coef = q.Coef.Mul(factors[q.X].Mul(factors[q.Y]))
	}
}

func (b Balanced) normalizeObjective() {
	o, largest := &b.Objective, 0.0
	for _, q := range o.Products {
		largest = max(largest, math.Abs(q.Coef.Float()))
	}
	factor := powerOfTen(-decades(largest))
	o.Expr = o.Scale(factor)
	for k, q := range o.Products {
		o.Products[k].Coef = q.Coef.Mul(factor)
	}
}

// decades returns the exponent of the power of ten that is nearest to the size of x, or 0 if none is.
func decades(x float64) int {
	if x == 0 || math.IsInf(x, 0) {
		return 0
	}
	return int(math.Round(math.Log10(math.Abs(x))))
}

func powerOfTen(exponent int) sos.Number { return sos.Num(math.Pow10(exponent)) }

// Restore returns the original's point for one that starts with the balanced model's variables.
func (b Balanced) Restore(x []float64) []float64 {
	original := make([]float64, len(b.unit))
	for j, unit := range b.unit {
		original[j] = x[j] * unit
	}
	return original
}

// ExactlyFeasible reports whether the piece of m on which x lies has a point in exact arithmetic.
// A ray needs that: whatever it misses a row by grows without end along it.
func ExactlyFeasible(ctx context.Context, m *sos.Model, x []float64) bool {
	for _, s := range m.Sets {
		if !s.Allows(func(j sos.Var) bool { return x[j] != 0 }) {
			return false
		}
	}
	piece := PieceOf(m, x)
	piece.Objective = sos.Objective{}
	return exact.Vertex(ctx, piece, relax.Auto) != nil
}
