// Package dense is a bounded-variable simplex on a condensed tableau: a row for each
// basic variable and a column for each nonbasic one that can still move. Variables with
// parallel columns share a row or column.
//
// Pivots are not applied to the tableau at once. Each is kept as a row and a column,
// from which the next pivot's row and column follow in time linear in their length.
// Strong-branching probes and nodes that are cut off thus never touch the tableau, and
// the others apply all their pivots in one pass. Copies share it until then.
package dense

import (
	"github.com/sosbb/sosbb/relax/internal/evidence"
	"github.com/sosbb/sosbb/relax/internal/kernel"
	"github.com/sosbb/sosbb/relax/internal/lp"
	"github.com/sosbb/sosbb/sos/flat"
)

// MaxCells is the size of the largest tableau, 256 MB. A search holds several.
const MaxCells = 1 << 25

// Fits reports whether the tableau of p is small enough to build.
func Fits(p *flat.Problem) bool {
	return int64(len(p.Rows)+1)*int64(strideFor(p.Cols+1)) <= MaxCells && p.Vars() < kernel.MaxLength-kernel.Lanes
}

// Width returns the number of columns in the tableau of p before any is dropped.
func Width(p *flat.Problem) int {
	var g groups
	g.find(p, false)
	return g.columns
}

// shared is what all clones of an engine read and none changes.
type shared struct {
	problem *flat.Problem
	options lp.Options
	groups
	unit []float64
	// tolerance is the primal one, in scaled units.
	tolerance float64
	// witness has a sum for each group, and satisfies the rows; see verify.go.
	witness []float64
	checks  *evidence.Problem
	// own is the problem's objective, and anchor the state that Load starts from.
	own         objective
	anchor      state
	ones, zeros []float64
}

// Engine implements lp.Engine.
type Engine struct {
	*shared
	state
	pending
	outcome
	pool   *pool
	effort lp.Effort
	// slope is the objective's, or shifted while costs are perturbed.
	slope, shifted []float64
	isShifted      bool
	// keepsAll stops fixed columns from being dropped, so that a doubtful answer can be checked.
	keepsAll bool
	checker  evidence.Checker
	out      results
}

// outcome is what the last solve left for the methods that report on it.
type outcome struct {
	status lp.Status
	// bounded is false when the objective of the current basis is no lower bound.
	bounded bool
	// rayVariable is the nonbasic variable that moves along the ray, as its group's sum rises or not.
	rayVariable int32
	rise        bool
}

// New returns an engine for p, which must fit and have a linear objective.
func New(p *flat.Problem, o lp.Options) *Engine {
	s := &shared{problem: p, options: o}
	s.find(p, o.Careful)
	s.chooseUnits()
	s.checks = evidence.New(p, s.unit)
	s.chooseWitness()
	s.own.set(s, p.Cost, p.Offset)
	longest := max(len(p.Rows), s.columns+1)
	s.ones, s.zeros = kernel.Make(longest), kernel.Make(longest)
	for i := range s.ones {
		s.ones[i] = 1
	}
	e := s.newEngine()
	copy(e.lower, p.Lower)
	copy(e.upper, p.Upper)
	e.refactor(o.Basis)
	e.freeze()
	s.anchor = s.newState()
	s.anchor.copyFrom(&e.state, nil)
	return e
}

func (s *shared) newEngine() *Engine {
	e := &Engine{shared: s, state: s.newState(), pool: new(pool), slope: s.own.slope, keepsAll: s.options.Careful}
	e.checker = s.checks.Checker(&e.effort)
	return e
}

// keepsRows reports whether each row has its column, as multipliers and refinement need.
func (e *Engine) keepsRows() bool { return e.keepsAll || e.options.Duals }

// Clone implements lp.Engine.
func (e *Engine) Clone() lp.Engine {
	e.freeze()
	c := e.newEngine()
	c.become(e)
	return c
}

// CopyFrom implements lp.Engine.
func (e *Engine) CopyFrom(other lp.Engine) {
	from := other.(*Engine) //nolint:forcetypeassert // the contract asks for a clone
	before := from.effort
	from.flush()
	// The copy pays, so that work is counted where the caller expects it.
	e.effort.Work += from.effort.Work - before.Work + copyWork(&from.state)
	from.effort = before
	e.discardPending()
	e.pool = from.pool
	e.become(from)
}

func (e *Engine) become(from *Engine) {
	e.copyFrom(&from.state, e.pool)
	e.outcome, e.slope, e.out.pointHolds = from.outcome, e.objective().slope, false
	if from.status == lp.Infeasible {
		e.out.farkas = append(e.out.farkas[:0], from.out.farkas...)
	}
}

// Effort implements lp.Engine.
func (e *Engine) Effort() lp.Effort { return e.effort }

// Bounds implements lp.Engine.
func (e *Engine) Bounds() (lower, upper []float64) { return e.lower, e.upper }

// Tighten implements lp.Engine.
func (e *Engine) Tighten(j int32, lower, upper float64) {
	if lower <= e.lower[j] && upper >= e.upper[j] {
		return
	}
	was := e.nonbasicValue(j)
	e.lower[j], e.upper[j] = max(lower, e.lower[j]), min(upper, e.upper[j])
	e.out.pointHolds = false
	switch {
	case e.crossed || lp.Crossed(e.lower[j], e.upper[j]):
		e.crossed = true
	case e.at[j] == lp.Basic:
		e.limitRow(int(e.slot[e.group[j]]))
	default:
		e.rest(j, e.at[j] == lp.AtUpper || (e.at[j] == lp.Between && e.reducedCost(j) < 0))
		e.moved(j, was)
	}
}

// moved follows up a change in the bounds or the place of the nonbasic variable j, which
// had the value was.
func (e *Engine) moved(j int32, was float64) {
	step := e.nonbasicValue(j) - was
	e.value += step * e.reducedCost(j)
	slot := e.slot[e.group[j]]
	if slot >= 0 {
		e.limitRow(int(slot))
		return
	}
	if e.limitColumn(int(^slot)); step != 0 {
		e.move(int(^slot), e.nonbasicSum(e.group[j]))
	}
}

// move takes column q to a value, and the rows with it.
func (e *Engine) move(q int, value float64) {
	if step := value - e.xN[q]; step != 0 {
		e.xN[q] = value
		kernel.Axpy(e.xB, e.column(q), step)
	}
}
