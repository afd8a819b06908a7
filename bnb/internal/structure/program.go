package structure

import (
	"math"
	"slices"
	"sync/atomic"

	"github.com/sosbb/sosbb/relax"
	"github.com/sosbb/sosbb/sos/flat"
)

// pivotsPerVariable bounds the solve of a follower, far beyond what one takes that does not stall.
const pivotsPerVariable = 30

// role is what a couple's variable is in the program whose KKT conditions a follower is.
type role int8

const (
	unknown role = 0
	primal  role = 1
	dual    role = -primal
)

// assignRoles colours the couples of f, and reports whether they are a program's. Variables with squares
// are decisions, and a product that cancels joins a decision and a multiplier.
func (s *Structure) assignRoles(f follower) bool {
	for _, k := range f.couples {
		s.couples[k].role = unknown
	}
	reached := slices.DeleteFunc(slices.Clone(f.couples), func(k int32) bool { return s.couples[k].square == 0 })
	if len(reached) == 0 {
		reached = append(reached, f.couples[0])
	}
	for _, k := range reached {
		s.couples[k].role = primal
	}
	var constraints int // the dual's rows, less the primal's
	for next := 0; next < len(reached); next++ {
		c, neighbours := &s.couples[reached[next]], 0
		s.visit(len(c.terms))
		for i, t := range c.terms {
			if c.mirror[i] == none {
				continue
			}
			neighbours++
			switch other := &s.couples[s.coupleOf[t.Var]]; {
			case other.role == unknown:
				other.role, reached = -c.role, append(reached, s.coupleOf[t.Var])
			case other.role == c.role && (c.square == 0 || other.square == 0):
				return false
			}
		}
		if neighbours > 1 {
			constraints += int(c.role)
		}
	}
	if f.shape == linear && constraints < 0 {
		for _, k := range f.couples {
			s.couples[k].role *= -1
		}
	}
	return true
}

// program is the LP or the convex QP of a follower, for given data. Each couple confines its
// variable to a half-line, or not at all, and has a gradient that is its weighted function.
type program struct {
	*Structure
	flat.Problem
	x []float64
	// place is the column or the row of each couple that has one.
	place map[int32]int32
	// limits has the multipliers of each column's lower and upper bound, where that is a row of one entry.
	limits [][2]limit
}

// limit is a couple whose function is coef times one decision. The zero limit is none.
type limit struct {
	couple *couple
	coef   float64
}

// extent returns the range of a couple's variable, and its gradient where the follower's variables
// are 0, as they are in x.
func (s *Structure) extent(c *couple, x []float64) (lower, upper, gradient float64) {
	lower, upper = math.Inf(-1), math.Inf(1)
	if c.pair == nil {
		gradient = -c.equation.side.Float()
		for _, t := range c.terms {
			gradient += t.Coef.Float() * x[t.Var]
		}
		return lower, upper, c.weight.Float() * gradient
	}
	members := s.model.Sets[c.pair.set].Members
	own, function := members[1-c.side], members[c.side]
	_, exactSlope := s.root(own)
	slope := exactSlope.Float()
	if end := -x[own] / slope; (slope > 0) == (s.model.Vars[own].Lower.Float() >= 0) {
		lower = end
	} else {
		upper = end
	}
	return lower, upper, c.weight.Float() * c.pair.sign * slope * x[function]
}

// newProgram reads the data from x, in which the follower's variables are 0. It puts each multiplier
// at the end of its range.
func (s *Structure) newProgram(f follower, x []float64) *program {
	p := &program{Structure: s, x: x, place: make(map[int32]int32, len(f.couples))}
	ranges := make([][3]float64, len(f.couples))
	for at, k := range f.couples {
		lower, upper, gradient := s.extent(&s.couples[k], x)
		ranges[at] = [3]float64{lower, upper, gradient}
		if s.couples[k].role == primal {
			p.place[k] = int32(p.Cols)
			p.Cols++
			p.Lower, p.Upper, p.Cost = append(p.Lower, lower), append(p.Upper, upper), append(p.Cost, gradient)
		}
	}
	p.limits = make([][2]limit, p.Cols)
	for at, k := range f.couples {
		if s.couples[k].role == primal {
			p.addProducts(k)
		} else {
			p.addConstraint(k, ranges[at][0], ranges[at][1], ranges[at][2])
		}
	}
	return p
}

// gradient returns the terms on decisions of a couple's gradient.
func (p *program) gradient(c *couple) (row flat.Row) {
	p.visit(2 * len(c.terms))
	for i, t := range c.terms {
		if k := p.coupleOf[t.Var]; p.owns(c, t.Var) && p.couples[k].role == primal {
			row.Index, row.Value = append(row.Index, p.place[k]), append(row.Value, c.weight.Float()*c.coef(i))
		}
	}
	return row
}

func (p *program) addProducts(k int32) {
	row, i := p.gradient(&p.couples[k]), p.place[k]
	for at, j := range row.Index {
		if j == i {
			p.Products = append(p.Products, flat.Product{I: i, J: j, Coef: row.Value[at] / 2})
		} else if j > i {
			p.Products = append(p.Products, flat.Product{I: i, J: j, Coef: row.Value[at]})
		}
	}
}

// addConstraint adds the gradient of a multiplier with the given range, as a row or as a bound.
func (p *program) addConstraint(k int32, least, most, constant float64) {
	c := &p.couples[k]
	row, lower, upper := p.gradient(c), -constant, -constant
	switch {
	case !math.IsInf(least, 0):
		p.x[c.variable], upper = least, math.Inf(1)
	case !math.IsInf(most, 0):
		p.x[c.variable], lower = most, math.Inf(-1)
	}
	for at, j := range row.Index {
		p.Cost[j] -= row.Value[at] * p.x[c.variable]
	}
	if len(row.Index) != 1 {
		p.place[k] = int32(len(p.Rows))
		p.AddRow(lower, row, upper)
		return
	}
	j, coef := row.Index[0], row.Value[0]
	if lower, upper = lower/coef, upper/coef; coef < 0 {
		lower, upper = upper, lower
	}
	if lower > p.Lower[j] {
		p.Lower[j], p.limits[j][0] = lower, limit{c, coef}
	}
	if upper < p.Upper[j] {
		p.Upper[j], p.limits[j][1] = upper, limit{c, coef}
	}
}

// solve writes the follower's decisions and multipliers into x, and reports whether it has any.
func (p *program) solve(f follower, known hints, stop *atomic.Bool) bool {
	pattern := patternOf(&p.Problem)
	engine, err := relax.New(&p.Problem, relax.Auto, relax.Options{Duals: true, Basis: known.basis(pattern)})
	if err != nil {
		return false
	}
	status := engine.Solve(relax.Limits{Cutoff: math.Inf(1), Pivots: pivotsPerVariable * p.Vars(), Stop: stop})
	p.work += engine.Effort().Work
	if status != relax.Optimal {
		return false
	}
	known.keep(pattern, engine.Basis())
	point, duals := slices.Clone(engine.Point()), slices.Clone(engine.Duals())
	reduced := engine.ReducedCosts()
	for _, k := range f.couples {
		c := &p.couples[k]
		j, placed := p.place[k]
		if !placed {
			continue
		}
		if c.role == dual {
			p.x[c.variable] += duals[j]
			continue
		}
		p.x[c.variable] = point[j]
		held := p.limits[j][0]
		if reduced[j] < 0 {
			held = p.limits[j][1]
		}
		if held.couple != nil {
			p.x[held.couple.variable] += reduced[j] / held.coef
		}
	}
	return true
}
