package search

// The tolerances of the search. Those on the objective are relative to Config.Gap's Size.
// When a member counts as off and an integer as whole is for package flat to say.
const (
	// gapMargin keeps the reported gap below the one asked for, in spite of rounding.
	gapMargin = 0.9
	// leastGap is what a relaxation's objective can be trusted to.
	leastGap = 1e-11
	// wholeMargin is the error allowed in a bound that is rounded up to a whole step.
	wholeMargin = 1e-6
	// snapLoss is what snapping a point may add to its objective while that point still closes
	// its node. It matters only under a smaller gap, and the bound keeps the difference.
	snapLoss = 1e-9
	// roundoff is the error of a sum of doubles, relative to its terms.
	roundoff = 1e-15

	// A point is solved again exactly if it misses a row by more than doubtfulResidual of the
	// row's continuous terms, or if its residuals may be worth doubtfulWorth of the objective.
	// The first lies above what a sound basis leaves, and the second below the default gap.
	doubtfulResidual, doubtfulWorth = 1e-9, 1e-7
	// leakResidual is how far a point may ever miss a row with integers, relative to the continuous
	// terms. The user's model measures against the side, and that holds the big-M.
	leakResidual = 1e-6

	// farthestEdge is the distance beyond which a reduced cost is rounding, or its bound useless.
	farthestEdge = 1e6
	// A pseudocost learns nothing from a move below leastAmount, or a rate that no float32 holds.
	leastAmount, greatestRate = 1e-7, 1e30
)
