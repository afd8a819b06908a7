package presolve

import (
	"math"

	"github.com/sosbb/sosbb/bnb/internal/rational"
)

// inference is a bound on a column: an upper one if direction is positive.
type inference struct {
	column    int32
	direction float64
	value     number
	reason
}

// end numbers the bound that b is about.
func (b inference) end() int32 {
	if b.direction > 0 {
		return 2*b.column + 1
	}
	return 2 * b.column
}

// excludesZero reports whether b does so by more than any tolerance.
func (b inference) excludesZero() bool { return clearly(-b.direction*b.value.Float(), b.value.Scale()) }

// reason is why a bound holds: by a row, by the conflict with a rival that is on, or by a
// row once that rival is off.
type reason struct{ row, rival int32 }

const none = -1

// A bound is known if it has been shown or assumed, and byRounding if it rounds one that has.
var known, byRounding = reason{none, none}, reason{none - 1, none}

func byRow(i int32) reason { return reason{i, none} }

// beyond returns how far x lies beyond a bound in the given direction.
func beyond(x, bound number, direction float64) number { return x.Sub(bound).Signed(direction) }

// tighter reports whether x is a tighter bound in the given direction than old.
func tighter(x, old number, direction float64) bool { return direction*float64(x.Cmp(old)) < 0 }

// narrows reports whether b is tighter than its column's bound.
func (m *matrix) narrows(b inference) bool {
	return tighter(b.value, *m.columns[b.column].bound(b.direction), b.direction)
}

// tighten gives a column a bound that its feasible points meet. weight is the column's
// coefficient in the row behind it. Where the exact bound would turn the rounding of data
// into a decision, a weaker one is taken.
func (p *presolver) tighten(b inference, weight float64) {
	c := &p.columns[b.column]
	switch {
	case c.integer:
		b.value = roundInwards(b.value, b.direction, wholeness/max(1, math.Abs(weight)))
	case c.member() && tighter(b.value, zero, b.direction) && forgivable(beyond(zero, b.value, b.direction), weight):
		b.value = zero
	}
	if other := *c.bound(-b.direction); tighter(b.value, other, b.direction) {
		if miss := beyond(other, b.value, b.direction); !forgivable(miss, weight) {
			p.proof.bound(b)
			p.contradict(miss, none)
			return
		}
		b.value = other
	}
	if p.narrows(b) {
		p.proof.bound(b)
		p.setBound(b.column, b.direction, b.value)
	}
}

// roundInwards makes a bound whole, but rounds it outwards if that moves it by slack at most.
func roundInwards(bound number, direction, slack float64) number {
	if bound.Abs() >= vast || bound.Whole() {
		return bound
	}
	if outer := bound.Round(direction); outer.Sub(bound).Abs() <= slack {
		return outer
	}
	return bound.Round(-direction)
}

func (p *presolver) setBound(j int32, direction float64, value number) {
	c := &p.columns[j]
	*c.bound(direction) = value
	p.reductions++
	p.work += entryWork * int64(len(c.entries))
	for k := range c.entries {
		p.touchRow(c.entries[k].index)
	}
	p.columnQueue.push(j)
}

// removeFixed takes a fixed column out of its sets, products and rows, and so out of the
// model, unless one of them refuses.
func (p *presolver) removeFixed(j int32) {
	c := &p.columns[j]
	p.unseat(j)
	p.linearize(j)
	for len(c.entries) > 0 {
		e := c.entries[len(c.entries)-1]
		lower, upper, short := p.sidesWithout(j, e)
		if !short {
			return
		}
		p.moveToSides(j, e, lower, upper)
	}
	if !c.quadratic() {
		p.addOffset(c.cost.Mul(c.lower))
		c.gone = true
		p.reductions++
	}
}

// sidesWithout returns the sides that the row of column j's entry e has without that term:
// they widen by its range.
func (p *presolver) sidesWithout(j int32, e entry) (lower, upper number, short bool) {
	c, a := &p.columns[j], e.value.Neg()
	least := a.Mul(*c.bound(-a.Float()))
	most := least
	if !c.fixed() {
		most = a.Mul(*c.bound(a.Float()))
	}
	p.work += 2 * exactWork
	return p.rows[e.index].shifted(least, most)
}

// moveToSides takes that term out of the row, and gives it those sides.
func (p *presolver) moveToSides(j int32, e entry, lower, upper number) {
	r := &p.rows[e.index]
	p.proof.moveToSides(e.index, j, e.value)
	p.remove(e.index, e.twin)
	if lower.Finite() != r.lower.Finite() || upper.Finite() != r.upper.Finite() {
		p.touchColumns(e.index)
	}
	r.lower, r.upper = lower, upper
}

// addOffset adds to the objective's constant. All reductions feed that one sum, so when it
// grows long it is rounded down, which keeps bounds on the objective valid.
func (p *presolver) addOffset(term number) {
	const digits, maxExponent = 40, 250
	p.offset = p.offset.Add(term)
	if !p.offset.Short() {
		exponent := digits - int(math.Log10(p.offset.Abs()))
		unit := rational.Decimal(math.Pow10(min(max(exponent, -maxExponent), maxExponent)))
		p.offset = p.offset.Mul(unit).Round(-1).Quo(unit)
	}
}
