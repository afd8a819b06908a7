package stage

import (
	"context"
	"math"
	"slices"

	"github.com/sosbb/sosbb/bnb/internal/pipeline"
	"github.com/sosbb/sosbb/bnb/internal/structure"
)

// Structure finds the followers among the pairs, and rewrites the model by their duality gaps.
type Structure struct {
	// Aside, unless nil, solves the small models on the way to a first point.
	Aside pipeline.Plan
}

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
		s.seekPoint(ctx, l, found, nil)
		return Constant{}.Solve(ctx, l, rest)
	}
	l.Noticef("structure: %v", rewrite)
	child := rewritten(l, rewrite)
	s.seekPoint(ctx, child, found, rewrite)
	outcome, err := Constant{}.Solve(ctx, child, rest)
	if len(rewrite.Replaced) > 0 && doubtful(ctx, l, outcome, err) {
		l.Retract()
		rewrite = rewrite.Cautious()
		outcome, err = rest.Solve(ctx, rewritten(l, rewrite))
	}
	return passing(l, outcome, rewrite.Explain), err
}

// seekPoint looks for a first point, unless there is one.
func (s Structure) seekPoint(ctx context.Context, l *pipeline.Ledger, found *structure.Structure, rewrite *structure.Rewrite) {
	if s.Aside == nil || !math.IsInf(l.Target(), 1) {
		return
	}
	before := found.Work()
	f := firstPoint{Ledger: l, game: found.Game(), aside: s.Aside, stats: pipeline.Technique{Name: "followers' response"}}
	if f.game == nil {
		return
	}
	f.find(ctx)
	if x := l.Point(); x != nil && rewrite != nil {
		stop, release := pipeline.StopFlag(ctx)
		defer release()
		f.stats.Work += rewrite.Flip(x, l.Offer, stop)
	}
	f.stats.Work += found.Work() - before
	l.Book(pipeline.Of(f.stats))
}

// doubtful reports whether the pairs should be searched after all. The row of a gap has no interior,
// so rounding can make it look infeasible, or leave its points short of the pairs.
func doubtful(ctx context.Context, l *pipeline.Ledger, outcome pipeline.Outcome, err error) bool {
	if pipeline.Failed(err) || ctx.Err() != nil || l.Spent() {
		return false
	}
	return err != nil || outcome.Status == pipeline.Solved && math.IsInf(l.Target(), 1)
}

func rewritten(l *pipeline.Ledger, r *structure.Rewrite) *pipeline.Ledger {
	link := pipeline.Same
	link.Back = func(x []float64) []float64 {
		x = slices.Clone(x)
		structure.Snap(x, r.Replaced)
		return x
	}
	return l.Child(r.Model, link)
}
