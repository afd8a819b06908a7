package presolve

import (
	"math"

	"github.com/sosbb/sosbb/bnb/internal/rational"
	"github.com/sosbb/sosbb/sos"
)

// No reduction needs a tolerance to be valid. These say which valid ones to leave alone,
// because the data may have been rounded or the search works in floating point.
const (
	// dataPrecision is the relative error that we allow for in the model's numbers: a
	// program that computed them in doubles leaves errors up to the 12th digit.
	dataPrecision = 1e-11
	// negligible is a violation that no later check will notice, and slight one that is
	// still well inside the feasibility tolerance.
	negligible, slight = 1e-9, sos.FeasibilityTolerance / 10
	// lastBits is the relative error of a datum that a few operations in doubles gave.
	lastBits = 1e-15
	// wholeness is how far a row may be missed to let an integer's bound round outwards.
	wholeness = sos.FeasibilityTolerance / 2

	// huge is the size beyond which a derived bound or side would harm the LP: its
	// rounding error nears the feasibility tolerance.
	huge = 1e9
	// vast is the size from which a term of an activity counts as infinite.
	vast = 1e15
	// progress is the share of its range that a variable must lose for an implied bound
	// to be worth having. Without it two rows can creep on for ever.
	progress = 0.05
	// boundDigits is the length of an implied bound. Rounded outwards to that, it is cheap
	// to compute with, and clear of the row that it nearly meets.
	boundDigits = 7
	// leastRange is the narrowest range, short of a point, that an implied bound may leave.
	leastRange = 1e-5
	// A shrunk big-M must be leastGain smaller to be worth its digits, and at least
	// leastCoefficient for an LP to tell it from zero.
	leastGain, leastCoefficient = 1e-3, 1e-4

	// stablePivot is the least ratio of a pivot to the largest entry of its row. It
	// bounds the growth of coefficients, and of errors on the way back.
	stablePivot = 1e-2
	// densePivot is stricter, because dense substitutions build on each other.
	densePivot = 0.1
	// leastMultiplier is the least ratio of any entry of a row to its pivot. A smaller one
	// would spread coefficients that an LP cannot tell from zero.
	leastMultiplier = 1e-6
	// maxGain is how much a chain of substitutions may magnify the LP's error in a column.
	maxGain = 1e4
	// maxShift is the greatest constant that a substitution may add to a row, relative to
	// max(1, |side|) as the row was given. The LP's error grows with it, but not the row's tolerance.
	maxShift = 1e6
	// entryCancellation is the least share of its terms that a new coefficient must keep.
	// The LP scales a row up again, and with it whatever the rounding of the data left.
	entryCancellation = 1e-5
	// costCancellation is the same for a cost, where only a false slope would do harm.
	costCancellation = 1e-9
	// maxCostGrowth is how much a substitution may raise a cost. A penalty that no optimum pays
	// does no harm on its own slack, but spread over a row it hides the costs that decide.
	maxCostGrowth = 1e8
)

type number = rational.Number

var (
	inf       = math.Inf(1)
	zero, one = number{}, rational.Decimal(1)
)

// infinity returns the infinity in a direction.
func infinity(direction float64) number { return rational.Decimal(direction * inf) }

// usable reports whether a computed x is short, and is zero or has kept the given share
// of the terms that it came from.
func usable(x number, share float64) bool {
	return x.Short() && (x.IsZero() || x.Abs() >= share*x.Scale())
}

// forgivable reports whether a constraint that is missed by this much may be taken to
// hold. weight is the factor by which the miss shows in a row.
func forgivable(miss number, weight float64) bool {
	weight = max(1, math.Abs(weight))
	return weight*miss.Float() <= max(negligible, min(slight, weight*dataPrecision*miss.Scale()))
}

// clearly reports whether a value is positive by more than the feasibility tolerance and
// the rounding of data of the given scale.
func clearly(value, scale float64) bool {
	return value > sos.FeasibilityTolerance+dataPrecision*scale
}

// contradict ends the presolve at a constraint that is missed, and not forgivably: as
// infeasible if the miss is clear, and otherwise by leaving the question to the LP.
func (p *presolver) contradict(miss number, row int32) {
	switch {
	case p.verdict != Reduced:
	case clearly(miss.Float(), miss.Scale()):
		p.verdict = Infeasible
		p.proof.refute(row)
	default:
		p.verdict = Untouched
	}
}
