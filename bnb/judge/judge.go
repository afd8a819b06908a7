// Package judge holds L-penalty solutions, and points from anywhere else, against the
// true optimum of an MPEC.
//
// The L-penalty method drops complementarity and minimises f + L·fpen (see
// [sos.PenaltyProblem]). Its solution may be infeasible for the MPEC, or feasible and
// not optimal, and no L need work. [Frontier] judges every L at once, [Curve] does so
// for a quadratic f, [Weights] judges one choice, and [Point] one point.
//
// A limit or a cancelled context is no error: what it leaves open is reported as
// undecided. Package chart draws the results.
package judge

import (
	"context"
	"errors"
	"fmt"
	"math"
	"slices"
	"time"

	"github.com/sosbb/sosbb/bnb"
	"github.com/sosbb/sosbb/internal/work"
	"github.com/sosbb/sosbb/relax"
	"github.com/sosbb/sosbb/sos"
)

// Options steers a judgement. The zero value certifies, and has no limit.
type Options struct {
	// TimeLimit is for the whole call. 0 means none.
	TimeLimit time.Duration
	// Threads and Engine are as in bnb.Options.
	Threads int
	Engine  relax.Kind
	// NoCertify does without exact arithmetic, for the reference and for the frontier.
	NoCertify bool
	// AlwaysExact makes a frontier exact however long its fractions are. Otherwise one
	// whose breakpoints would fill over 100,000 digits stays in floating point.
	AlwaysExact bool
	// Reference, if not nil, is an earlier solve of the same model, which saves another.
	Reference *bnb.Result
	// Resolution is how finely [Curve] traces; 0 means [DefaultResolution].
	Resolution float64
	// OnProgress is called at each stage and step, and often during a long search.
	OnProgress func(Progress)
}

// Progress says what a judgement is doing.
type Progress struct {
	// Stage is a few words, and Steps counts the solves begun in it.
	Stage string
	Steps int
	// Search is the state of the solve of the MPEC during that stage, and otherwise nil.
	Search *bnb.Progress
}

// referenceShare is how much of the remaining time the reference of a frontier may take,
// and stageShare any other stage or search, so that one hard part cannot starve the rest.
const referenceShare, stageShare = 0.75, 0.5

// examiner is the state of one judgement.
type examiner struct {
	Options
	model   *sos.Model
	problem *sos.PenaltyProblem
	// sense turns an objective into a cost, which is minimised.
	sense float64

	reference *bnb.Result
	// The optimal cost lies in [bound, best]. Verdicts may lower best.
	bound, best float64
	notes       []string
	progress    Progress
}

func newExaminer(m *sos.Model, o Options) (*examiner, error) {
	if o.TimeLimit < 0 || o.Threads < 0 || !(o.Resolution >= 0 && o.Resolution < 1) {
		return nil, fmt.Errorf("%w: the time limit and threads must not be negative, and the resolution must lie in [0, 1)", bnb.ErrOptions)
	}
	e := &examiner{Options: o, model: m, sense: m.Objective.Sense()}
	var err error
	e.problem, err = m.PenaltyProblem()
	return e, err
}

func (e *examiner) stage(name string) {
	e.progress = Progress{Stage: name}
	e.report()
}

func (e *examiner) step() {
	e.progress.Steps++
	e.report()
}

func (e *examiner) report() {
	if e.OnProgress != nil {
		e.OnProgress(e.progress)
	}
}

func (e *examiner) note(format string, args ...any) {
	if text := fmt.Sprintf(format, args...); !slices.Contains(e.notes, text) {
		e.notes = append(e.notes, text)
	}
}

// solve is bnb.Solve, with lost accuracy as one more limit.
func (e *examiner) solve(ctx context.Context, m *sos.Model, o bnb.Options) (*bnb.Result, error) {
	o.Threads, o.Engine, o.Confirm = e.Threads, e.Engine, bnb.ConfirmOff // it certifies what it must
	o.OnProgress = func(p bnb.Progress) {
		if m == e.model {
			e.progress.Search = &p
		}
		e.report()
	}
	e.step()
	result, err := bnb.Solve(ctx, m, o)
	if errors.Is(err, bnb.ErrNumerical) && result != nil {
		e.note("a solve was left unfinished: %v", err)
		return result, nil
	}
	return result, err
}

// solveReference solves the MPEC itself, in a part of the time that is left.
func (e *examiner) solveReference(ctx context.Context, part float64) (err error) {
	if e.reference = e.Reference; e.reference == nil {
		e.stage("solving the MPEC")
		ctx, cancel := work.WithTimeShare(ctx, part)
		defer cancel()
		if e.reference, err = e.solve(ctx, e.model, bnb.Options{Certify: !e.NoCertify}); err != nil {
			return err
		}
		e.notes = append(e.notes, e.reference.Notes...)
	}
	switch r := e.reference; {
	case r.Values != nil && len(r.Values) != len(e.model.Vars):
		return fmt.Errorf("%w: the reference belongs to another model", bnb.ErrOptions)
	case r.Status == bnb.Infeasible:
		e.bound, e.best = math.Inf(1), math.Inf(1)
	case r.Status == bnb.Unbounded:
		e.bound, e.best = math.Inf(-1), math.Inf(-1)
	default:
		e.bound, e.best = e.sense*r.Bound, e.sense*r.Objective
	}
	return nil
}

// cost is the objective at x, to be minimised.
func (e *examiner) cost(x []float64) float64 { return e.sense * e.model.Objective.Value(x) }

// above reports whether the cost a is worse than b by more than the tolerance.
func above(a, b float64) bool {
	if math.IsInf(a, 0) || math.IsInf(b, 0) {
		return a > b
	}
	return a-b > objectiveTolerance*max(1, math.Abs(b))
}

// attains says whether an optimum of the MPEC is in a set whose best feasible point
// has a cost from least to found.
func (e *examiner) attains(least, found float64) Answer {
	switch {
	case math.IsInf(least, 1), math.IsInf(e.best, -1), above(least, e.best):
		return No
	case math.IsInf(found, 1):
		return Unknown
	case !above(found, e.bound), !above(found, e.best) && !above(e.best, e.bound):
		return Yes
	}
	return Unknown
}

// loss is how much worse a cost is than the reference's point, or NaN without one.
func (e *examiner) loss(cost float64) float64 {
	if e.reference.Values == nil && e.reference.Status != bnb.Unbounded {
		return math.NaN()
	}
	return cost - e.sense*e.reference.Objective
}

// own cuts a point of the penalty problem down to the model's variables.
func (e *examiner) own(x []float64) []float64 { return x[:len(e.model.Vars):len(e.model.Vars)] }

func (e *examiner) hasIntegers() bool {
	return slices.ContainsFunc(e.model.Vars, func(v sos.Variable) bool { return v.Integer })
}

func (e *examiner) quadratic() bool { return len(e.model.Objective.Products) > 0 }

// withPairs returns a region of the penalty problem with complementarity put back.
func (e *examiner) withPairs(region *sos.Model) *sos.Model {
	m := *region
	m.Sets = nil
	for _, p := range e.problem.Pairs {
		m.AddSet(p.Name, sos.SOS1, p.Y, p.G)
	}
	return &m
}

// naturalWeight is the L at which the largest coefficients of f and L·term are equal.
func (e *examiner) naturalWeight(term sos.Expr) float64 {
	ofF, ofTerm := largest(e.model.Objective.Expr), largest(term)
	for _, p := range e.model.Objective.Products {
		ofF = max(ofF, math.Abs(p.Coef.Float()))
	}
	if ofF == 0 || ofTerm == 0 {
		return 1
	}
	return ofF / ofTerm
}

func largest(e sos.Expr) (size float64) {
	for _, t := range e.Terms {
		size = max(size, math.Abs(t.Coef.Float()))
	}
	return size
}

// slightlyMore allows for the rounding in a computed value.
func slightlyMore(v float64) float64 { return v + sameValue*max(1, math.Abs(v)) }
