package dense

import (
	"math"

	"github.com/sosbb/sosbb/relax/internal/lp"
	"github.com/sosbb/sosbb/sos/flat"
)

// Variables whose columns are parallel, such as the two halves of an absolute value, or a
// row's activity and a column that occurs in that row alone, reach the other variables only
// through one sum. They form a group, and the tableau has one row or column for the sum,
// whose cost is convex and piecewise linear (Fourer 1985). Most groups have one variable.
type groups struct {
	// The sum of group g is Σ factor[j]·v[j] over j in vars[start[g]:start[g+1]].
	group, start, vars []int32
	factor, inverse    []float64
	// leads marks the column that stands for its group in the rows.
	leads []bool
	// columns counts the groups of columns. Those of the rows follow, in order.
	columns int
}

// maxFactor bounds the ratio of two columns in a group, since they share one tolerance.
const maxFactor = 1e3

func (g *groups) of(group int32) []int32 { return g.vars[g.start[group]:g.start[group+1]] }

func (g *groups) count() int { return len(g.start) - 1 }

// find forms the groups, or with apart one for each variable.
func (g *groups) find(p *flat.Problem, apart bool) {
	leader := make([]int32, p.Vars())
	g.factor = make([]float64, p.Vars())
	for j := range leader {
		leader[j], g.factor[j] = int32(j), 1
	}
	if !apart {
		g.matchColumns(p, leader)
	}
	g.group, g.leads = make([]int32, p.Vars()), make([]bool, p.Vars())
	var count int32
	for j, l := range leader {
		if g.leads[j] = int(l) == j; g.leads[j] {
			g.group[j] = count
			count++
		}
	}
	g.columns = int(count) - len(p.Rows)
	g.start, g.vars = make([]int32, count+2), make([]int32, p.Vars())
	for j, l := range leader {
		g.group[j] = g.group[l]
		g.start[g.group[j]+2]++
	}
	for i := 2; i < len(g.start); i++ {
		g.start[i] += g.start[i-1]
	}
	for j, group := range g.group {
		g.vars[g.start[group+1]] = int32(j)
		g.start[group+1]++
	}
	g.start = g.start[:count+1]
}

// matchColumns points each column at an earlier one that it is a multiple of, or at its row.
func (g *groups) matchColumns(p *flat.Problem, leader []int32) {
	type column struct {
		first, hash  float64
		entries, row int32
	}
	cols := make([]column, p.Cols)
	for i, row := range p.Rows {
		weight := math.Sqrt(float64(i) + math.Pi)
		for k, j := range row.Index {
			c := &cols[j]
			if c.entries++; c.first == 0 {
				c.first, c.row = row.Value[k], int32(i)
			}
			c.hash += weight * row.Value[k]
		}
	}
	moderate := func(f float64) bool { return math.Abs(f) <= maxFactor && math.Abs(f) >= 1/maxFactor }
	seen, matched := make(map[float64]int32, p.Cols), false
	for j, c := range cols {
		switch other, found := seen[c.hash/c.first]; {
		case c.first == 0:
		case c.entries == 1:
			if moderate(c.first) {
				leader[j], g.factor[j] = int32(p.Cols)+c.row, -c.first
			}
		case !found:
			seen[c.hash/c.first] = int32(j)
		case c.entries == cols[other].entries && moderate(c.first/cols[other].first):
			leader[j], g.factor[j], matched = other, c.first/cols[other].first, true
		}
	}
	if matched {
		g.confirm(p, leader)
	}
}

// confirm undoes the matches that only the hash made.
func (g *groups) confirm(p *flat.Problem, leader []int32) {
	dense := make([]float64, p.Cols)
	for _, row := range p.Rows {
		for k, j := range row.Index {
			dense[j] = row.Value[k]
		}
		for k, j := range row.Index {
			if l := leader[j]; l != j && int(l) < p.Cols && (row.Value[k] == 0 || row.Value[k] != g.factor[j]*dense[l]) {
				leader[j], g.factor[j] = j, 1
			}
		}
		for _, j := range row.Index {
			dense[j] = 0
		}
	}
}

// nonbasicValue returns the value of a nonbasic variable.
func (e *Engine) nonbasicValue(j int32) float64 {
	switch e.at[j] {
	case lp.AtLower:
		return e.lower[j]
	case lp.AtUpper:
		return e.upper[j]
	case lp.Basic, lp.Between:
	}
	return 0
}

// rest makes variable j nonbasic: at the end asked for, if that is finite.
func (e *Engine) rest(j int32, atUpper bool) {
	e.at[j] = lp.NonbasicPlace(e.lower[j], e.upper[j], atUpper)
}

// restAfter makes variable j nonbasic at the end that it reaches as its group's sum rises or falls.
func (e *Engine) restAfter(j int32, rise bool) { e.rest(j, rise == (e.factor[j] > 0)) }

// nonbasicSum returns what the nonbasic variables of a group add to its sum.
func (e *Engine) nonbasicSum(group int32) (sum float64) {
	for _, j := range e.of(group) {
		sum += e.factor[j] * e.nonbasicValue(j)
	}
	return sum
}

// moves reports whether the nonbasic variable j can make its group's sum rise, or else fall.
func (e *Engine) moves(j int32, rise bool) bool {
	blocked := lp.AtLower
	if rise == (e.factor[j] > 0) {
		blocked = lp.AtUpper
	}
	return e.at[j] != blocked && e.at[j] != lp.Basic && e.lower[j] < e.upper[j]
}

// mover returns the nonbasic variable that makes the group's sum rise, or else fall, at the
// least cost, or -1.
func (e *Engine) mover(group int32, rise bool) int32 {
	best := int32(-1)
	for _, j := range e.of(group) {
		if e.moves(j, rise) && (best < 0 || (e.slope[j] < e.slope[best]) == rise) {
			best = j
		}
	}
	return best
}

// span returns by how much variable j can change its group's sum, from end to end.
func (e *Engine) span(j int32) float64 { return (e.upper[j] - e.lower[j]) * math.Abs(e.factor[j]) }

// limitColumn sets the range in which d[q] is dual feasible.
func (e *Engine) limitColumn(q int) {
	low, high := math.Inf(-1), math.Inf(1)
	for _, j := range e.of(e.nonbasic[q]) {
		if e.moves(j, true) && -e.slope[j] > low {
			low = -e.slope[j]
		}
		if e.moves(j, false) && -e.slope[j] < high {
			high = -e.slope[j]
		}
	}
	e.dLow[q], e.dHigh[q] = low, high
}

// limitRow sets the range in which xB[r] is primal feasible.
func (e *Engine) limitRow(r int) {
	j := e.basic[r]
	rest, low, high := e.nonbasicSum(e.group[j]), e.factor[j]*e.lower[j], e.factor[j]*e.upper[j]
	if e.factor[j] < 0 {
		low, high = high, low
	}
	e.xRest[r], e.xLow[r], e.xHigh[r] = rest, rest+low, rest+high
}

// replaceInGroup makes variable j basic in row r in place of another of its group, which goes to
// the end that it reaches as the sum rises, or else falls. The tableau stays as it is.
func (e *Engine) replaceInGroup(r int, j int32, row []float64, rise bool) {
	leaving := e.basic[r]
	e.restAfter(leaving, rise)
	change := e.slope[j] - e.slope[leaving]
	e.value += change * (e.xB[r] - e.nonbasicSum(e.group[j]))
	e.basic[r], e.at[j] = j, lp.Basic
	e.limitRow(r)
	e.addToCosts(row, change)
	e.effort.Work += 30 + scanWork(len(row))
}

// optimiseGroup trades amounts between the variables of row r's group, at a constant sum, until none
// would lower the objective. If that can go on without end, it returns the variable that
// moves without end against the basic one, and its direction; else -1.
func (e *Engine) optimiseGroup(r int) (j int32, rise bool) {
	group := e.group[e.basic[r]]
	if e.start[group+1]-e.start[group] == 1 {
		return -1, false
	}
	for {
		basic := e.basic[r]
		if j, rise = e.mover(group, true), true; j < 0 || !e.worthMoving(j, e.slope[basic]-e.slope[j]) {
			if j, rise = e.mover(group, false), false; j < 0 || !e.worthMoving(j, e.slope[j]-e.slope[basic]) {
				return -1, false
			}
		}
		room := e.xHigh[r] - e.xB[r]
		if rise {
			room = e.xB[r] - e.xLow[r]
		}
		switch span := e.span(j); {
		case span > room:
			row, _ := e.row(r)
			e.replaceInGroup(r, j, row, !rise)
		case math.IsInf(span, 1):
			return j, rise
		default:
			was := e.nonbasicValue(j)
			e.restAfter(j, rise)
			e.moved(j, was)
		}
	}
}
