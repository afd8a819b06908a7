package presolve

import (
	"math"

	"github.com/sosbb/sosbb/bnb/internal/rational"
)

// extreme is the least or greatest activity of a row. Most questions about it are settled
// by a floating-point sum and a bound on its error, and only ties by the exact sum.
type extreme struct {
	// sum and scale are over the finite terms, and infinite counts the others.
	sum, scale float64
	infinite   int32
	summed     bool
	// exact is the exact sum once summed is set, unless it is not short.
	exact number
}

// epsilon is twice the relative error of an operation. That rule fails near underflow, so no
// number is taken to be smaller than tiny when its error is bounded.
const epsilon, tiny = 0x1p-52, 1e-150

func termScale(coefficient float64, bound *number) float64 {
	return (math.Abs(coefficient) + tiny) * (bound.Scale() + tiny)
}

func (x *extreme) add(coefficient float64, bound *number) {
	if term := coefficient * bound.Float(); math.Abs(term) < vast {
		x.sum += term
		x.scale += termScale(coefficient, bound)
	} else {
		x.infinite++
	}
}

// extreme returns the greatest activity for a positive direction, and otherwise the least.
func (r *row) extreme(direction float64) *extreme {
	if direction > 0 {
		return &r.most
	}
	return &r.least
}

// measure sums the activity of r afresh. All else in this file needs a row that has not
// changed since.
func (m *matrix) measure(r *row) {
	r.least, r.most, r.stale = extreme{}, extreme{}, 0
	for k := range r.entries {
		e := &r.entries[k]
		c, a := &m.columns[e.index], e.value.Float()
		r.least.add(a, c.bound(-a))
		r.most.add(a, c.bound(a))
		m.work += entryWork
		if r.least.infinite > 1 && r.most.infinite > 1 {
			return
		}
	}
}

// gap names a difference: one side of a row, less its activity at one extreme.
type gap struct {
	row *row
	// side and extreme are directions.
	side, extreme float64
	// without is an entry whose term is left out, or nil.
	without *entry
}

// room is the gap that the given side leaves to the term of e, or to the whole row.
func room(r *row, side float64, e *entry) gap { return gap{r, side, -side, e} }

// estimate is within err of a number that comes from data of the given scale.
type estimate struct{ value, err, scale float64 }

// estimate returns the gap in floating point, if it is finite.
func (m *matrix) estimate(g gap) (s estimate, ok bool) {
	x, side := g.row.extreme(g.extreme), g.row.side(g.side)
	rest, infinite := x.sum, x.infinite
	if e := g.without; e != nil {
		a := e.value.Float()
		if term := a * m.columns[e.index].bound(g.extreme*a).Float(); math.Abs(term) < vast {
			rest -= term
		} else {
			infinite--
		}
	}
	// A sum of n products errs by under (n+2)·2⁻⁵³ of their sizes (Higham 2002, §3.1). The
	// rest of the allowance is for a few more operations by the caller.
	const spare = 8
	scale := x.scale + side.Scale()
	err := float64(len(g.row.entries)+spare) * epsilon * scale
	return estimate{side.Float() - rest, err, scale}, infinite == 0 && side.Finite()
}

// exactly returns a finite gap, unless the sum is too long.
func (m *matrix) exactly(g gap) (value number, ok bool) {
	x := g.row.extreme(g.extreme)
	if !x.summed {
		x.summed = true
		for k := 0; k < len(g.row.entries) && x.exact.Short(); k++ {
			x.exact = x.exact.Add(m.finiteTerm(&g.row.entries[k], g.extreme))
			m.work += exactWork
		}
	}
	value = g.row.side(g.side).Sub(x.exact)
	if g.without != nil {
		value = value.Add(m.finiteTerm(g.without, g.extreme))
	}
	return value, x.exact.Short()
}

// finiteTerm returns the extreme of the term of e, or 0 if that counts as infinite.
func (m *matrix) finiteTerm(e *entry, direction float64) number {
	bound := m.columns[e.index].bound(direction * e.value.Float())
	if e.value.Abs()*bound.Abs() >= vast {
		return zero
	}
	return e.value.Mul(*bound)
}

// redundant reports whether the bounds keep r within the given side.
func (m *matrix) redundant(r *row, side float64) bool {
	g := gap{r, side, side, nil}
	s, ok := m.estimate(g)
	if !ok || math.Abs(s.value) > s.err {
		return ok && side*s.value > 0
	}
	value, ok := m.exactly(g)
	return ok && side*value.Float() >= 0
}

// enforces reports whether the row of c's entry e implies the bound of c in a direction.
func (m *matrix) enforces(c *column, e *entry, direction float64) bool {
	r, bound := &m.rows[e.index], c.bound(direction)
	if !bound.Finite() {
		return true
	}
	if r.stale > 0 && due(r.stale, len(r.entries)) {
		m.measure(r)
	}
	m.work += entryWork
	g := room(r, direction*signOf(e.value), &r.entries[e.twin])
	s, ok := m.estimate(g)
	if r.stale > 0 || !ok {
		return false
	}
	a := e.value.Float()
	if spare := a*bound.Float() - s.value; math.Abs(spare) > s.err+2*epsilon*termScale(a, bound) {
		return g.side*spare > 0
	}
	value, ok := m.exactly(g)
	return ok && g.side*float64(e.value.Mul(*bound).Cmp(value)) >= 0
}

// impliedFree reports whether the rows make both bounds of the column redundant.
func (m *matrix) impliedFree(c *column) bool {
	for _, direction := range directions {
		implied := !c.bound(direction).Finite()
		for k := 0; k < len(c.entries) && !implied; k++ {
			implied = m.enforces(c, &c.entries[k], direction)
		}
		if !implied {
			return false
		}
	}
	return true
}

// infer appends the bounds that row i implies (Savelsbergh 1994) and that are news: they
// move an integer, switch a member on, or, if narrow is set, clearly narrow any column.
func (m *matrix) infer(found []inference, i int32, narrow bool) []inference {
	r := &m.rows[i]
	for _, side := range directions {
		if !r.side(side).Finite() || r.extreme(-side).infinite > 1 {
			continue
		}
		m.work += entryWork * int64(len(r.entries))
		for k := range r.entries {
			e := &r.entries[k]
			c := &m.columns[e.index]
			if narrow || c.integer || c.member() {
				if value, ok := m.impliedBound(room(r, side, e), narrow); ok {
					found = append(found, inference{e.index, side * signOf(e.value), value, byRow(i)})
				}
			}
		}
	}
	return found
}

// impliedBound returns the bound that the room g puts on its column, if that is news.
func (m *matrix) impliedBound(g gap, narrow bool) (bound number, ok bool) {
	s, ok := m.estimate(g)
	c, a := &m.columns[g.without.index], g.without.value
	// From here on the column is turned so that the new bound is an upper one.
	direction := g.side * signOf(a)
	lower, upper := direction*c.bound(-direction).Float(), direction*c.bound(direction).Float()
	if !ok || a.Abs() < tiny || g.side*s.value >= upper*a.Abs() {
		return zero, false
	}
	limit, err, scale := g.side*s.value/a.Abs(), s.err/a.Abs()+tiny, s.scale/a.Abs()
	if math.Abs(limit)+err > huge {
		return zero, false
	}
	if c.integer {
		limit = math.Floor(limit + err + wholeness/max(1, a.Abs()))
		return rational.Decimal(direction*limit + 0), limit < upper
	}
	switchesOn := c.member() && upper >= 0 && clearly(-limit, scale)
	if !switchesOn && (!narrow || !worthwhile(lower, limit, upper)) {
		return zero, false
	}
	// A short number within the error is likely to be the bound itself, and may meet others.
	above, below := shortened(limit+err), shortened(limit-err)
	if above != below {
		value, ok := m.exactly(g)
		if ok && !a.Signed(a.Float()).Mul(rational.Decimal(below)).Less(value.Signed(g.side)) {
			above = below
		}
	}
	if width := above - lower; above >= upper || (width > 0 && width < leastRange) {
		return zero, false
	}
	return rational.Decimal(direction*above + 0).WithScale(max(scale, math.Abs(above))), true
}

// worthwhile reports whether to lower the upper end of a range to limit.
func worthwhile(lower, limit, upper float64) bool {
	if width := upper - lower; width < inf {
		return upper-limit > progress*max(width, progress)
	}
	return upper-limit > progress*max(1, math.Abs(limit))
}

// shortened rounds an upper bound up to a short decimal.
func shortened(upper float64) float64 {
	unit := math.Pow10(boundDigits - 1)
	for size := math.Abs(upper); size >= 10 && unit > 1; size /= 10 {
		unit /= 10
	}
	return math.Ceil(upper*unit) / unit
}
