package relax

import (
	"context"
	"errors"
	"math/big"
	"slices"

	"github.com/sosbb/sosbb/sos"
)

// Outcome is a point of Γ with its two criteria.
type Outcome struct {
	F, Fpen sos.Number
	// Values is indexed by the variables of sos.PenaltyProblem.Relaxed.
	Values []float64
}

// Piece is an outcome that solves the penalty problem for each L from From to To.
type Piece struct {
	From, To sos.Number
	Outcome
}

// Frontier is the set of solutions of the penalty problem over all L ≥ 0: the corners
// of the nondominated set of (f, fpen). With integers they are its supported corners.
type Frontier struct {
	// Status is Optimal for a whole frontier, Infeasible if Γ is empty, Unbounded if the
	// penalty problem is so for every L, and Unfinished if only the first pieces are known.
	Status Status
	// Pieces is in order of L, and each starts where the last one ends. The first is
	// the lexicographic minimum of (f, fpen), unless its From is positive: then every
	// smaller L is unbounded. The last, with an infinite To, is that of (fpen, f).
	Pieces []Piece
	// Exact says that every From, To, F and Fpen is exact.
	Exact bool
}

// Threshold returns L̄ of the corrigendum's Theorem 4: beyond it, the lexicographic
// minimum of (fpen, f) solves the penalty problem. It is infinite without a whole frontier.
func (f *Frontier) Threshold() sos.Number {
	if f.Status != Optimal {
		return sos.Num(sos.Inf())
	}
	return f.Pieces[len(f.Pieces)-1].From
}

// Weighted minimises f + weight·term, or the term alone if the weight is nil. It returns
// Optimal with the outcome, Infeasible, Unbounded, or Unfinished once ctx is done.
type Weighted func(ctx context.Context, weight *big.Rat) (Status, Outcome, error)

// FrontierOptions steers [TraceFrontier]. The zero value suits a model without integers.
type FrontierOptions struct {
	Engine Kind
	// Solver, if not nil, replaces the simplex. It is given a model that minimises f and
	// has no sets or pairs. A model with integers needs one.
	Solver func(m *sos.Model, term sos.Expr) (Weighted, error)
	// Exact says that Solver's outcomes are exact optima. Then no tolerance is used.
	Exact bool
}

// TraceFrontier finds the frontier for a linear f by the scheme of Aneja and Nair,
// "Bicriteria transportation problem" (1979), with two solves a piece. When ctx is done
// it returns the pieces that it has.
func TraceFrontier(ctx context.Context, p *sos.PenaltyProblem, o FrontierOptions) (*Frontier, error) {
	if len(p.Relaxed.Objective.Products) > 0 {
		return nil, errors.New("the frontier of a quadratic objective is a curve, not a broken line")
	}
	if o.Solver == nil {
		if slices.ContainsFunc(p.Relaxed.Vars, func(v sos.Variable) bool { return v.Integer }) {
			return nil, errors.New("the frontier of a model with integers needs a solver for them")
		}
		o.Solver = o.simplex
	}
	// The scheme minimises, and a large constant would drown the differences it needs.
	objective, sense := p.Relaxed.Objective, sos.Num(p.Relaxed.Objective.Sense())
	plain := *p.Relaxed
	plain.Minimize(sos.Expr{Terms: objective.Terms}.Scale(sense))

	t := tracer{FrontierOptions: o, model: &plain, term: p.Fpen()}
	status, err := t.trace(ctx)
	if err != nil {
		return nil, err
	}
	for i := range t.pieces {
		t.pieces[i].F = t.pieces[i].F.Mul(sense).Add(objective.Constant)
	}
	return &Frontier{status, t.pieces, o.Exact}, nil
}

func (o FrontierOptions) simplex(m *sos.Model, term sos.Expr) (Weighted, error) {
	lp, err := NewWeightedLP(m, term, o.Engine)
	if err != nil {
		return nil, err
	}
	return func(ctx context.Context, weight *big.Rat) (Status, Outcome, error) {
		l := sos.Inf()
		if weight != nil {
			l, _ = weight.Float64()
		}
		status, err := lp.Solve(ctx, l)
		if status != Optimal {
			return status, Outcome{}, err
		}
		x := lp.Values()
		return Optimal, Outcome{sos.Num(m.Objective.Value(x)), sos.Num(term.Value(x)), x}, nil
	}, nil
}
