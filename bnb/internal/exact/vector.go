package exact

import (
	"math/big"

	"github.com/sosbb/sosbb/sos"
	"github.com/sosbb/sosbb/sos/proof"
)

// Vector is rationals over one positive denominator, which spares a gcd in each step.
type Vector struct {
	Top    []big.Int
	Bottom *big.Int
}

// NewVector returns x as a Vector. A nil entry counts as 0.
func NewVector(x []*big.Rat) Vector {
	top, bottom := sos.CommonDenominator(x)
	return Vector{top, bottom}
}

// At returns entry j.
func (v Vector) At(j int) *big.Rat { return new(big.Rat).SetFrac(&v.Top[j], v.Bottom) }

// Cmp compares entry j with r.
func (v Vector) Cmp(j int, r *big.Rat) int {
	if r.Sign() == 0 {
		return v.Top[j].Sign()
	}
	var left, right big.Int
	return left.Mul(&v.Top[j], r.Denom()).Cmp(right.Mul(r.Num(), v.Bottom))
}

// Reduced returns v over its least denominator.
func (v Vector) Reduced() Vector { return (*meter)(nil).reduced(v) }

func (m *meter) reduced(v Vector) Vector {
	divisor := new(big.Int).Set(v.Bottom)
	for j := range v.Top {
		m.pay(divisor, &v.Top[j])
		divisor.GCD(nil, nil, divisor, &v.Top[j])
	}
	reduced := Vector{make([]big.Int, len(v.Top)), new(big.Int).Quo(v.Bottom, divisor)}
	for j := range v.Top {
		m.pay(divisor, &v.Top[j])
		reduced.Top[j].Quo(&v.Top[j], divisor)
	}
	return reduced
}

// times returns v times a factor.
func (m *meter) times(v Vector, factor *big.Int) Vector {
	product := Vector{make([]big.Int, len(v.Top)), v.Bottom}
	for j := range v.Top {
		m.mul(&product.Top[j], &v.Top[j], factor)
	}
	return product
}

func (m *meter) satisfies(v Vector, r proof.Row, b *big.Int) bool {
	return m.dot(r, v.Top).Cmp(m.mul(new(big.Int), b, v.Bottom)) == 0
}
