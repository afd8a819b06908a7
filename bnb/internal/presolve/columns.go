package presolve

import "github.com/sosbb/sosbb/bnb/internal/rational"

// reduceColumn applies the rules that look at one column.
func (p *presolver) reduceColumn(j int32) {
	c := &p.columns[j]
	if c.gone {
		return
	}
	c.changes = 0
	if c.member() && (c.lower.Float() > 0 || c.upper.Float() < 0) {
		p.switchOn(j)
	}
	switch cost := c.cost.Float(); {
	case c.fixed():
		p.removeFixed(j)
	case c.quadratic():
	case len(c.entries) == 0 && cost == 0:
		c.lower = rational.Min(rational.Max(zero, c.lower), c.upper)
		c.upper = c.lower
		p.removeFixed(j)
	case cost >= 0 && p.improve(j, -1), cost <= 0 && p.improve(j, 1):
	case c.plain() && len(c.entries) == 1:
		p.absorbSingleton(j)
	case c.plain() && len(c.entries) == 2:
		p.splitEpigraph(j)
	}
}

// improve follows a direction in which column j does not raise the objective. With no
// lock, which is a row in the way, it goes to its bound. With one lock before its bound,
// some optimum has that row tight.
func (p *presolver) improve(j int32, direction float64) bool {
	c := &p.columns[j]
	var lock *entry
	for k := range c.entries {
		p.work += entryWork
		if e := &c.entries[k]; p.rows[e.index].side(direction * e.value.Float()).Finite() {
			if lock != nil {
				return false
			}
			lock = e
		}
	}
	if lock == nil {
		return p.dualFix(j, direction) || p.dropUnlocked(j, direction)
	}
	r, side := &p.rows[lock.index], direction*signOf(lock.value)
	if !c.plain() || r.equality() || (c.cost.IsZero() && len(c.entries) == 1) {
		return false
	}
	if r.side(side).Abs() > huge || !p.enforces(c, lock, direction) {
		return false
	}
	p.proof.tightRow(lock.index, side, j, direction)
	p.setSide(lock.index, -side, *r.side(side))
	return true
}

// dualFix moves column j, which may go in the direction at no loss, as far as is safe. For
// a member that is no farther than zero. others move along, at their rate for each unit.
func (p *presolver) dualFix(j int32, direction float64, others ...entry) bool {
	c := &p.columns[j]
	target := *c.bound(direction)
	if c.member() && direction*target.Float() > 0 {
		target = zero
	}
	if target.Abs() > huge || !tighter(target, *c.bound(-direction), -direction) {
		return false
	}
	p.proof.dominate(inference{j, -direction, target, known}, others)
	p.setBound(j, -direction, target)
	return true
}

// dropUnlocked removes a column that can satisfy all its rows by going far enough, for
// free. One that gains by it stays: the model is then unbounded if it is feasible, which
// is for the search to find out.
func (p *presolver) dropUnlocked(j int32, direction float64) bool {
	c := &p.columns[j]
	if !c.cost.IsZero() || c.member() || c.bound(direction).Finite() {
		return false
	}
	p.trail.begin(j, c, 0)
	for len(c.entries) > 0 {
		i := c.entries[0].index
		p.trail.require(&p.rows[i], j)
		p.dropRow(i)
	}
	c.gone = true
	return true
}

// absorbSingleton folds a column with one entry into the sides of its row. Only an
// equality can take over its cost.
func (p *presolver) absorbSingleton(j int32) {
	c := &p.columns[j]
	e := c.entries[0]
	r := &p.rows[e.index]
	movable := c.cost.IsZero() || (r.equality() && due(r.changes, len(r.entries)) && r.admits(e.value, stablePivot))
	if !movable || e.value.Abs()*c.size() > huge {
		return
	}
	lower, upper, short := p.sidesWithout(j, e)
	if !short || !p.planCosts(j, e) {
		return
	}
	p.commit()
	p.trail.begin(j, c, 0)
	p.trail.require(r, j)
	p.moveToSides(j, e, lower, upper)
	c.gone = true
	p.reductions++
}
