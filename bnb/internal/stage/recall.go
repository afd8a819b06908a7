package stage

import (
	"context"

	"github.com/sosbb/sosbb/bnb/internal/pipeline"
	"github.com/sosbb/sosbb/bnb/internal/runner"
)

// Recall answers from the checkpoint of a solve that had finished.
type Recall struct{ Journal *runner.Journal }

// Solve hands on the model as it is, unless the saved answer will do.
func (s Recall) Solve(ctx context.Context, l *pipeline.Ledger, rest pipeline.Plan) (pipeline.Outcome, error) {
	if status := s.Journal.Recall(); status != pipeline.Stopped {
		return pipeline.Outcome{Status: status}, nil
	}
	return rest.Solve(ctx, l)
}
