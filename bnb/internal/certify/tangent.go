package certify

import (
	"math"
	"math/big"
	"slices"

	"github.com/sosbb/sosbb/bnb/internal/exact"
	"github.com/sosbb/sosbb/sos/flat"
	"github.com/sosbb/sosbb/sos/proof"
)

// pointBits is the binary places kept of a floating-point point, as many as it has near 1.
const pointBits = 52

// exactPoint returns the columns of a floating-point point, unless one is not finite.
func (p *searchProof) exactPoint(point []float64) (exact.Vector, bool) {
	x := exact.Vector{Top: make([]big.Int, p.Cols), Bottom: big.NewInt(1 << pointBits)}
	for j := range x.Top {
		value := math.Ldexp(point[j], pointBits)
		if !finite(value) {
			return exact.Vector{}, false
		}
		big.NewFloat(value).Int(&x.Top[j])
	}
	return x.Reduced(), true
}

func finite(x float64) bool { return math.Abs(x) <= math.MaxFloat64 }

// ontoEqualities returns an exact point near the given one at which a tangent is valid.
func (m *prover) ontoEqualities(point []float64) (exact.Vector, bool) {
	x, ok := m.exactPoint(point)
	if !ok || len(m.convex.Equalities) == 0 {
		return x, ok
	}
	x, ok = onto(m.ctx, x, m.convex.Equalities, m.convex.Equalities, exact.NewVector(m.convex.Values))
	return x.Reduced(), ok
}

// underTangent runs leaf with the tangent at p for the objective, and takes the tangent
// back if leaf reports failure.
func (m *prover) underTangent(p exact.Vector, leaf func(proof.Image) bool) bool {
	m.spend(300*m.Cols + 60*len(m.model.Objective.Products))
	row, image, err := m.convex.Tangent(p.Top[:m.Cols], p.Bottom)
	if err != nil {
		return false
	}
	v, tangent := m.Objective.Var, newFloatRow(row)
	written, oldRow := m.out.Len(), m.rows[m.objectiveRow()]
	m.out.Tangent(p.Top[:m.Cols], p.Bottom)
	m.rows[m.objectiveRow()], m.upper[v] = tangent, ratFloat(image.Of(m.aim), tangent.bits)
	ok := leaf(image)
	m.rows[m.objectiveRow()], m.upper[v], m.latest.e = oldRow, math.Inf(1), 0
	if !ok {
		m.out.Truncate(written)
	}
	return ok
}

// setQuadratic gives a flat problem the convex objective.
func setQuadratic(p *flat.Problem, c *proof.Convex) {
	scaled := func(x *big.Int) float64 {
		r := new(big.Rat).SetInt(x)
		return ratFloat(r.Quo(r, c.Scale), 0)
	}
	p.Offset = ratFloat(c.Constant, 0)
	for k, j := range c.Cost.Index {
		p.Cost[j] = scaled(&c.Cost.Coef[k])
	}
	for i, h := range c.Hessian {
		start, diagonal := slices.BinarySearch(h.Index, int32(i))
		for k := start; k < len(h.Index); k++ {
			product := flat.Product{I: int32(i), J: h.Index[k], Coef: scaled(&h.Coef[k])}
			if diagonal && k == start {
				product.Coef /= 2
			}
			p.Products = append(p.Products, product)
		}
	}
}
