package stage

import (
	"context"

	"github.com/sosbb/sosbb/bnb/internal/pipeline"
)

// Restart begins anew when the root of a search has fixed so much that presolve should see the
// model again (Achterberg 2007).
type Restart struct{ Again pipeline.Plan }

// Solve runs the rest, and then Again on what is left if the search has asked for that.
func (s Restart) Solve(ctx context.Context, l *pipeline.Ledger, rest pipeline.Plan) (pipeline.Outcome, error) {
	outcome, err := rest.Solve(ctx, l)
	if err != nil || outcome.Remainder == nil {
		return outcome, err
	}
	l.Book(pipeline.Of(pipeline.Technique{Name: "restart", Calls: 1}))
	return s.Again.Solve(ctx, outcome.Remainder)
}
