package stage

import (
	"context"
	"math"
	"slices"

	"github.com/sosbb/sosbb/bnb/internal/pipeline"
	"github.com/sosbb/sosbb/bnb/internal/structure"
	"github.com/sosbb/sosbb/sos"
)

// asideNodes is what each sub-solve for a first point may search.
const asideNodes = 20

// firstPoint is the search for a point by fixing the leader and solving the followers.
type firstPoint struct {
	*pipeline.Ledger
	game  *structure.Game
	aside pipeline.Plan
	stats pipeline.Technique
}

func (f *firstPoint) find(ctx context.Context) {
	stop, release := pipeline.StopFlag(ctx)
	defer release()
	for _, high := range []bool{false, true} {
		x := make([]float64, len(f.Model.Vars))
		if !f.fill(ctx, x, f.game.Choice(high)) {
			return
		}
		f.stats.Calls++
		if !f.game.Respond(x, stop) {
			continue
		}
		if !f.Offer(x) && f.fill(ctx, x, f.game.Completion(x)) {
			f.Offer(x)
		}
		if f.Point() == nil {
			f.repair(ctx, x)
		}
		if f.Point() != nil {
			f.stats.Found++
			return
		}
	}
}

// fill writes a point of the part into x, and reports whether it has found one.
func (f *firstPoint) fill(ctx context.Context, x []float64, part structure.Part) bool {
	if len(part.Model.Vars) == 0 {
		return true
	}
	point := f.solve(ctx, part.Model, f.Feasible(part.Model))
	if point != nil {
		part.Into(x, point)
	}
	return point != nil
}

// repair frees the leader on the pieces that hold an answer of the followers which misses the leader's rows.
func (f *firstPoint) repair(ctx context.Context, x []float64) {
	near := around(f.Model, f.game.Pairs(), x)
	if len(near.Objective.Products) > 0 {
		near.Objective = sos.Objective{}
	}
	if x = f.solve(ctx, near, f.Accepts); x != nil {
		f.Offer(x)
	}
}

// around returns m with the rival of each nonzero member of the pairs fixed at 0.
func around(m *sos.Model, pairs []sos.Set, x []float64) *sos.Model {
	near := *m
	near.Vars = slices.Clone(m.Vars)
	for _, pair := range pairs {
		for side, j := range pair.Members {
			if math.Abs(x[pair.Members[1-side]]) > sos.FeasibilityTolerance {
				near.Vars[j].Lower, near.Vars[j].Upper = sos.Number{}, sos.Number{}
			}
		}
	}
	return &near
}

// solve returns a point of m from a short search, or nil. Its nodes are no part of the solve's.
func (f *firstPoint) solve(ctx context.Context, m *sos.Model, accept func([]float64) bool) []float64 {
	terms := pipeline.Terms{Gap: f.Gap, Tolerance: f.Tolerance, NodeLimit: asideNodes, Threads: 1, Memory: f.Memory}
	l := pipeline.NewLedger(m, terms, pipeline.Watcher{Accept: accept})
	_, _ = f.aside.Solve(ctx, l) // the main search reports what is wrong with the model
	f.stats.Work += l.Stats().Work
	return l.Point()
}
