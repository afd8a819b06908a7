// Package enginetest holds an engine to the contract of package lp on seeded random
// problems. It needs no oracle: each status is checked by its own certificate.
package enginetest

import (
	"fmt"
	"math/rand/v2"
	"os"
	"slices"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/sosbb/sosbb/relax/internal/lp"
	"github.com/sosbb/sosbb/sos/flat"
)

// A Waiver excuses an engine from a part of the contract.
type Waiver int

// The waivers.
const (
	// Allocates: a warm engine may allocate.
	Allocates Waiver = iota
	// Cold: solves start from scratch and ignore the limit on pivots. Such an engine is
	// slow, so it also gets fewer and smaller problems.
	Cold
	// NoTableau: TableauRow is not checked.
	NoTableau
)

// Run tests the engines that newEngine makes.
func Run[E lp.Engine](t *testing.T, newEngine func(*flat.Problem, lp.Options) E, waivers ...Waiver) {
	t.Helper()
	checks := []struct {
		name   string
		check  func(*trial)
		waived bool
	}{
		{"cold solve", checkColdSolve, false},
		{"dive", checkDive, false},
		{"new costs", checkNewCosts, false},
		{"cutoff", checkCutoff, false},
		{"pivot limit", checkPivotLimit, slices.Contains(waivers, Cold)},
		{"stop", checkStop, false},
		{"reduced costs", checkReducedCosts, false},
		{"tableau", checkTableau, slices.Contains(waivers, NoTableau)},
		{"penalty", checkPenalty, false},
		{"basis", checkBasis, slices.Contains(waivers, Cold)},
		{"bad hints", checkBadHints, false},
		{"real units", checkRealUnits, false},
		{"load forgets", checkLoadForgets, false},
		{"copies agree", checkCopiesAgree, false},
		{"no allocation", checkNoAllocation, slices.Contains(waivers, Allocates) || slices.Contains(waivers, Cold)},
	}
	seeds, size := plan(slices.Contains(waivers, Cold))
	for _, c := range checks {
		if c.waived {
			continue
		}
		t.Run(c.name, func(t *testing.T) {
			for seed := range seeds {
				c.check(newTrial(t, seed, size, func(p *flat.Problem, o lp.Options) lp.Engine { return newEngine(p, o) }))
			}
		})
	}
}

// plan returns how many problems each check gets, and the size of the largest.
func plan(cold bool) (seeds, size int) {
	seeds, size = 400, 40
	if cold {
		seeds, size = 60, 10
	}
	switch {
	case testing.Short():
		seeds /= 10
	case os.Getenv("SOSBB_LONG") != "":
		seeds *= 25
	}
	return seeds, size
}

// trial is one engine on one problem.
type trial struct {
	*require.Assertions
	random    *rand.Rand
	newEngine func(*flat.Problem, lp.Options) lp.Engine
	options   lp.Options
	// root is what the engine was made from; node follows its bounds and costs.
	root, node *flat.Problem
	engine     lp.Engine
}

// seeded names the seed in each failure.
type seeded struct {
	*testing.T
	seed int
}

func (s seeded) Errorf(format string, args ...any) {
	s.T.Errorf("seed %d: %s", s.seed, fmt.Sprintf(format, args...))
}

func newTrial(t *testing.T, seed, size int, newEngine func(*flat.Problem, lp.Options) lp.Engine) *trial {
	r := rand.New(rand.NewPCG(uint64(seed), 1))
	if seed%4 != 3 {
		size = 7
	}
	p := Problem(r, r.IntN(size), 1+r.IntN(size))
	if seed%3 == 2 {
		Rescale(r, p)
	}
	options := lp.Options{Duals: r.IntN(2) == 0, Careful: r.IntN(8) == 0}
	return &trial{require.New(seeded{t, seed}), r, newEngine, options, p, p.Clone(), newEngine(p, options)}
}

// solve solves the node and checks the answer.
func (t *trial) solve() lp.Status {
	status := t.engine.Solve(lp.NoLimits())
	t.verify(status)
	return status
}

func (t *trial) verify(status lp.Status) {
	if t.options.Duals {
		t.NoError(Verify(t.node, t.engine, status))
		return
	}
	want, objective := t.reference(t.node)
	t.Equal(want.String(), status.String())
	if status == lp.Optimal {
		t.NoError(verifyOptimum(t.node, t.engine))
		t.near(objective, t.engine.Objective(), "objective")
	}
	if status == lp.Unbounded {
		t.NoError(Verify(t.node, t.engine, status))
	}
}

// reference returns the certified answer of a new engine.
func (t *trial) reference(p *flat.Problem) (lp.Status, float64) {
	e := t.newEngine(p, lp.Options{Duals: true})
	status := e.Solve(lp.NoLimits())
	t.NoError(Verify(p, e, status))
	return status, e.Objective()
}

func (t *trial) near(want, got float64, what string) {
	t.True(near(want, got), "%s: want %g, got %g", what, want, got)
}

func (t *trial) atMost(value, most float64, what string) { t.near(min(value, most), value, what) }

// tighten applies one to three random bounds.
func (t *trial) tighten() {
	for range 1 + t.random.IntN(3) {
		b := branch(t.random, t.engine)
		t.engine.Tighten(b.Var, b.Lower, b.Upper)
		t.node.Lower[b.Var], t.node.Upper[b.Var] = max(t.node.Lower[b.Var], b.Lower), min(t.node.Upper[b.Var], b.Upper)
	}
}

func (t *trial) setCost() {
	t.node.Cost, t.node.Offset = Cost(t.random, t.node), small(t.random, 5)
	t.engine.SetCost(t.node.Cost, t.node.Offset)
}

// wander gives the engine a past.
func (t *trial) wander() {
	for range 4 {
		if t.engine.Solve(lp.NoLimits()) == lp.Infeasible {
			return
		}
		if t.random.IntN(3) == 0 {
			t.setCost()
		} else {
			t.tighten()
		}
	}
}
