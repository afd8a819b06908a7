package presolve

// propagator follows bounds through rows and sets, for probing. It changes the bounds of
// the columns in place, tells nobody, and can take the changes back.
type propagator struct {
	*presolver
	steps []replacement
	// waiting holds the rows to visit, and on the members found to be nonzero.
	waiting, on queue
}

// replacement is a bound, and the value that it replaced.
type replacement struct {
	inference
	old number
}

// propagate imposes the bounds and follows them up, in rows for about the given work. It
// reports whether a feasible point may remain.
func (g *propagator) propagate(bounds []inference, work int64) (feasible bool) {
	defer g.waiting.clear()
	defer g.on.clear()
	for stop := g.work + work; ; bounds = g.found {
		for _, b := range bounds {
			if !g.impose(b) {
				return false
			}
		}
		g.found = g.found[:0]
		if j, ok := g.on.pop(); ok {
			for other := range g.rivals(j) {
				g.found = append(g.found, inference{other, -1, zero, reason{none, j}}, inference{other, 1, zero, reason{none, j}})
			}
		} else if i, ok := g.waiting.pop(); ok && g.work < stop {
			g.measure(&g.rows[i])
			g.found = g.infer(g.found, i, true)
		} else {
			return true
		}
	}
}

// impose takes on a bound. It reports false if that clearly crosses the column's other one.
func (g *propagator) impose(b inference) bool {
	c, feasible := &g.columns[b.column], true
	if other := *c.bound(-b.direction); tighter(b.value, other, b.direction) {
		feasible = !clearly(b.direction*(other.Float()-b.value.Float()), max(other.Scale(), b.value.Scale()))
		if feasible {
			b.value = other
		}
	}
	if !g.narrows(b) {
		return true
	}
	old := c.bound(b.direction)
	if c.member() && b.excludesZero() && !(inference{direction: b.direction, value: *old}).excludesZero() {
		g.on.push(b.column)
	}
	g.steps = append(g.steps, replacement{b, *old})
	*old = b.value
	g.work += exactWork + entryWork*int64(len(c.entries))
	for k := range c.entries {
		// Only rounding can give a row something to learn from its own bound.
		if i := c.entries[k].index; i != b.row || c.integer {
			g.waiting.push(i)
		}
	}
	return feasible
}

// undo takes back all but the given number of steps.
func (g *propagator) undo(keep int) {
	for ; len(g.steps) > keep; g.steps = g.steps[:len(g.steps)-1] {
		s := &g.steps[len(g.steps)-1]
		*g.columns[s.column].bound(s.direction) = s.old
	}
}
