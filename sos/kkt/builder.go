package kkt

import (
	"fmt"
	"math"
	"math/big"
	"slices"
	"strconv"
	"strings"

	"github.com/sosbb/sosbb/sos"
)

// builder grows a derived model.
type builder struct {
	*sos.Model
	// base is the original in SOS form, with its integers spelt out in sets.
	base sos.Model
	// sense times the objective is minimised.
	sense sos.Number
	// prefix starts no name of the original.
	prefix string
}

func newBuilder(m *sos.Model) (*builder, error) {
	m = m.SOSForm()
	b := &builder{sense: sos.Num(m.Objective.Sense()), prefix: freshPrefix(m), Model: &sos.Model{
		Name: m.Name, Vars: slices.Clone(m.Vars), Rows: slices.Clone(m.Rows), Sets: slices.Clone(m.Sets),
	}}
	for j, v := range m.Vars {
		if !v.Integer {
			continue
		}
		if v.Lower.IsInf() || v.Upper.IsInf() {
			return nil, fmt.Errorf("%w, and %q has none", ErrUnboundedInteger, v.Name)
		}
		if math.IsInf(2*(v.Upper.Float()-v.Lower.Float()), 1) { // its binary digits would overflow
			return nil, fmt.Errorf("%w, and those of %q are too far apart", ErrUnboundedInteger, v.Name)
		}
		b.spellOut(sos.Var(j))
	}
	b.base = *b.Model
	b.base.Objective = m.Objective
	return b, nil
}

func freshPrefix(m *sos.Model) string {
	prefix := "kkt_"
	for slices.ContainsFunc(m.Vars, func(v sos.Variable) bool { return strings.HasPrefix(v.Name, prefix) }) ||
		slices.ContainsFunc(m.Rows, func(r sos.Row) bool { return strings.HasPrefix(r.Name, prefix) }) {
		prefix += "_"
	}
	return prefix
}

// spellOut writes integer j in binary digits, each in a set with its complement, so that
// switching members off fixes j.
func (b *builder) spellOut(j sos.Var) {
	v := b.Vars[j]
	least := floor(v.Lower.Neg()).Neg()
	width := floor(v.Upper).Sub(least)
	digits := []sos.Expr{j.Times(-1), {Constant: least}}
	for weight := sos.Num(1); weight.Cmp(width) <= 0; weight = weight.Add(weight) {
		one, zero := b.variable(0), b.variable(0)
		b.zero(sos.Sum(one.Times(1), zero.Times(1), sos.Const(-1)))
		b.exclude(one, zero)
		digits = append(digits, one.Times(1).Scale(weight))
	}
	b.zero(sos.Sum(digits...))
}

func floor(n sos.Number) sos.Number {
	r := n.Rat()
	return sos.NumberOf(new(big.Rat).SetInt(new(big.Int).Div(r.Num(), r.Denom())))
}

func negated(e sos.Expr) sos.Expr { return e.Scale(sos.Num(-1)) }

// variable adds a variable with no upper bound.
func (b *builder) variable(lower float64) sos.Var {
	v := b.AddVar(b.prefix+"v"+strconv.Itoa(len(b.Vars)), lower, sos.Inf())
	b.Vars[v].Auxiliary = true
	return v
}

func (b *builder) row(e sos.Expr, upper float64) {
	b.AddRow(b.prefix+"r"+strconv.Itoa(len(b.Rows)), 0, e, upper)
}

func (b *builder) zero(e sos.Expr)        { b.row(e, 0) }
func (b *builder) atLeastZero(e sos.Expr) { b.row(e, sos.Inf()) }

func (b *builder) set(kind sos.SetType, members ...sos.Var) {
	b.AddSet(b.prefix+"s"+strconv.Itoa(len(b.Sets)), kind, members...)
}

// exclude lets at most one of u and v be nonzero.
func (b *builder) exclude(u, v sos.Var) { b.set(sos.SOS1, u, v) }

// named returns a variable that equals e, which is never negative.
func (b *builder) named(e sos.Expr) sos.Var {
	if len(e.Terms) == 1 && e.Constant.IsZero() && e.Terms[0].Coef.Cmp(sos.Num(1)) == 0 {
		return e.Terms[0].Var
	}
	v := b.variable(0)
	b.zero(e.Plus(-1, v))
	return v
}

// vector has an expression for each variable of the base.
type vector []sos.Expr

func (b *builder) point() vector {
	x := make(vector, len(b.base.Vars))
	for j := range x {
		x[j] = sos.Var(j).Times(1)
	}
	return x
}

func (x vector) dot(terms []sos.Term) sos.Expr {
	parts := make([]sos.Expr, len(terms))
	for k, t := range terms {
		parts[k] = x[t.Var].Scale(t.Coef)
	}
	return sos.Sum(parts...)
}

// hessianTimes returns Hx for the Hessian H of the minimised objective. A variable may
// occur in an entry more than once.
func (b *builder) hessianTimes(x vector) vector {
	product := make(vector, len(x))
	for _, p := range b.base.Objective.Products {
		coef := p.Coef.Mul(b.sense)
		product[p.X].Terms = append(product[p.X].Terms, x[p.Y].Scale(coef).Terms...)
		product[p.Y].Terms = append(product[p.Y].Terms, x[p.X].Scale(coef).Terms...)
	}
	return product
}
