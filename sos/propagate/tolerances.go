package propagate

import "github.com/sosbb/sosbb/sos"

const (
	// clearance is how far apart two values must be, relative to max(1, |value|), to
	// count as different. Nearer ones are left for the LP to judge.
	clearance = sos.FeasibilityTolerance
	// safety widens a derived bound, relative to the size of the terms that gave it, not of their
	// sum. It covers the rounding of that sum, and of data that presolve has computed.
	safety = 1e-11
	// rounding is the error, relative to the same terms, below which a derived bound is taken to be
	// the value at which a member is off. Data in double precision cannot tell the two apart.
	rounding = 1e-15
	// progress is the share of its range that a continuous variable must lose for a new
	// bound to be worth following up. Without it two rows can creep on for ever.
	progress = 0.05
	// largestBound is the size beyond which a derived bound is too inexact to use.
	largestBound = 1e9
)
