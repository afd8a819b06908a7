package sos

import (
	"fmt"
	"math/big"
)

// CheckExact reports the first bound, integer, row, set or pair of a valid model that
// the point x misses. There is no tolerance.
func (m *Model) CheckExact(x []*big.Rat) error {
	if len(x) != len(m.Vars) {
		return fmt.Errorf("%d values for %d variables", len(x), len(m.Vars))
	}
	for j, v := range m.Vars {
		if !within(v.Lower, x[j], v.Upper) {
			return fmt.Errorf("variable %q is outside its bounds", v.Name)
		}
		if v.Integer && !x[j].IsInt() {
			return fmt.Errorf("variable %q is not whole", v.Name)
		}
	}
	p := newExactPoint(x)
	for _, r := range m.Rows {
		if !within(r.Lower, p.value(Expr{Terms: r.Terms}), r.Upper) {
			return fmt.Errorf("row %q does not hold", r.Name)
		}
	}
	for _, s := range m.Sets {
		if !s.Allows(func(j Var) bool { return x[j].Sign() != 0 }) {
			return fmt.Errorf("set %q has nonzero members in conflict", s.Name)
		}
	}
	for _, c := range m.Pairs {
		y, g := p.value(c.Y), p.value(c.G).Sign()
		if !within(c.Lower, y, c.Upper) || (g > 0 && !within(c.Lower, y, c.Lower)) || (g < 0 && !within(c.Upper, y, c.Upper)) {
			return fmt.Errorf("pair %q does not hold", c.Name)
		}
	}
	return nil
}

// Allows reports whether the members for which on is true may be nonzero together.
func (s Set) Allows(on func(Var) bool) bool {
	first := -1
	for k, j := range s.Members {
		switch {
		case !on(j):
		case first < 0:
			first = k
		case k-first >= int(s.Type):
			return false
		}
	}
	return true
}

func within(lower Number, x *big.Rat, upper Number) bool {
	return lower.compare(x) <= 0 && upper.compare(x) >= 0
}

func (n Number) compare(x *big.Rat) int {
	if n.IsInf() {
		return n.Cmp(Number{})
	}
	return n.Rat().Cmp(x)
}

// ExactValue returns e at the point x.
func (e Expr) ExactValue(x []*big.Rat) *big.Rat { return Objective{Expr: e}.ExactValue(x) }

// ExactValue returns the objective at the point x.
func (o Objective) ExactValue(x []*big.Rat) *big.Rat {
	used, terms := make([]*big.Rat, len(x)), make([]Term, len(o.Products))
	for _, t := range o.Terms {
		used[t.Var] = x[t.Var]
	}
	for k, q := range o.Products {
		terms[k].Coef, used[q.X], used[q.Y] = q.Coef, x[q.X], x[q.Y]
	}
	p := newExactPoint(used)
	coefs, scale := WholeCoefs(terms)
	var sum, t big.Int
	for k, q := range o.Products {
		sum.Add(&sum, t.Mul(t.Mul(&coefs[k], &p.top[q.X]), &p.top[q.Y]))
	}
	value := new(big.Rat).SetFrac(&sum, t.Mul(p.bottom, p.bottom))
	return value.Add(value.Quo(value, scale), p.value(o.Expr))
}

// exactPoint has one denominator, so that a sum costs one gcd and not one a term.
type exactPoint struct {
	top    []big.Int
	bottom *big.Int
}

func newExactPoint(x []*big.Rat) exactPoint {
	top, bottom := CommonDenominator(x)
	return exactPoint{top, bottom}
}

func (p exactPoint) value(e Expr) *big.Rat {
	var terms []Term
	for _, t := range e.Terms {
		if p.top[t.Var].Sign() != 0 {
			terms = append(terms, t)
		}
	}
	coefs, scale := WholeCoefs(terms)
	var sum, product big.Int
	for k, t := range terms {
		sum.Add(&sum, product.Mul(&coefs[k], &p.top[t.Var]))
	}
	value := new(big.Rat).SetFrac(&sum, p.bottom)
	return value.Add(value.Quo(value, scale), e.Constant.Rat())
}

// CommonDenominator returns x as numerators over their least common denominator.
// A nil entry counts as 0.
func CommonDenominator(x []*big.Rat) ([]big.Int, *big.Int) {
	bottom, t := big.NewInt(1), new(big.Int)
	for _, r := range x {
		if r != nil && !r.IsInt() && t.Rem(bottom, r.Denom()).Sign() != 0 {
			bottom.Mul(bottom, t.Quo(r.Denom(), t.GCD(nil, nil, t, r.Denom())))
		}
	}
	top := make([]big.Int, len(x))
	for j, r := range x {
		if r != nil && r.Sign() != 0 {
			top[j].Mul(r.Num(), t.Quo(bottom, r.Denom()))
		}
	}
	return top, bottom
}

// WholeCoefs returns the coefficients of the terms times a positive scale that makes
// them all integers, and that scale. It panics on one that [Model.Validate] would refuse as infinite.
func WholeCoefs(terms []Term) ([]big.Int, *big.Rat) {
	// One allocation serves all short coefficients.
	coefs, words := make([]big.Int, len(terms)), make([]big.Word, 2*len(terms))
	exponents, least := make([]int16, len(terms)), 0
	for k, t := range terms {
		digits, exponent, ok := t.Coef.Decimal()
		if !ok {
			return wholeFractions(terms)
		}
		coefs[k].SetBits(words[2*k : 2*k : 2*k+2]).SetInt64(digits)
		exponents[k], least = int16(exponent), min(least, exponent)
	}
	var digits big.Int
	for k := range coefs {
		if e := int(exponents[k]) - least; e > 0 {
			coefs[k].Mul(digits.Set(&coefs[k]), powerOfTen(e))
		}
	}
	return coefs, new(big.Rat).SetInt(powerOfTen(-least))
}

func wholeFractions(terms []Term) ([]big.Int, *big.Rat) {
	values := make([]*big.Rat, len(terms))
	for k, t := range terms {
		if values[k] = t.Coef.Rat(); values[k] == nil {
			panic("sos: a coefficient is " + t.Coef.String())
		}
	}
	coefs, scale := CommonDenominator(values)
	return coefs, new(big.Rat).SetInt(scale)
}
