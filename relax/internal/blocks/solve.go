package blocks

import (
	"math"

	"github.com/sosbb/sosbb/relax/internal/lp"
)

// Solve implements [lp.Engine]. It solves the blocks that have changed.
func (e *Engine) Solve(limits lp.Limits) lp.Status {
	e.effort.Work += int64(20 + 3*len(e.states))
	e.status = e.solve(limits)
	switch e.objective = e.offset + e.boundWithout(-1); e.status {
	case lp.Infeasible:
		e.objective = math.Inf(1)
	case lp.CutOff: // the sum may have been rounded down
		e.objective = max(e.objective, limits.Cutoff)
	default:
	}
	return e.status
}

func (e *Engine) solve(limits lp.Limits) lp.Status {
	if e.crossed {
		return lp.Infeasible
	}
	unsettled := 0
	for b := range e.states {
		if !e.states[b].settled() {
			unsettled++
		}
	}
	for b := 0; b < len(e.states) && unsettled > 0; b++ {
		if e.states[b].settled() {
			continue
		}
		own, pivots := limits, e.effort.Pivots
		own.Cutoff = math.Inf(1)
		// Multipliers prove the bound of another block only if that is solved.
		if rest := e.boundWithout(b); !math.IsInf(rest, -1) && (unsettled == 1 || !e.duals) {
			own.Cutoff = limits.Cutoff - e.offset - rest
		}
		if status := e.solveBlock(b, own); status == lp.Infeasible || status == lp.CutOff {
			e.decisive = b
			return status
		}
		if limits.Pivots -= int(e.effort.Pivots - pivots); e.states[b].settled() {
			unsettled--
		}
	}
	return e.combinedStatus()
}

func (p *blockState) settled() bool { return p.status == lp.Optimal || p.status == lp.Unbounded }

func (e *Engine) solveBlock(b int, limits lp.Limits) lp.Status {
	engine, p := e.change(b), &e.states[b]
	before := engine.Effort()
	p.status = engine.Solve(limits)
	e.book(engine, before)
	switch p.status {
	case lp.Optimal, lp.CutOff:
		p.bound = engine.Objective()
	case lp.Unfinished:
		p.bound = max(p.bound, engine.Objective())
	default:
	}
	return p.status
}

// boundWithout adds up the bounds of all blocks but one.
func (e *Engine) boundWithout(omitted int) (sum float64) {
	for b := range e.states {
		if b != omitted {
			sum += e.states[b].bound
		}
	}
	return sum
}

// combinedStatus is the status of the block of which the least is known.
func (e *Engine) combinedStatus() lp.Status {
	ignorance := [...]int{lp.Optimal: 0, lp.Unbounded: 1, lp.Unfinished: 2, lp.Trouble: 3}
	status := lp.Optimal
	for b := range e.states {
		if own := e.states[b].status; ignorance[own] > ignorance[status] {
			status, e.decisive = own, b
		}
	}
	return status
}
