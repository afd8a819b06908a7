package presolve

import (
	"math"

	"github.com/sosbb/sosbb/bnb/internal/rational"
)

// roundSides rounds the sides of a row of integers with whole coefficients inwards to
// multiples of their greatest common divisor.
func (p *presolver) roundSides(i int32) bool {
	r := &p.rows[i]
	var divisor int64
	for k := range r.entries {
		e := &r.entries[k]
		if !p.columns[e.index].integer || !e.value.Whole() || e.value.Abs() > huge {
			return false
		}
		for rest := int64(e.value.Abs()); rest != 0; {
			divisor, rest = rest, divisor%rest
		}
	}
	step := rational.Decimal(float64(divisor))
	sides := [2]number{r.lower, r.upper}
	for k, direction := range directions {
		if sides[k].Abs() > huge {
			continue
		}
		steps := roundInwards(sides[k].Quo(step), direction, wholeness/step.Float())
		if rounded := steps.Mul(step); !rounded.Equal(sides[k]) {
			p.proof.roundSide(i, direction, step, steps)
			sides[k] = rounded
		}
	}
	switch lower, upper := sides[0], sides[1]; {
	case upper.Less(lower):
		p.contradict(rational.Min(lower.Sub(r.upper), r.lower.Sub(upper)), none)
	case !lower.Equal(r.lower) || !upper.Equal(r.upper):
		p.setSide(i, -1, lower)
		p.setSide(i, 1, upper)
	default:
		return false
	}
	return true
}

// admitSwitches widens a side that keeps a binary from switching only by its last bits, as
// when a program has computed M − capacity in doubles. Beside M the LP would not notice the
// miss, but it would once M has shrunk.
func (p *presolver) admitSwitches(i int32, side float64) bool {
	const leastBigM = 10
	r := &p.rows[i]
	if r.given < leastBigM || r.equality() {
		return false
	}
	g := room(r, side, nil)
	s, ok := p.estimate(g)
	for k := 0; ok && k < len(r.entries); k++ {
		e := &r.entries[k]
		if !p.columns[e.index].binary() || math.Abs(e.value.Abs()-side*s.value) > s.err+lastBits*r.given {
			continue
		}
		left, short := p.exactly(g)
		miss := e.value.Signed(e.value.Float()).Sub(left.Signed(side))
		if short && miss.Float() > 0 && miss.Float() <= lastBits*r.given {
			p.setSide(i, side, r.side(side).Add(miss.Signed(side)))
			return true
		}
	}
	return false
}

// tightenCoefficients shrinks the coefficient of each integer that makes a one-sided
// row redundant as soon as it leaves its worst bound (Savelsbergh 1994). The integer
// points stay the same, and the relaxation gets tighter.
func (p *presolver) tightenCoefficients(i int32) bool {
	r := &p.rows[i]
	side := 1.0
	if r.lower.Finite() {
		side = -1
	}
	g := gap{r, side, side, nil}
	s, ok := p.estimate(g)
	if !ok || r.side(-side).Finite() {
		return false
	}
	var shrunk []int32
	for k := range r.entries {
		e := &r.entries[k]
		if c := &p.columns[e.index]; c.integer && c.size() <= huge && e.value.Abs() > (1+leastGain)*(s.err-side*s.value) {
			shrunk = append(shrunk, int32(k))
		}
	}
	if shrunk == nil {
		return false
	}
	// excess is how far the activity can pass the side.
	excess, ok := p.exactly(g)
	excess = excess.Signed(-side)
	if !ok || excess.Float() < leastCoefficient || !excess.Short() {
		return false
	}
	newSide := *r.side(side)
	for _, k := range shrunk {
		e := &r.entries[k]
		worst := *p.columns[e.index].bound(side * e.value.Float())
		newSide = newSide.Add(excess.Signed(e.value.Float()).Sub(e.value).Mul(worst))
	}
	p.proof.tightenCoefficients(i, side, shrunk, excess, newSide)
	for _, k := range shrunk {
		p.update(i, k, excess.Signed(r.entries[k].value.Float()))
	}
	*r.side(side) = newSide
	p.reductions += int64(len(shrunk))
	return true
}
