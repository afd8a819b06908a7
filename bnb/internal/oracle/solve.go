// Package oracle is for tests: it generates small, awkward models, and solves them by
// enumeration in exact arithmetic. It shares only the type of its numbers with the solver,
// and reads sets and pairs by their definitions.
package oracle

import (
	"errors"
	"fmt"
	"math"
	"math/big"
	"slices"

	"github.com/sosbb/sosbb/bnb/internal/rational"
	"github.com/sosbb/sosbb/sos"
)

// Status is what is true of a model. Its values are those of bnb.Status.
type Status string

// What may be true of a model.
const (
	Optimal    Status = "optimal"
	Infeasible Status = "infeasible"
	Unbounded  Status = "unbounded"
)

// ErrBeyond means that the model is quadratic or has too many pieces.
var ErrBeyond = errors.New("the model is beyond the oracle")

const (
	// maxPieces and maxDepth end an enumeration that unbounded integers make endless.
	maxPieces = 200_000
	maxDepth  = 400
	// agreement is the default gap plus what rows that hold only to a tolerance can add.
	agreement = 3e-6
)

// Answer is the truth about a model.
type Answer struct {
	Status Status
	// Objective is the optimum in the model's own sense, or nil.
	Objective *big.Rat
	// Values is an optimal point, a feasible one if the model is unbounded, or nil.
	Values []float64
}

// Check returns an error unless a solver's status, objective and point agree with a.
func (a Answer) Check(m *sos.Model, status Status, objective float64, values []float64) error {
	switch {
	case status != a.Status:
		return fmt.Errorf("the status is %s (objective %v), not %s (objective %v)", status, objective, a.Status, a.Objective)
	case status == Infeasible:
		return nil
	case len(values) != len(m.Vars):
		return fmt.Errorf("%d values for %d variables", len(values), len(m.Vars))
	case !m.Feasible(values):
		return fmt.Errorf("the point %v misses %+v", values, m.Violations(values, sos.FeasibilityTolerance, 0))
	case status == Unbounded:
		return nil
	}
	want, _ := a.Objective.Float64()
	for _, got := range [2]float64{objective, m.Objective.Value(values)} {
		if math.IsNaN(got) || math.Abs(got-want) > agreement*max(1, math.Abs(want)) {
			return fmt.Errorf("the objective is %v, and %v at the point, not %v", objective, m.Objective.Value(values), want)
		}
	}
	return nil
}

// Solve returns the truth about a valid linear model. It fails on very few models
// from [Generate].
func Solve(m *sos.Model) (Answer, error) {
	if len(m.Objective.Products) > 0 {
		return Answer{}, ErrBeyond
	}
	e := newEnumeration(m)
	e.visit(0)
	if e.beyond {
		return Answer{}, ErrBeyond
	}
	if e.answer.Status == Optimal {
		e.answer.Objective = new(big.Rat).Set(e.best.Signed(m.Objective.Sense()).Rat())
	}
	return e.answer, nil
}

// piece confines some variables, and a choice is pieces of which one must hold.
type (
	confinement struct {
		v  int
		to interval
	}
	piece  []confinement
	choice []piece
)

// enumeration has a variable for each variable, row and side of a pair in the model,
// and one, goal, for the objective to minimise.
type enumeration struct {
	simplex
	model   *sos.Model
	goal    int
	choices []choice
	made    []bool

	answer Answer
	best   number
	pieces int
	beyond bool
}

func newEnumeration(m *sos.Model) *enumeration {
	n := len(m.Vars) + len(m.Rows) + 2*len(m.Pairs) + 1
	e := &enumeration{model: m, answer: Answer{Status: Infeasible}}
	e.value, e.rows = make([]number, n), make([][]number, n)
	for _, v := range m.Vars {
		e.bounds = append(e.bounds, between(v.Lower, v.Upper))
	}
	for _, r := range m.Rows {
		e.define(sos.Expr{Terms: r.Terms}, between(r.Lower, r.Upper))
	}
	for _, s := range m.Sets {
		e.addSet(s)
	}
	for _, p := range m.Pairs {
		e.addPair(p)
	}
	e.goal = e.define(m.Objective.Scale(sos.Num(m.Objective.Sense())), atMost(infinity))
	e.made = make([]bool, len(e.choices))
	return e
}

func between(lower, upper sos.Number) interval {
	return interval{rational.Of(lower), rational.Of(upper)}
}

func (e *enumeration) define(expr sos.Expr, in interval) int {
	v := len(e.bounds)
	e.bounds, e.rows[v] = append(e.bounds, in), make([]number, len(e.rows))
	e.value[v] = rational.Of(expr.Constant)
	for _, t := range expr.Terms {
		e.rows[v][t.Var] = rational.Of(t.Coef)
	}
	return v
}

func (e *enumeration) addSet(s sos.Set) {
	var windows choice
	for first := range max(1, len(s.Members)-int(s.Type)+1) {
		var off piece
		for k, v := range s.Members {
			if k < first || k >= first+int(s.Type) {
				off = append(off, confinement{int(v), interval{zero, zero}})
			}
		}
		windows = append(windows, off)
	}
	e.choices = append(e.choices, windows)
}

func (e *enumeration) addPair(p sos.Pair) {
	box := between(p.Lower, p.Upper)
	y, g := e.define(p.Y, box), e.define(p.G, atMost(infinity))
	cases := choice{{{g, interval{zero, zero}}}}
	if box.lower.Finite() {
		cases = append(cases, piece{{y, atMost(box.lower)}, {g, atLeast(zero)}})
	}
	if box.upper.Finite() {
		cases = append(cases, piece{{y, atLeast(box.upper)}, {g, atMost(zero)}})
	}
	e.choices = append(e.choices, cases)
}

// visit enumerates the pieces within the current bounds that might beat the best point.
func (e *enumeration) visit(depth int) {
	e.pieces++
	e.beyond = e.beyond || e.pieces > maxPieces || depth > maxDepth
	if e.beyond || e.answer.Status == Unbounded || !e.feasible() {
		return
	}
	bounded := e.minimize(e.goal)
	if bounded && e.answer.Status == Optimal && e.value[e.goal].Cmp(e.best) >= 0 {
		return
	}
	for i, c := range e.choices {
		if !e.made[i] && (!bounded || !slices.ContainsFunc(c, e.holds)) {
			e.made[i] = true
			e.visitEach(c, depth)
			e.made[i] = false
			return
		}
	}
	for v, x := range e.model.Vars {
		if at := e.value[v]; x.Integer && !at.Whole() {
			e.visitEach(choice{{{v, atMost(at.Round(-1))}}, {{v, atLeast(at.Round(1))}}}, depth)
			return
		}
	}
	e.record(bounded)
}

func (e *enumeration) holds(p piece) bool {
	return !slices.ContainsFunc(p, func(c confinement) bool { return c.to.towards(e.value[c.v]) != 0 })
}

func (e *enumeration) visitEach(c choice, depth int) {
	saved := slices.Clone(e.bounds)
	for _, p := range c {
		for _, f := range p {
			e.bounds[f.v] = e.bounds[f.v].intersect(f.to)
		}
		e.visit(depth + 1)
		copy(e.bounds, saved)
	}
}

// record takes the current point. A rational polyhedron that is unbounded and holds
// an integer point is unbounded over its integer points too (Meyer 1974).
func (e *enumeration) record(bounded bool) {
	e.best = e.value[e.goal]
	e.answer = Answer{Status: Optimal, Values: make([]float64, len(e.model.Vars))}
	if !bounded {
		e.answer.Status = Unbounded
	}
	for v := range e.answer.Values {
		e.answer.Values[v] = e.value[v].Float()
	}
}
