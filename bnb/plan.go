package bnb

import (
	"github.com/sosbb/sosbb/bnb/internal/pipeline"
	"github.com/sosbb/sosbb/bnb/internal/runner"
	"github.com/sosbb/sosbb/bnb/internal/stage"
	"github.com/sosbb/sosbb/relax"
)

// plan returns the stages of a solve. It is the only place that knows which features exclude
// which. Every search goes through trees, and prover is nil unless a proof is wanted.
func (o *Options) plan(trees runner.Runner, prover *stage.Prover) pipeline.Plan {
	full := runner.Settings{
		Engine: o.Engine, Cuts: o.uses(Cuts), Penalty: o.uses(Penalty), Dive: o.uses(Dive),
		StrongBranching: o.uses(StrongBranching), Propagation: o.uses(Propagation),
	}
	uncut := full
	uncut.Cuts = false
	bareSearch := stage.Search{Runner: trees, Settings: uncut}

	// The gonum engine solves no QPs.
	quadratic := stage.Quadratic{Approximate: o.Engine != relax.Gonum, Rays: pipeline.Plan{bareSearch}}
	quadratic.Descend = quadratic.Approximate && o.uses(LocalSearch)

	// core solves a model in SOS form. Its stages write lemmas if its search has a Prover.
	core := func(quadratic stage.Quadratic, search stage.Search) pipeline.Plan {
		var plan pipeline.Plan
		if o.uses(Structure) {
			plan = append(plan, stage.Structure{})
		}
		plan = append(plan, quadratic)
		if o.uses(Presolve) {
			plan = append(plan, stage.Presolve{Engine: o.Engine, Prove: search.Prover != nil}, stage.Blocks{})
		}
		return append(plan, search)
	}

	plain := pipeline.Plan{stage.SOSForm{}}
	journal, saved := trees.(*runner.Journal)
	if saved {
		plain = append(plain, stage.Recall{Journal: journal})
	}
	plain = append(plain, stage.Constant{}, stage.Refine{}, stage.Recheck{Plain: pipeline.Plan{quadratic, bareSearch}})
	plain = append(plain, core(quadratic, stage.Search{Runner: trees, Settings: full})...)
	if prover == nil {
		return plain
	}

	// Approximations have no lemmas, and a saved search records nothing. Where presolve, blocks or
	// rounding in the test of convexity stand in the way of a proof, a bare search gives it.
	recorded := stage.Search{Runner: runner.Local{}, Settings: full, Prover: prover}
	provable := stage.Quadratic{Descend: quadratic.Descend, Rays: pipeline.Plan{recorded}, Provable: true}
	bare := pipeline.Plan{stage.SOSForm{}, stage.Quadratic{Rays: provable.Rays, Provable: true, Exact: true}, recorded}
	certify := stage.Certify{Prover: prover, File: o.Proof, Bare: bare, Plain: plain, PlainFirst: saved}
	return append(pipeline.Plan{certify, stage.SOSForm{}}, core(provable, recorded)...)
}
