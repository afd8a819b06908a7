package structure

import (
	"context"
	"math"
	"slices"

	"github.com/sosbb/sosbb/bnb/internal/lemma"
	"github.com/sosbb/sosbb/sos"
)

// Rewrite is a model as a specialist would state it. It has the variables, the points and the
// objective values of the original.
type Rewrite struct {
	Model *sos.Model
	// Replaced lists the sets that rows stand for. A point that meets the rows only to a tolerance
	// may miss them.
	Replaced []sos.Set

	original  *sos.Model
	objective *identity
	gaps      []*identity
	separated []*equation
}

// NewObjective reports whether the objective has other terms than the original's.
func (r *Rewrite) NewObjective() bool { return r.objective != nil }

// Rewrite undoes the Schur form, makes the objective linear or convex where the couples can, and replaces
// the pairs of each follower whose gap is linear by the row gap ≤ 0. It returns nil if it changes nothing.
func (s *Structure) Rewrite(ctx context.Context) *Rewrite {
	m := *s.model
	r := &Rewrite{Model: &m, original: s.model, separated: s.separated}
	if r.separated != nil {
		m.Rows = slices.Clone(m.Rows)
	}
	for _, e := range r.separated {
		row := &m.Rows[r.rowOf(e)]
		row.Terms, row.Lower, row.Upper = e.terms, e.side.Model(), e.side.Model()
	}
	if p := s.betterObjective(ctx); p != nil {
		if o, fit := p.objective(s.model.Objective.Sense()); fit {
			r.objective, m.Objective.Terms, m.Objective.Products = p, o.Terms, o.Products
		}
	}
	s.replacePairs(ctx, r)
	if r.objective == nil && r.gaps == nil && r.separated == nil {
		return nil
	}
	return r
}

func (r *Rewrite) rowOf(e *equation) int { return int(e.origin[0].quantity) - len(r.original.Vars) }

// replacePairs rests on this: each pair's product is non-negative within the bounds and has a positive
// weight, and the gap's other parts are zero by constraints that stay. So the gap is at most 0
// exactly where all the pairs hold.
func (s *Structure) replacePairs(ctx context.Context, r *Rewrite) {
	m, replaced := r.Model, make([]bool, len(s.model.Sets))
	m.Rows = slices.Clip(m.Rows)
	for _, f := range s.followers {
		if f.shape != linear || !s.data(f, s.vanishes) {
			continue
		}
		p := s.newIdentity()
		if !p.addFollower(ctx, f) {
			break
		}
		p.dropVanishing()
		negated, fit := p.objective(-1)
		if !fit || len(negated.Products) > 0 {
			continue
		}
		r.gaps = append(r.gaps, p)
		m.Rows = append(m.Rows, sos.Row{Terms: negated.Terms, Upper: sos.Num(sos.Inf())})
		for _, k := range f.couples {
			if pair := s.couples[k].pair; pair != nil {
				replaced[pair.set] = true
			}
		}
	}
	if r.gaps == nil {
		return
	}
	m.Sets = nil
	for i, set := range s.model.Sets {
		if replaced[i] {
			r.Replaced = append(r.Replaced, set)
		} else {
			m.Sets = append(m.Sets, set)
		}
	}
}

// Cautious returns the rewrite that keeps the pairs, and gives their rows an interior.
func (r *Rewrite) Cautious() *Rewrite {
	// room is a share of a row's largest coefficient, and far above the engines' tolerance.
	const room = 1e-4
	m, c := *r.Model, *r
	c.Model, c.Replaced = &m, nil
	m.Sets, m.Rows = r.original.Sets, slices.Clone(m.Rows)
	for i := len(r.original.Rows); i < len(m.Rows); i++ {
		var largest float64
		for _, t := range m.Rows[i].Terms {
			largest = max(largest, math.Abs(t.Coef.Float()))
		}
		m.Rows[i].Lower = sos.Num(-room).Mul(sos.Num(largest))
	}
	return &c
}

// Explain turns an argument about the rewritten model into one about the original.
func (r *Rewrite) Explain(child *lemma.Argument) *lemma.Argument {
	d := lemma.NewDerivation(r.original)
	part := lemma.Part{Child: lemma.Same(d, r.Model), Argument: child}
	rows := map[*equation]lemma.Quantity{}
	for _, e := range r.separated {
		rows[e] = e.explain(d)
		part.Child.Rows[r.rowOf(e)].Quantity = rows[e]
	}
	for k, p := range r.gaps {
		part.Child.Rows[len(r.original.Rows)+k].Quantity = d.Tangent(p.explain(d, rows), nil)
	}
	if r.objective != nil {
		d.Subtract(r.objective.explain(d, rows)...)
	}
	return d.Conclude(lemma.Int(0), part)
}
