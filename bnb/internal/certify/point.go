package certify

import (
	"context"
	"errors"
	"math"

	"github.com/sosbb/sosbb/bnb/internal/lemma"
	"github.com/sosbb/sosbb/sos"
	"github.com/sosbb/sosbb/sos/proof"
)

// nearbyNodes is how many regions may be solved in looking for an exact point near the search's.
const nearbyNodes = 500

// findPoint looks for an exact ray or point where the search found its own. If there is
// none, repairs of the record will find the right one.
func (p *searchProof) findPoint(ctx context.Context) error {
	if e := p.search.Record.escape; e != nil {
		to := p.search.Map
		x := to.ToModel(e.point)
		on := func(j sos.Var) bool {
			return math.Abs(x[j]) > clearly || math.Abs(e.ray[to.Vars[j].Var]) > clearly*clearly
		}
		if err := p.explore(ctx, p.inConflict(on), nil); err != nil {
			return err
		}
	}
	x := p.search.Point
	if x == nil {
		return nil
	}
	var off []sos.Var
	for _, j := range p.search.Map.Members {
		if x[j] == 0 {
			off = append(off, j)
		}
	}
	if err := p.explore(ctx, off, p.integersAt(x)); err != nil || p.best.point != nil {
		return err
	}
	// A value that rounds to 0, or to a whole number, may not be exactly so.
	return p.explore(ctx, p.inConflict(func(j sos.Var) bool { return math.Abs(x[j]) > clearly }), nil)
}

// explore searches a region for its best point, and keeps no proof.
func (p *searchProof) explore(ctx context.Context, off []sos.Var, limits []proof.Limit) error {
	m := p.newProver(ctx, &p.best, lemma.Trees())
	m.nodes = nearbyNodes
	m.within(off, limits, m.repair)
	if err := m.finish(); !errors.Is(err, errGivenUp) {
		return err
	}
	return nil
}

func (p *searchProof) integersAt(x []float64) (limits []proof.Limit) {
	for j, v := range p.model.Vars {
		if v.Integer && math.Abs(x[j]) < 1<<53 {
			limit := proof.Limit{Col: p.Vars[j].Var, Value: int64(math.Round(x[j]))}
			limits = append(limits, limit, proof.Limit{Col: limit.Col, Upper: true, Value: limit.Value})
		}
	}
	return limits
}

// inConflict lists the members that are not on, and conflict with one that is.
func (p *searchProof) inConflict(on func(sos.Var) bool) (off []sos.Var) {
	for _, s := range p.model.Sets {
		first, last := len(s.Members), -1
		for k, j := range s.Members {
			if on(j) {
				first, last = min(first, k), k
			}
		}
		for k, j := range s.Members {
			if !on(j) && max(k-first, last-k) >= int(s.Type) {
				off = append(off, j)
			}
		}
	}
	return off
}
