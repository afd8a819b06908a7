package sos

import (
	"bytes"
	"math"
	"math/big"
	"strconv"
	"sync"
)

// tens has the powers of ten up to exactInteger. A whole number below that, over one of them, has
// at most faithfulDigits digits, and so is the shortest decimal of the float that the division gives.
var tens = [...]float64{1, 1e1, 1e2, 1e3, 1e4, 1e5, 1e6, 1e7, 1e8, 1e9, 1e10, 1e11, 1e12, 1e13, 1e14, 1e15}

// Decimal returns digits·10^exponent exactly, or NaN as [NumberOf] does.
func Decimal(digits int64, exponent int) Number {
	if -len(tens) < exponent && exponent <= 0 && math.Abs(float64(digits)) < exactInteger {
		return Num(float64(digits) / tens[-exponent])
	}
	var buf [48]byte
	text := strconv.AppendInt(append(strconv.AppendInt(buf[:0], digits, 10), 'e'), int64(exponent), 10)
	if n, err := ParseNumber(string(text)); err == nil {
		return n
	}
	if exponent > 0 {
		return Num(math.NaN())
	}
	return NumberOf(new(big.Rat).SetFrac(big.NewInt(digits), powerOfTen(-exponent)))
}

// Decimal returns n as digits·10^exponent, if it is the shortest decimal of a finite float64. That
// is much quicker than [Number.Rat].
func (n Number) Decimal() (digits int64, exponent int, ok bool) {
	if digits, places, ok := n.shortDecimal(); ok {
		return digits, -places, true
	}
	if n.text != nil || !n.finite() {
		return 0, 0, false
	}
	var buf [32]byte
	mantissa, power, _ := bytes.Cut(strconv.AppendFloat(buf[:0], n.f, 'e', -1, 64), []byte("e"))
	exponent, _ = strconv.Atoi(string(power))
	for _, c := range mantissa {
		if c >= '0' && c <= '9' {
			digits, exponent = 10*digits+int64(c-'0'), exponent-1
		}
	}
	if n.f < 0 {
		digits = -digits
	}
	return digits, exponent + 1, true
}

// shortDecimal returns n as digits/tens[places], if it is that short.
func (n Number) shortDecimal() (digits int64, places int, ok bool) {
	for places := 0; n.text == nil && places < len(tens); places++ {
		whole := math.RoundToEven(n.f * tens[places])
		if !(math.Abs(whole) < exactInteger) {
			break
		}
		if whole/tens[places] == n.f {
			return int64(whole), places, true
		}
	}
	return 0, 0, false
}

var smallPowers = sync.OnceValue(func() []*big.Int {
	powers := []*big.Int{big.NewInt(1)}
	for len(powers) < 64 {
		powers = append(powers, new(big.Int).Mul(powers[len(powers)-1], big.NewInt(10)))
	}
	return powers
})

// powerOfTen returns a number that must not be changed.
func powerOfTen(exponent int) *big.Int {
	if small := smallPowers(); exponent < len(small) {
		return small[exponent]
	}
	return new(big.Int).Exp(big.NewInt(10), big.NewInt(int64(exponent)), nil)
}
