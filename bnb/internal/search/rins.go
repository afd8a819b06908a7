package search

import (
	"math"

	"github.com/sosbb/sosbb/heuristics"
	"github.com/sosbb/sosbb/sos/flat"
)

// rinsFixed is the least share of the members and integers on which RINS needs agreement.
// A settled pair has one of its two members fixed.
const rinsFixed = 0.25

// rins is relaxation induced neighbourhood search (Danna, Rothberg and Le Pape 2005). It fixes
// what the incumbent and the node's relaxation agree on, and gives the rest to a sub-solve.
type rins struct{ w *worker }

func (rins) Name() string { return "RINS" }

func (h rins) Run(n *heuristics.Node) {
	budget := h.w.subSolveBudget()
	if n.Incumbent == nil || budget == 0 {
		return
	}
	p, v, fixed := n.Problem.Clone(), n.Relaxation.Point(), 0
	fix := func(j int32) {
		p.Lower[j], p.Upper[j] = n.Incumbent[j], n.Incumbent[j]
		fixed++
	}
	on := func(k int32) bool { return p.Members[k].Size(v) > 0 || p.Members[k].Size(n.Incumbent) > 0 }
	for k := range int32(len(p.Members)) {
		// Where a whole set is off, it costs nothing to leave the choice open.
		for other := range n.Propagator.Graph().Neighbours(k) {
			if !on(k) && on(other) {
				fix(p.Members[k].Var)
				break
			}
		}
	}
	for _, j := range p.Integers {
		if math.Abs(v[j]-n.Incumbent[j]) <= flat.IntegerTolerance {
			fix(j)
		}
	}
	n.Work += int64(20 * p.Vars())
	if float64(fixed) >= rinsFixed*float64(len(p.Members)+len(p.Integers)) {
		h.w.subSolve(p, budget)
	}
}
