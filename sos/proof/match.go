package proof

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math/big"
	"slices"

	"github.com/sosbb/sosbb/internal/work"
	"github.com/sosbb/sosbb/sos"
)

// matching ties the caller's model to the proof's own.
type matching struct {
	// to has the proof's variable for each of the caller's.
	to []sos.Var
	// inOrder says that the SOS forms of the two have the same variables in the same order.
	inOrder bool
}

// match makes sure that two valid models are the same but for their order, and for their names.
// It ties variables by name if it can, and else by position.
func match(ctx context.Context, given, own *sos.Model) (matching, error) {
	const perEntry = 100
	if err := work.Spend(ctx, perEntry*int64(entries(own))); err != nil {
		return matching{}, err
	}
	if len(given.Vars) != len(own.Vars) {
		return matching{}, fmt.Errorf("it has %d variables, and the model has %d", len(own.Vars), len(given.Vars))
	}
	to := tieVariables(given, own)
	for j, v := range given.Vars {
		if w := own.Vars[to[j]]; v.Integer != w.Integer || compareRanges(v.Lower, v.Upper, w.Lower, w.Upper) != 0 {
			return matching{}, fmt.Errorf("variable %q has other bounds or another type", v.Name)
		}
	}
	a, b := renumbered(given, to), renumbered(own, identity(len(to)))
	inOrder := slices.IsSorted(to) && slices.EqualFunc(given.Pairs, b.Pairs, sameShape) && slices.EqualFunc(a.Pairs, b.Pairs, equalBy(comparePairs))
	switch {
	case !sameObjective(a.Objective, b.Objective):
		return matching{}, errors.New("the objectives differ")
	case !sameItems(a.Rows, b.Rows, compareRows):
		return matching{}, errors.New("the rows differ")
	case !sameItems(a.Sets, b.Sets, compareSets):
		return matching{}, errors.New("the sets differ")
	case !sameItems(a.Pairs, b.Pairs, comparePairs):
		return matching{}, errors.New("the pairs differ")
	}
	return matching{to, inOrder}, nil
}

func identity(n int) []sos.Var {
	to := make([]sos.Var, n)
	for j := range to {
		to[j] = sos.Var(j)
	}
	return to
}

// tieVariables returns a permutation: by name if that gives one, and else the identity.
func tieVariables(given, own *sos.Model) []sos.Var {
	to := identity(len(given.Vars))
	if slices.EqualFunc(given.Vars, own.Vars, func(a, b sos.Variable) bool { return a.Name == b.Name }) {
		return to
	}
	unused := make(map[string]sos.Var, len(own.Vars))
	for j, v := range own.Vars {
		unused[v.Name] = sos.Var(j)
	}
	for j, v := range given.Vars {
		k, found := unused[v.Name]
		if !found {
			return identity(len(to))
		}
		to[j] = k
		delete(unused, v.Name)
	}
	return to
}

// renumbered returns the objective and the constraints of m on the variables to, with terms and
// the members of SOS1 sets by rising variable, and without zeros.
func renumbered(m *sos.Model, to []sos.Var) *sos.Model {
	r := m.Clone()
	sortTerms := func(terms *[]sos.Term) {
		for k := range *terms {
			(*terms)[k].Var = to[(*terms)[k].Var]
		}
		*terms = slices.DeleteFunc(*terms, func(t sos.Term) bool { return t.Coef.IsZero() })
		slices.SortFunc(*terms, func(a, b sos.Term) int { return cmp.Compare(a.Var, b.Var) })
	}
	sortTerms(&r.Objective.Terms)
	for k, p := range r.Objective.Products {
		r.Objective.Products[k] = sos.Product{X: min(to[p.X], to[p.Y]), Y: max(to[p.X], to[p.Y]), Coef: p.Coef}
	}
	for i := range r.Rows {
		sortTerms(&r.Rows[i].Terms)
	}
	for i := range r.Pairs {
		sortTerms(&r.Pairs[i].Y.Terms)
		sortTerms(&r.Pairs[i].G.Terms)
	}
	for _, s := range r.Sets {
		for k, j := range s.Members {
			s.Members[k] = to[j]
		}
		if s.Type == sos.SOS1 {
			slices.Sort(s.Members)
		}
	}
	return r
}

// sameItems reports whether two lists, which it may sort, differ in their order at most.
func sameItems[T any](a, b []T, compare func(T, T) int) bool {
	if slices.EqualFunc(a, b, equalBy(compare)) {
		return true
	}
	slices.SortFunc(a, compare)
	slices.SortFunc(b, compare)
	return slices.EqualFunc(a, b, equalBy(compare))
}

func equalBy[T any](compare func(T, T) int) func(T, T) bool {
	return func(a, b T) bool { return compare(a, b) == 0 }
}

func compareRanges(aLower, aUpper, bLower, bUpper sos.Number) int {
	return cmp.Or(aLower.Cmp(bLower), aUpper.Cmp(bUpper))
}

func compareTerms(a, b []sos.Term) int {
	return slices.CompareFunc(a, b, func(s, t sos.Term) int { return cmp.Or(cmp.Compare(s.Var, t.Var), s.Coef.Cmp(t.Coef)) })
}

func compareExprs(a, b sos.Expr) int {
	return cmp.Or(compareTerms(a.Terms, b.Terms), a.Constant.Cmp(b.Constant))
}

func compareRows(a, b sos.Row) int {
	return cmp.Or(compareTerms(a.Terms, b.Terms), compareRanges(a.Lower, a.Upper, b.Lower, b.Upper))
}

func compareSets(a, b sos.Set) int {
	return cmp.Or(cmp.Compare(a.Type, b.Type), slices.Compare(a.Members, b.Members))
}

func comparePairs(a, b sos.Pair) int {
	return cmp.Or(compareExprs(a.Y, b.Y), compareExprs(a.G, b.G), compareRanges(a.Lower, a.Upper, b.Lower, b.Upper))
}

// sameShape tells of zeros among the terms of a pair, which can give it other variables in the SOS form.
func sameShape(a, b sos.Pair) bool {
	return len(a.Y.Terms) == len(b.Y.Terms) && len(a.G.Terms) == len(b.G.Terms)
}

func sameObjective(a, b sos.Objective) bool {
	if a.Maximize != b.Maximize || compareExprs(a.Expr, b.Expr) != 0 {
		return false
	}
	var difference quadratic
	for _, p := range a.Products {
		difference.addProduct(int32(p.X), int32(p.Y), fractionOf(p.Coef))
	}
	for _, p := range b.Products {
		difference.addProduct(int32(p.X), int32(p.Y), fractionOf(p.Coef).neg())
	}
	return len(difference.products) == 0
}

// translate gives a claim's point and ray the variables of the SOS form of the caller's model.
func (t matching) translate(c *Claim, given *sos.Model) {
	if t.inOrder || c.Point == nil {
		return
	}
	form, point := given.SOSForm(), c.Point
	c.Point = t.extend(form, func(j sos.Var) *big.Rat { return point[j] }, len(given.Rows))
	if c.Ray == nil {
		return
	}
	ray := c.Ray
	c.Ray = t.extend(form, func(j sos.Var) *big.Rat { return new(big.Rat).Add(point[j], ray[j]) }, len(given.Rows))
	for j, ahead := range c.Ray {
		ahead.Sub(ahead, c.Point[j])
	}
}

// extend returns the point of an SOS form at which the proof's variables have the given values.
// Each variable that the form adds is settled by the first of its added rows that holds it: a
// member is the last term of its row, and the w of a pair with two ends is as small as keeps that
// member from being negative.
func (t matching) extend(form *sos.Model, value func(sos.Var) *big.Rat, firstAdded int) []*big.Rat {
	x := make([]*big.Rat, len(form.Vars))
	for j := range x {
		x[j] = new(big.Rat)
	}
	for j, k := range t.to {
		x[j].Set(value(k))
	}
	for _, r := range form.Rows[firstAdded:] {
		last := len(r.Terms) - 1
		if last < 0 || int(r.Terms[last].Var) < len(t.to) {
			continue
		}
		member := new(big.Rat).Neg(r.Lower.Rat())
		for _, term := range r.Terms[:last] {
			member.Add(member, new(big.Rat).Mul(term.Coef.Rat(), x[term.Var]))
		}
		if member.Sign() < 0 { // only w, which stands before the member, can make up for it
			x[r.Terms[last-1].Var].Neg(member)
			continue
		}
		x[r.Terms[last].Var] = member
	}
	return x
}
