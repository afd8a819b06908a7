package stage

import (
	"context"
	"math"
	"slices"

	"github.com/sosbb/sosbb/bnb/internal/pipeline"
	"github.com/sosbb/sosbb/bnb/internal/structure"
	"github.com/sosbb/sosbb/sos"
)

// Structure finds the followers among the pairs, and rewrites the model by their duality gaps.
type Structure struct{}

// Solve needs a model in SOS form.
func (s Structure) Solve(ctx context.Context, l *pipeline.Ledger, rest pipeline.Plan) (pipeline.Outcome, error) {
	found := structure.Find(ctx, l.Model)
	rewrite := found.Rewrite(ctx)
	if found.Work() > 0 {
		l.Book(pipeline.Of(pipeline.Technique{Name: "structure", Calls: 1, Work: found.Work()}))
	}
	switch {
	case ctx.Err() != nil:
		// A rewrite that was cut short is not repeatable, so no checkpoint may hold its model.
		return pipeline.Outcome{}, nil
	case rewrite == nil:
		return rest.Solve(ctx, l)
	}
	l.Noticef("structure: %v", rewrite)
	outcome, err := s.solveRewritten(ctx, l, rewrite, rest)
	if len(rewrite.Replaced) == 0 || !doubtful(ctx, l, outcome, err) {
		return outcome, err
	}
	l.Retract()
	return s.solveRewritten(ctx, l, rewrite.Cautious(), rest)
}

// doubtful reports whether the pairs should be searched after all. The row of a gap has no interior,
// so rounding can make it look infeasible, or leave its points short of the pairs.
func doubtful(ctx context.Context, l *pipeline.Ledger, outcome pipeline.Outcome, err error) bool {
	if pipeline.Failed(err) || ctx.Err() != nil || l.Spent() {
		return false
	}
	return err != nil || outcome.Status == pipeline.Solved && math.IsInf(l.Target(), 1)
}

func (Structure) solveRewritten(ctx context.Context, l *pipeline.Ledger, r *structure.Rewrite, rest pipeline.Plan) (pipeline.Outcome, error) {
	link := pipeline.Same
	link.Back = func(x []float64) []float64 { return snapped(x, r.Replaced) }
	outcome, err := rest.Solve(ctx, l.Child(r.Model, link))
	return passing(l, outcome, r.Explain), err
}

// snapped returns x with the lesser member of each pair at 0.
func snapped(x []float64, pairs []sos.Set) []float64 {
	x = slices.Clone(x)
	for _, pair := range pairs {
		off := pair.Members[0]
		if other := pair.Members[1]; math.Abs(x[other]) < math.Abs(x[off]) {
			off = other
		}
		x[off] = 0
	}
	return x
}
