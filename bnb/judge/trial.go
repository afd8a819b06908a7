package judge

import (
	"context"
	"math"

	"github.com/sosbb/sosbb/bnb"
	"github.com/sosbb/sosbb/internal/work"
	"github.com/sosbb/sosbb/relax"
	"github.com/sosbb/sosbb/sos"
)

// Trial is the verdict on one choice of weights.
type Trial struct {
	// Reference is the solve of the MPEC itself.
	Reference *bnb.Result
	// Verdict speaks of Values.
	Verdict Verdict
	// Values solves the penalty problem, or is nil. Where solutions tie and f is linear,
	// it is the best complementary one, if there is one.
	Values []float64
	// F, Fpen and Loss are as in a [Piece], or NaN without a point.
	F, Fpen, Loss float64
	// Broken lists the pairs that Values violates, worst first.
	Broken []BrokenPair
	// Face speaks of all the solutions. It is nil without one, or if f is quadratic.
	Face  *Face
	Notes []string
}

// Weights solves the penalty problem, globally, with a weight for each pair of
// m.PenaltyProblem(), and judges the solution.
func Weights(ctx context.Context, m *sos.Model, weights []sos.Number, o Options) (*Trial, error) {
	e, err := newExaminer(m, o)
	if err != nil {
		return nil, err
	}
	if _, err := e.problem.Form(weights); err != nil {
		return nil, err
	}
	ctx, cancel := work.WithTimeLimit(ctx, e.TimeLimit)
	defer cancel()
	if err := e.solveReference(ctx, stageShare); err != nil {
		return nil, err
	}
	e.stage("solving the penalty problem")
	trial, err := e.try(ctx, weights)
	if err != nil {
		return nil, err
	}
	trial.Notes = e.notes
	return trial, nil
}

func (e *examiner) try(ctx context.Context, weights []sos.Number) (*Trial, error) {
	trial := &Trial{Reference: e.reference, Verdict: Undecided, F: math.NaN(), Fpen: math.NaN(), Loss: math.NaN()}
	faces := e.newFaces(weights)
	weight, status, x, err := faces.solveModerately(ctx)
	switch {
	case err != nil:
		return nil, err
	case status == relax.Infeasible:
		trial.Verdict = Infeasible
	case status == relax.Unbounded:
		trial.Verdict = Unbounded
	}
	if status != relax.Optimal {
		return trial, nil
	}
	if !e.quadratic() {
		face, err := faces.judge(ctx, optimalSet{weight, [][]float64{x}, math.Inf(-1), math.Inf(1)})
		if err != nil {
			return nil, err
		}
		if face.Varies, err = faces.varies(ctx, weight, x); err != nil {
			return nil, err
		}
		trial.Face, x = &face, e.problem.Lift(face.Values)
	}
	trial.Verdict, trial.Values, trial.Broken = e.verdictOn(x), e.own(x), e.violations(x)
	trial.F, trial.Fpen, trial.Loss = e.model.Objective.Value(x), e.problem.Fpen().Value(x), e.loss(e.cost(x))
	return trial, nil
}

// varies reports whether the optimal set of x is found to hold a point with another f.
func (f *faces) varies(ctx context.Context, weight float64, x []float64) (bool, error) {
	set, err := f.searcher(ctx, optimalSet{weight: weight, corners: [][]float64{x}})
	if err != nil {
		return false, err
	}
	region, own := *set.asModel().region, f.model.Objective.Value(x)
	for _, region.Objective.Maximize = range []bool{false, true} {
		result, err := f.solve(ctx, &region, bnb.Options{})
		if err != nil || result.Values != nil && (above(result.Objective, own) || above(own, result.Objective)) {
			return err == nil, err
		}
	}
	return false, nil
}

// solveModerately solves f + term, or f + weight·term for a smaller weight that has the
// same solutions. A huge term would drown f in its rounding; but once a weight attains
// the least term, every greater one gives just the lexicographic minima.
func (f *faces) solveModerately(ctx context.Context) (weight float64, status relax.Status, x []float64, err error) {
	const moderate, step = 1e3, 1e2
	if weight = moderate * f.naturalWeight(f.term); 2*weight < 1 {
		least, err := f.solveLeast(ctx, f.term)
		if err != nil || least.Status != bnb.Optimal {
			return f.solveAt(ctx, 1)
		}
		for ; 2*weight < 1; weight *= step {
			if _, status, x, err = f.solveAt(ctx, weight); err != nil {
				return weight, status, nil, err
			}
			if status == relax.Optimal && f.term.Value(x)/largest(f.term) <= slightlyMore(least.Objective) {
				return 2 * weight, status, x, nil
			}
		}
	}
	return f.solveAt(ctx, 1)
}

// solveLeast minimises the term over Γ, scaled so that its largest coefficient is 1.
func (e *examiner) solveLeast(ctx context.Context, term sos.Expr) (*bnb.Result, error) {
	m := *e.problem.Relaxed
	if m.Objective = (sos.Objective{}); len(term.Terms) > 0 {
		m.Minimize(term.Scale(sos.Num(1 / largest(term))))
	}
	return e.solveCleanly(ctx, &m, bnb.Options{Gap: sameValue})
}

// solveAt solves f + weight·term globally.
func (f *faces) solveAt(ctx context.Context, weight float64) (float64, relax.Status, []float64, error) {
	m := *f.problem.Relaxed
	m.Objective.Expr = f.linearCost(weight).Scale(sos.Num(f.sense))
	result, err := f.solveCleanly(ctx, &m, bnb.Options{Gap: sameValue})
	if err != nil {
		return weight, relax.Trouble, nil, err
	}
	return weight, statusOf(result), result.Values, nil
}
