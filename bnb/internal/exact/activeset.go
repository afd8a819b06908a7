package exact

import (
	"context"
	"math/big"
	"slices"

	"github.com/sosbb/sosbb/relax"
	"github.com/sosbb/sosbb/sos/proof"
)

// activeSet is the primal active-set method (Nocedal and Wright, "Numerical optimization",
// chapter 16), with least-index choices, and rays for directions without curvature.
type activeSet struct {
	*Problem
	hessian []proof.Row
	// place is AtLower or AtUpper for the variables that are held there.
	place []relax.Place
	x     Vector
}

// SolveQuadratic minimises Cost·x + x·hessian·x/2, where the hessian has columns only, and the
// sum is convex while the fixed variables stay fixed. The hints are a basis and columns near
// the optimum. Duals are for the gradient at Point, times Point's denominator.
func (p *Problem) SolveQuadratic(ctx context.Context, hessian []proof.Row, hint []relax.Place, near Vector) (s *Solution, err error) {
	metered := *p
	metered.meter = newMeter(ctx)
	err = metered.run(func() { s = metered.solveQuadratic(hessian, hint, near) })
	return s, err
}

func (p *Problem) solveQuadratic(hessian []proof.Row, hint []relax.Place, near Vector) *Solution {
	a := &activeSet{Problem: p, hessian: hessian}
	if p.crossed() || !a.startNear(hint, near) {
		feasibility := *p
		feasibility.Cost = proof.Row{}
		vertex := feasibility.solve(hint)
		if vertex.Status != relax.Optimal {
			return vertex
		}
		a.hold(vertex.Basis)
		a.x = vertex.Point
	}
	for pivots := int64(0); ; pivots++ {
		if end := a.iterate(); end != nil {
			end.Point, end.Basis, end.pivots = a.x, a.place, pivots
			return end
		}
	}
}

// iterate changes the face, or returns the solution.
func (a *activeSet) iterate() *Solution {
	step, duals, bounded := a.newtonStep()
	// A step that rises has found curvature that rounding made negative. The other way descends.
	concave := a.rounded && a.slope(step).Sign() > 0
	if concave {
		step, bounded = a.times(step, big.NewInt(-1)), false
	}
	firm := step
	if a.rounded {
		firm = a.withoutDrift(step)
	}
	if a.rounded && a.slope(step).Sign() < 0 && a.slope(firm).Sign() >= 0 {
		a.stay(step)
		return nil
	}
	length, blocking, end := a.ratioTest(a.x, firm)
	if a.rounded && length == nil && a.nearlyFlat(step) {
		bounded = false
	}
	switch {
	case length != nil && (!bounded || length.Cmp(big.NewRat(1, 1)) < 0):
		a.move(length, step)
		a.changeFace(blocking, end)
		return nil
	case bounded:
		a.move(big.NewRat(1, 1), step)
		duals = a.times(duals, a.x.Bottom)
		if a.release(duals) {
			return nil
		}
		return &Solution{Status: relax.Optimal, Duals: duals}
	}
	if !a.rounded {
		return &Solution{Status: relax.Unbounded, Ray: step}
	}
	if rays := a.solveRays(); rays.Status != relax.Optimal {
		return rays
	}
	a.stay(step)
	return nil
}

// stay holds a column where it is, since the face is flat along the step.
func (a *activeSet) stay(step Vector) { a.place[longest(step.Top[:a.Cols])] = relax.Between }

// changeFace moves variable j to a place, and frees those that stayed because the last face was flat.
func (a *activeSet) changeFace(j int, to relax.Place) {
	for k, place := range a.place {
		if place == relax.Between {
			a.place[k] = relax.Basic
		}
	}
	a.place[j] = to
}

// slope returns the objective's rate along the step, times both denominators.
func (a *activeSet) slope(step Vector) *big.Int {
	sum, t := new(big.Int), new(big.Int)
	for j, g := range a.gradient() {
		sum.Add(sum, a.mul(t, &g, &step.Top[j]))
	}
	return sum
}

// hold holds the fixed variables, and those that the basis has at a bound. Of rounded
// data it holds only the latter: two equalities may differ by nothing but rounding.
func (a *activeSet) hold(basis []relax.Place) {
	a.place = make([]relax.Place, len(a.Lower))
	copy(a.place, basis)
	for j, place := range a.place {
		if a.fixed(j) && !a.rounded {
			a.place[j] = relax.AtLower
		} else if place == relax.Between || a.rest(j, place) != place {
			a.place[j] = relax.Basic
		}
	}
}

// startNear moves to the least point of the hint's face, and reports whether that is feasible.
func (a *activeSet) startNear(hint []relax.Place, near Vector) bool {
	if near.Bottom == nil {
		return false
	}
	a.hold(hint)
	ends := a.resting(a.place)
	start := make([]*big.Rat, a.Cols)
	for j := range start {
		if start[j] = near.At(j); a.place[j] != relax.Basic {
			start[j] = ends.At(j)
		}
	}
	a.x = a.withRows(NewVector(start))
	step, _, bounded := a.newtonStep()
	if !bounded {
		return false
	}
	a.move(big.NewRat(1, 1), step)
	for j := range a.place {
		if a.excess(a.x, j) != 0 {
			return false
		}
	}
	return true
}

// gradient returns the objective's gradient in all variables, times x's denominator.
func (a *activeSet) gradient() []big.Int {
	g, t := make([]big.Int, len(a.Lower)), new(big.Int)
	for j, h := range a.hessian {
		g[j].Set(a.dot(h, a.x.Top))
	}
	for k, j := range a.Cost.Index {
		g[j].Add(&g[j], a.mul(t, &a.Cost.Coef[k], a.x.Bottom))
	}
	return g
}

// kktMatrix has a row and an unknown for each variable: the step of a free column, or
// the negated dual of a held row. The others are empty.
func (a *activeSet) kktMatrix() []proof.Row {
	matrix := make([]proof.Row, len(a.place))
	put := func(i, j int32, coef big.Int) {
		matrix[i].Index, matrix[i].Coef = append(matrix[i].Index, j), append(matrix[i].Coef, coef)
	}
	for v, r := range slices.Concat(a.hessian, a.Rows) {
		for k, j := range r.Index {
			switch free := a.place[v] == relax.Basic; {
			case a.place[j] != relax.Basic:
			case v < a.Cols && free:
				put(int32(v), j, r.Coef[k])
			case v >= a.Cols && !free:
				put(int32(v), j, r.Coef[k])
				put(j, int32(v), r.Coef[k])
			}
		}
	}
	return matrix
}

// newtonStep returns the step to a least point of the face and the duals there, or, if
// the face has none, a direction in it that descends and has no curvature.
func (a *activeSet) newtonStep() (step, duals Vector, bounded bool) {
	// The rows' own costs pass to their columns.
	rowCosts := Vector{make([]big.Int, len(a.Rows)), big.NewInt(1)}
	for k, j := range a.Cost.Index {
		if i := int(j) - a.Cols; i >= 0 {
			rowCosts.Top[i].Neg(&a.Cost.Coef[k])
		}
	}
	matrix, g, ends := a.kktMatrix(), a.reduce(a.gradient(), a.times(rowCosts, a.x.Bottom)), a.resting(a.place)
	b, slope, t := make([]big.Int, len(matrix)), proof.Row{}, new(big.Int)
	for v, place := range a.place {
		if v < a.Cols && place == relax.Basic {
			b[v].Neg(t.Mul(&g[v], ends.Bottom))
			slope.Index, slope.Coef = append(slope.Index, int32(v)), append(slope.Coef, g[v])
		} else if v >= a.Cols && place != relax.Basic {
			b[v].Sub(b[v].Mul(&ends.Top[v], a.x.Bottom), t.Mul(&a.x.Top[v], ends.Bottom))
		}
	}
	z, bounded := a.solveEquations(matrix, len(matrix), b)
	if bounded {
		z.Bottom.Mul(z.Bottom, t.Mul(a.x.Bottom, ends.Bottom))
	} else {
		b = make([]big.Int, len(matrix)+1)
		b[len(matrix)].SetInt64(-1)
		z, _ = a.solveEquations(append(matrix, slope), len(matrix), b)
	}
	duals = Vector{z.Top[a.Cols:], z.Bottom}
	for i := range duals.Top {
		duals.Top[i].Sub(a.mul(t, &rowCosts.Top[i], z.Bottom), &duals.Top[i])
	}
	return a.withRows(Vector{z.Top[:a.Cols], z.Bottom}), duals, bounded
}

func (a *activeSet) move(length *big.Rat, step Vector) {
	x := Vector{make([]big.Int, a.Cols), new(big.Int).Mul(step.Bottom, length.Denom())}
	factor, t := new(big.Int).Mul(length.Num(), a.x.Bottom), new(big.Int)
	for j := range x.Top {
		x.Top[j].Add(a.mul(&x.Top[j], &a.x.Top[j], x.Bottom), a.mul(t, &step.Top[j], factor))
	}
	x.Bottom.Mul(x.Bottom, a.x.Bottom)
	a.x = a.withRows(a.reduced(x))
}

// release lets go of the first held variable that would rather move, if there is one.
func (a *activeSet) release(duals Vector) bool {
	for j, d := range a.reduce(a.gradient(), duals) {
		if !a.fixed(j) && ((a.place[j] == relax.AtLower && d.Sign() < 0) || (a.place[j] == relax.AtUpper && d.Sign() > 0)) {
			a.changeFace(j, relax.Basic)
			return true
		}
	}
	return false
}
