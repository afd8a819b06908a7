package propagate

import "math"

// extreme is the least value of a sum of terms, as far as it is finite.
type extreme struct {
	sum, size float64
	infinite  int
}

func (e *extreme) add(term float64) {
	if term < -math.MaxFloat64 {
		e.infinite++
		return
	}
	e.sum += term
	e.size += math.Abs(term)
}

// visitRow applies both halves of row − activity = 0 (Savelsbergh 1994). It sums the
// row afresh, so that no error builds up.
func (g *Propagator) visitRow(i int32) bool {
	row, own := &g.problem.Rows[i], int32(g.problem.Cols)+i
	var least, negatedMost extreme
	lower, upper := g.bounds(own)
	least.add(-upper)
	negatedMost.add(lower)
	var widest float64
	g.work += visitWork
	for k, j := range row.Index {
		g.work += entryWork
		a := row.Value[k]
		lo, up := g.bounds(j)
		if a < 0 {
			lo, up = up, lo
		} else if a == 0 {
			continue
		}
		least.add(a * lo)
		negatedMost.add(-a * up)
		if least.infinite > 1 && negatedMost.infinite > 1 {
			return true
		}
		if width := a * (up - lo); width > widest {
			widest = width
		}
	}
	return g.applyHalf(i, 1, least, widest) && g.applyHalf(i, -1, negatedMost, widest)
}

// applyHalf applies sign·(row − activity) ≤ 0, whose left side is at least e. widest is
// the greatest range of a column's term.
func (g *Propagator) applyHalf(i int32, sign float64, e extreme, widest float64) bool {
	if e.infinite > 1 {
		return true
	}
	if e.infinite == 0 && e.sum > clearance*max(1, e.size) {
		g.note(Inference{Var: -1, Row: i, Weight: -sign})
		return false
	}
	// Only a member gains from bounds on an activity, since no other row holds it.
	if own := int32(g.problem.Cols) + i; len(g.graph.MembersOn(own)) > 0 {
		g.limitTerm(i, sign, own, -1, e)
	}
	if e.infinite == 0 && -e.sum >= widest {
		return true
	}
	row := &g.problem.Rows[i]
	g.work += entryWork * int64(len(row.Index))
	for k, j := range row.Index {
		if a := row.Value[k]; a != 0 && !g.limitTerm(i, sign, j, a, e) {
			return false
		}
	}
	return true
}

// limitTerm bounds the term half·a·v of a row by what the other terms of e leave. It works on
// sign(half·a)·v, which lies in [near, far] and gains an upper bound.
func (g *Propagator) limitTerm(row int32, half float64, v int32, a float64, e extreme) bool {
	a *= half
	near, far := g.bounds(v)
	sign := 1.0
	if a < 0 {
		sign, a, near, far = -1, -a, -far, -near
	}
	rest := e.sum
	if near >= -math.MaxFloat64 {
		if e.infinite > 0 {
			return true
		}
		rest -= a * near
	}
	if -rest >= a*far {
		return true
	}
	derived, scale := -rest/a, e.size/a
	limit, source := derived+safety*scale, row
	switch {
	case math.Abs(limit) > largestBound:
		return true
	case g.integer[v]:
		// A point may miss the row by the tolerance, and so may an integer's bound.
		limit = math.Floor(limit + clearance*max(1, 1/a))
		if exceeds(near, limit) {
			g.note(Inference{Var: v, Upper: sign > 0, Value: sign * limit, Row: row, Weight: -half})
			return false
		}
		limit, source = max(limit, near), -1
	case derived <= near+rounding*scale && rounding*scale < clearance/10 && g.switchesOff(v, sign*near, sign*near):
		limit = near
	default:
		if limit = max(limit, near); !g.worthwhile(v, sign, near, limit, far) {
			return true
		}
	}
	if limit >= far {
		return true
	}
	g.note(Inference{Var: v, Upper: sign > 0, Value: sign * limit, Row: row, Weight: -half})
	if sign > 0 {
		g.set(v, near, limit, source)
	} else {
		g.set(v, 0-limit, -near, source)
	}
	return true
}

// worthwhile reports whether to lower the upper bound of sign·v from far to limit.
func (g *Propagator) worthwhile(v int32, sign, near, limit, far float64) bool {
	span := far - near
	if span > math.MaxFloat64 {
		span = max(1, math.Abs(limit))
	}
	if far-limit > max(progress*span, clearance) {
		return true
	}
	for _, k := range g.graph.MembersOn(v) {
		if at := sign * g.problem.Members[k].At; exceeds(at, limit) && !exceeds(at, far) {
			return true
		}
	}
	return false
}
