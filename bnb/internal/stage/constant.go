package stage

import (
	"context"
	"errors"

	"github.com/sosbb/sosbb/bnb/internal/certify"
	"github.com/sosbb/sosbb/bnb/internal/lemma"
	"github.com/sosbb/sosbb/bnb/internal/pipeline"
)

// Constant ends the solve of a model with no objective as soon as it has a point.
type Constant struct{}

// Solve hands on the model as it is, unless the ledger already has that point.
func (Constant) Solve(ctx context.Context, l *pipeline.Ledger, rest pipeline.Plan) (pipeline.Outcome, error) {
	if !certify.Constant(l.Model) || l.Point() == nil {
		return rest.Solve(ctx, l)
	}
	l.Raise(l.Target())
	return pipeline.Outcome{Status: pipeline.Solved}, nil
}

// byPointAlone gives a solved model with no objective the shortest proof: an exact point. It does
// not matter how that was found. If there is none near the ledger's, the outcome's own proof stands.
func byPointAlone(l *pipeline.Ledger, outcome pipeline.Outcome) pipeline.Outcome {
	if outcome.Status != pipeline.Solved || l.Point() == nil || !certify.Constant(l.Model) {
		return outcome
	}
	short := witnessed(l, outcome.Status, func(context.Context, certify.Goal) (*lemma.Argument, error) { return certify.Trivial(l.Model), nil })
	long := outcome.Prove
	outcome.Prove = func(ctx context.Context, goal certify.Goal) (certify.Proof, error) {
		goal.Point = true // the bound says nothing
		proved, err := short.Prove(ctx, goal)
		if errors.Is(err, errIndirect) && long != nil {
			return long(ctx, goal)
		}
		return proved, err
	}
	return outcome
}
