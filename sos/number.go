package sos

import (
	"bytes"
	"errors"
	"fmt"
	"math"
	"math/big"
	"strconv"
	"strings"
)

// Number is an exact rational that costs little more than its nearest float64.
// A float stands for the shortest decimal that rounds to it, so 0.1 is 1/10;
// only a value that this rule would change keeps its text. The zero Number is 0.
// Compare Numbers with Cmp, not ==.
type Number struct {
	f    float64
	text *string
}

const (
	// faithfulDigits is how many decimal digits always survive a normal float64.
	faithfulDigits = 15
	// exactInteger bounds the integers whose shortest decimal is themselves.
	exactInteger = 1e15
	// maxNumberLength admits the full expansion of any float64 (767 digits), and
	// fractions from exact solutions, while keeping big-number work small.
	maxNumberLength = 1 << 16
	smallestNormal  = 0x1p-1022
)

// Num returns the shortest decimal that rounds to f, or an infinity.
func Num(f float64) Number { return Number{f: f} }

// NumberOf returns r exactly. Beyond the range of a float64 it returns NaN, which no valid
// model holds, since an infinity would pass for a missing bound. So do Add, Sub and Mul.
func NumberOf(r *big.Rat) Number {
	f, _ := r.Float64()
	if math.IsInf(f, 0) {
		return Num(math.NaN())
	}
	digits, isDecimal := r.FloatPrec()
	if isDecimal && Num(f).Rat().Cmp(r) == 0 {
		return Num(f)
	}
	text := r.RatString()
	if isDecimal {
		text = r.FloatString(digits)
	}
	return Number{f, &text}
}

// ParseNumber reads a finite decimal, such as -1.5e3, or a fraction, such as 2/9.
// It refuses a magnitude that a float64 would turn into infinity or zero.
func ParseNumber(s string) (Number, error) {
	if len(s) > maxNumberLength {
		return Number{}, fmt.Errorf("a number is longer than %d characters", maxNumberLength)
	}
	digits, plain := significantDigits(s)
	if !plain {
		return parseFraction(s)
	}
	f, err := strconv.ParseFloat(s, 64)
	switch {
	case errors.Is(err, strconv.ErrSyntax):
		return Number{}, fmt.Errorf("%q is not a number", s)
	case err != nil || (f == 0 && digits > 0):
		return Number{}, fmt.Errorf("%q is out of range (1e-308 to 1e308)", s)
	case digits == 0:
		return Number{}, nil
	case digits <= faithfulDigits && math.Abs(f) >= smallestNormal:
		return Num(f), nil
	}
	// Two decimals that round to one float, and have the same digits, are equal.
	var shortest, buf1, buf2 [32]byte
	if bytes.Equal(mantissa(buf1[:0], strconv.AppendFloat(shortest[:0], f, 'e', -1, 64)), mantissa(buf2[:0], s)) {
		return Num(f), nil
	}
	text := strings.Clone(strings.TrimPrefix(s, "+"))
	return Number{f, &text}, nil
}

// significantDigits counts the mantissa's digits from its first nonzero one to its
// last. plain is false if s holds anything that a decimal does not.
func significantDigits(s string) (digits int, plain bool) {
	seen, exponent := 0, false
	for i := range len(s) {
		switch c := s[i]; {
		case c >= '0' && c <= '9':
			if exponent || (c == '0' && seen == 0) {
				continue
			}
			if seen++; c != '0' {
				digits = seen
			}
		case c == 'e' || c == 'E':
			exponent = true
		case c != '.' && c != '+' && c != '-':
			return 0, false
		}
	}
	return digits, true
}

// mantissa appends a decimal's digits, from its first nonzero one to its last.
func mantissa[T string | []byte](digits []byte, s T) []byte {
	for i := 0; i < len(s) && s[i] != 'e' && s[i] != 'E'; i++ {
		if s[i] >= '0' && s[i] <= '9' {
			digits = append(digits, s[i])
		}
	}
	return bytes.Trim(digits, "0")
}

func parseFraction(s string) (Number, error) {
	top, bottom, _ := strings.Cut(s, "/")
	p, okP := new(big.Int).SetString(top, 10)
	q, okQ := new(big.Int).SetString(bottom, 10)
	if !okP || !okQ || q.Sign() <= 0 {
		return Number{}, fmt.Errorf("%q is not a number", s)
	}
	n := NumberOf(new(big.Rat).SetFrac(p, q))
	if !n.finite() || (n.f == 0 && p.Sign() != 0) {
		return Number{}, fmt.Errorf("%q is out of range (1e-308 to 1e308)", s)
	}
	return n, nil
}

// Float returns the nearest float64.
func (n Number) Float() float64 { return n.f }

// IsInf reports whether n is an infinity of either sign.
func (n Number) IsInf() bool { return math.IsInf(n.f, 0) }

// IsZero reports whether n is exactly 0.
func (n Number) IsZero() bool { return n.f == 0 && n.text == nil }

func (n Number) finite() bool { return !n.IsInf() && !math.IsNaN(n.f) }

func (n Number) smallInteger() bool {
	return n.text == nil && n.f == math.Trunc(n.f) && math.Abs(n.f) < exactInteger
}

// Rat returns the exact value as a new big.Rat, or nil if n is not finite.
func (n Number) Rat() *big.Rat {
	if n.smallInteger() {
		return new(big.Rat).SetInt64(int64(n.f))
	}
	if digits, places, ok := n.shortDecimal(); ok {
		return big.NewRat(digits, int64(tens[places]))
	}
	r, _ := new(big.Rat).SetString(n.String())
	return r
}

// String returns the exact value: a decimal if it has one, otherwise a fraction.
func (n Number) String() string {
	switch {
	case n.text != nil:
		return *n.text
	case n.smallInteger():
		return strconv.FormatInt(int64(n.f), 10)
	}
	return strconv.FormatFloat(n.f, 'g', -1, 64)
}

// Cmp returns -1, 0 or 1 as n is less than, equal to or greater than o.
func (n Number) Cmp(o Number) int {
	switch {
	case n.f < o.f:
		return -1
	case n.f > o.f:
		return 1
	case n.text == o.text || !n.finite() || !o.finite():
		return 0
	}
	return n.Rat().Cmp(o.Rat())
}

// Neg returns -n.
func (n Number) Neg() Number {
	if n.text == nil {
		return Num(0 - n.f)
	}
	text, negative := strings.CutPrefix(*n.text, "-")
	if !negative {
		text = "-" + text
	}
	return Number{-n.f, &text}
}

// Add returns n + o exactly.
func (n Number) Add(o Number) Number {
	sum := Num(n.f + o.f)
	switch {
	case o.IsZero():
		return n
	case n.IsZero():
		return o
	case !n.finite() || !o.finite() || (n.smallInteger() && o.smallInteger() && sum.smallInteger()):
		return sum
	}
	r := n.Rat()
	return NumberOf(r.Add(r, o.Rat()))
}

// Sub returns n - o exactly.
func (n Number) Sub(o Number) Number { return n.Add(o.Neg()) }

// Mul returns n * o exactly.
func (n Number) Mul(o Number) Number {
	product := Num(n.f*o.f + 0)
	switch {
	case o == Num(1):
		return n
	case n == Num(1):
		return o
	case o == Num(-1):
		return n.Neg()
	case n == Num(-1):
		return o.Neg()
	case !n.finite() || !o.finite() || (n.smallInteger() && o.smallInteger() && product.smallInteger()):
		return product
	}
	r := n.Rat()
	return NumberOf(r.Mul(r, o.Rat()))
}
