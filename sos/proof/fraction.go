package proof

import (
	"cmp"
	"math"
	"math/big"
	"math/bits"

	"github.com/sosbb/sosbb/sos"
)

// fraction is an exact rational that allocates nothing while it is short. It never changes once
// it is made. The zero fraction is 0.
type fraction struct {
	// Unless long is set, the value is top/(1 + below), not always in lowest terms. top is never
	// the least int64, so it can be negated.
	top, below int64
	long       *big.Rat
}

var one = fraction{top: 1}

func ratio(top, bottom int64) fraction { return fraction{top: top, below: bottom - 1} }

// mostPlaces is the greatest exponent of ten whose power is an int64.
const mostPlaces = 18

// shortFraction returns top/scale for a positive scale, and else top·10^scale, if that is short.
func shortFraction(top, scale int64) (fraction, bool) {
	if top == math.MinInt64 || scale < -mostPlaces {
		return fraction{}, false
	}
	bottom := max(scale, 1)
	for range -scale {
		bottom *= 10
	}
	return ratio(top, bottom), true
}

// longFraction returns r, which must not change afterwards.
func longFraction(r *big.Rat) fraction {
	switch {
	case r.Num().BitLen() >= 64:
	case r.IsInt():
		return fraction{top: r.Num().Int64()}
	case r.Denom().BitLen() < 64:
		return ratio(r.Num().Int64(), r.Denom().Int64())
	}
	return fraction{long: r}
}

func wholeFraction(z *big.Int) fraction {
	if z.BitLen() < 64 {
		return fraction{top: z.Int64()}
	}
	return fraction{long: new(big.Rat).SetInt(z)}
}

func powerOfTen(exponent int64) *big.Int {
	return new(big.Int).Exp(big.NewInt(10), big.NewInt(exponent), nil)
}

// fractionOf returns a finite number of a model. Most are short decimals.
func fractionOf(n sos.Number) fraction {
	if digits, exponent, ok := n.Decimal(); ok && exponent <= 0 {
		if f, ok := shortFraction(digits, int64(exponent)); ok {
			return f
		}
	}
	return longFraction(n.Rat())
}

func (f fraction) bottom() int64 { return f.below + 1 }

// rat returns the value, which the caller must not change.
func (f fraction) rat() *big.Rat {
	switch {
	case f.long != nil:
		return f.long
	case f.top == 0:
		return new(big.Rat)
	}
	// Once a Rat is set, Denom refers to its denominator. Setting that spares a long division.
	common := gcd(f.top, f.bottom())
	r := new(big.Rat).SetInt64(f.top / common)
	r.Denom().SetInt64(f.bottom() / common)
	return r
}

// bits returns the length of a long fraction, and 0 for a short one.
func (f fraction) bits() int {
	if f.long == nil {
		return 0
	}
	return max(f.long.Num().BitLen(), f.long.Denom().BitLen())
}

func (f fraction) sign() int {
	if f.long != nil {
		return f.long.Sign()
	}
	return cmp.Compare(f.top, 0)
}

func (f fraction) isWhole() bool {
	if f.long != nil {
		return f.long.IsInt()
	}
	return f.top%f.bottom() == 0
}

func (f fraction) neg() fraction {
	if f.long != nil {
		return fraction{long: new(big.Rat).Neg(f.long)}
	}
	return fraction{top: -f.top, below: f.below}
}

// over returns f/g, for a g that is not 0.
func (f fraction) over(g fraction) fraction {
	if g.long != nil {
		return f.times(longFraction(new(big.Rat).Inv(g.long)))
	}
	return f.times(ratio(int64(g.sign())*g.bottom(), max(g.top, -g.top)))
}

func (f fraction) cmp(g fraction) int {
	if f.long == nil && g.long == nil {
		var difference int128 // of the two cross products
		difference.addProduct(f.top, g.bottom())
		difference.addProduct(-g.top, f.bottom())
		return cmp.Or(cmp.Compare(difference.hi, 0), cmp.Compare(difference.lo, 0))
	}
	return f.rat().Cmp(g.rat())
}

func (f fraction) times(g fraction) fraction {
	switch {
	case f == one:
		return g
	case g == one:
		return f
	case f.long == nil && g.long == nil:
		var c checked
		product := ratio(c.mul(f.top, g.top), c.mul(f.bottom(), g.bottom()))
		if !c.overflow {
			return product
		}
		// Cancel crosswise, and try again.
		a, b := gcd(f.top, g.bottom()), gcd(g.top, f.bottom())
		c = checked{}
		product = ratio(c.mul(f.top/a, g.top/b), c.mul(f.bottom()/b, g.bottom()/a))
		if !c.overflow {
			return product
		}
	}
	return longFraction(new(big.Rat).Mul(f.rat(), g.rat()))
}

func (f fraction) plus(g fraction) fraction {
	switch {
	case f.sign() == 0:
		return g
	case g.sign() == 0:
		return f
	case f.long == nil && g.long == nil:
		var c checked
		common := gcd(f.bottom(), g.bottom())
		fScale, gScale := g.bottom()/common, f.bottom()/common
		sum := ratio(c.mul(f.top, fScale)+c.mul(g.top, gScale), c.mul(f.bottom(), fScale))
		if !c.overflow {
			return sum
		}
	}
	return longFraction(new(big.Rat).Add(f.rat(), g.rat()))
}

// checked multiplies, and notes whether some product was 2^62 or more in size. If none was, the
// sum of two of them is an int64 too.
type checked struct{ overflow bool }

func (c *checked) mul(a, b int64) int64 {
	hi, lo := bits.Mul64(uint64(max(a, -a)), uint64(max(b, -b)))
	c.overflow = c.overflow || hi != 0 || lo >= 1<<62
	return a * b
}

// gcd returns the greatest common divisor of a and b, which is not negative.
func gcd(a, b int64) int64 {
	for a = max(a, -a); a != 0; {
		a, b = b%a, a
	}
	return b
}
