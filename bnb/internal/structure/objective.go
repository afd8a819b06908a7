package structure

import (
	"context"
	"slices"

	"github.com/sosbb/sosbb/bnb/internal/quadratic"
	"github.com/sosbb/sosbb/bnb/internal/rational"
	"github.com/sosbb/sosbb/sos"
)

// mostFill bounds the products that substitution may make of the objective's, against the work of
// finding the structure.
const mostFill = 20

// betterObjective adds couples to the objective, as it is minimised, so that it becomes linear (Ruiz
// and Conejo 2009), or else convex with no product left on a variable that has no square. It returns
// nil if neither can be done.
func (s *Structure) betterObjective(ctx context.Context) *identity {
	if len(s.followers) == 0 || s.looksConvex() {
		return nil
	}
	for _, keepCurved := range []bool{false, true} {
		p := s.reducedObjective()
		if p == nil {
			return nil
		}
		weights, found := (&fit{identity: p, keepCurved: keepCurved}).weights()
		if !found {
			continue
		}
		for k, weight := range weights {
			if ctx.Err() != nil {
				return nil
			}
			p.addCouple(weight, &s.couples[k])
		}
		p.dropVanishing()
		if len(p.products) == 0 {
			return p
		}
		if keepCurved && slices.ContainsFunc(weights, func(w rational.Number) bool { return !w.IsZero() }) && p.convex() {
			return p
		}
	}
	return nil
}

// looksConvex reports whether each variable in a product has a square of the convex sign. No
// weight is then forced, and a convex objective has the better relaxation as it is.
func (s *Structure) looksConvex() bool {
	products, squared := s.model.Objective.Products, make([]bool, len(s.model.Vars))
	for _, q := range products {
		if q.X == q.Y && s.model.Objective.Sense()*q.Coef.Float() > 0 {
			squared[q.X] = true
		}
	}
	return !slices.ContainsFunc(products, func(q sos.Product) bool { return !squared[q.X] || !squared[q.Y] })
}

// reducedObjective returns the objective but for its constant, or nil if it fills in too much.
func (s *Structure) reducedObjective() *identity {
	o, p := s.model.Objective, s.newIdentity()
	limit := mostFill * (s.work + exactWork*int64(len(o.Products)))
	for _, q := range o.Products {
		if s.work > limit {
			return nil
		}
		if !q.Coef.IsZero() {
			p.addProduct(rational.Of(q.Coef).Signed(s.model.Objective.Sense()), q.X, q.Y)
		}
	}
	for _, t := range o.Terms {
		accumulate(p.terms, t.Var, rational.Of(t.Coef).Signed(s.model.Objective.Sense()))
	}
	return p
}

// convex reports whether the products are convex as they stand, in floating point.
func (p *identity) convex() bool {
	o, _ := p.objective(1)
	return quadratic.Convex(&sos.Model{Vars: p.model.Vars, Objective: o})
}

// fit finds the weights of couples that cancel the products of a polynomial. A product occurs in two
// couples at most, so the weights of connected couples are base + t·rate for one unknown t.
type fit struct {
	*identity
	// keepCurved leaves the products of two variables that have squares.
	keepCurved bool
	base, rate []rational.Number
}

// condition is the equation that cancels the product of a couple's variable and that of a term.
type condition struct {
	couple, other int32
	term          int
	// target is the polynomial's coefficient.
	target rational.Number
}

func (f *fit) hasSquare(j sos.Var) bool {
	k := f.coupleOf[j]
	return k != none && f.couples[k].square != 0 || !f.products[monomial{j, j}].IsZero()
}

// conditions appends those of a couple.
func (f *fit) conditions(list []condition, k int32) []condition {
	c := &f.couples[k]
	mayStay := f.keepCurved && f.hasSquare(c.variable)
	f.visit(2 * len(c.terms))
	for i, t := range c.terms {
		if t.Var == c.slack || mayStay && f.hasSquare(t.Var) || c.mirror[i] == none && f.vanishes(c.variable, t.Var) {
			continue
		}
		next := condition{k, none, i, f.products[monomialOf(c.variable, t.Var)]}
		if c.mirror[i] != none {
			next.other = f.coupleOf[t.Var]
		}
		list = append(list, next)
	}
	return list
}

// weights returns a weight for each couple, if the conditions seem to hold in floating point.
func (f *fit) weights() (weights []rational.Number, found bool) {
	f.base, f.rate = make([]rational.Number, len(f.couples)), make([]rational.Number, len(f.couples))
	var list []condition
	var open [][]int32
	for seed := range int32(len(f.couples)) {
		if !f.rate[seed].IsZero() {
			continue
		}
		f.rate[seed] = one
		group := []int32{seed}
		list = f.conditions(list[:0], seed)
		for k := 0; k < len(list); k++ {
			if other := list[k].other; other != none && f.rate[other].IsZero() {
				if !f.extend(list[k]) {
					return nil, false
				}
				group, list = append(group, other), f.conditions(list, other)
			}
		}
		if k := slices.IndexFunc(list, func(c condition) bool { return !cancels(f.parts(c, f.rate)) }); k >= 0 {
			f.settle(group, f.sum(list[k], f.base).Add(list[k].target).Quo(f.sum(list[k], f.rate)).Neg())
		} else if f.keepCurved {
			open = append(open, group)
		}
		for _, c := range list {
			if own, mirrored := f.parts(c, f.base); !cancels(own, mirrored, c.target.Float()) {
				return nil, false
			}
		}
	}
	f.followGaps(open)
	return f.base, true
}

// settle gives the unknown of a group its value.
func (f *fit) settle(group []int32, t rational.Number) {
	for _, k := range group {
		f.base[k] = f.base[k].Add(t.Mul(f.rate[k]))
	}
}

// followGaps settles the groups that no condition binds. Each follower's gap is convex as a whole, so
// they take the multiple of it that another of its couples has.
func (f *fit) followGaps(open [][]int32) {
	multiples := make([]rational.Number, len(f.followers))
	for k := range f.couples {
		if c := &f.couples[k]; c.follower != none && multiples[c.follower].IsZero() && !c.weight.IsZero() {
			multiples[c.follower] = f.base[k].Quo(c.weight)
		}
	}
	for _, group := range open {
		if seed := &f.couples[group[0]]; seed.follower != none {
			f.settle(group, multiples[seed.follower].Mul(seed.weight))
		}
	}
}

// extend solves a condition for its other couple, unless the numbers grow too long.
func (f *fit) extend(c condition) bool {
	coef := f.couples[c.other].exactCoef(int(f.couples[c.couple].mirror[c.term]))
	base, rate := f.sum(c, f.base).Add(c.target).Quo(coef).Neg(), f.sum(c, f.rate).Quo(coef).Neg()
	f.base[c.other], f.rate[c.other] = base, rate
	f.work += 2 * exactWork
	return base.Short() && rate.Short()
}

// parts returns what the two couples of a condition add to its product.
func (f *fit) parts(c condition, weights []rational.Number) (own, mirrored float64) {
	first := &f.couples[c.couple]
	if c.other != none {
		mirrored = weights[c.other].Float() * f.couples[c.other].coef(int(first.mirror[c.term]))
	}
	return weights[c.couple].Float() * first.coef(c.term), mirrored
}

// sum returns the exact sum of the parts.
func (f *fit) sum(c condition, weights []rational.Number) rational.Number {
	first := &f.couples[c.couple]
	sum := weights[c.couple].Mul(first.exactCoef(c.term))
	if c.other != none {
		sum = sum.Add(weights[c.other].Mul(f.couples[c.other].exactCoef(int(first.mirror[c.term]))))
	}
	return sum
}
