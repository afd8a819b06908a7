package stage

import (
	"cmp"
	"context"
	"errors"
	"math"

	"github.com/sosbb/sosbb/bnb/internal/certify"
	"github.com/sosbb/sosbb/bnb/internal/pipeline"
	"github.com/sosbb/sosbb/bnb/internal/quadratic"
	"github.com/sosbb/sosbb/bnb/internal/runner"
	"github.com/sosbb/sosbb/bnb/internal/search"
	"github.com/sosbb/sosbb/sos"
	"github.com/sosbb/sosbb/sos/proof"
)

// Prover is the proof that the stages of one solve write their lemmas to. It must be closed.
type Prover struct {
	// finishing lasts longer than the search, since what a search has reached can be proved
	// only after it.
	finishing context.Context //nolint:containedctx // a Prover lives as long as one call
	proof     certify.Proof
	drafts    []*certify.Draft
	// convex is the objective of the model that is searched, unless that is linear.
	convex *proof.Convex
}

// NewProver returns a Prover that gives up when ctx ends.
func NewProver(ctx context.Context) *Prover { return &Prover{finishing: ctx} }

// Close frees the proof's storage.
func (p *Prover) Close() {
	p.proof.Close()
	for _, d := range p.drafts {
		d.Close()
	}
}

// convexForm returns m or form, whichever is best of those that the checker finds convex.
// Products of pairs tighten the relaxation, but the exact test of what they fill in grows as n⁵.
func (p *Prover) convexForm(m, form *sos.Model) (*sos.Model, bool) {
	const cheapVars = 64
	forms := []*sos.Model{form}
	if form != m && quadratic.Convex(m) {
		if forms = append(forms, m); len(m.Vars) > cheapVars {
			forms = forms[1:]
		}
	}
	for _, form := range forms {
		if p.convex = certify.Convex(p.finishing, form); p.convex != nil {
			return form, true
		}
	}
	return nil, false
}

// search does a job while it records the tree.
func (p *Prover) search(ctx context.Context, r runner.Runner, job runner.Job) (pipeline.Outcome, error) {
	if err := job.Model.Validate(); err != nil { // the numbers of a derived model may overflow
		return pipeline.Outcome{}, err
	}
	s := certify.Search{Draft: certify.NewDraft(p.convex != nil), Convex: p.convex, Gap: job.Gap, Threads: job.Threads}
	p.drafts = append(p.drafts, s.Draft)
	// Only an exact point may close a region, and the cutoff's is of another model.
	job.Ledger = job.Child(job.Model, pipeline.Same)
	job.Gap, job.Cutoff = certify.SearchGap(job.Gap), math.Inf(1)
	job.Recorder = func(root *runner.Root) func() search.Recorder {
		s.Map, s.Root = root.Map, root.Root
		return s.Draft.Recorder
	}
	status, err := r.Search(ctx, job)
	s.Point, s.Bound = job.Point(), pipeline.Sense(job.Model)*job.Progress().Bound
	s.CutShort = status == pipeline.Stopped && err == nil
	return pipeline.Outcome{Status: status, Prove: func() (*proof.Claim, error) {
		if s.Map == nil || p.finishing.Err() != nil {
			return nil, cmp.Or(p.finishing.Err(), errors.New("the search did not begin"))
		}
		return p.proof.Add(p.finishing, s)
	}}, err
}

// check returns the claim about the ledger's model that the checker accepts, or why there is none.
func (p *Prover) check(l *pipeline.Ledger, outcome pipeline.Outcome) (claim *proof.Claim, reason error) {
	if outcome.Prove != nil {
		claim, reason = outcome.Prove()
	}
	if reason == nil && (claim == nil || claim.Method == proof.None && claim.Point == nil) {
		reason = errors.New("the search ended before it had a point or a bound")
	}
	if reason == nil {
		claim, reason = p.proof.Verify(p.finishing, l.Model, claim, l.Threads)
	}
	if reason != nil && p.finishing.Err() != nil {
		return nil, errors.New("the solve was stopped before its proof was finished")
	}
	l.Book(pipeline.Of(pipeline.Technique{Name: "exact repair", Calls: p.proof.Repairs}))
	return claim, reason
}

// amended returns the outcome with a change to the claim that it proves, if it proves one.
func amended(outcome pipeline.Outcome, change func(*proof.Claim)) pipeline.Outcome {
	if prove := outcome.Prove; prove != nil {
		outcome.Prove = func() (*proof.Claim, error) {
			claim, err := prove()
			if err == nil {
				change(claim)
			}
			return claim, err
		}
	}
	return outcome
}

// withVanishing lists in the claim the products of pairs that made the objective convex.
func withVanishing(outcome pipeline.Outcome, products []sos.Product) pipeline.Outcome {
	return amended(outcome, func(claim *proof.Claim) {
		if claim.Method == proof.Direct {
			claim.Vanishing = products
		}
	})
}
