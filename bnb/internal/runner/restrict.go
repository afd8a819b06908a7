package runner

import (
	"context"
	"slices"

	"github.com/sosbb/sosbb/sos"
	"github.com/sosbb/sosbb/sos/flat"
)

// restricted returns the root's model with what tighter bounds decide: the members that are
// off, and the ranges of the integers. Other bounds are left out, since they would be rounded.
func (r *Root) restricted(lower, upper []float64) *sos.Model {
	m := *r.Map.Model
	m.Vars = slices.Clone(m.Vars)
	for j, v := range m.Vars {
		if at := r.Map.Vars[j].Var; v.Integer {
			m.SetBounds(sos.Var(j), lower[at], upper[at])
		}
	}
	for k, member := range r.Problem.Members {
		if lower[member.Var] == member.At && upper[member.Var] == member.At {
			m.SetBounds(r.Map.Members[k], 0, 0)
		}
	}
	return &m
}

// within is restricted for a list of the bounds that have changed.
func (r *Root) within(bounds []flat.Bound) *sos.Model {
	lower, upper := slices.Clone(r.Problem.Lower), slices.Clone(r.Problem.Upper)
	for _, b := range bounds {
		lower[b.Var], upper[b.Var] = b.Lower, b.Upper
	}
	return r.restricted(lower, upper)
}

// subSolver returns the sub-solve of the root's heuristics, or nil.
func (j Job) subSolver(ctx context.Context, r *Root) func(*flat.Problem, float64, int64) ([]float64, int64) {
	if j.SubPlan == nil {
		return nil
	}
	return func(p *flat.Problem, cutoff float64, work int64) ([]float64, int64) {
		x, spent := j.SubSolve(ctx, j.SubPlan, r.restricted(p.Lower, p.Upper), cutoff, work)
		if x == nil {
			return nil, spent
		}
		return r.Map.FromModel(p, x), spent
	}
}
