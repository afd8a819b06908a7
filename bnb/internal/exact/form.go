package exact

import (
	"math"
	"math/big"
	"slices"

	"github.com/sosbb/sosbb/relax"
	"github.com/sosbb/sosbb/sos"
	"github.com/sosbb/sosbb/sos/flat"
	"github.com/sosbb/sosbb/sos/proof"
)

// form is a flat problem in whole numbers, without its bounds. It never changes.
type form struct {
	problem *flat.Problem
	rows    []proof.Row
	// Variable j is scale[j] times the flat problem's.
	scale []*big.Rat
	// cost and hessian, which is nil for an LP, give costScale times the objective less its offset.
	cost      proof.Row
	hessian   []proof.Row
	costScale *big.Rat
	offset    float64
	// original has the problem's own objective.
	original *form
}

func newForm(p *flat.Problem) *form {
	f := &form{problem: p, scale: slices.Repeat([]*big.Rat{big.NewRat(1, 1)}, p.Cols)}
	for _, r := range p.Rows {
		terms := make([]sos.Term, len(r.Value))
		for k, value := range r.Value {
			terms[k].Coef = sos.Num(value)
		}
		coefs, scale := sos.WholeCoefs(terms)
		f.rows, f.scale = append(f.rows, proof.Row{Index: r.Index, Coef: coefs}), append(f.scale, scale)
	}
	f = f.withCost(p.Cost, p.Offset)
	f.original = f
	return f
}

// decimal returns the shortest decimal that rounds to x, or nil if x is infinite.
func decimal(x float64) *big.Rat { return sos.Num(x).Rat() }

func (f form) withCost(cost []float64, offset float64) *form {
	var values []*big.Rat
	f.cost = proof.Row{}
	for j, c := range cost {
		if c != 0 {
			f.cost.Index = append(f.cost.Index, int32(j))
			values = append(values, new(big.Rat).Quo(decimal(c), f.scale[j]))
		}
	}
	for _, q := range f.problem.Products {
		values = append(values, decimal(q.Coef))
	}
	whole, scale := sos.CommonDenominator(values)
	f.cost.Coef, whole = whole[:len(f.cost.Index)], whole[len(f.cost.Index):]
	f.costScale, f.offset = new(big.Rat).SetInt(scale), offset
	if len(whole) > 0 {
		f.hessian = make([]proof.Row, f.problem.Cols)
	}
	put := func(i, j int32, coef big.Int) {
		h := &f.hessian[i]
		h.Index, h.Coef = append(h.Index, j), append(h.Coef, coef)
	}
	for k, q := range f.problem.Products {
		if q.I == q.J {
			whole[k].Lsh(&whole[k], 1)
		} else {
			put(q.J, q.I, whole[k])
		}
		put(q.I, q.J, whole[k])
	}
	return &f
}

// within returns the problem under the flat problem's bounds.
func (f *form) within(m *meter, lower, upper []float64) *Problem {
	const boundWork = 1000
	convert := func(bounds []float64) []*big.Rat {
		converted := make([]*big.Rat, len(bounds))
		for j, bound := range bounds {
			if !math.IsInf(bound, 0) {
				converted[j] = new(big.Rat).Mul(decimal(bound), f.scale[j])
				m.spend(boundWork)
			}
		}
		return converted
	}
	return &Problem{Cols: f.problem.Cols, Rows: f.rows, Lower: convert(lower), Upper: convert(upper), Cost: f.cost, meter: m, rounded: true}
}

// quotient returns the double that is nearest top/bottom·factor. It spares a fraction's gcd.
func (m *meter) quotient(top, bottom *big.Int, factor *big.Rat) float64 {
	const precision = 53
	var a, b big.Float
	a.SetInt(m.mul(new(big.Int), top, factor.Num()))
	b.SetInt(m.mul(new(big.Int), bottom, factor.Denom()))
	m.spend(10 * callWork)
	q, _ := new(big.Float).SetPrec(precision).Quo(&a, &b).Float64()
	return q
}

// toFlat returns a point or a ray in the flat problem's variables.
func (f *form) toFlat(m *meter, v Vector) []float64 {
	values := make([]float64, len(v.Top))
	for j := range values {
		values[j] = m.quotient(&v.Top[j], v.Bottom, new(big.Rat).Inv(f.scale[j]))
	}
	return values
}

// pricesToFlat returns the prices of the flat problem's variables from first on, for an
// objective that was multiplied by scale.
func (f *form) pricesToFlat(m *meter, prices Vector, first int, scale *big.Rat) []float64 {
	values := make([]float64, len(prices.Top))
	for k := range values {
		values[k] = m.quotient(&prices.Top[k], prices.Bottom, new(big.Rat).Quo(f.scale[first+k], scale))
	}
	return values
}

func blankAnswer(p *flat.Problem) answer {
	return answer{objective: math.Inf(-1), point: make([]float64, p.Vars()), reduced: make([]float64, p.Vars()), duals: make([]float64, len(p.Rows))}
}

// answer rounds a solution of p.
func (f *form) answer(p *Problem, s *Solution) answer {
	a := blankAnswer(f.problem)
	switch s.Status {
	case relax.Infeasible:
		a.objective, a.duals = math.Inf(1), f.pricesToFlat(p.meter, s.Duals, p.Cols, big.NewRat(1, 1))
	case relax.Unbounded:
		unit := new(big.Int).Abs(&s.Ray.Top[longest(s.Ray.Top[:p.Cols])])
		a.point, a.ray = f.toFlat(p.meter, s.Point), f.toFlat(p.meter, Vector{s.Ray.Top, unit})
	case relax.Optimal:
		x := s.Point
		g := (&activeSet{Problem: p, hessian: f.hessian, x: x}).gradient()
		duals := s.Duals
		if f.hessian == nil {
			duals = p.times(duals, x.Bottom)
		}
		bottom := p.mul(new(big.Int), duals.Bottom, x.Bottom)
		a.duals = f.pricesToFlat(p.meter, Vector{duals.Top, bottom}, p.Cols, f.costScale)
		a.reduced = f.pricesToFlat(p.meter, Vector{p.reduce(g, duals), bottom}, 0, f.costScale)
		a.point, a.objective = f.toFlat(p.meter, x), f.value(p, x)
	default:
	}
	return a
}

// value returns the objective at x, rounded once: its terms may cancel.
func (f *form) value(p *Problem, x Vector) float64 {
	var top, bottom, t big.Int
	p.mul(&top, p.dot(f.cost, x.Top), t.Lsh(x.Bottom, 1))
	for j, h := range f.hessian {
		top.Add(&top, p.mul(&t, p.dot(h, x.Top), &x.Top[j]))
	}
	p.mul(&bottom, x.Bottom, t.Lsh(x.Bottom, 1))
	offset := new(big.Rat).Mul(decimal(f.offset), f.costScale)
	top.Add(top.Mul(&top, offset.Denom()), t.Mul(&bottom, offset.Num()))
	return p.quotient(&top, bottom.Mul(&bottom, offset.Denom()), new(big.Rat).Inv(f.costScale))
}

// termSizes returns the sum of the sizes of a row's terms at v: without the integers', and with them.
func termSizes(p *flat.Problem, r flat.Row, v []float64) (continuous, all float64) {
	for k, j := range r.Index {
		size := math.Abs(r.Value[k] * v[j])
		all += size
		if _, integer := slices.BinarySearch(p.Integers, j); !integer {
			continuous += size
		}
	}
	return continuous, all
}
