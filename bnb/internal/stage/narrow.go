package stage

import (
	"context"

	"github.com/sosbb/sosbb/bnb/internal/gap"
	"github.com/sosbb/sosbb/bnb/internal/pipeline"
)

// leastFloor is the share of the gap's floor below which the objective's terms are taken for the
// rounding around an optimum of zero.
const leastFloor = 1e-8

// Narrow lowers the floor of the gap once a point shows it to be too high. The floor comes from
// the objective's coefficients, which say nothing where the variables are tiny.
type Narrow struct{}

// Solve runs the rest, and again under the lower floor if the first answer misses that gap.
func (Narrow) Solve(ctx context.Context, l *pipeline.Ledger, rest pipeline.Plan) (pipeline.Outcome, error) {
	first, err := rest.Solve(ctx, l)
	if first.Status != pipeline.Solved || l.Point() == nil {
		return first, err
	}
	narrow, known := l.Gap, l.Progress()
	narrow.Floor = gap.Terms(l.Model.Objective, l.Point())
	floor := l.Gap.Size(0)
	if narrow.Floor >= floor || narrow.Floor <= leastFloor*floor || narrow.Attainable().Met(known.Objective, known.Bound) {
		return first, err
	}
	again := l.Child(l.Model, pipeline.Same)
	again.Gap = narrow
	return rest.Solve(ctx, again)
}
