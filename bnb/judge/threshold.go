package judge

import (
	"context"
	"math"
	"slices"

	"github.com/sosbb/sosbb/bnb"
	"github.com/sosbb/sosbb/bnb/internal/quadratic"
	"github.com/sosbb/sosbb/relax"
	"github.com/sosbb/sosbb/sos"
)

// thresholdSteps bounds each iteration for the threshold. The slowest halves its error a step.
const thresholdSteps = 60

// findLast finds a lexicographic minimum of (fpen, f). If f is unbounded at the least
// fpen, the penalty problem is so for every L.
func (c *curve) findLast(ctx context.Context) (relax.Status, error) {
	result, err := c.solveLeast(ctx, c.term)
	if err == nil && result.Status == bnb.Optimal {
		region := noWorseThan(c.problem.Relaxed, c.term, result.Values)
		if result, err = c.solveCleanly(ctx, region, bnb.Options{Gap: sameValue}); err == nil && result.Status == bnb.Infeasible {
			err = relax.ErrInaccurate
		}
	}
	if err != nil {
		return relax.Trouble, err
	}
	c.last = result.Values
	return statusOf(result), nil
}

// findThreshold finds the greatest trade-off against the last point. It starts from the
// local one, the least L at which that point is stationary, which is the answer if f is
// convex. Then it raises L to the trade-off of each rival (Dinkelbach 1967).
func (c *curve) findThreshold(ctx context.Context) (relax.Status, error) {
	local := c.stationaryAt(c.last, []sos.Expr{c.term})
	local.Minimize(total(local.weights))
	result, err := c.solve(ctx, local.Model, bnb.Options{})
	if err != nil {
		return relax.Trouble, err
	}
	var weight float64
	if result.Status == bnb.Optimal {
		weight = max(0, local.scale*result.Objective)
	}
	for range thresholdSteps {
		rival, status, err := c.sampleAt(ctx, weight)
		if status == relax.Unbounded {
			if status, err = c.findBounded(ctx); status == relax.Optimal {
				rival = *c.bounded
			}
		}
		if status != relax.Optimal {
			return status, err
		}
		rise := c.term.Value(rival.x) - c.term.Value(c.last)
		if !c.beats(rival, c.last) || rise <= zeroSide {
			c.Threshold = rival.weight
			return relax.Optimal, nil
		}
		weight = (c.cost(c.last) - c.cost(rival.x)) / rise
	}
	return relax.Unfinished, nil
}

// findBounded looks above UnboundedTo for the least L that has a solution.
func (c *curve) findBounded(ctx context.Context) (relax.Status, error) {
	const growth = 10
	if never, err := c.alwaysUnbounded(ctx); never || err != nil {
		return relax.Unbounded, err
	}
	natural := c.naturalWeight(c.term)
	for weight := max(natural, growth*c.UnboundedTo); c.bounded == nil; weight *= growth {
		if weight > weightReach*natural {
			return relax.Unfinished, nil
		}
		if _, status, err := c.sampleAt(ctx, weight); status != relax.Optimal && status != relax.Unbounded {
			return status, err
		}
	}
	return c.narrowToBounded(ctx)
}

// narrowToBounded bisects between UnboundedTo and the least L known to have a solution.
func (c *curve) narrowToBounded(ctx context.Context) (relax.Status, error) {
	floor := boundedPrecision * c.naturalWeight(c.term)
	for c.bounded.weight-c.UnboundedTo > max(floor, boundedPrecision*c.bounded.weight) {
		_, status, err := c.sampleAt(ctx, (c.UnboundedTo+c.bounded.weight)/2)
		if status != relax.Optimal && status != relax.Unbounded {
			return status, err
		}
	}
	return relax.Optimal, nil
}

// alwaysUnbounded looks for a reason why no L bounds the problem: f curves downward along
// a ray of Γ, or falls without end while fpen stays under a cap.
func (c *curve) alwaysUnbounded(ctx context.Context) (bool, error) {
	rays := c.problem.Relaxed.RecessionCone()
	rays.Objective.Expr = sos.Expr{}
	candidates := []*sos.Model{rays}
	for _, room := range []float64{1, 1e3, 1e6} {
		candidates = append(candidates, capped(c.problem.Relaxed, c.term, (1+room)*max(1, c.term.Value(c.last))))
	}
	for _, m := range candidates {
		if result, err := c.solve(ctx, m, bnb.Options{}); err != nil || result.Status == bnb.Unbounded {
			return err == nil, err
		}
	}
	return false, nil
}

// judgeBeyond judges the optimal set of every L above the threshold: the points of least
// fpen whose f is that of the last point.
func (c *curve) judgeBeyond(ctx context.Context) error {
	cost := c.cost(c.last)
	set := optimalSet{c.Threshold + 1, [][]float64{c.last}, cost, cost}
	least := modelFace{c.faces, noWorseThan(c.problem.Relaxed, c.term, c.last), set.weight}
	violating, found := Yes, finding{bound: math.Inf(1)}
	var err error
	switch {
	case c.complementary(c.last):
		found = finding{c.last, cost}
		violating, err = c.violatingAmongEqual(ctx, least)
	case !above(c.bound, cost):
		if found, err = least.complementary(ctx); found.point != nil && above(c.cost(found.point), cost) {
			found.point = nil
		}
		if above(found.bound, cost) {
			found.bound = math.Inf(1)
		}
	}
	f, fpen := c.model.Objective.Value(c.last), c.term.Value(c.last)
	c.Beyond = &Piece{sos.Num(c.Threshold), sos.Num(sos.Inf()), sos.Num(f), sos.Num(fpen), c.conclude(set, violating, found)}
	return err
}

// violatingAmongEqual says whether a pair is violated at some minimum of f over a region.
// The points that share the last point's Hessian product and linear part are minima, and
// if f is convex there are no others (Mangasarian 1988).
func (c *curve) violatingAmongEqual(ctx context.Context, region modelFace) (Answer, error) {
	if answer, err := region.violating(ctx); answer == No || err != nil {
		return answer, err
	}
	equal := *region.region
	equal.Rows = slices.Clip(equal.Rows)
	hessian := make([]sos.Expr, len(equal.Vars))
	for _, p := range equal.Objective.Products {
		hessian[p.X].Terms = append(hessian[p.X].Terms, sos.Term{Var: p.Y, Coef: p.Coef})
		hessian[p.Y].Terms = append(hessian[p.Y].Terms, sos.Term{Var: p.X, Coef: p.Coef})
	}
	for _, row := range append(hessian, sos.Expr{Terms: equal.Objective.Terms}) {
		if row = sos.Sum(row); len(row.Terms) > 0 {
			equal.AddRow("equal", row.Value(c.last), row, row.Value(c.last))
		}
	}
	region.region = &equal
	answer, err := region.violating(ctx)
	if answer == No && (c.hasIntegers() || !c.convex()) {
		answer = Unknown
	}
	return answer, err
}

// convex reports whether the cost is convex everywhere, and not just on the rows.
func (e *examiner) convex() bool {
	free := sos.Variable{Lower: sos.Num(-sos.Inf()), Upper: sos.Num(sos.Inf())}
	return quadratic.Convex(&sos.Model{Vars: slices.Repeat([]sos.Variable{free}, len(e.model.Vars)), Objective: e.model.Objective})
}
