package sos

import (
	"cmp"
	"math"
	"slices"
)

// FeasibilityTolerance is how far a reported point may miss a row, a bound or a side
// of a pair, relative to max(1, |right-hand side|). It is what LP solvers promise.
const FeasibilityTolerance = 1e-6

// A sum of large terms cannot come nearer to its side than their last bits allow, so a row or a
// pair may also miss by sumRounding of its terms' sizes. That share is capped at mostRounding
// times the tolerance, or a point far enough out would satisfy anything.
const sumRounding, mostRounding = 1e-15, 1e5

// rounding returns that allowance for the terms at x.
func rounding(terms []Term, x []float64, relative float64) float64 {
	var size float64
	for _, t := range terms {
		size += math.Abs(t.Coef.f * x[t.Var])
	}
	return min(sumRounding*size, mostRounding*relative)
}

// Value returns e at the point x.
func (e Expr) Value(x []float64) float64 {
	sum := e.Constant.f
	for _, t := range e.Terms {
		sum += t.Coef.f * x[t.Var]
	}
	return sum
}

// Value returns the objective at the point x.
func (o Objective) Value(x []float64) float64 {
	sum := o.Expr.Value(x)
	for _, p := range o.Products {
		sum += p.Coef.f * x[p.X] * x[p.Y]
	}
	return sum
}

// Sense returns the factor that makes o an objective to minimise: 1, or -1 if it is maximised.
func (o Objective) Sense() float64 {
	if o.Maximize {
		return -1
	}
	return 1
}

// Kind is a kind of constraint.
type Kind string

// The kinds of constraint.
const (
	KindBound   Kind = "bound"
	KindInteger Kind = "integer"
	KindRow     Kind = "row"
	KindSet     Kind = "set"
	KindPair    Kind = "pair"
)

// Violation is a constraint that a point misses.
type Violation struct {
	Kind Kind
	// Index is the place in Vars, Rows, Sets or Pairs, as Kind says.
	Index  int
	Name   string
	Amount float64
}

// Violations lists what the point x misses, worst first. Rows, bounds and pairs get
// the tolerance relative, times max(1, |right-hand side|); set members and integers
// get the tolerance discrete, which may be 0.
func (m *Model) Violations(x []float64, relative, discrete float64) []Violation {
	var found []Violation
	note := func(kind Kind, i int, name string, amount, tolerance float64) {
		if amount > tolerance || math.IsNaN(amount) {
			found = append(found, Violation{kind, i, name, amount})
		}
	}
	inRange := func(kind Kind, i int, name string, value float64, lower, upper Number, terms []Term) {
		if math.IsInf(value, 0) || math.IsNaN(value) {
			note(kind, i, name, math.Inf(1), 0)
			return
		}
		for _, side := range [2][2]float64{{lower.f - value, lower.f}, {value - upper.f, upper.f}} {
			if miss, tolerance := side[0], relative*magnitude(side[1]); !(miss <= tolerance) {
				note(kind, i, name, miss, tolerance+rounding(terms, x, relative))
			}
		}
	}
	for j, v := range m.Vars {
		inRange(KindBound, j, v.Name, x[j], v.Lower, v.Upper, nil)
		if v.Integer {
			note(KindInteger, j, v.Name, math.Abs(x[j]-math.Round(x[j])), discrete)
		}
	}
	for i, r := range m.Rows {
		inRange(KindRow, i, r.Name, Expr{Terms: r.Terms}.Value(x), r.Lower, r.Upper, r.Terms)
	}
	for i, s := range m.Sets {
		note(KindSet, i, s.Name, s.excess(x), discrete)
	}
	for i, p := range m.Pairs {
		note(KindPair, i, p.Name, p.excess(x, relative), 0)
	}
	slices.SortStableFunc(found, func(a, b Violation) int { return cmp.Compare(b.Amount, a.Amount) })
	return found
}

// Feasible reports whether x is fit to be an answer: within [FeasibilityTolerance],
// with set members that are off exactly 0 and integers exactly whole.
func (m *Model) Feasible(x []float64) bool {
	return len(x) == len(m.Vars) && len(m.Violations(x, FeasibilityTolerance, 0)) == 0
}

func magnitude(v float64) float64 {
	if math.IsInf(v, 0) {
		return 1
	}
	return max(1, math.Abs(v))
}

// excess is the greatest size that two members in conflict both reach.
func (s Set) excess(x []float64) float64 {
	var worst, earlier float64
	for i := int(s.Type); i < len(s.Members); i++ {
		earlier = max(earlier, math.Abs(x[s.Members[i-int(s.Type)]]))
		worst = max(worst, min(earlier, math.Abs(x[s.Members[i]])))
	}
	return worst
}

// excess is how far x misses the pair, or 0 within the relative tolerance.
func (p Pair) excess(x []float64, relative float64) float64 {
	y, g := p.Y.Value(x), p.G.Value(x)
	beyond := func(amount, rhs float64, e Expr) float64 {
		if tolerance := relative * magnitude(rhs); amount <= tolerance || amount <= tolerance+rounding(e.Terms, x, relative) {
			return 0
		}
		return amount
	}
	lower, upper := p.Lower.f-p.Y.Constant.f, p.Upper.f-p.Y.Constant.f
	return max(
		beyond(p.Lower.f-y, lower, p.Y),
		beyond(y-p.Upper.f, upper, p.Y),
		min(beyond(g, p.G.Constant.f, p.G), beyond(y-p.Lower.f, lower, p.Y)),
		min(beyond(-g, p.G.Constant.f, p.G), beyond(p.Upper.f-y, upper, p.Y)),
	)
}
