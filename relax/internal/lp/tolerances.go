package lp

import (
	"math"

	"github.com/sosbb/sosbb/sos"
	"github.com/sosbb/sosbb/sos/flat"
)

// What an answer may be off by, in scaled units.
const (
	// PrimalTolerance is how far a basic variable may pass a bound. It lies well below
	// sos.FeasibilityTolerance, so that a point survives unscaling and postsolve.
	PrimalTolerance = 1e-8
	// DualTolerance is how far a reduced cost may have the wrong sign. It is tight
	// because multipliers are unbounded, and a small slope can go a long way.
	DualTolerance = 1e-9
	// ObjectiveTolerance is the relative error allowed in an objective: a hundredth of the usual gap.
	ObjectiveTolerance = 1e-8
	// ToleratedExcess is how many tolerances a row that cannot be met may miss by, before that
	// counts as infeasibility rather than as rounding in the data.
	ToleratedExcess = 10
	// userTolerance caps the primal tolerance in the caller's units. Even times ToleratedExcess
	// it stays below what a point is checked to.
	userTolerance = sos.FeasibilityTolerance / 20
	// LeastTolerance is the tightest primal tolerance that rounding leaves room for.
	LeastTolerance = 1e-11
)

// PrimalTolerances returns the scaled primal tolerance of each variable. It is tighter where
// a big-M would magnify it: in a row with a huge unit, and in the columns of that row.
func PrimalTolerances(p *flat.Problem, unit []float64) []float64 {
	allowed := make([]float64, len(unit))
	for j := range allowed {
		allowed[j] = userTolerance * max(1, min(math.Abs(p.Lower[j]), math.Abs(p.Upper[j])))
	}
	for i, row := range p.Rows {
		for k, j := range row.Index {
			if size := math.Abs(row.Value[k]); allowed[j]*size > allowed[p.Cols+i] {
				allowed[j] = allowed[p.Cols+i] / size
			}
		}
	}
	for j := range allowed {
		allowed[j] = min(PrimalTolerance, max(allowed[j]/unit[j], LeastTolerance))
	}
	return allowed
}

// AllowedLoss returns by how much an objective may be off, given the unit of its costs. The
// floor shrinks with the costs, and never grows past the caller's 1.
func AllowedLoss(objective, costUnit float64) float64 {
	return ObjectiveTolerance * max(math.Abs(objective), min(1, costUnit))
}

// What counts as zero, relative to the terms of a sum or to the length of a row or column.
const (
	// Epsilon is the error of one rounding.
	Epsilon = 0x1p-53
	// Rounding is the error of a well-conditioned computed value: some hundred roundings.
	Rounding = 1e-14
	// Tiny is the size up to which an entry of a tableau or a reduced cost is taken for cancellation.
	Tiny = 1e-13
	// Noise is what a few hundred sound pivots leave where a zero belongs.
	Noise = 1e-12
	// Drift is the error at which updated values are computed anew: a hundred times Noise.
	Drift = 1e-10
)

// The sizes of pivots. The smaller a pivot, the more digits it costs.
const (
	// SafePivot is the least pivot that is taken without a second look.
	SafePivot = 1e-6
	// LeastPivot is the least entry that a ratio test heeds.
	LeastPivot = 1e-9
	// LastResortPivot is the least that is taken where the evidence shows a smaller entry to be real.
	LastResortPivot = 1e-11
)

// Perturbation is the relative size of the random shifts that break ties: large beside the
// tolerances and small beside scaled data.
const Perturbation = 5e-7
