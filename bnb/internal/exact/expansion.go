package exact

import (
	"math/big"
	"math/bits"
)

// expansion is the first p-adic digits of a rational vector.
type expansion struct {
	*meter
	// digits has one digit of every entry in each element, the lowest first.
	digits [][]uint64
	// powers has p, p², p⁴ and so on.
	powers []*big.Int
}

func newExpansion(m *meter, p modulus) *expansion {
	return &expansion{meter: m, powers: []*big.Int{new(big.Int).SetUint64(uint64(p))}}
}

// value sets z to the number that some digits of entry j make. It splits them in halves, since
// one long product is far cheaper than a short one for each digit.
func (x *expansion) value(z *big.Int, j int, digits [][]uint64) *big.Int {
	const few = 16
	var t big.Int
	if len(digits) <= few {
		z.SetUint64(0)
		x.spend(callWork * len(digits))
		for k := len(digits) - 1; k >= 0; k-- {
			z.Add(z.Mul(z, x.powers[0]), t.SetUint64(digits[k][j]))
		}
		return z
	}
	level := bits.Len(uint(len(digits)-1)) - 1
	for len(x.powers) <= level {
		last := x.powers[len(x.powers)-1]
		x.powers = append(x.powers, new(big.Int).Mul(last, last))
	}
	x.mul(z, x.value(&t, j, digits[1<<level:]), x.powers[level])
	return z.Add(z, x.value(&t, j, digits[:1<<level]))
}

func (x *expansion) power(digits int) *big.Int {
	return new(big.Int).Exp(x.powers[0], big.NewInt(int64(digits)), nil)
}

// reconstruct finds small fractions with these digits. The denominator of one entry is nearly
// that of all. So few entries need Euclid's algorithm, and for the others half the digits will do,
// with two more to tell whether they have.
func (x *expansion) reconstruct() (Vector, bool) {
	all, half := len(x.digits), min(len(x.digits), len(x.digits)/2+3)
	whole, part := x.power(all), x.power(half)
	v, limit := Vector{make([]big.Int, len(x.digits[0])), big.NewInt(1)}, whole.BitLen()/2-1
	var residue, product, quotient big.Int
	// fits sets top to the entry times the denominator, modulo m, and reports whether that is short.
	fits := func(top *big.Int, j, digits int, m *big.Int) bool {
		x.mul(&product, x.value(&residue, j, x.digits[:digits]), v.Bottom)
		x.pay(&residue, v.Bottom)
		quotient.QuoRem(&product, m, &residue)
		if residue.BitLen() > limit && product.Sub(&residue, m).BitLen() <= limit {
			residue.Set(&product)
		}
		return top.Set(&residue).BitLen() <= limit
	}
	factors := map[int]*big.Int{}
	for j := range v.Top {
		top := &v.Top[j]
		if fits(top, j, half, part) || (half < all && fits(top, j, all, whole)) {
			continue
		}
		factors[j] = x.shorten(top, whole, limit)
		if v.Bottom.Mul(v.Bottom, factors[j]).BitLen() > limit {
			return v, false
		}
	}
	// Each numerator lacks the factors that came after it.
	var later *big.Int
	for j := len(v.Top) - 1; j >= 0; j-- {
		if later != nil {
			x.mul(&v.Top[j], &v.Top[j], later)
		}
		if factor := factors[j]; factor != nil && later != nil {
			x.mul(later, later, factor)
		} else if factor != nil {
			later = factor
		}
	}
	return v, true
}

// shorten multiplies a, modulo m, by the least positive factor that brings it within
// limit bits, and returns that factor (Wang's rational reconstruction).
func (x *expansion) shorten(a, m *big.Int, limit int) *big.Int {
	r0, r1, t0, t1 := new(big.Int).Set(m), new(big.Int).Set(a), new(big.Int), big.NewInt(1)
	q, rest, product := new(big.Int), new(big.Int), new(big.Int)
	for r1.BitLen() > limit {
		x.spend(3 * (callWork + len(m.Bits())))
		q.QuoRem(r0, r1, rest)
		r0, r1, rest = r1, rest, r0
		t0, t1 = t1, t0.Sub(t0, product.Mul(q, t1))
	}
	if a.Set(r1); t1.Sign() < 0 {
		a.Neg(a)
	}
	return t1.Abs(t1)
}
