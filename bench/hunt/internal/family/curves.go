package family

import (
	"math"

	"github.com/sosbb/sosbb/sos"
)

// curve adds a point (x, f(x)) of the piecewise linear function with these breakpoints.
func (b *builder) curve(breaks []float64, f func(float64) float64) (x, y sos.Expr) {
	weights := b.variables("w", len(breaks), 0, pick(b, 1, inf))
	b.equal(total(weights), 1)
	b.set(sos.SOS2, weights...)
	values := make([]float64, len(breaks))
	for k, at := range breaks {
		values[k] = b.round(f(at))
	}
	return sos.Dot(breaks, weights), sos.Dot(values, weights)
}

// breaks divides an interval evenly.
func (b *builder) breaks(from, to float64, pieces int) []float64 {
	points := make([]float64, pieces+1)
	for k := range points {
		points[k] = b.round(from + (to-from)*float64(k)/float64(pieces))
	}
	return points
}

// discounts buys from suppliers whose prices fall with the volume.
func discounts(b *builder) {
	var supply, sulphur sos.Expr
	var offered float64
	typical := b.spread(10, 1e6)
	for range 2 + b.size/8 {
		most, price, power := b.spread(typical/5, 5*typical), b.spread(50, 1e3), b.uniform(0.5, 0.95)
		bought, cost := b.curve(b.breaks(0, most, b.count(2, 6)), func(x float64) float64 {
			return price * most * math.Pow(x/most, power)
		})
		supply, sulphur = sos.Sum(supply, bought), sos.Sum(sulphur, times(b.spread(1e-5, 1e-2), bought))
		offered += most
		b.add(cost)
	}
	demand := b.uniform(0.1*offered, 0.8*offered)
	b.equal(supply, demand)
	b.atMost(sulphur, b.round(3e-3*demand))
}

// hydro runs a reservoir, in cubic metres, through a turbine with an S-shaped curve.
func hydro(b *builder) {
	flow, head := b.spread(10, 2000), b.spread(20, 800)
	volume := b.round(flow * 3600 * b.spread(2, 1000))
	stored := sos.Const(volume / 2)
	b.Objective.Maximize = true
	for range 2 + b.size/8 {
		released, power := b.curve(b.breaks(0, flow, b.count(3, 5)), func(q float64) float64 {
			return 0.009 * head * flow * math.Pow(math.Sin(q/flow*math.Pi/2), 2)
		})
		level, spilled := b.variable("v", 0, volume), b.positive("spill")
		b.equal(sos.Sum(level.Expr().Minus(stored), times(3600, released.Plus(1, spilled))), b.round(3600*flow*b.uniform(0.1, 0.7)))
		b.add(times(b.uniform(-10, 200), power))
		stored = level.Expr()
	}
	b.atLeast(stored, volume/2)
}

// pipeline moves gas around a ring, with squared pressures in bar² that fall as flow·|flow|.
// The pressures may not suffice.
func pipeline(b *builder) {
	nodes, typical := 3+b.size/20, b.spread(1, 5e3)
	pressures := b.variables("p", nodes, 900, 6400)
	surplus := make([]sos.Expr, nodes)
	for from := range nodes {
		to, resistance := (from+1)%nodes, b.spread(300, 2e4)/typical/typical
		flow, drop := b.curve(b.breaks(-2*typical, 2*typical, 2*b.count(1, 3)), func(f float64) float64 {
			return resistance * f * math.Abs(f)
		})
		b.equal(drop.Plus(-1, pressures[from]).Plus(1, pressures[to]), 0)
		surplus[from], surplus[to] = surplus[from].Minus(flow), sos.Sum(surplus[to], flow)
	}
	for node, e := range surplus {
		if node == 0 || b.chance(0.4) {
			supply := b.variable("s", 0, b.spread(2*typical, 8*typical))
			e = e.Plus(1, supply)
			b.add(supply.Times(b.spread(1e3, 1e5)))
		}
		b.equal(e, b.spread(typical/10, typical))
	}
}
