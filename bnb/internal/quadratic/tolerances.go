package quadratic

// The tolerances of the tests of convexity, and of the search for local optima.
const (
	// flatness is the share by which each diagonal entry is raised before a matrix is
	// tested, so that rounding does not make a singular one look indefinite. It is no larger,
	// because curvature that it hides counts with the square of a variable's range.
	flatness = 1e-13
	// cancellation is the share of the terms that went into a sum below which it is zero.
	cancellation = 1e-13
	// pivotShare is how small a pivot may be against the largest entry of its row.
	pivotShare = 0.05
	// zeroEigenvalue is against the largest.
	zeroEigenvalue = 1e-13
	// rangeMargin widens a range that a linear program found, to cover its tolerances.
	rangeMargin = 1e-7
	// tight is the relative distance within which a point counts as on a constraint.
	tight = 1e-7
)
