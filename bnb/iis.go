package bnb

import (
	"context"
	"errors"
	"math"
	"slices"

	"github.com/sosbb/sosbb/bnb/internal/pipeline"
	"github.com/sosbb/sosbb/internal/work"
	"github.com/sosbb/sosbb/relax"
	"github.com/sosbb/sosbb/sos"
)

// Errors of [IIS], for errors.Is.
var (
	// ErrFeasible means that the model has a feasible point, and so no conflict.
	ErrFeasible = errors.New("the model is feasible")
	// ErrUndecided means that the work was stopped before the model was known to be infeasible.
	ErrUndecided = errors.New("stopped before the model was shown to be infeasible")
)

// Side is one of the two bounds of a variable.
type Side string

// The sides.
const (
	Lower Side = "lower"
	Upper Side = "upper"
)

// Member is one constraint in a [Conflict].
type Member struct {
	Kind sos.Kind
	// Index is the place in Vars, Rows, Sets or Pairs, as Kind says.
	Index int
	Name  string
	// Side is set for a bound.
	Side Side
}

// String returns words such as "row demand" or "lower bound of x".
func (c Member) String() string {
	switch c.Kind {
	case sos.KindBound:
		return string(c.Side) + " bound of " + c.Name
	case sos.KindInteger:
		return "integrality of " + c.Name
	}
	return string(c.Kind) + " " + c.Name
}

// Conflict is a part of a model that is infeasible by itself.
type Conflict struct {
	// Members leaves out the bounds of Auxiliary variables, which always hold.
	Members []Member
	// Minimal means that the rest is feasible without any one member. It is false if a limit,
	// or a subsystem too ill-conditioned to settle, left that open.
	Minimal bool
}

// A subsystem without some bounds can be far harder than the whole: with free integers, the
// search may never end. Each gets this many times the whole's nodes, and a base.
const (
	partNodesFactor = 10
	partNodesBase   = 20_000
)

// IIS returns an irreducible infeasible subsystem of m: rows, bounds, integrality
// conditions, sets and pairs that conflict, and of which none can be spared. There may be
// others, and smaller ones.
//
// It is the deletion filter of Chinneck and Dravnieks (1991), which solves about as many
// subsystems of m as the conflict has members. o.TimeLimit holds for them all and o.NodeLimit for
// each. Of the other options, only those on how to search are used.
func IIS(ctx context.Context, m *sos.Model, o Options) (*Conflict, error) {
	if err := errors.Join(o.validate(), m.Validate()); err != nil {
		return nil, err
	}
	ctx, cancel := work.WithTimeLimit(ctx, o.TimeLimit)
	defer cancel()
	f := conflictFilter{solver: newSolver(m, o), kept: constraintsOf(m)}
	switch status, nodes, err := f.solve(ctx, f.kept); {
	case err != nil:
		return nil, err
	case status == Optimal:
		return nil, ErrFeasible
	case status != Infeasible:
		return nil, errors.Join(ErrUndecided, ctx.Err())
	case o.NodeLimit == 0:
		f.NodeLimit = partNodesBase + partNodesFactor*nodes
	}
	f.keepRay(ctx)
	minimal := f.deleteSpare(ctx)
	return &Conflict{Members: f.kept, Minimal: minimal}, nil
}

// constraintsOf lists all that a conflict may hold, in the order in which it is tried for
// deletion. What makes a solve hard goes first, and the bounds that keep it finite last.
func constraintsOf(m *sos.Model) (all []Member) {
	for j, v := range m.Vars {
		if v.Integer {
			all = append(all, Member{Kind: sos.KindInteger, Index: j, Name: v.Name})
		}
	}
	for i, s := range m.Sets {
		all = append(all, Member{Kind: sos.KindSet, Index: i, Name: s.Name})
	}
	for i, p := range m.Pairs {
		all = append(all, Member{Kind: sos.KindPair, Index: i, Name: p.Name})
	}
	for i, r := range m.Rows {
		all = append(all, Member{Kind: sos.KindRow, Index: i, Name: r.Name})
	}
	for j, v := range m.Vars {
		if !background(v) && !v.Lower.IsInf() {
			all = append(all, Member{sos.KindBound, j, v.Name, Lower})
		}
		if !background(v) && !v.Upper.IsInf() {
			all = append(all, Member{sos.KindBound, j, v.Name, Upper})
		}
	}
	return all
}

// background reports whether the bounds of v belong to a reformulation, not to the user.
func background(v sos.Variable) bool { return v.Auxiliary && v.Lower.Cmp(v.Upper) <= 0 }

// subsystemOf returns the model with m's variables, the given constraints and no objective.
func subsystemOf(m *sos.Model, members []Member) *sos.Model {
	subsystem := &sos.Model{Vars: slices.Clone(m.Vars)}
	subsystem.RelaxIntegers()
	for j, v := range m.Vars {
		if !background(v) {
			subsystem.SetBounds(sos.Var(j), -sos.Inf(), sos.Inf())
		}
	}
	for _, c := range members {
		switch {
		case c.Kind == sos.KindRow:
			subsystem.Rows = append(subsystem.Rows, m.Rows[c.Index])
		case c.Kind == sos.KindSet:
			subsystem.Sets = append(subsystem.Sets, m.Sets[c.Index])
		case c.Kind == sos.KindPair:
			subsystem.Pairs = append(subsystem.Pairs, m.Pairs[c.Index])
		case c.Kind == sos.KindInteger:
			subsystem.Vars[c.Index].Integer = true
		case c.Side == Lower:
			subsystem.Vars[c.Index].Lower = m.Vars[c.Index].Lower
		default:
			subsystem.Vars[c.Index].Upper = m.Vars[c.Index].Upper
		}
	}
	return subsystem
}

// conflictFilter shrinks kept, which has been shown to be infeasible at every step.
type conflictFilter struct {
	*solver
	kept []Member
}

// solve returns Optimal if the members have a point in common, and Infeasible if they conflict.
func (f *conflictFilter) solve(ctx context.Context, members []Member) (_ Status, nodes int64, err error) {
	subsystem := subsystemOf(f.model, members)
	l := f.aside(subsystem, f.NodeLimit, pipeline.Watcher{Accept: func(x []float64) bool {
		// A subsystem that only just stops conflicting has its points far out, where rounding
		// alone exceeds the usual tolerance.
		tolerance := f.ledger.Tolerance
		for _, value := range x {
			tolerance = max(tolerance, roundoff*math.Abs(value))
		}
		return len(subsystem.Violations(x, tolerance, 0)) == 0
	}})
	status, err := f.solveAside(ctx, l)
	switch {
	case l.Point() != nil:
		return Optimal, 0, nil
	case status == pipeline.Solved:
		return Infeasible, l.Stats().Nodes, nil
	}
	return Limit, 0, err
}

// try keeps only members if they conflict.
func (f *conflictFilter) try(ctx context.Context, members []Member) Status {
	status, _, _ := f.solve(ctx, members) // an error leaves the subsystem undecided
	if status == Infeasible {
		f.kept = members
	}
	return status
}

// keepRay takes a short cut if rows and bounds alone conflict: what a Farkas ray combines
// is a conflict too, and nearly minimal (Gleeson and Ryan, 1990).
func (f *conflictFilter) keepRay(ctx context.Context) {
	p := linearProgram(f.model)
	lp, status := solveProgram(ctx, p, f.Engine)
	if status != relax.Infeasible {
		return
	}
	ray := lp.Duals()
	reduced := reducedCosts(p, p.Cost, ray)
	f.try(ctx, slices.DeleteFunc(slices.Clone(f.kept), func(c Member) bool {
		switch {
		case c.Kind == sos.KindRow:
			return ray[c.Index] == 0
		case c.Side == Lower:
			return reduced[c.Index] <= 0
		case c.Side == Upper:
			return reduced[c.Index] >= 0
		}
		return true
	}))
}

// deleteSpare drops each member that the conflict can do without. It tries runs of them,
// twice as long after a success and half as long after a failure.
func (f *conflictFilter) deleteSpare(ctx context.Context) (minimal bool) {
	minimal = true
	for next, run := 0, 1; next < len(f.kept); {
		if ctx.Err() != nil {
			return false
		}
		run = min(run, len(f.kept)-next)
		switch status := f.try(ctx, slices.Concat(f.kept[:next], f.kept[next+run:])); {
		case status == Infeasible:
			run *= 2
		case run > 1:
			run /= 2
		default:
			minimal = minimal && status == Optimal
			next++
		}
	}
	return minimal
}
