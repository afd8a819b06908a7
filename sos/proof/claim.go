package proof

import (
	"math/big"

	"github.com/sosbb/sosbb/sos"
)

// Method is how a proof argues about the whole feasible set.
type Method byte

// The methods.
const (
	// None makes no argument: the claim is only a point, and perhaps a ray.
	None Method = iota
	// Direct argues about the model itself, with tangent planes if its objective is quadratic.
	// It also stands for any argument of version 2.
	Direct
	// KKT shows that a quadratic objective has no ray, and argues about its KKT points.
	KKT
)

// Claim is what a proof asserts.
type Claim struct {
	Method Method
	// Bound is a value that no point betters, in the model's own sense. If it is nil under
	// a method other than None, the claim is that there is no point.
	Bound *big.Rat
	// Vanishing has products of members in conflict, which are 0 at every feasible point.
	// The argument is about the objective with these added, which may make it convex.
	// Only version 1 has them.
	Vanishing []sos.Product
	// Point, unless nil, is feasible. It has the variables of the model's SOS form, of
	// which the model's own come first.
	Point []*big.Rat
	// Ray, unless nil, leads from Point through ever better feasible points.
	Ray []*big.Rat
}

// Infeasible reports whether the claim is that the model has no point.
func (c *Claim) Infeasible() bool { return c.Method != None && c.Bound == nil }

// Within reports whether the claim has a point whose objective is within gap of the bound,
// relative to max(1, |objective|).
func (c *Claim) Within(m *sos.Model, gap sos.Number) bool {
	if c.Point == nil || c.Bound == nil {
		return false
	}
	value, allowed := m.Objective.ExactValue(c.Point), gap.Rat()
	distance := new(big.Rat).Sub(value, c.Bound)
	if value.Abs(value).Cmp(big.NewRat(1, 1)) > 0 {
		distance.Quo(distance, value)
	}
	return allowed != nil && distance.Abs(distance).Cmp(allowed) <= 0
}

// minimised returns the bound on the objective of m as it is minimised, or nil.
func (c *Claim) minimised(m *sos.Model) *big.Rat {
	if c.Bound != nil && m.Objective.Maximize {
		return new(big.Rat).Neg(c.Bound)
	}
	return c.Bound
}
