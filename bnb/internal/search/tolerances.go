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

	// greatestResidual is how far a point may miss a row, relative to the row's continuous terms.
	// The user's model measures against the side, which may hold a big-M.
	greatestResidual = 1e-6
	// doubtfulWorth is the share of the objective that a point's residuals may be worth before it
	// is solved again exactly. It lies below the default gap.
	doubtfulWorth = 1e-7

	// farthestEdge is the distance beyond which a reduced cost is rounding, or its bound useless.
	farthestEdge = 1e6
	// A pseudocost learns nothing from a move below leastAmount, or a rate that no float32 holds.
	leastAmount, greatestRate = 1e-7, 1e30
)
