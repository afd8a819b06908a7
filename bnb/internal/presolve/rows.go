package presolve

import "math"

// Rows may narrow one column only so often, since two of them can do so without end.
// Equalities of two entries have their own count, which aggregation needs.
const maxTightenings, maxTransfers = 12, 24

// reduceRow applies the rules that look at one row.
func (p *presolver) reduceRow(i int32) {
	r := &p.rows[i]
	if r.gone {
		return
	}
	r.changes = 0
	if len(r.entries) == 1 {
		p.rowToBound(i)
		return
	}
	p.measure(r)
	if p.force(i, 1) || p.force(i, -1) || p.dropRedundantSides(i) {
		return
	}
	if r.doubleton() && p.aggregate(i) {
		return
	}
	if p.roundSides(i) || p.admitSwitches(i, -1) || p.admitSwitches(i, 1) || p.tightenCoefficients(i) {
		return
	}
	p.tightenColumns(i)
	if r.doubleton() {
		// The LP will have this row as bounds in any case.
		p.transferBounds(i, r.entries[0], r.entries[1])
		p.transferBounds(i, r.entries[1], r.entries[0])
	}
}

func (p *presolver) dropRow(i int32) {
	r := &p.rows[i]
	for len(r.entries) > 0 {
		p.remove(i, int32(len(r.entries)-1))
	}
	r.gone = true
	p.reductions++
}

func (p *presolver) setSide(i int32, direction float64, value number) {
	*p.rows[i].side(direction) = value
	p.reductions++
	p.touchRow(i)
	p.touchColumns(i)
}

func (p *presolver) rowToBound(i int32) {
	r := &p.rows[i]
	e := r.entries[0]
	for _, side := range directions {
		bound := r.side(side).Quo(e.value)
		if !bound.Short() || (p.columns[e.index].integer && bound.Finite() && bound.Abs() >= vast) {
			return
		}
		p.tighten(inference{e.index, side * signOf(e.value), bound, byRow(i)}, e.value.Float())
	}
	p.dropRow(i)
}

// force handles a row that leaves no room on the given side: all its columns are at the
// bounds that favour that side, or the model is infeasible.
func (p *presolver) force(i int32, side float64) bool {
	r := &p.rows[i]
	g := room(r, side, nil)
	if s, ok := p.estimate(g); !ok || side*s.value > s.err {
		return false
	}
	left, ok := p.exactly(g)
	miss := left.Signed(-side)
	if !ok || miss.Float() < 0 {
		return false
	}
	if !forgivable(miss, 1) {
		p.contradict(miss, i)
		return true
	}
	for _, e := range r.entries {
		direction := side * signOf(e.value)
		p.tighten(inference{e.index, direction, *p.columns[e.index].bound(-direction), byRow(i)}, e.value.Float())
	}
	p.dropRow(i)
	return true
}

// dropRedundantSides drops the row if it cannot bind. A single side that cannot bind goes
// too, unless the row is an equality: that frees columns for the dual rules.
func (p *presolver) dropRedundantSides(i int32) bool {
	r := &p.rows[i]
	lower, upper := p.redundant(r, -1), p.redundant(r, 1)
	switch {
	case (lower || !r.lower.Finite()) && (upper || !r.upper.Finite()):
		p.dropRow(i)
	case r.equality():
		return false
	case lower:
		p.setSide(i, -1, infinity(-1))
	case upper:
		p.setSide(i, 1, infinity(1))
	}
	return r.gone || lower || upper
}

// tightenColumns acts on the bounds that row i implies, where they decide something.
func (p *presolver) tightenColumns(i int32) {
	narrow := p.tightenAll && !p.rows[i].doubleton() // for which transferBounds does better
	p.found = p.infer(p.found[:0], i, narrow)
	for _, b := range p.found {
		c := &p.columns[b.column]
		if c.member() && b.excludesZero() {
			p.proof.bound(b)
			p.switchOn(b.column)
			b.reason = known
		}
		if (c.integer || narrow) && c.tightenings < maxTightenings {
			c.tightenings++
			p.tighten(b, 1)
		}
	}
}

// transferBounds gives the column of entry y the bounds that x puts on it through their
// equality i. It reports whether the bounds of x then follow from those of y.
func (p *presolver) transferBounds(i int32, x, y entry) (complete bool) {
	c := &p.columns[y.index]
	complete = true
	for _, direction := range directions {
		from := p.columns[x.index].bound(-direction * signOf(x.value) * signOf(y.value))
		if !from.Finite() {
			continue
		}
		bound := p.rows[i].lower.Sub(x.value.Mul(*from)).Quo(y.value)
		p.work += 2 * exactWork
		// Around a cycle of equalities that are dependent but for rounding, bounds would creep.
		creeps := math.Abs(bound.Float()-c.bound(direction).Float()) <= dataPrecision*bound.Abs()
		switch {
		case !tighter(bound, *c.bound(direction), direction):
		case creeps || !bound.Short() || bound.Abs() > huge || c.transfers >= maxTransfers:
			complete = false
		default:
			c.transfers++
			p.tighten(inference{y.index, direction, bound, byRow(i)}, y.value.Abs()/min(1, x.value.Abs()))
		}
	}
	return complete
}
