package exact

import (
	"errors"
	"math"
	"math/big"
	"slices"

	"github.com/sosbb/sosbb/relax"
	"github.com/sosbb/sosbb/sos/flat"
)

const (
	// Beyond this size a pivot takes too long for exact arithmetic to be worth a try.
	mostVars, mostEntries = 5000, 100_000
	// defaultBudget is the work after which a solve gives up: some seconds.
	defaultBudget = 5_000_000_000
)

// widenings are for a relaxation that is exactly infeasible. Each row's bounds give way by a share
// of its terms, from the rounding of a double to that of the twelfth digit.
var widenings = [...]float64{1e-16, 1e-15, 1e-14, 1e-13, 1e-12, 1e-11}

// integerWidening is the most for the terms of integers: a share of a big-M would be a real amount.
const integerWidening = 1e-15

var (
	errStopped = errors.New("stopped")
	errBudget  = errors.New("out of budget")
)

// Engine is a [relax.Engine] in rational arithmetic: far slower than the others, and beyond
// numerical trouble. It reads each double as its shortest decimal, and allows for the rounding of
// those data: see widenings and rounding.go. It ends in Trouble only when its Budget is spent, or
// when that rounding decides whether the relaxation is bounded.
//
// It allocates, and of the limits it heeds only Stop: a primal method has no bound before its end.
type Engine struct {
	// Budget is the most work for one solve.
	Budget int64

	problem      *flat.Problem
	form         *form
	lower, upper []float64
	basis        []relax.Place
	last         answer
	effort       relax.Effort
}

// answer is the outcome of a solve. It is never changed, so clones share it.
type answer struct {
	objective                  float64
	point, ray, reduced, duals []float64
}

// Fits reports whether p is small enough for an [Engine], and all its data finite.
func Fits(p *flat.Problem) bool {
	entries, sum := len(p.Products), p.Value(slices.Repeat([]float64{1}, p.Vars()))
	for _, r := range p.Rows {
		entries += len(r.Index)
		for _, value := range r.Value {
			sum += value
		}
	}
	return p.Vars() <= mostVars && entries <= mostEntries && math.Abs(sum) <= math.MaxFloat64
}

// NewEngine returns an engine for a problem that [Fits], whose objective is convex.
func NewEngine(p *flat.Problem) *Engine {
	e := &Engine{Budget: defaultBudget, problem: p, form: newForm(p)}
	e.Load(p.Lower, p.Upper, nil)
	return e
}

// Solve implements [relax.Engine].
func (e *Engine) Solve(limits relax.Limits) (status relax.Status) {
	m := new(meter)
	m.check = func(int64) error {
		switch {
		case limits.Stop != nil && limits.Stop.Load():
			return errStopped
		case m.work > e.Budget:
			return errBudget
		}
		return nil
	}
	e.last = blankAnswer(e.problem)
	err := m.run(func() { status = e.solve(m) })
	e.effort.Work += m.work
	switch {
	case errors.Is(err, errStopped):
		return relax.Unfinished
	case err != nil:
		return relax.Trouble
	}
	return status
}

func (e *Engine) solve(m *meter) relax.Status {
	p := e.form.within(m, e.lower, e.upper)
	s := e.solveFromBasis(p)
	if s.Status == relax.Infeasible && !p.crossed() {
		p, s = e.solveWidened(m, e.form.toFlat(m, s.Point))
	}
	e.last = e.form.answer(p, s)
	for j, value := range e.last.point {
		e.last.point[j] = min(max(value, e.lower[j]), e.upper[j])
	}
	return s.Status
}

// solveWidened solves under the least widening that leaves a point, if any does. The optimum will
// use all the room that it gets.
func (e *Engine) solveWidened(m *meter, nearest []float64) (p *Problem, s *Solution) {
	feasible := func(share float64) bool {
		p = e.form.within(m, e.lower, e.upper)
		e.widen(p, nearest, share)
		s = e.solveFromBasis(p)
		return s.Status != relax.Infeasible
	}
	if !feasible(widenings[len(widenings)-1]) {
		return p, s
	}
	for _, share := range widenings {
		if feasible(share) {
			break
		}
	}
	return p, s
}

func (e *Engine) solveFromBasis(p *Problem) *Solution {
	var s *Solution
	if e.form.hessian == nil {
		s = p.solve(e.basis)
	} else {
		s = p.solveQuadratic(e.form.hessian, vertexOrNil(e.basis, len(p.Rows)), Vector{})
	}
	if s.Basis != nil {
		e.basis = s.Basis
	}
	e.effort.Pivots += s.pivots
	return s
}

// vertexOrNil returns a QP's basis only if it is an LP's too. Cutting it down to one might
// leave a basis that is singular but for rounding.
func vertexOrNil(basis []relax.Place, rows int) []relax.Place {
	for _, place := range basis {
		if place == relax.Basic {
			rows--
		}
	}
	if rows != 0 {
		return nil
	}
	return basis
}

// widen lets the rows of p give way by a share of their terms at v.
func (e *Engine) widen(p *Problem, v []float64, share float64) {
	for i, r := range e.problem.Rows {
		continuous, all := termSizes(e.problem, r, v)
		room := new(big.Rat).SetFloat64(math.Exp2(math.Ceil(math.Log2(share*max(1, continuous) + min(share, integerWidening)*(all-continuous)))))
		if room == nil {
			continue
		}
		j := p.Cols + i
		room.Mul(room, e.form.scale[j])
		if p.Lower[j] != nil {
			p.Lower[j].Sub(p.Lower[j], room)
		}
		if p.Upper[j] != nil {
			p.Upper[j].Add(p.Upper[j], room)
		}
	}
}

// Tighten implements [relax.Engine].
func (e *Engine) Tighten(j int32, lower, upper float64) {
	e.lower[j], e.upper[j] = max(e.lower[j], lower), min(e.upper[j], upper)
}

// Bounds implements [relax.Engine].
func (e *Engine) Bounds() (lower, upper []float64) { return e.lower, e.upper }

// SetCost implements [relax.Engine].
func (e *Engine) SetCost(cost []float64, offset float64) { e.form = e.form.withCost(cost, offset) }

// Objective implements [relax.Engine].
func (e *Engine) Objective() float64 { return e.last.objective }

// Point implements [relax.Engine].
func (e *Engine) Point() []float64 { return e.last.point }

// Ray implements [relax.Engine].
func (e *Engine) Ray() []float64 { return e.last.ray }

// ReducedCosts implements [relax.Engine].
func (e *Engine) ReducedCosts() []float64 { return e.last.reduced }

// Duals implements [relax.Engine].
func (e *Engine) Duals() []float64 { return e.last.duals }

// Basis implements [relax.Engine].
func (e *Engine) Basis() []relax.Place { return e.basis }

// Penalty implements [relax.Engine], and always returns 0.
func (e *Engine) Penalty(int32, float64) float64 { return 0 }

// Effort implements [relax.Engine].
func (e *Engine) Effort() relax.Effort { return e.effort }

// TableauRow implements [relax.Engine]. The row is the reduced costs of variable j as an objective.
func (e *Engine) TableauRow(j int32) (row flat.Row) {
	unit := make([]big.Int, len(e.basis))
	unit[j].SetInt64(1)
	duals, reduced := e.form.within(nil, e.lower, e.upper).start(e.basis).price(unit)
	for k, d := range e.form.pricesToFlat(nil, Vector{reduced, duals.Bottom}, 0, e.form.scale[j]) {
		if d != 0 && e.lower[k] < e.upper[k] {
			row.Index, row.Value = append(row.Index, int32(k)), append(row.Value, d)
		}
	}
	return row
}

// Load implements [relax.Engine].
func (e *Engine) Load(lower, upper []float64, basis []relax.Place) {
	p := e.problem
	e.lower, e.upper, e.last = slices.Clone(lower), slices.Clone(upper), blankAnswer(p)
	e.basis = append(slices.Repeat([]relax.Place{relax.AtLower}, p.Cols), make([]relax.Place, len(p.Rows))...)
	copy(e.basis, basis)
	e.form = e.form.original
}

// CopyFrom implements [relax.Engine].
func (e *Engine) CopyFrom(other relax.Engine) {
	effort := e.effort
	*e = *other.(*Engine)
	e.lower, e.upper, e.effort = slices.Clone(e.lower), slices.Clone(e.upper), effort
}

// Clone implements [relax.Engine].
func (e *Engine) Clone() relax.Engine {
	clone := new(Engine)
	clone.CopyFrom(e)
	return clone
}
