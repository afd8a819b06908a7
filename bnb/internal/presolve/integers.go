package presolve

import "math"

// roundSides rounds the sides of a row of integers with whole coefficients inwards to
// multiples of their greatest common divisor.
func (p *presolver) roundSides(i int32) bool {
	r := &p.rows[i]
	var divisor int64
	for _, e := range r.entries {
		size := math.Abs(e.value)
		if !p.columns[e.index].integer || size != math.Trunc(size) || size > huge {
			return false
		}
		for rest := int64(size); rest != 0; {
			divisor, rest = rest, divisor%rest
		}
	}
	step, slack := float64(divisor), noise(r.size)+wholeness
	lower, upper := step*math.Ceil((r.lower-slack)/step), step*math.Floor((r.upper+slack)/step)
	if lower > upper {
		p.tolerable(min(lower-r.upper, r.lower-upper), noise(r.size), lower)
		return true
	}
	// Beyond huge, the division above is too inexact to come to rest.
	if (lower == r.lower || math.Abs(lower) > huge) && (upper == r.upper || math.Abs(upper) > huge) {
		return false
	}
	p.setSides(i, lower, upper)
	return true
}

// tightenCoefficients shrinks the coefficient of each integer that makes a one-sided
// row redundant as soon as it leaves its worst bound (Savelsbergh 1994). The integer
// points stay the same, and the relaxation gets tighter.
func (p *presolver) tightenCoefficients(i int32) bool {
	// A smaller gain is not worth the digits, and a smaller coefficient is unsafe.
	const leastGain, leastReach = 1e-3, 1e-4
	r := &p.rows[i]
	direction, worst := 1.0, r.most
	if finite(r.lower) {
		direction, worst = -1, r.least
	}
	if finite(r.side(-direction)) || worst.infinite > 0 {
		return false
	}
	reach := direction * (worst.sum - r.side(direction))
	if reach < leastReach*max(1, r.blur(&worst)/negligible) {
		return false
	}
	if whole(reach) {
		reach = math.Round(reach)
	} else if worst.size+r.size > 100*reach {
		return false // reach is a rounded difference of large numbers
	}
	before := p.reductions
	for k, e := range r.entries {
		if c := &p.columns[e.index]; c.integer && math.Abs(e.value) > reach*(1+leastGain) {
			value := math.Copysign(reach, e.value)
			term := (e.value - value) * c.bound(direction*e.value)
			p.shift(i, term, worst.size)
			p.update(i, int32(k), value)
			p.reductions++
		}
	}
	return p.reductions > before
}
