package bench

import (
	"slices"

	"github.com/sosbb/sosbb/sos"
)

// follower is a lower level that minimises, or a game of such players, on its way to its KKT
// conditions. Unlike package bilevel it gives each multiplier a name, as a modeller would.
type follower struct {
	*sos.Model
	vars []sos.Var
	// gradient has the parts of the Lagrangian's derivative by each variable. The first is its cost.
	gradient map[sos.Var][]sos.Expr
	rows     []followerRow
}

// followerRow is expr ≥ 0 or expr = 0.
type followerRow struct {
	multiplier sos.Var
	expr       sos.Expr
}

func newFollower(m *sos.Model) *follower {
	return &follower{Model: m, gradient: map[sos.Var][]sos.Expr{}}
}

// choose adds a variable with a marginal cost. Its lower bound is 0 or −∞.
func (f *follower) choose(name string, lower float64, cost sos.Expr) sos.Var {
	v := f.AddVar(name, lower, inf)
	f.vars, f.gradient[v] = append(f.vars, v), []sos.Expr{cost}
	return v
}

// chooseUpTo adds a variable between 0 and a capacity, which earns a rent.
func (f *follower) chooseUpTo(name string, cost, capacity sos.Expr) sos.Var {
	v := f.choose(name, 0, cost)
	f.atLeastZero("rent_"+name, capacity.Plus(-1, v))
	return v
}

func (f *follower) atLeastZero(multiplier string, e sos.Expr) {
	f.AddPair("c_"+multiplier, f.dualize(multiplier, 0, e).Expr(), e)
}

// zero adds e = 0, and returns its multiplier.
func (f *follower) zero(multiplier string, e sos.Expr) sos.Var {
	f.AddEqual("e_"+multiplier, e, 0)
	return f.dualize(multiplier, -inf, e)
}

func (f *follower) dualize(name string, lower float64, e sos.Expr) sos.Var {
	y := f.AddVar(name, lower, inf)
	f.rows = append(f.rows, followerRow{y, e})
	for _, t := range e.Terms {
		if parts, chosen := f.gradient[t.Var]; chosen {
			f.gradient[t.Var] = append(parts, y.Expr().Scale(t.Coef.Neg()))
		}
	}
	return y
}

// finish adds the conditions of stationarity, once all rows are in.
func (f *follower) finish() {
	for _, v := range f.vars {
		if gradient := sos.Sum(f.gradient[v]...); f.Vars[v].Lower.IsInf() {
			f.AddEqual("e_"+f.Vars[v].Name, gradient, 0)
		} else {
			f.AddPair("c_"+f.Vars[v].Name, v.Expr(), gradient)
		}
	}
}

// revenue returns what the leader's own variables earn at the prices, made linear by strong duality
// (Ruiz and Conejo 2009). The others must have constant costs and capacities.
func (f *follower) revenue(own []sos.Var) sos.Expr {
	others := func(v sos.Var) bool { return f.gradient[v] != nil && !slices.Contains(own, v) }
	var paid []sos.Expr
	for _, r := range f.rows {
		if slices.ContainsFunc(r.expr.Terms, func(t sos.Term) bool { return others(t.Var) }) {
			paid = append(paid, r.multiplier.Expr().Scale(r.expr.Constant))
		}
	}
	for _, v := range f.vars {
		if others(v) {
			paid = append(paid, v.Expr().Scale(f.gradient[v][0].Constant))
		}
	}
	return negated(sos.Sum(paid...))
}
