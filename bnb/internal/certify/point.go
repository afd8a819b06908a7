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
		if err := p.needConvex(ctx); err != nil {
			return err
		}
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
	if !p.best.allowsNoGap() || Constant(p.model) {
		if found, err := p.takeSnapped(ctx, x); found || err != nil {
			return err
		}
	}
	if err := p.needConvex(ctx); err != nil {
		return err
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

// takeSnapped takes the exact point next to x, if there is one and it is as good.
func (p *searchProof) takeSnapped(ctx context.Context, x []float64) (bool, error) {
	const share = 0.01 // of the gap
	point, err := p.snap(ctx, x)
	if point == nil {
		return false, err
	}
	value := p.minimised(point)
	near := p.search.Map.Sense * p.model.Objective.Value(x)
	if ratFloat(value, 0) > near+share*p.best.gap.Allowed(near) {
		return false, nil
	}
	p.best.offer(point, value)
	return true, nil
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
