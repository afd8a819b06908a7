package rational

import (
	"math"
	"math/big"
)

// Neg returns -x.
func (x Number) Neg() Number {
	switch {
	case x.long == nil:
	case x.long.rat == nil:
		x.long = &long{given: x.long.given.Neg()}
	default:
		x.long = &long{rat: new(big.Rat).Neg(x.long.rat)}
	}
	x.f = 0 - x.f
	return x
}

// Signed returns -x if sign is negative, and otherwise x.
func (x Number) Signed(sign float64) Number {
	if sign < 0 {
		return x.Neg()
	}
	return x
}

// Add returns x + y. They must not be opposite infinities.
func (x Number) Add(y Number) Number {
	scale := max(x.scale, y.scale)
	switch {
	case !x.Finite() || !y.Finite():
		return Number{f: x.f + y.f}
	case y.f == 0:
		return x.WithScale(scale)
	case x.f == 0:
		return y.WithScale(scale)
	}
	sum, ok := addSmall(x, y)
	if !ok {
		sum = OfRat(addLong(x.Rat(), y.Rat()))
	}
	return sum.WithScale(max(scale, sum.scale))
}

func addSmall(x, y Number) (sum Number, ok bool) {
	a, b, xSmall := x.fraction()
	c, d, ySmall := y.fraction()
	if !xSmall || !ySmall {
		return Number{}, false
	}
	if b != d {
		g := gcd(b, d)
		a, c, b = a*(d/g), c*(b/g), b*(d/g)
	}
	if math.Abs(a) >= limit || math.Abs(c) >= limit {
		return Number{}, false
	}
	return small(a+c, b)
}

// Sub returns x - y.
func (x Number) Sub(y Number) Number { return x.Add(y.Neg()) }

// Mul returns x·y. An infinity must not meet a zero.
func (x Number) Mul(y Number) Number {
	if !x.Finite() || !y.Finite() {
		return Number{f: x.f * y.f}
	}
	scale := min(max(x.scale*y.Abs(), y.scale*x.Abs()), math.MaxFloat64)
	switch {
	case x.f == 0 || y.f == 0:
		return Number{scale: scale}
	case x.unit():
		return y.Signed(x.f).WithScale(scale)
	case y.unit():
		return x.Signed(y.f).WithScale(scale)
	}
	product, ok := mulSmall(x, y)
	if !ok {
		product = OfRat(mulLong(x.Rat(), y.Rat()))
	}
	return product.WithScale(scale)
}

func (x Number) unit() bool { return x.Abs() == 1 && x.long == nil }

func mulSmall(x, y Number) (product Number, ok bool) {
	a, b, xSmall := x.fraction()
	c, d, ySmall := y.fraction()
	if !xSmall || !ySmall {
		return Number{}, false
	}
	if product, ok = small(a*c, b*d); ok {
		return product, true
	}
	g, h := gcd(a, d), gcd(c, b)
	return small((a/g)*(c/h), (b/h)*(d/g))
}

// Quo returns x/y for a finite y that is not 0.
func (x Number) Quo(y Number) Number {
	var inverse Number
	if num, den, ok := y.fraction(); ok {
		inverse, _ = small(math.Copysign(den, num), math.Abs(num))
	} else {
		inverse = OfRat(new(big.Rat).Inv(y.Rat()))
	}
	return x.Mul(inverse.WithScale(min(y.scale/y.Abs()/y.Abs(), math.MaxFloat64)))
}

// gcd is Euclid's, for whole numbers under the limit.
func gcd(x, y float64) float64 {
	return float64(gcd64(uint64(math.Abs(x)), uint64(math.Abs(y))))
}

// Round returns the nearest integer at or above x if direction is positive, and
// otherwise at or below it. An infinity stays.
func (x Number) Round(direction float64) Number {
	switch {
	case direction > 0:
		return x.Neg().Round(-1).Neg()
	case x.long == nil:
		return Decimal(math.Floor(x.f))
	}
	r := x.Rat()
	return OfRat(new(big.Rat).SetInt(new(big.Int).Div(r.Num(), r.Denom())))
}
