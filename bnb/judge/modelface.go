package judge

import (
	"context"
	"math"
	"slices"

	"github.com/sosbb/sosbb/bnb"
	"github.com/sosbb/sosbb/bnb/internal/gap"
	"github.com/sosbb/sosbb/sos"
)

// modelFace is an optimal set written as a model, and searched by branch-and-bound.
type modelFace struct {
	*faces
	region *sos.Model
	weight float64
}

// levelSet writes an optimal set as the points of Γ whose penalty value is the least.
func (f *faces) levelSet(set optimalSet) modelFace {
	return modelFace{f, noWorseThan(f.problem.Relaxed, f.linearCost(set.weight), set.corners...), set.weight}
}

// linearCost returns the linear part of the cost plus weight·term, without the rounding
// that is left where the two cancel, as they do at a breakpoint.
func (f *faces) linearCost(weight float64) sos.Expr {
	size := make([]float64, len(f.problem.Relaxed.Vars))
	for _, t := range f.model.Objective.Terms {
		size[t.Var] = math.Abs(t.Coef.Float())
	}
	sum := sos.Sum(sos.Expr{Terms: f.model.Objective.Terms}.Scale(sos.Num(f.sense)), f.term.Scale(sos.Num(weight)))
	sum.Terms = slices.DeleteFunc(sum.Terms, func(t sos.Term) bool { return math.Abs(t.Coef.Float()) <= rounding*size[t.Var] })
	return sum
}

// noWorseThan returns m with a row that keeps e down to its greatest value at the points.
func noWorseThan(m *sos.Model, e sos.Expr, points ...[]float64) *sos.Model {
	level := math.Inf(-1)
	for _, x := range points {
		level = max(level, e.Value(x)+rounding*gap.Terms(sos.Objective{Expr: e}, x))
	}
	return capped(m, e, level)
}

// capped returns m with the row e ≤ level.
func capped(m *sos.Model, e sos.Expr, level float64) *sos.Model {
	c := *m
	c.Rows = slices.Clip(c.Rows)
	c.AddRow("level", -sos.Inf(), e, level)
	return &c
}

func (s modelFace) asModel() modelFace { return s }

// violating maximises Σ min(y, g, 1), which is concave, over each group of pairs.
func (s modelFace) violating(ctx context.Context) (Answer, error) {
	answer := No
	for _, group := range s.probes(s.weight) {
		m := *s.region
		m.Vars, m.Rows, m.Objective = slices.Clip(m.Vars), slices.Clip(m.Rows), sos.Objective{Maximize: true}
		for _, pair := range group {
			least := m.AddVar("least", -sos.Inf(), 1)
			m.Objective.Terms = append(m.Objective.Terms, sos.Term{Var: least, Coef: sos.Num(1)})
			for _, side := range pair {
				m.AddRow("side", 0, side.Plus(-1, least), sos.Inf())
			}
		}
		result, err := s.solve(ctx, &m, bnb.Options{})
		switch {
		case err != nil:
			return Unknown, err
		case result.Values != nil && len(s.brokenPairs(result.Values, sos.FeasibilityTolerance)) > 0:
			return Yes, nil
		case result.Status != bnb.Optimal:
			answer = Unknown
		}
	}
	return answer, nil
}

func (s modelFace) complementary(ctx context.Context) (finding, error) {
	result, err := s.solveCleanly(ctx, s.withPairs(s.region), bnb.Options{})
	switch {
	case err != nil:
		return finding{}, err
	case result.Status == bnb.Infeasible:
		return finding{bound: math.Inf(1)}, nil
	case result.Status == bnb.Unbounded:
		s.best = math.Inf(-1)
		return finding{result.Values, math.Inf(-1)}, nil
	}
	return finding{result.Values, s.sense * result.Bound}, nil
}
