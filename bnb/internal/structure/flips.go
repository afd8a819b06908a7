package structure

import (
	"math"
	"slices"
	"sync/atomic"

	"github.com/sosbb/sosbb/relax"
	"github.com/sosbb/sosbb/sos"
	"github.com/sosbb/sosbb/sos/flat"
	"github.com/sosbb/sosbb/sos/propagate"
)

const (
	// flipsPerSwitch is the number of LPs that the local search may solve for each switch.
	flipsPerSwitch = 5
	// mostFlipWork is when the tree gets its turn in any case.
	mostFlipWork = 4_000_000_000
	// triesPerFlip bounds the moves that propagation refutes, against those that are solved.
	triesPerFlip = 20
	// leastGain is the share of the objective by which a move must improve it.
	leastGain = 1e-6
)

// flipSearch is a local search over the binaries by which the leader acts on followers whose pairs
// have been replaced. With those fixed, one LP gives the followers' answer that is best for the leader.
type flipSearch struct {
	problem     *flat.Problem
	to          *flat.Map
	base, trial relax.Engine
	propagator  *propagate.Propagator
	limits      relax.Limits
	offer       func(x []float64) bool

	switches []int32
	// best is the point of base, and left counts the tries that remain.
	best         []float64
	value        float64
	left         int
	lower, upper []float64
}

// Flip improves a point of the rewritten model by flipping one switch, or two, at a time. It hands each
// better point to offer, which reports whether that is feasible, and it returns its work.
func (r *Rewrite) Flip(x []float64, offer func(x []float64) bool, stop *atomic.Bool) (work int64) {
	binaries := r.switches()
	if len(binaries) == 0 || len(r.Model.Objective.Products) > 0 {
		return 0
	}
	s := flipSearch{offer: offer, limits: relax.NoLimits(), value: math.Inf(1), left: flipsPerSwitch * triesPerFlip * len(binaries)}
	s.problem, s.to = flat.Flatten(r.Model)
	for _, j := range binaries {
		s.switches = append(s.switches, s.to.Vars[j].Var)
	}
	var err error
	if s.base, err = relax.New(s.problem, relax.Sparse, relax.Options{}); err != nil {
		return 0
	}
	s.trial, s.propagator, s.best = s.base.Clone(), propagate.New(s.problem), s.to.FromModel(s.problem, x)
	s.limits.Pivots, s.limits.Stop = pivotsPerVariable*s.problem.Vars(), stop
	for improved := s.bestOf([][]int32{nil}); improved; {
		improved = s.bestOf(s.singles()) || s.bestOf(s.swaps())
	}
	return s.work()
}

func (s *flipSearch) work() int64 {
	return s.base.Effort().Work + s.trial.Effort().Work + s.propagator.Work()
}

// Switched reports whether the leader acts on followers through binaries that [Rewrite.Flip] can flip.
func (r *Rewrite) Switched() bool { return len(r.switches()) > 0 }

func (r *Rewrite) switches() (binaries []sos.Var) {
	for _, gap := range r.gaps {
		for _, reasons := range gap.conflicts {
			binaries = append(binaries, reasons[0].binary)
		}
	}
	slices.Sort(binaries)
	return slices.Compact(binaries)
}

func (s *flipSearch) singles() (moves [][]int32) {
	for _, j := range s.switches {
		moves = append(moves, []int32{j})
	}
	return moves
}

// swaps returns the moves that turn one switch off and another on, as many as there are tries left.
func (s *flipSearch) swaps() (moves [][]int32) {
	for _, on := range s.switches {
		for _, off := range s.switches {
			if math.Round(s.best[on]) > math.Round(s.best[off]) && len(moves) < s.left {
				moves = append(moves, []int32{on, off})
			}
		}
	}
	return moves
}

// bestOf makes the best of the moves, and reports whether one was an improvement.
func (s *flipSearch) bestOf(moves [][]int32) (improved bool) {
	from, basis := s.best, slices.Clone(s.base.Basis())
	for _, move := range moves {
		s.left--
		if s.left < 0 || s.work() > mostFlipWork || s.limits.Stop.Load() {
			break
		}
		if !s.fix(from, move) {
			continue
		}
		s.left -= triesPerFlip
		s.trial.Load(s.lower, s.upper, basis)
		if s.trial.Solve(s.limits) != relax.Optimal {
			continue
		}
		value := s.trial.Objective()
		if value+leastGain*math.Abs(value) >= s.value {
			continue
		}
		point := slices.Clone(s.trial.Point())
		for j, v := range point { // a basic member is off only up to rounding
			point[j] = min(max(v, s.lower[j]), s.upper[j])
		}
		if s.offer(s.to.ToModel(point)) {
			s.best, s.value, improved = point, value, true
			s.base.CopyFrom(s.trial)
		}
	}
	return improved
}

// fix sets the bounds for the integers of a point after a move, and reports whether they may be feasible.
func (s *flipSearch) fix(point []float64, move []int32) bool {
	s.lower, s.upper = append(s.lower[:0], s.problem.Lower...), append(s.upper[:0], s.problem.Upper...)
	for _, j := range s.problem.Integers {
		value := math.Round(point[j])
		if slices.Contains(move, j) {
			value = 1 - value
		}
		s.lower[j], s.upper[j] = max(s.lower[j], value), min(s.upper[j], value)
		if s.lower[j] > s.upper[j] {
			return false
		}
	}
	implied, feasible := s.propagator.Run(s.lower, s.upper, s.problem.Integers)
	for _, b := range implied {
		s.lower[b.Var], s.upper[b.Var] = b.Lower, b.Upper
	}
	return feasible
}
