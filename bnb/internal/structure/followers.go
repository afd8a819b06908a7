package structure

import (
	"math"
	"slices"

	"github.com/sosbb/sosbb/bnb/internal/rational"
	"github.com/sosbb/sosbb/internal/unionfind"
	"github.com/sosbb/sosbb/sos"
)

// shape is what the gap of a follower looks like once the leader is fixed.
type shape int

const (
	// saddle: no weights make it convex.
	saddle shape = iota
	// curved: only variables that have squares are left in products. It may be convex.
	curved
	// linear: all products cancel, as for the KKT conditions of an LP.
	linear
)

// follower is couples that hang together, at least one of which is a pair.
type follower struct {
	couples []int32
	shape   shape
}

// findFollowers joins the couples that share a product, and weighs them. A product that only one
// of them has makes the other's variable a datum of the first, unless both have squares to
// outweigh it.
func (s *Structure) findFollowers() {
	groups := unionfind.New(len(s.couples))
	for k := range s.couples {
		c := &s.couples[k]
		c.follower = none
		s.visit(len(c.terms))
		for i, t := range c.terms {
			other := s.coupleOf[t.Var]
			if c.mirror[i] != none || other != none && c.square != 0 && s.couples[other].square != 0 {
				groups.Union(int32(k), other)
			}
		}
	}
	for _, group := range groups.Sets() {
		first := &s.couples[group[0]] // the pairs come first
		if first.pair == nil || len(group) == 1 && (first.square == 0 || s.eitherOr(first.pair)) {
			continue
		}
		for _, k := range group {
			s.couples[k].follower = int32(len(s.followers))
		}
		f := follower{couples: group}
		var symmetric bool
		s.weigh(group, true)
		if f.shape, symmetric = s.shapeOf(group); !symmetric {
			s.weigh(group, false)
			f.shape, _ = s.shapeOf(group)
		}
		s.followers = append(s.followers, f)
	}
}

// eitherOr reports whether both members have a capacity, as do a battery's charge and discharge. Such a
// pair is a choice, and no condition of optimality.
func (s *Structure) eitherOr(p *pair) bool {
	unbounded := func(j sos.Var) bool { return s.model.Vars[j].Lower.IsInf() || s.model.Vars[j].Upper.IsInf() }
	return !slices.ContainsFunc(s.model.Sets[p.set].Members, unbounded)
}

// weigh spreads weights from couple to couple. A product with a flat couple must cancel, which
// fixes the ratio of two weights. Between two others the ratio is a matter of choice: with
// balance, that which gives their two coefficients one size, and otherwise 1.
func (s *Structure) weigh(group []int32, balance bool) {
	for _, k := range group {
		s.couples[k].weight = rational.Number{}
	}
	var reached []int32
	reach := func(k int32, weight rational.Number) {
		if !weight.Short() {
			weight = rational.Decimal(weight.Float())
		}
		s.couples[k].weight, reached = weight, append(reached, k)
		s.work += exactWork
	}
	// step weighs the neighbours of a couple whose ratio is fixed, or else one of the others. It
	// returns the term at which to go on.
	step := func(c *couple, from int, fixed bool) int {
		for i := from; i < len(c.terms); i++ {
			if c.mirror[i] == none {
				continue
			}
			k := s.coupleOf[c.terms[i].Var]
			other := &s.couples[k]
			if !other.weight.IsZero() || fixed != (c.square == 0 || other.square == 0) {
				continue
			}
			weight := c.weight.Mul(c.exactCoef(i)).Quo(other.exactCoef(int(c.mirror[i]))).Neg()
			if !fixed {
				reach(k, weight.Signed(weight.Float()*other.orientation()))
				return i
			}
			reach(k, weight)
		}
		return len(c.terms)
	}
	var closed, chosen, term int
	for _, seed := range group {
		if c := &s.couples[seed]; c.weight.IsZero() {
			reach(seed, one.Signed(c.orientation()))
		}
		for chosen < len(reached) {
			for ; closed < len(reached); closed++ {
				step(&s.couples[reached[closed]], 0, true)
			}
			if !balance {
				break
			}
			c := &s.couples[reached[chosen]]
			if term = step(c, term, false); term == len(c.terms) {
				chosen, term = chosen+1, 0
			}
		}
	}
}

// orientation has the sign that the couple's weight needs, if it needs one.
func (c *couple) orientation() float64 {
	if c.pair != nil || c.square == 0 {
		return 1
	}
	return math.Copysign(1, c.square)
}

// shares returns the two parts of the gap's coefficient for the couple's variable times that of a term.
func (s *Structure) shares(c *couple, term int) (own, mirrored float64) {
	if at := c.mirror[term]; at != none {
		other := &s.couples[s.coupleOf[c.terms[term].Var]]
		mirrored = other.weight.Float() * other.coef(int(at))
	}
	return c.weight.Float() * c.coef(term), mirrored
}

// owns reports whether j is a variable of the couple's follower.
func (s *Structure) owns(c *couple, j sos.Var) bool {
	return s.coupleOf[j] != none && s.couples[s.coupleOf[j]].follower == c.follower
}

// shapeOf judges the weights in floating point. balanced says that the two shares of each product
// of variables with squares have one size.
func (s *Structure) shapeOf(group []int32) (result shape, balanced bool) {
	result, balanced = linear, true
	for _, k := range group {
		c := &s.couples[k]
		if w := c.weight.Float(); !c.weight.Short() || c.pair != nil && w <= 0 || w*c.square < 0 {
			return saddle, true
		}
		s.visit(len(c.terms))
		for i, t := range c.terms {
			if !s.owns(c, t.Var) {
				continue
			}
			own, mirrored := s.shares(c, i)
			switch flat := c.square == 0 || s.couples[s.coupleOf[t.Var]].square == 0; {
			case flat && !cancels(own, mirrored):
				return saddle, true
			case flat:
			case t.Var == c.variable:
				result = curved
			default:
				balanced = balanced && cancels(math.Abs(own), -math.Abs(mirrored))
			}
		}
	}
	return result, balanced
}

// data calls visit for each product of a follower's variable with one that is not its own, until
// that returns false. It reports whether it came to the end.
func (s *Structure) data(f follower, visit func(own, datum sos.Var) bool) bool {
	for _, k := range f.couples {
		c := &s.couples[k]
		s.visit(len(c.terms))
		for _, t := range c.terms {
			if t.Var != c.slack && !s.owns(c, t.Var) && !visit(c.variable, t.Var) {
				return false
			}
		}
	}
	return true
}

// setsOf returns the sets of a follower's pairs.
func (s *Structure) setsOf(f follower) (sets []sos.Set) {
	for _, k := range f.couples {
		if pair := s.couples[k].pair; pair != nil {
			sets = append(sets, s.model.Sets[pair.set])
		}
	}
	return sets
}
