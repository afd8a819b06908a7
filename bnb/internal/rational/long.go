package rational

import (
	"math/big"
	"math/bits"
)

// The operations of big.Rat end in one greatest common divisor of two long numbers, which
// is most of their cost. These take out common factors beforehand, where one of the two
// numbers usually fits a word (Knuth, TAOCP 4.5.1).

func addLong(x, y *big.Rat) *big.Rat {
	sum := new(big.Rat).SetInt64(0)
	num, den := sum.Num(), sum.Denom()
	shared := commonFactor(x.Denom(), y.Denom())
	xOnly, yOnly := over(x.Denom(), shared), over(y.Denom(), shared)
	num.Add(num.Mul(x.Num(), yOnly), den.Mul(y.Num(), xOnly))
	if num.Sign() == 0 {
		return sum.SetInt64(0)
	}
	if cancelled := commonFactor(num, shared); cancelled.BitLen() > 1 {
		num.Quo(num, cancelled)
		den.Mul(xOnly, over(y.Denom(), cancelled))
	} else {
		den.Mul(xOnly, y.Denom())
	}
	return sum
}

func mulLong(x, y *big.Rat) *big.Rat {
	product := new(big.Rat).SetInt64(0)
	g, h := commonFactor(x.Num(), y.Denom()), commonFactor(y.Num(), x.Denom())
	product.Num().Mul(over(x.Num(), g), over(y.Num(), h))
	product.Denom().Mul(over(x.Denom(), h), over(y.Denom(), g))
	return product
}

var bigOne = big.NewInt(1)

// commonFactor returns the greatest common divisor of x and a positive y, not to be changed.
func commonFactor(x, y *big.Int) *big.Int {
	if len(x.Bits()) == 1 {
		x, y = y, x
	}
	if len(y.Bits()) != 1 {
		return new(big.Int).GCD(nil, nil, x, y)
	}
	word, rest, words := uint(y.Bits()[0]), uint(0), x.Bits()
	for k := len(words) - 1; k >= 0; k-- {
		_, rest = bits.Div(rest, uint(words[k]), word)
	}
	if g := gcd64(uint64(word), uint64(rest)); g > 1 {
		return new(big.Int).SetUint64(g)
	}
	return bigOne
}

// over returns x divided by one of its factors, not to be changed.
func over(x, factor *big.Int) *big.Int {
	if factor.BitLen() == 1 {
		return x
	}
	return new(big.Int).Quo(x, factor)
}

func gcd64(a, b uint64) uint64 {
	for b != 0 {
		a, b = b, a%b
	}
	return a
}
