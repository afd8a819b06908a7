package stage

import (
	"context"
	"math"
	"slices"

	"github.com/sosbb/sosbb/bnb/internal/gap"
	"github.com/sosbb/sosbb/bnb/internal/pipeline"
	"github.com/sosbb/sosbb/sos"
)

// Without presolve and cuts a verdict can take far longer, or for ever. Its check gets
// recheckWork, which settles a small model, and recheckFactor times the work of the verdict.
const (
	recheckWork   = 50_000_000
	recheckFactor = 2
)

// Recheck holds what the later stages conclude from transformed models against the model's own
// data. A point is checked by the ledger; "infeasible" and "unbounded" are checked here.
type Recheck struct {
	// Plain solves a model without presolve or cuts.
	Plain pipeline.Plan
}

// Solve runs the rest, and then Plain if the answer is in doubt.
func (s Recheck) Solve(ctx context.Context, l *pipeline.Ledger, rest pipeline.Plan) (pipeline.Outcome, error) {
	first, err := rest.Solve(ctx, l)
	known := l.Progress()
	switch {
	case pipeline.Failed(err) || (err == nil && first.Status == pipeline.Stopped):
		return first, err
	case err != nil && (ctx.Err() != nil || l.Spent()):
		return first, err
	case err != nil:
		return s.overturn(ctx, l)
	case first.Status == pipeline.Unbounded:
		return s.unbounded(ctx, l, first)
	case math.IsInf(l.Target(), 1):
		return s.infeasible(ctx, l, first)
	case l.Point() != nil && known.Objective-known.Bound > 2*l.Gap.Attainable().Allowed(known.Objective)+gap.Noise(l.Model.Objective, l.Point()):
		return s.apart(ctx, l)
	}
	return first, nil
}

// apart solves the model itself after a point has ended far from its bound. It may have lost on its
// way back what it had gained by a tolerance; or the bound is only the rounding of large constants.
func (s Recheck) apart(ctx context.Context, l *pipeline.Ledger) (pipeline.Outcome, error) {
	before, noise := l.Target(), gap.Noise(l.Model.Objective, l.Point())
	second, err := s.Plain.Solve(ctx, l)
	recheck := pipeline.Technique{Name: "recheck", Calls: 1}
	if before-l.Target() > l.Gap.Attainable().Allowed(before)+noise {
		recheck.Found++
	}
	l.Book(pipeline.Of(recheck))
	return second, err
}

// overturn solves the model itself, from the best point so far.
func (s Recheck) overturn(ctx context.Context, l *pipeline.Ledger) (pipeline.Outcome, error) {
	l.Book(pipeline.Of(pipeline.Technique{Name: "recheck", Calls: 1, Found: 1}))
	return s.Plain.Solve(ctx, l)
}

// infeasible looks for a point of the model itself, whatever its objective.
func (s Recheck) infeasible(ctx context.Context, l *pipeline.Ledger, first pipeline.Outcome) (pipeline.Outcome, error) {
	// The engines keep to their own tolerance, so a looser one has to be written into the rows.
	m := widened(l.Model, l.Tolerance-sos.FeasibilityTolerance)
	points := *m
	points.Objective = sos.Objective{}
	if _, err := s.Plain.Solve(ctx, budgeted(l, &points)); pipeline.Failed(err) || l.Point() == nil {
		return first, nil
	}
	l.Retract()
	return s.overturn(ctx, l.Child(m, pipeline.Same))
}

// unbounded solves the model itself. Only a finished search overturns the verdict.
func (s Recheck) unbounded(ctx context.Context, l *pipeline.Ledger, first pipeline.Outcome) (pipeline.Outcome, error) {
	check := budgeted(l, l.Model)
	second, err := s.Plain.Solve(ctx, check)
	if err != nil || second.Status != pipeline.Solved || check.Point() == nil {
		return first, nil
	}
	l.Retract()
	return s.overturn(ctx, l)
}

func budgeted(l *pipeline.Ledger, m *sos.Model) *pipeline.Ledger {
	check := l.Child(m, pipeline.Link{})
	check.WorkLimit = recheckWork + recheckFactor*l.Stats().Work
	return check
}

// widened returns m with the sides of its rows moved outwards.
func widened(m *sos.Model, slack float64) *sos.Model {
	if slack <= 0 {
		return m
	}
	moved := func(side sos.Number, sign float64) sos.Number {
		if side.IsInf() {
			return side
		}
		return side.Add(sos.Num(sign * slack * max(1, math.Abs(side.Float()))))
	}
	wide := *m
	wide.Rows = slices.Clone(m.Rows)
	for i, r := range m.Rows {
		wide.Rows[i].Lower, wide.Rows[i].Upper = moved(r.Lower, -1), moved(r.Upper, 1)
	}
	return &wide
}
