package stage

import (
	"context"
	"slices"

	"github.com/sosbb/sosbb/bnb/internal/pipeline"
	"github.com/sosbb/sosbb/sos"
)

// Constant ends the solve of a model with no objective as soon as it has a point.
type Constant struct{}

// Solve hands on the model as it is, unless the ledger already has that point.
func (Constant) Solve(ctx context.Context, l *pipeline.Ledger, rest pipeline.Plan) (pipeline.Outcome, error) {
	o := l.Model.Objective
	varies := len(o.Products) > 0 || slices.ContainsFunc(o.Terms, func(t sos.Term) bool { return !t.Coef.IsZero() })
	if varies || l.Point() == nil {
		return rest.Solve(ctx, l)
	}
	l.Raise(l.Target())
	return pipeline.Outcome{Status: pipeline.Solved}, nil
}
