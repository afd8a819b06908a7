package bnb

import (
	"errors"
	"fmt"
	"math"
	"math/big"
	"time"

	"github.com/sosbb/sosbb/bnb/internal/gap"
	"github.com/sosbb/sosbb/bnb/internal/pipeline"
)

// Errors of [Solve], for errors.Is. An invalid model gives sos.ErrInvalidModel.
var (
	// ErrOptions means that an option has no meaning.
	ErrOptions = errors.New("invalid options")
	// ErrUnsupported means that the model is beyond the solver, or the chosen engine.
	ErrUnsupported = pipeline.ErrUnsupported
	// ErrNumerical means that accuracy was lost beyond repair. The Result that comes
	// with it has status [Limit], and its point and bound are still valid.
	ErrNumerical = pipeline.ErrNumerical
	// ErrCheckpoint means that Options.Checkpoint cannot be resumed from, and was left as it is,
	// or that the last save failed, in which case the Result that comes with it is valid.
	ErrCheckpoint = pipeline.ErrCheckpoint
)

// Status is how a solve ended.
type Status string

// The ways in which a solve ends.
const (
	Optimal     Status = "optimal"
	Infeasible  Status = "infeasible"
	Unbounded   Status = "unbounded"
	Limit       Status = "limit"       // a time or node limit, or the context's deadline
	Interrupted Status = "interrupted" // the context was cancelled
)

// Point is a feasible point, indexed by sos.Var.
type Point struct {
	Objective float64
	Values    []float64
}

// Progress is the state of a solve. Objective and Bound are in the model's own sense,
// with its constant. Each is infinite while unknown.
type Progress struct {
	Objective, Bound float64
	// Nodes counts the nodes solved, and Open those waiting.
	Nodes, Open int64
	Elapsed     time.Duration

	floor float64
}

// Gap returns |Objective − Bound|, relative as [Options.Gap] is, or +Inf without both.
func (p Progress) Gap() float64 {
	if math.IsInf(p.Objective, 0) || math.IsInf(p.Bound, 0) {
		return math.Inf(1)
	}
	return math.Abs(p.Objective-p.Bound) / gap.Rule{Floor: p.floor}.Size(p.Objective)
}

// Result is the answer of a solve.
type Result struct {
	Status Status
	Progress
	// Values is the best point, indexed by sos.Var, or nil. For an unbounded model it is
	// a feasible point, and Objective is infinite.
	Values []float64
	// Pool holds the points that Options.Pool asked for, best first.
	Pool []Point
	// Duals is set if Options.Duals asked for it and there is a point.
	Duals *Duals
	// Confirmed says that the exact checker has borne out the status: no exactly feasible point
	// beats Objective by more than the gap, or the model is infeasible, or it is unbounded.
	Confirmed bool
	// Exact is set only after the exact checker has accepted a proof.
	Exact *Exact
	// Notes are remarks for the user, such as why a start was rejected.
	Notes []string
	Stats Stats
}

func (r *Result) notef(format string, args ...any) {
	r.Notes = append(r.Notes, fmt.Sprintf(format, args...))
}

// Duals are the rates at which the objective, in the model's own sense, changes with
// the active side of each constraint, while the point stays on its complementary piece.
type Duals struct {
	// Rows has an entry for each row, and ReducedCosts one for each variable.
	Rows, ReducedCosts []float64
	// Pairs has the multipliers of Y and G for each pair.
	Pairs [][2]float64
}

// Exact is a certified answer. What is missing or infinite is nil.
type Exact struct {
	Objective, Bound *big.Rat
	Values           []*big.Rat
}

// Stats says where the work went.
type Stats struct {
	Pivots int64
	// Work is counted, not timed, in units of roughly a nanosecond.
	Work int64
	// Parts has an entry for each heuristic, cut and rule that ran.
	Parts []Part
}

// Part is what one technique cost and found.
type Part struct {
	Name string
	// Found counts its successes: incumbents, cuts, fixings or reductions.
	Calls, Found, Work int64
}
