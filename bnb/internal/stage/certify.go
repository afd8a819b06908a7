package stage

import (
	"context"
	"errors"
	"fmt"
	"io"

	"github.com/sosbb/sosbb/bnb/internal/pipeline"
	"github.com/sosbb/sosbb/sos"
	"github.com/sosbb/sosbb/sos/kkt"
	"github.com/sosbb/sosbb/sos/proof"
)

// Certify has the exact checker read what the later stages prove. Where there is no proof,
// the answer is the floating-point one, with a note that says why.
type Certify struct {
	Prover *Prover
	// File, if not nil, receives the proof.
	File io.Writer
	// Plain solves without a proof. If PlainFirst is set it runs before the rest, which then
	// knows the best point: a search that other runs or machines have a part in records nothing.
	Plain      pipeline.Plan
	PlainFirst bool
}

// Solve needs a model in SOS form.
func (s Certify) Solve(ctx context.Context, l *pipeline.Ledger, rest pipeline.Plan) (pipeline.Outcome, error) {
	if !s.PlainFirst {
		return s.prove(ctx, l, rest)
	}
	first, err := s.Plain.Solve(ctx, l)
	if err == nil && first.Status != pipeline.Stopped {
		second, err := s.prove(ctx, l, rest)
		if err != nil || second.Status != pipeline.Stopped {
			return second, err
		}
	}
	l.Notef("no proof: a solve with a checkpoint is certified by a second search once it has ended, and this run stopped before that was done")
	return first, err
}

func (s Certify) prove(ctx context.Context, l *pipeline.Ledger, rest pipeline.Plan) (pipeline.Outcome, error) {
	outcome, err := rest.Solve(ctx, l)
	if errors.Is(err, kkt.ErrUnboundedInteger) || errors.Is(err, sos.ErrInvalidModel) {
		l.Notef("no proof: %v", cause(err))
		return s.Plain.Solve(ctx, l)
	}
	if pipeline.Failed(err) {
		return outcome, err
	}
	// Exact arithmetic settles what no engine could.
	claim, reason := s.Prover.check(l, outcome)
	if reason != nil {
		l.Notef("no proof: %v", reason)
		return outcome, err
	}
	if s.File != nil {
		if err := s.Prover.proof.Write(s.File, claim); err != nil {
			return outcome, fmt.Errorf("writing the proof: %w", err)
		}
	}
	return pipeline.Outcome{Status: statusOf(claim, l), Certified: claim}, nil
}

func cause(err error) error {
	if errors.Is(err, kkt.ErrUnboundedInteger) {
		return kkt.ErrUnboundedInteger
	}
	return err
}

func statusOf(claim *proof.Claim, l *pipeline.Ledger) pipeline.Status {
	switch {
	case claim.Ray != nil:
		return pipeline.Unbounded
	case claim.Infeasible():
		return pipeline.Solved
	case claim.Point == nil || claim.Bound == nil:
		return pipeline.Stopped
	}
	objective := sos.NumberOf(l.Model.Objective.ExactValue(claim.Point))
	if distance := objective.Sub(sos.NumberOf(claim.Bound)); distance.IsZero() || l.Gap.Relative+l.Gap.Absolute > 0 && pipeline.Sense(l.Model)*distance.Float() <= l.Gap.Allowed(objective.Float()) {
		return pipeline.Solved
	}
	return pipeline.Stopped
}
