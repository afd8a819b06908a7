package bnb

import (
	"cmp"
	"fmt"
	"math"
	"runtime"
	"slices"

	"github.com/sosbb/sosbb/bnb/internal/gap"
	"github.com/sosbb/sosbb/bnb/internal/memory"
	"github.com/sosbb/sosbb/bnb/internal/pipeline"
	"github.com/sosbb/sosbb/relax"
	"github.com/sosbb/sosbb/sos"
)

func (o *Options) validate() error {
	switch {
	case o.TimeLimit < 0 || o.NodeLimit < 0 || o.MemoryLimit < 0 || o.CheckpointEvery < 0 || o.Pool < 0:
		return fmt.Errorf("%w: a limit, interval or pool size is negative", ErrOptions)
	case o.Threads < 0 || o.Threads > maxThreads:
		return fmt.Errorf("%w: the number of threads must be from 0 to %d", ErrOptions, maxThreads)
	case math.IsNaN(o.Gap) || math.IsInf(o.Gap, 0) || (o.Gap < 0 && o.Gap != ZeroGap):
		return fmt.Errorf("%w: the gap is %v", ErrOptions, o.Gap)
	case !(o.AbsoluteGap >= 0) || math.IsInf(o.AbsoluteGap, 0):
		return fmt.Errorf("%w: the absolute gap is %v", ErrOptions, o.AbsoluteGap)
	case o.FeasibilityTolerance != 0 && !(o.FeasibilityTolerance >= leastTolerance && o.FeasibilityTolerance <= mostTolerance):
		return fmt.Errorf("%w: the feasibility tolerance must be from %g to %g", ErrOptions, leastTolerance, mostTolerance)
	case o.Confirm != "" && o.Confirm != ConfirmAuto && o.Confirm != ConfirmOff:
		return fmt.Errorf("%w: Confirm is %q", ErrOptions, o.Confirm)
	case !slices.Contains([]relax.Kind{"", relax.Auto, relax.Dense, relax.Sparse, relax.Gonum}, o.Engine):
		return fmt.Errorf("%w: there is no engine %q", ErrOptions, o.Engine)
	}
	for _, t := range o.Off {
		if !slices.Contains(Techniques(), t) {
			return fmt.Errorf("%w: there is no technique %q", ErrOptions, t)
		}
	}
	return nil
}

const (
	// maxThreads is far above any machine, and keeps a typing error from exhausting memory.
	maxThreads = 4096
	// provingMemory stands in for a missing limit under a proof. There each waiting node also
	// holds the evidence for its bound, and the whole then stays under 1 GB.
	provingMemory = 256 << 20
)

func (o *Options) uses(t Technique) bool { return !slices.Contains(o.Off, t) }

func (o *Options) certifies() bool { return o.Certify || o.Proof != nil }

// terms returns what the options ask of a solve of m, with each default filled in.
func (o *Options) terms(m *sos.Model) pipeline.Terms {
	t := pipeline.Terms{
		Gap:       gap.Rule{Relative: max(0, cmp.Or(o.Gap, DefaultGap)), Floor: gap.FloorOf(m.Objective), Absolute: o.AbsoluteGap},
		Tolerance: cmp.Or(o.FeasibilityTolerance, sos.FeasibilityTolerance),
		NodeLimit: o.NodeLimit,
		Threads:   cmp.Or(o.Threads, runtime.GOMAXPROCS(0)),
		Memory:    o.MemoryLimit,
	}
	if t.Memory == 0 {
		t.Memory = memory.Limit()
		if o.certifies() && o.Checkpoint == "" {
			t.Memory = min(t.Memory, provingMemory)
		}
	}
	return t
}
