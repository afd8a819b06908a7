package structure

import (
	"cmp"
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

// assignRoles colours the couples of f, and reports whether they are a program's: a product that cancels
// joins a decision and a multiplier, and one whose two shares are equal joins two of a kind. Where
// multipliers have squares, the program is the primal of a symmetric pair (Cottle 1963).
func (s *Structure) assignRoles(f follower) bool {
	for _, k := range f.couples {
		s.couples[k].role = unknown
	}
	s.couples[f.couples[0]].role = primal
	reached := []int32{f.couples[0]}
	var squares, rows int // the decisions', less the multipliers'
	for next := 0; next < len(reached); next++ {
		c, neighbours := &s.couples[reached[next]], 0
		s.visit(len(c.terms))
		for i, t := range c.terms {
			if t.Var == c.variable || !s.owns(c, t.Var) {
				continue
			}
			neighbours++
			other, wanted := &s.couples[s.coupleOf[t.Var]], -c.role
			if own, mirrored := s.shares(c, i); cancels(own, -mirrored) {
				wanted = c.role
			} else if !cancels(own, mirrored) {
				return false
			}
			if other.role == unknown {
				other.role, reached = wanted, append(reached, s.coupleOf[t.Var])
			} else if other.role != wanted {
				return false
			}
		}
		if c.square != 0 {
			squares += int(c.role)
		}
		if neighbours > 1 {
			rows += int(c.role)
		}
	}
	if cmp.Or(squares, rows) < 0 {
		for _, k := range f.couples {
			s.couples[k].role *= -1
		}
	}
	return len(reached) == len(f.couples)
}

// program is the LP or the convex QP of a follower, for given data. Each couple confines its
// variable to a half-line, or not at all, and has a gradient that is its weighted function.
type program struct {
	*Structure
	flat.Problem
	x []float64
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
	p := &program{Structure: s, x: x}
	ranges := make([][3]float64, len(f.couples))
	for at, k := range f.couples {
		c := &s.couples[k]
		lower, upper, gradient := s.extent(c, x)
		ranges[at], c.column, c.row = [3]float64{lower, upper, gradient}, none, none
		if c.role == primal {
			p.addColumn(c, lower, upper, gradient)
		} else if c.square != 0 {
			p.addColumn(c, math.Inf(-1), math.Inf(1), 0) // a copy of the multiplier
		}
	}
	p.limits = make([][2]limit, p.Cols)
	for at, k := range f.couples {
		c := &s.couples[k]
		if c.square != 0 {
			p.addProducts(c)
		}
		if c.role == dual {
			p.addConstraint(c, ranges[at][0], ranges[at][1], ranges[at][2])
		}
	}
	return p
}

func (p *program) addColumn(c *couple, lower, upper, cost float64) {
	c.column = int32(p.Cols)
	p.Cols++
	p.Lower, p.Upper, p.Cost = append(p.Lower, lower), append(p.Upper, upper), append(p.Cost, cost)
}

// gradient returns the terms of a couple's gradient on the columns of the given roles.
func (p *program) gradient(c *couple, roles ...role) (row flat.Row) {
	p.visit(4 * len(c.terms))
	for i, t := range c.terms {
		if !p.owns(c, t.Var) {
			continue
		}
		if other := &p.couples[p.coupleOf[t.Var]]; other.column != none && slices.Contains(roles, other.role) {
			row.Index, row.Value = append(row.Index, other.column), append(row.Value, c.weight.Float()*c.coef(i))
		}
	}
	return row
}

func (p *program) addProducts(c *couple) {
	row, i := p.gradient(c, c.role), c.column
	for at, j := range row.Index {
		if j == i {
			p.Products = append(p.Products, flat.Product{I: i, J: j, Coef: row.Value[at] / 2})
		} else if j > i {
			p.Products = append(p.Products, flat.Product{I: i, J: j, Coef: row.Value[at]})
		}
	}
}

// addConstraint adds the gradient of a multiplier with the given range, as a row or as a bound.
func (p *program) addConstraint(c *couple, least, most, constant float64) {
	row, lower, upper := p.gradient(c, primal, dual), -constant, -constant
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
		c.row = int32(len(p.Rows))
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
		j := c.column
		if c.row != none {
			p.x[c.variable] += duals[c.row]
		}
		if j == none {
			continue
		}
		if c.role == primal {
			p.x[c.variable] = point[j]
		}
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
