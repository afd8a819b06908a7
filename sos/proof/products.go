package proof

import (
	"maps"
	"math/big"
	"slices"

	"github.com/sosbb/sosbb/sos"
)

// quadratic is a function of a derivation's variables. Its maps hold no zeros.
type quadratic struct {
	constant fraction
	linear   map[int32]fraction
	// products is keyed by its two variables, the lesser first.
	products map[[2]int32]fraction
	// curved counts, for each variable, the products that it is in.
	curved map[int32]int
}

func (f *quadratic) addTerm(v int32, coef fraction) {
	if f.linear == nil {
		f.linear = map[int32]fraction{}
	}
	f.linear[v] = f.linear[v].plus(coef)
	if f.linear[v].sign() == 0 {
		delete(f.linear, v)
	}
}

func (f *quadratic) addProduct(x, y int32, coef fraction) {
	if f.products == nil {
		f.products, f.curved = map[[2]int32]fraction{}, map[int32]int{}
	}
	key, before := [2]int32{min(x, y), max(x, y)}, len(f.products)
	if sum := f.products[key].plus(coef); sum.sign() != 0 {
		f.products[key] = sum
	} else {
		delete(f.products, key)
	}
	f.curved[x] += len(f.products) - before
	f.curved[y] += len(f.products) - before
}

// addObjective adds factor times a model's objective, whatever its sense, on the variables that to names.
func (f *quadratic) addObjective(o sos.Objective, factor fraction, to func(sos.Var) int32) {
	f.constant = f.constant.plus(factor.times(fractionOf(o.Constant)))
	for _, t := range o.Terms {
		f.addTerm(to(t.Var), factor.times(fractionOf(t.Coef)))
	}
	for _, p := range o.Products {
		f.addProduct(to(p.X), to(p.Y), factor.times(fractionOf(p.Coef)))
	}
}

// terms returns the linear part, by rising variable.
func (f *quadratic) terms() []term {
	terms := make([]term, 0, len(f.linear))
	for _, v := range slices.Sorted(maps.Keys(f.linear)) {
		terms = append(terms, term{v, f.linear[v]})
	}
	return terms
}

// hessian returns the rows of the matrix of second derivatives, by rising variable.
func (f *quadratic) hessian() map[int32][]term {
	rows := map[int32][]term{}
	for key, coef := range f.products {
		x, y := key[0], key[1]
		if x == y {
			rows[x] = append(rows[x], term{x, coef.plus(coef)})
		} else {
			rows[x], rows[y] = append(rows[x], term{y, coef}), append(rows[y], term{x, coef})
		}
	}
	for _, row := range rows {
		slices.SortFunc(row, byQuantity)
	}
	return rows
}

// mapWork is the work of an update of a quadratic.
const mapWork = 120

// addProducts reads products that are never negative, and adds sign times their sum to f. A
// factor is read as a term, and stands for its quantity less its coefficient.
func (s *derivation) addProducts(f *quadratic, sign fraction) {
	for n := s.count(); n > 0 && s.err == nil; n-- {
		weight, factors := s.fraction(), s.terms(anyKind)
		switch {
		case s.err != nil:
		case len(factors) < 1 || len(factors) > 2:
			s.failf("a product has %d factors", len(factors))
		case !s.neverNegative(weight, factors):
			s.failf("a product on quantity %d may be negative", factors[0].v)
		case len(factors) == 1:
			s.addFactor(f, sign.times(weight), factors[0])
		default:
			s.addProduct(f, sign.times(weight), factors[0], factors[1])
		}
	}
}

// neverNegative reports whether the product of a weight and one or two factors is at least 0 at every point.
func (s *derivation) neverNegative(weight fraction, factors []term) bool {
	sign, known := weight.sign(), true
	for _, a := range factors {
		ends := s.quantities[a.v].ends
		atLeast, atMost := ends[lower].implies(at(a.coef), lower), ends[upper].implies(at(a.coef), upper)
		switch {
		case atLeast && atMost:
			return true
		case atMost:
			sign = -sign
		case !atLeast:
			known = false
		}
	}
	if sign == 0 || (known && sign > 0) {
		return true
	}
	if len(factors) == 1 {
		return false
	}
	a, b := factors[0], factors[1]
	isSquare := a.v == b.v && a.coef.cmp(b.coef) == 0
	unshifted := a.coef.sign() == 0 && b.coef.sign() == 0
	return (isSquare && weight.sign() > 0) || (unshifted && s.conflict(a.v, b.v))
}

// addFactor adds weight·(a's quantity − a's value) to f.
func (s *derivation) addFactor(f *quadratic, weight fraction, a term) {
	f.constant = s.mulAdd(f.constant, weight.neg(), a.coef)
	if weight.sign() == 0 {
		return
	}
	for _, t := range s.termsOf(a.v) {
		s.spend(mapWork)
		f.addTerm(t.v, s.mulAdd(fraction{}, weight, t.coef))
	}
}

// addProduct adds weight·(A − α)·(B − β) to f, as weight·(A·B − β·A − α·(B − β)).
func (s *derivation) addProduct(f *quadratic, weight fraction, a, b term) {
	first, second := s.termsOf(a.v), s.termsOf(b.v)
	s.reserve(len(first) * len(second))
	for k := 0; k < len(first) && s.err == nil; k++ {
		scaled := s.mulAdd(fraction{}, weight, first[k].coef)
		for _, t := range second {
			s.spend(mapWork)
			f.addProduct(first[k].v, t.v, s.mulAdd(fraction{}, scaled, t.coef))
		}
	}
	s.addFactor(f, weight.times(b.coef).neg(), term{v: a.v})
	s.addFactor(f, weight.times(a.coef).neg(), b)
}

// concaveSum reads products and a point. It returns their sum g, which is concave and never
// negative, with its Hessian, and its tangent at the point, which is nowhere below it.
func (s *derivation) concaveSum() (g quadratic, hessian map[int32][]term, tangent quadratic) {
	s.addProducts(&g, one)
	point := s.terms(variableKind)
	s.sum.reset()
	s.accumulate(&s.sum, one, point...)
	hessian = g.hessian()
	if s.err == nil && !semidefinite(s.ctx, negatedRows(hessian)) {
		s.failf("the sum of the products is not concave")
	}
	// With the Hessian H, the tangent at p is g's linear part, plus (Hp)·x, less p·Hp/2.
	tangent = quadratic{constant: g.constant, linear: maps.Clone(g.linear)}
	for _, p := range s.sum.terms {
		for _, h := range hessian[p.v] {
			s.spend(mapWork)
			rate := s.mulAdd(fraction{}, p.coef, h.coef)
			tangent.addTerm(h.v, rate)
			tangent.constant = s.mulAdd(tangent.constant, rate.times(ratio(-1, 2)), s.sum.of(h.v))
		}
	}
	return g, hessian, tangent
}

// negatedRows returns minus a symmetric matrix, on its own variables alone, times a positive
// number that makes it whole.
func negatedRows(matrix map[int32][]term) []Row {
	vars := slices.Sorted(maps.Keys(matrix))
	var values []*big.Rat
	for _, v := range vars {
		for _, t := range matrix[v] {
			values = append(values, t.coef.neg().rat())
		}
	}
	whole, _ := sos.CommonDenominator(values)
	rows := make([]Row, len(vars))
	for i, v := range vars {
		for _, t := range matrix[v] {
			j, _ := slices.BinarySearch(vars, t.v)
			rows[i].Index = append(rows[i].Index, int32(j))
		}
		n := len(rows[i].Index)
		rows[i].Coef, whole = whole[:n:n], whole[n:]
	}
	return rows
}

// tangentRow adds the row which says that the tangent of a concave sum is not negative either.
func (s *derivation) tangentRow() {
	_, _, tangent := s.concaveSum()
	s.newRow(tangent.terms(), [2]edge{lower: at(tangent.constant.neg())})
}

// stationaryRows is for a concave sum whose tangent is 0 everywhere. The sum is then 0 at each
// point of the model, which is its maximum over all space, and so its derivatives are 0 there.
func (s *derivation) stationaryRows() {
	g, hessian, tangent := s.concaveSum()
	if tangent.constant.sign() != 0 || len(tangent.linear) > 0 {
		s.failf("the tangent is not 0 everywhere")
	}
	for _, v := range s.variables() {
		side := at(g.linear[v].neg())
		s.newRow(hessian[v], [2]edge{side, side})
		if s.err != nil {
			return
		}
	}
}
