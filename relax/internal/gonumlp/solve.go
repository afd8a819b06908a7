package gonumlp

import (
	"cmp"
	"errors"
	"math"
	"math/rand/v2"
	"slices"

	"gonum.org/v1/gonum/floats"
	gonum "gonum.org/v1/gonum/optimize/convex/lp"

	"github.com/sosbb/sosbb/internal/lu"
	"github.com/sosbb/sosbb/internal/scaling"
	"github.com/sosbb/sosbb/relax/internal/evidence"
	"github.com/sosbb/sosbb/relax/internal/lp"
	"github.com/sosbb/sosbb/sos/flat"
)

// widenings are the relative amounts by which successive attempts move each bound
// outwards. That removes degeneracy, on which gonum cycles, and keeps redundant
// equalities apart. Too much gives a basis that fails the check; too little drowns.
var widenings = [...]float64{1e-7, 1e-9, 1e-5, 1e-11, 1e-8, 1e-10, 1e-6, 1e-12}

// program is: minimise cost·v subject to matrix·v = 0 and the bounds, in scaled units.
type program struct {
	matrix             [][]float64
	cost, lower, upper []float64
	// rest is the value of each free variable while it is not basic.
	rest []float64
}

// attempt is one try at a solve, with its own random widening.
type attempt struct {
	widening float64
	random   *rand.Rand
	limits   lp.Limits
	effort   *lp.Effort
}

// Solve implements [lp.Engine].
func (e *Engine) Solve(limits lp.Limits) lp.Status {
	e.last = e.blankAnswer()
	for j := range e.lower {
		if lp.Crossed(e.lower[j], e.upper[j]) {
			e.last.objective = math.Inf(1)
			return lp.Infeasible
		}
	}
	p := e.scaledProgram()
	for k, widening := range widenings {
		a := attempt{widening, rand.New(rand.NewPCG(uint64(k), 0)), limits, &e.effort}
		if status := e.try(a, p); status != lp.Trouble {
			return status
		}
		if lp.Stopped(limits) {
			return lp.Unfinished
		}
	}
	return lp.Trouble
}

func (e *Engine) try(a attempt, p program) lp.Status {
	checker := e.checks.Checker(&e.effort)
	v, err := a.solve(p)
	switch {
	case errors.Is(err, gonum.ErrInfeasible):
		duals, _ := v.prices(v.cost)
		floats.Div(duals, e.scale[e.problem.Cols:])
		farkas := make([]lu.Entry, len(duals))
		for i, y := range duals {
			farkas[i] = lu.Entry{Index: int32(i), Value: y}
		}
		if checker.Refutes(farkas, 0, e.lower, e.upper, func(j int32) float64 { return v.point[j] * e.scale[j] }) {
			e.last.objective, e.last.duals = math.Inf(1), duals
			return lp.Infeasible
		}
	case errors.Is(err, gonum.ErrUnbounded) && v.feasible(e.tolerance):
		steepest, err := a.solve(p.cone())
		if err != nil {
			break
		}
		floats.Mul(steepest.point, e.scale)
		if checker.Judge(steepest.point, e.cost, e.lower, e.upper) == evidence.Descending {
			e.record(v)
			e.last.objective, e.last.ray = math.Inf(-1), steepest.point
			return lp.Unbounded
		}
	case err == nil && v.feasible(e.tolerance) && v.optimal(e.checks.Reach):
		e.record(v)
		return lp.Optimal
	}
	return lp.Trouble
}

// solve returns an optimal vertex of p, a feasible one with ErrUnbounded, or with ErrInfeasible
// the optimum of the first phase's own program.
func (a attempt) solve(p program) (*vertex, error) {
	wide := a.widen(p)
	first, places := wide.firstPhase()
	places, err := a.optimise(first, places)
	if err != nil {
		return nil, errFailed
	}
	var outcome error
	if places[len(p.cost)] != lp.AtLower {
		p, outcome = first, gonum.ErrInfeasible
	} else if places, outcome = a.optimise(wide, places[:len(p.cost)]); errors.Is(outcome, errFailed) {
		return nil, errFailed
	}
	v, err := newVertex(p, places)
	return v, cmp.Or(err, outcome)
}

// cone returns the program whose optimum is the steepest ray of p within the unit box.
func (p program) cone() program {
	cone := program{p.matrix, p.cost, make([]float64, len(p.cost)), make([]float64, len(p.cost)), p.rest}
	for j := range p.cost {
		if math.IsInf(p.lower[j], -1) {
			cone.lower[j] = -1
		}
		if math.IsInf(p.upper[j], 1) {
			cone.upper[j] = 1
		}
	}
	return cone
}

func (a attempt) widen(p program) program {
	p.lower, p.upper, p.rest = slices.Clone(p.lower), slices.Clone(p.upper), slices.Clone(p.rest)
	amount := func(bound float64) float64 { return a.widening * (1 + a.random.Float64()) * (1 + math.Abs(bound)) }
	for j := range p.cost {
		if isRow := j >= len(p.cost)-len(p.matrix); isRow || p.lower[j] < p.upper[j] {
			p.lower[j] -= amount(p.lower[j])
			p.upper[j] += amount(p.upper[j])
			p.rest[j] = amount(0)
		}
	}
	return p
}

// firstPhase returns the program that minimises one more, artificial, variable, and a
// feasible basis of it: the rows, with the artificial at its upper bound.
func (p program) firstPhase() (program, []lp.Place) {
	vars, cols := len(p.cost), len(p.cost)-len(p.matrix)
	first := program{nil, make([]float64, vars+1), append(slices.Clone(p.lower), 0), append(slices.Clone(p.upper), 1), append(slices.Clone(p.rest), 0)}
	places, point := make([]lp.Place, vars+1), make([]float64, cols)
	for j := range cols {
		places[j] = restingPlace(p.lower[j], p.upper[j])
		point[j] = p.valueAt(j, places[j])
	}
	places[vars] = lp.AtUpper
	gaps := make([]float64, len(p.matrix))
	for i, row := range p.matrix {
		activity := floats.Dot(row[:cols], point)
		if lower, upper := p.lower[cols+i], p.upper[cols+i]; activity <= lower {
			gaps[i] = lower + min(1, (upper-lower)/2) - activity
		} else if activity >= upper {
			gaps[i] = upper - min(1, (upper-lower)/2) - activity
		}
		first.upper[vars] = max(first.upper[vars], math.Abs(gaps[i]))
	}
	for i, row := range p.matrix {
		first.matrix = append(first.matrix, append(slices.Clone(row), gaps[i]/first.upper[vars]))
	}
	first.cost[vars] = 1
	return first, places
}

// restingPlace returns the bound nearest 0.
func restingPlace(lower, upper float64) lp.Place {
	return lp.NonbasicPlace(lower, upper, math.Abs(upper) < math.Abs(lower))
}

func (p program) valueAt(j int, place lp.Place) float64 {
	switch place {
	case lp.AtLower:
		return p.lower[j]
	case lp.AtUpper:
		return p.upper[j]
	default:
		return p.rest[j]
	}
}

func (e *Engine) scaledProgram() program {
	p := program{e.matrix, slices.Clone(e.cost), slices.Clone(e.lower), slices.Clone(e.upper), make([]float64, len(e.scale))}
	floats.Mul(p.cost, e.scale)
	floats.Scale(1/scaling.CostUnit(e.cost, e.scale), p.cost)
	floats.Div(p.lower, e.scale)
	floats.Div(p.upper, e.scale)
	return p
}

func (e *Engine) blankAnswer() answer {
	vars := len(e.scale)
	blank := answer{
		objective: math.Inf(-1),
		point:     make([]float64, vars), ray: make([]float64, vars), reduced: make([]float64, vars),
		duals: make([]float64, len(e.matrix)), places: make([]lp.Place, vars),
	}
	for j := range e.problem.Cols {
		blank.places[j] = restingPlace(e.lower[j], e.upper[j])
	}
	return blank
}

func (e *Engine) record(v *vertex) {
	duals, reduced := v.prices(floats.MulTo(make([]float64, len(e.cost)), e.cost, e.scale))
	floats.Div(duals, e.scale[e.problem.Cols:])
	floats.MulTo(e.last.point, v.point, e.scale)
	floats.DivTo(e.last.reduced, reduced, e.scale)
	e.last.objective = e.offset + floats.Dot(e.cost, e.last.point)
	e.last.duals, e.last.places, e.last.vertex = duals, v.places, v
}

// scaledMatrix returns [A −I] in the given units.
func scaledMatrix(p *flat.Problem, unit []float64) (matrix [][]float64) {
	for i, r := range p.Rows {
		row := make([]float64, p.Vars())
		for k, j := range r.Index {
			row[j] = r.Value[k] * unit[j] / unit[p.Cols+i]
		}
		row[p.Cols+i] = -1
		matrix = append(matrix, row)
	}
	return matrix
}
