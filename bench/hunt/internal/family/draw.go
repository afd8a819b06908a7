package family

import (
	"math"
	"strconv"
)

// allDigits keeps a double as it is, as a script does that prints its data in full.
const allDigits = 17

// round cuts x to the builder's digits.
func (b *builder) round(x float64) float64 {
	rounded, _ := strconv.ParseFloat(strconv.FormatFloat(x, 'e', b.digits-1, 64), 64)
	return rounded
}

// uniform draws a datum from an interval.
func (b *builder) uniform(least, most float64) float64 {
	return b.round(least + (most-least)*b.rand.Float64())
}

// spread draws a positive datum, with each order of magnitude as likely as the next.
func (b *builder) spread(least, most float64) float64 {
	return b.round(least * math.Pow(most/least, b.rand.Float64()))
}

// count draws a whole number, with both ends included.
func (b *builder) count(least, most int) int { return least + b.rand.IntN(most-least+1) }

func (b *builder) chance(p float64) bool { return b.rand.Float64() < p }

func pick[T any](b *builder, choices ...T) T { return choices[b.rand.IntN(len(choices))] }

// lostLoad draws the price of a MWh that is not served.
func (b *builder) lostLoad() float64 { return pick(b, 1e3, 3e3, 1e4, 2.5e4, 1e5) }

// probabilities draws those of n scenarios, of which some are rare.
func (b *builder) probabilities(n int) []float64 {
	p := make([]float64, n)
	p[0] = 1
	for s := 1; s < n; s++ {
		p[s] = b.spread(1e-5, 1/float64(n))
		p[0] -= p[s]
	}
	p[0] = b.round(p[0])
	return p
}
