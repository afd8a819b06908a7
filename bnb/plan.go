package bnb

import (
	"slices"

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
	search, bareSearch := stage.Search{Runner: trees, Settings: full}, stage.Search{Runner: trees, Settings: uncut}

	// The gonum engine solves no QPs.
	quadratic := stage.Quadratic{Approximate: o.Engine != relax.Gonum, Rays: pipeline.Plan{bareSearch}}
	quadratic.Descend = quadratic.Approximate && o.uses(LocalSearch)

	plain := pipeline.Plan{stage.Constant{}, stage.Refine{}, stage.Recheck{Plain: pipeline.Plan{quadratic, bareSearch}}, quadratic}
	if o.uses(Presolve) {
		plain = append(plain, stage.Presolve{Engine: o.Engine}, stage.Blocks{})
	}
	plain = append(plain, search)

	journal, saved := trees.(*runner.Journal)
	if saved {
		plain = slices.Insert(plain, 0, pipeline.Stage(stage.Recall{Journal: journal}))
	}
	if prover == nil {
		return slices.Insert(plain, 0, pipeline.Stage(stage.SOSForm{}))
	}

	// Presolve, blocks and approximations write no lemmas, and a saved search records nothing.
	proving := stage.Search{Runner: runner.Local{}, Settings: full, Prover: prover}
	return pipeline.Plan{
		stage.SOSForm{},
		stage.Certify{Prover: prover, File: o.Proof, Plain: plain, PlainFirst: saved},
		stage.Quadratic{Rays: pipeline.Plan{proving}, Prover: prover},
		proving,
	}
}
