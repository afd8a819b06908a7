package presolve

import (
	"math"

	"github.com/sosbb/sosbb/bnb/internal/rational"
)

// line is slope·x + intercept: what a row, in which up·t has the coefficient a, says that
// up·t is at least.
type line struct {
	slope, intercept, a number
	row                 int32
}

func (l *line) at(x number) number {
	if l.slope.IsZero() {
		return l.intercept
	}
	return l.slope.Mul(x).Add(l.intercept)
}

// splitEpigraph removes a column t whose only job is to be the greater of two lines in
// another column x, as in t ≥ x − a, t ≥ a − x. The slacks of the two rows, suitably
// scaled, take the place of both columns, with x = kink + right − left.
func (p *presolver) splitEpigraph(t int32) {
	c := &p.columns[t]
	if c.cost.IsZero() || c.split {
		return
	}
	up := signOf(c.cost) // up·t is what the objective keeps low
	x, falling, ok := p.lineBelow(c.entries[0], up)
	y, rising, alsoOK := p.lineBelow(c.entries[1], up)
	if !ok || !alsoOK || x != y || !p.columns[x].plain() {
		return
	}
	if rising.slope.Less(falling.slope) {
		falling, rising = rising, falling
	}
	bend := rising.slope.Sub(falling.slope)
	if bend.IsZero() || !usable(bend, stablePivot) {
		return
	}
	kink := falling.intercept.Sub(rising.intercept).Quo(bend)
	lower, upper := p.columns[x].lower, p.columns[x].upper
	// The bounds of t must not matter anywhere in the range of x.
	height := func(x number) number { return rational.Max(falling.at(x), rising.at(x)) }
	least := rational.Min(height(lower), height(upper))
	if lower.Less(kink) && kink.Less(upper) {
		least = rational.Min(least, height(kink))
	}
	most := rational.Max(height(lower), height(upper))
	if kink.Abs() > math.Sqrt(huge) || !kink.Short() || least.Less(c.bound(-up).Signed(up)) || c.bound(up).Signed(up).Less(most) {
		return
	}

	// On the way back t comes down to its lines, even if both slacks are positive.
	c.split = true
	p.trail.begin(t, c, -up*inf)
	p.trail.require(&p.rows[falling.row], t)
	p.trail.require(&p.rows[rising.row], t)
	right := p.addSlack(falling.row, *p.rows[falling.row].side(-falling.a.Float()), falling.a.Mul(bend))
	left := p.addSlack(rising.row, *p.rows[rising.row].side(-rising.a.Float()), rising.a.Mul(bend))
	pivot := entry{index: falling.row, value: falling.a.Signed(up)}
	if p.planSubstitution(t, pivot) {
		p.substitute(t, pivot)
		p.splitColumn(x, rising.row, [2]int32{left, right}, kink)
	}
}

// lineBelow reads the row of t's entry e as up·t ≥ a line in one other column, x.
func (p *presolver) lineBelow(e entry, up float64) (x int32, l line, ok bool) {
	r := &p.rows[e.index]
	side := -up * signOf(e.value)
	if len(r.entries) != 2 || r.side(-side).Finite() || !r.side(side).Finite() || !r.admits(e.value, stablePivot) || !e.value.Short() {
		return none, line{}, false
	}
	other, a := r.entries[1-e.twin], e.value.Signed(up)
	return other.index, line{other.value.Quo(a).Neg(), r.side(side).Quo(a), a, e.index}, true
}

// splitColumn eliminates x by the equality i, which says x = kink + right − left. It costs
// something to raise both halves, so in some optimum one is zero, and the other then has
// the range of x.
func (p *presolver) splitColumn(x, i int32, halves [2]int32, kink number) {
	c := &p.columns[x]
	for k, direction := range directions {
		if far := *c.bound(direction); far.Finite() {
			most := inference{halves[k], 1, rational.Max(zero, beyond(far, kink, direction)), known}
			p.proof.dominateHalf(most, halves[1-k], i)
			p.setBound(most.column, 1, most.value)
		}
	}
	for k, direction := range directions {
		if least := beyond(*c.bound(-direction), kink, direction); least.Float() > 0 {
			p.tighten(inference{halves[k], -1, least, byRow(i)}, 1)
		}
	}
	pivot := entry{index: i, value: p.rows[i].entries[p.find(i, x)].value}
	if p.planSubstitution(x, pivot) {
		p.substitute(x, pivot)
	}
}
