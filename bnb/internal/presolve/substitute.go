package presolve

import "math"

const (
	// sparseFill is how many entries a substitution may add, at worst, to a sparse model.
	sparseFill = 4
	// denseWork ends dense substitution, whose cost is cubic, after some 50 ms.
	denseWork = 5e7
	// longPivot lets a pivot row have some thousand entries. Judging a longer one for each
	// of its columns would take quadratic time.
	longPivot = 64
)

// admits reports whether the row may be divided by the pivot.
func (r *row) admits(pivot number, quality float64) bool {
	for k := range r.entries {
		if size := r.entries[k].value.Abs(); pivot.Abs() < quality*size || size < leastMultiplier*pivot.Abs() {
			return false
		}
	}
	return true
}

// divisible reports whether the sides of the row stay short if divided by the pivot.
func (r *row) divisible(pivot number) bool {
	return r.lower.Quo(pivot).Short() && r.upper.Quo(pivot).Short()
}

// planSubstitution plans to eliminate column j by the equality of its entry e.
func (p *presolver) planSubstitution(j int32, e entry) bool {
	c := &p.columns[j]
	if !p.rows[e.index].admits(e.value, c.gain/maxGain) || !p.planCosts(j, e) {
		return false
	}
	for _, other := range c.entries {
		if other.index != e.index && !p.planRow(other.index, other.value.Quo(e.value).Neg(), j) {
			return false
		}
	}
	return true
}

// substitute carries out that plan. The bounds of j must follow from what remains.
func (p *presolver) substitute(j int32, e entry) {
	c, r := &p.columns[j], &p.rows[e.index]
	p.trail.begin(j, &column{lower: infinity(-1), upper: infinity(1), integer: c.integer}, 0)
	p.trail.require(r, j)
	for _, t := range r.entries {
		other := &p.columns[t.index]
		other.gain = max(other.gain, c.gain*t.value.Abs()/e.value.Abs())
	}
	p.commit()
	p.dropRow(e.index)
	c.gone = true
}

// aggregate uses an equality of two entries to write one column in terms of the other.
func (p *presolver) aggregate(i int32) bool {
	r := &p.rows[i]
	x, y := r.entries[0], r.entries[1]
	if len(p.columns[x.index].entries) > len(p.columns[y.index].entries) {
		x, y = y, x
	}
	if !p.replaceable(r, x, y) {
		x, y = y, x
		if !p.replaceable(r, x, y) {
			return false
		}
	}
	pivot := entry{index: i, value: x.value}
	if p.planSubstitution(x.index, pivot) && p.transferBounds(i, x, y) && p.handOverSeats(x.index, y.index, i) {
		p.substitute(x.index, pivot)
	}
	return r.gone || r.stale > 0
}

// replaceable reports whether y can stand in for x, given their equality r.
func (p *presolver) replaceable(r *row, x, y entry) bool {
	cx, cy := &p.columns[x.index], &p.columns[y.index]
	switch {
	case cx.quadratic() || cx.fixed() || cy.fixed() || !r.admits(x.value, stablePivot):
		return false
	case cx.integer && (!cy.integer || !y.value.Quo(x.value).Whole() || !r.lower.Quo(x.value).Whole()):
		return false
	case cx.member():
		// A member is zero just when its multiple is, but not when its shift is.
		return r.lower.IsZero() && y.value.Abs() >= stablePivot*x.value.Abs()
	}
	// A member that is the row's slack costs the LP nothing, and would only shift x.
	return !cy.member() || len(cy.entries) > 1
}

// substituteSparsely eliminates the implied-free columns that add next to no entries.
func (p *presolver) substituteSparsely() {
	for j := int32(0); int(j) < len(p.columns) && !p.stopped(); j++ {
		c := &p.columns[j]
		if !c.plain() {
			continue
		}
		if e, ok := p.choosePivot(c, stablePivot, sparseFill, false); ok && p.impliedFree(c) && p.planSubstitution(j, e) {
			p.substitute(j, e)
			p.settle()
		}
	}
}

// substituteDensely eliminates every implied-free column that it can. Such a column
// would never leave the basis, so its row of the tableau would be updated for nothing.
func (p *presolver) substituteDensely() {
	stop := p.work + denseWork
	for _, inequalities := range [2]bool{false, true} {
		for j := range int32(len(p.columns)) {
			c := &p.columns[j]
			if p.stopped() || p.work > stop || !c.plain() || !p.impliedFree(c) {
				continue
			}
			e, ok := p.choosePivot(c, densePivot, math.MaxInt, inequalities)
			if !ok || !p.rows[e.index].divisible(e.value) {
				continue
			}
			if !p.rows[e.index].equality() {
				// Scaled like its row, the slack does not make the row's pivots look small.
				p.addSlack(e.index, zero, e.value.Signed(e.value.Float()))
			}
			if p.planSubstitution(j, e) {
				p.substitute(j, e)
			}
		}
	}
	p.settle()
}

// choosePivot returns the column's stable entry with the least fill (Markowitz 1957).
func (p *presolver) choosePivot(c *column, quality float64, maxFill int, inequalities bool) (pivot entry, ok bool) {
	p.work += entryWork * int64(len(c.entries))
	for k := range c.entries {
		e := &c.entries[k]
		r := &p.rows[e.index]
		if p.onlyShifts(e) {
			return entry{}, false
		}
		fill := (len(r.entries)-2)*(len(c.entries)-2) - 2
		affordable := fill <= maxFill && due(int32(len(c.entries))+r.changes+longPivot, len(r.entries))
		if affordable && (inequalities || r.equality()) && r.admits(e.value, quality) {
			pivot, ok, maxFill = *e, true, fill-1
		}
	}
	return pivot, ok
}

// onlyShifts reports whether the row of a column's entry e ties it to a member that is the
// row's slack, plus a constant. The LP has that row as a bound, and would gain nothing from
// trading the column for the slack, but lose digits: a price of 25 would be 100,000 − 99,975.
func (m *matrix) onlyShifts(e *entry) bool {
	r := &m.rows[e.index]
	if !r.doubleton() || r.lower.IsZero() {
		return false
	}
	other := &m.columns[r.entries[1-e.twin].index]
	return other.member() && len(other.entries) == 1
}

// addSlack makes row i an equality, with the new column (activity − base)/unit.
// It voids pointers to columns.
func (p *presolver) addSlack(i int32, base, unit number) int32 {
	r, direction := &p.rows[i], unit.Float()
	j := p.addColumn(r.side(-direction).Sub(base).Quo(unit), r.side(direction).Sub(base).Quo(unit))
	p.proof.addSlack(i, base, unit)
	p.insert(i, j, unit.Neg())
	r.lower, r.upper = base, base
	return j
}
