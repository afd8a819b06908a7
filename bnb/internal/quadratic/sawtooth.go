package quadratic

import (
	"math"
	"slices"

	"github.com/sosbb/sosbb/sos"
)

// maxFolds is where the last fold's share of a bend's square reaches rounding error.
const maxFolds = 22

// Depth returns how far the objective can lie above its convex envelope along the bends.
func (s *Split) Depth() (depth float64) {
	for _, b := range s.bends {
		depth += b.width * b.width / 4
	}
	return depth
}

// folds returns how often b must be halved for its share of the tolerance.
func (s *Split) folds(b bend, tolerance float64) (count int) {
	for excess := b.width * b.width / 4; excess > tolerance/float64(len(s.bends)) && count <= maxFolds; excess /= 4 {
		count++
	}
	return count
}

// Bends returns how many bends matter at the tolerance, and whether it can be reached.
func (s *Split) Bends(tolerance float64) (count int, reachable bool) {
	for _, b := range s.bends {
		folds := s.folds(b, tolerance)
		if folds > maxFolds {
			return 0, false
		}
		count += min(folds, 1)
	}
	return count, true
}

// Below returns a model with a convex objective and the same points in its first variables.
// At each of them its objective is no worse, and better by at most the tolerance.
//
// The square of a bend is replaced by its interpolation at 2ⁿ+1 points, which is a sum of n
// sawtooth functions (Beach, Hildebrand and Huchette 2022). Each is the last one folded in
// half, a minimum of two expressions and so one pair. Branching on these pairs bisects the
// bend's range, and a pair that is not yet decided relaxes to the secant.
func (s *Split) Below(tolerance float64) *sos.Model {
	m := *s.model
	m.Vars, m.Rows, m.Sets = slices.Clone(m.Vars), slices.Clone(m.Rows), slices.Clone(m.Sets)
	m.Objective.Products = slices.Clone(m.Objective.Products)
	add := func(upper float64) sos.Var {
		m.Vars = append(m.Vars, sos.Variable{Upper: sos.Num(upper), Auxiliary: true})
		return sos.Var(len(m.Vars) - 1)
	}
	define := func(e sos.Expr, upper float64) sos.Var {
		v := add(upper)
		m.AddRow("", 0, e.Plus(-1, v), 0)
		return v
	}
	sign, linear := m.Objective.Sense(), []sos.Expr{m.Objective.Expr}
	for _, b := range s.bends {
		tooth, height := define(b.Expr, b.width), b.width
		m.AddProduct(sign, tooth, tooth)
		linear = append(linear, tooth.Times(-sign*height))
		for range s.folds(b, tolerance) {
			next := add(height / 2)
			rising := define(tooth.Times(1).Plus(-1, next), math.Inf(1))
			falling := define(sos.Const(height).Plus(-1, tooth).Plus(-1, next), math.Inf(1))
			m.AddSet("", sos.SOS1, rising, falling)
			tooth, height = next, height/2
			linear = append(linear, tooth.Times(sign*height))
		}
	}
	m.Objective.Expr = sos.Sum(linear...)
	return &m
}
