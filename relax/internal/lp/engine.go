// Package lp is the contract between the relaxation engines and their callers.
package lp

import (
	"math"
	"sync/atomic"

	"github.com/sosbb/sosbb/sos/flat"
)

// Status is the outcome of a solve.
type Status uint8

// The outcomes of a solve.
const (
	// Optimal: Objective, Point, Duals and ReducedCosts are those of an optimum.
	Optimal Status = iota
	// Infeasible: Duals holds a Farkas ray.
	Infeasible
	// Unbounded: Point is feasible, and the objective falls without end along Ray.
	Unbounded
	// CutOff: Objective is a lower bound that reaches Limits.Cutoff, and Duals proves it.
	CutOff
	// Unfinished: a limit ended the solve. Objective is a lower bound, perhaps -Inf.
	Unfinished
	// Trouble: the engine lost accuracy and its own remedies failed. Nothing is known.
	Trouble
)

func (s Status) String() string {
	return [...]string{"optimal", "infeasible", "unbounded", "cut off", "unfinished", "numerical trouble"}[s]
}

// Limits ends a solve early. Start from [NoLimits].
type Limits struct {
	// Cutoff ends the solve once the optimum is known to be no lower.
	Cutoff float64
	// Pivots is the most pivots to take.
	Pivots int
	// Stop, if not nil, is polled at least every millisecond or so.
	Stop *atomic.Bool
}

// NoLimits returns the limits of a solve that runs to its end.
func NoLimits() Limits { return Limits{Cutoff: math.Inf(1), Pivots: math.MaxInt} }

// Place is where a variable stands in a basis.
type Place uint8

// The places in a basis. A fixed variable that is not basic may be at either end.
const (
	Basic Place = iota
	AtLower
	AtUpper
	// Between is not basic and at neither bound: free at 0, or superbasic in a QP.
	Between
)

// Effort is counted work. It never depends on the clock, so it can pace workers.
type Effort struct {
	Pivots int64
	// Work estimates time, in units of roughly a nanosecond.
	Work int64
}

// Engine solves the relaxation of a [flat.Problem]: its rows and bounds, without sets
// and integers. All that goes in or out is unscaled, and indexed by variable (columns,
// then rows) unless said otherwise. A returned slice belongs to the engine and holds
// until its next call. A warm engine allocates nothing.
//
// After Load or CopyFrom, all that an engine does depends on the arguments alone, never
// on its past: repeatable parallel search rests on that.
type Engine interface {
	// Tighten intersects the bounds of variable j with [lower, upper]. Crossed bounds
	// make the next solve Infeasible, with zero Duals. Only Load and CopyFrom loosen.
	Tighten(j int32, lower, upper float64)
	// Bounds returns the current bounds.
	Bounds() (lower, upper []float64)
	// SetCost replaces the linear objective, keeping the basis.
	SetCost(cost []float64, offset float64)
	// Solve goes on from the current basis: by the dual simplex after Tighten, by the
	// primal after SetCost.
	Solve(Limits) Status

	// Objective returns the value, with the offset, that the last Status describes.
	Objective() float64
	// Point returns the current basic solution.
	Point() []float64
	// Ray returns the direction found by a solve that ended Unbounded.
	Ray() []float64
	// ReducedCosts returns d such that the objective is Objective + d·(v − Point) on
	// the rows. Entries of fixed variables may be 0 unless Options.Duals is set.
	ReducedCosts() []float64
	// Duals returns a multiplier y[i] for each row, and needs Options.Duals. With
	// d = cost − Σ y[i]·(Rows[i] − unit(Cols+i)), the least of d·v over the bounds, plus
	// the offset, is Objective. After Infeasible it is positive with the cost left out.
	Duals() []float64
	// TableauRow writes variable j in terms of the variables that are neither basic nor
	// fixed: v[j] = Point[j] + Σ Value·(v[Index] − Point[Index]).
	TableauRow(j int32) flat.Row
	// Penalty returns, after an Optimal solve, a lower bound on the rise of the objective
	// if variable j had to move to target: the first dual pivot's (Driebeek 1966). It
	// ranks candidates and is no evidence; an engine for which it is dear returns 0.
	Penalty(j int32, target float64) float64

	// Basis returns each variable's place.
	Basis() []Place
	// Load replaces the bounds, which must lie within the problem's, restores the
	// problem's objective, and moves to the basis. The basis is only a hint: it may be
	// nil, short (further rows are basic), singular or of the wrong size.
	Load(lower, upper []float64, basis []Place)
	// CopyFrom takes on the whole state of a clone that the same goroutine uses.
	CopyFrom(Engine)
	// Clone returns an engine in the same state, which another goroutine may use.
	Clone() Engine
	// Effort returns the work done by this engine since it was made.
	Effort() Effort
}

// Options configures an engine.
type Options struct {
	// Duals asks for Engine.Duals, which makes the dense engine keep fixed columns.
	Duals bool
	// Basis is where to start, as in Engine.Load. Later loads are cheapest near it.
	Basis []Place
	// Careful trades speed for accuracy, for a retry after Trouble.
	Careful bool
}
