package text

import (
	"math"
	"regexp"
	"strings"

	"github.com/sosbb/sosbb/sos"
)

// MaxNumber is the most characters in a number of a model. The full expansion of a
// float64 has under 1100.
const MaxNumber = 2000

// exactDigits is how many decimal digits always survive a float64.
const exactDigits = 15

var (
	withComma = regexp.MustCompile(`^[-+]?[\d.]*,[\d,.]+([eE][-+]?\d+)?$`)
	grouped   = regexp.MustCompile(`^[-+]?\d{1,3}([_' ]\d{3})+([.,]\d*)?$`)
	scaled    = regexp.MustCompile(`^[-+]?(\d+\.?\d*|\.\d+)[eE][-+]?\d+$`)
)

// Number reads word, which stands at an offset, exactly: a decimal, with E or Fortran's D
// before an exponent, a fraction, or an infinity by name.
func (s *Source) Number(at int, word string) (sos.Number, error) {
	if n, ok := shortDecimal(word); ok {
		return n, nil
	}
	if len(word) > MaxNumber {
		return sos.Number{}, s.Limitf(at, "the number is longer than %d characters", MaxNumber)
	}
	if n, ok := ParseNumber(word); ok {
		return n, nil
	}
	return sos.Number{}, s.NotANumber(at, word)
}

// NotANumber says why word, which stands at an offset, is not a number.
func (s *Source) NotANumber(at int, word string) *Error {
	switch {
	case IsNaN(word):
		return s.Errorf(at, "the value is NaN (not a number)").WithFix("look for missing data or 0/0 in the program that wrote the file")
	case withComma.MatchString(word):
		return s.Errorf(at, "the comma in %s may be a decimal comma or a thousands separator", Quote(word)).
			WithFix("write a decimal point and no separators, as in 1234.5")
	case grouped.MatchString(word):
		return s.Errorf(at, "%s has thousands separators", Quote(word)).WithFix("write the number without them")
	case scaled.MatchString(word):
		return s.Limitf(at, "%s is out of range: the exponent must lie between -308 and 308", Quote(word)).
			WithFix("rescale it, or write 0 or inf")
	}
	return s.Errorf(at, "%s is not a number", Quote(word))
}

// IsNaN reports whether word is a spelling of "not a number".
func IsNaN(word string) bool {
	word = strings.TrimLeft(word, "+-")
	return strings.EqualFold(word, "nan") || strings.EqualFold(word, "nan(ind)") || strings.EqualFold(word, "1.#QNAN")
}

// IsInfinity reports whether word, without a sign, is a spelling of infinity.
func IsInfinity(word string) bool {
	return strings.EqualFold(word, "inf") || strings.EqualFold(word, "infinity") || word == "∞"
}

// ParseNumber is Source.Number for a word that may well be something else.
func ParseNumber(word string) (sos.Number, bool) {
	if n, ok := shortDecimal(word); ok {
		return n, true
	}
	if n, err := sos.ParseNumber(word); err == nil {
		return n, true
	}
	sign, bare := cutSign(word)
	// The largest float64 rounds up, out of range, when it is printed with few digits.
	if IsInfinity(bare) || scaled.MatchString(word) && strings.HasSuffix(strings.ToLower(word), "e+308") {
		return sos.Num(sign * math.Inf(1)), true
	}
	if d := strings.IndexAny(word, "dD"); d > 0 {
		n, err := sos.ParseNumber(word[:d] + "e" + word[d+1:])
		return n, err == nil
	}
	return sos.Number{}, false
}

func cutSign(word string) (sign float64, bare string) {
	if bare, negative := strings.CutPrefix(word, "-"); negative {
		return -1, bare
	}
	return 1, strings.TrimPrefix(word, "+")
}

// shortDecimal is Clinger's fast path: a whole number and a power of ten that are both
// exact give the nearest float in one division.
func shortDecimal(word string) (sos.Number, bool) {
	sign, bare := cutSign(word)
	if len(bare) > exactDigits+1 {
		return sos.Number{}, false
	}
	digits, decimals, point := 0, 0, false
	var mantissa int64
	for i := range len(bare) {
		switch c := bare[i]; {
		case c-'0' <= 9:
			mantissa = 10*mantissa + int64(c-'0')
			digits++
		case c == '.' && !point:
			point, decimals = true, len(bare)-i-1
		default:
			return sos.Number{}, false
		}
	}
	if digits == 0 || digits > exactDigits {
		return sos.Number{}, false
	}
	return sos.Decimal(int64(sign)*mantissa, -decimals), true
}
