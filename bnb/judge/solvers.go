package judge

import (
	"context"
	"errors"
	"fmt"
	"math/big"
	"slices"

	"github.com/sosbb/sosbb/bnb"
	"github.com/sosbb/sosbb/bnb/internal/exact"
	"github.com/sosbb/sosbb/relax"
	"github.com/sosbb/sosbb/sos"
)

var errNotCertified = errors.New("a weighted problem could not be certified")

// mostDigits bounds the length of an exact frontier's breakpoints, all together. The work
// grows faster than that length, and takes some seconds to reach it.
const mostDigits = 100_000

// solver is a relax.FrontierOptions.Solver.
type solver = func(*sos.Model, sos.Expr) (relax.Weighted, error)

// unlessTooLong gives up at the first weight so long that one for each piece would be too much.
func unlessTooLong(inner solver, pieces int) solver {
	return func(m *sos.Model, term sos.Expr) (relax.Weighted, error) {
		solve, err := inner(m, term)
		return func(ctx context.Context, weight *big.Rat) (relax.Status, relax.Outcome, error) {
			if weight != nil {
				if digits := len(weight.RatString()); digits*pieces > mostDigits {
					return relax.Trouble, relax.Outcome{}, fmt.Errorf("its %d pieces need fractions of some %d digits, which are found only on request (--exact)", pieces, digits)
				}
			}
			return solve(ctx, weight)
		}, err
	}
}

// bySearch solves each weighted problem of a frontier by branch-and-bound.
func (e *examiner) bySearch(certify bool) solver {
	options := bnb.Options{Gap: sameValue}
	if certify {
		options = bnb.Options{Gap: bnb.ZeroGap, Certify: true}
	}
	return func(m *sos.Model, term sos.Expr) (relax.Weighted, error) {
		return func(ctx context.Context, weight *big.Rat) (relax.Status, relax.Outcome, error) {
			weighted := *m
			weighted.Minimize(weightedSum(m, term, weight))
			result, err := e.solveCleanly(ctx, &weighted, options)
			if err != nil {
				return relax.Trouble, relax.Outcome{}, err
			}
			status, x := statusOf(result), result.Values
			switch {
			case certify && status != relax.Unfinished && result.Exact == nil:
				return relax.Trouble, relax.Outcome{}, errNotCertified
			case status != relax.Optimal:
				return status, relax.Outcome{}, nil
			case certify:
				return status, exactOutcome(m, term, result.Exact.Values), nil
			}
			return status, relax.Outcome{F: sos.Num(m.Objective.Value(x)), Fpen: sos.Num(term.Value(x)), Values: x}, nil
		}, nil
	}
}

// solveCleanly solves once more with the integers fixed. A search may return a point that
// leans on its tolerances, and so looks like a corner of its own; a basic solution does not.
func (e *examiner) solveCleanly(ctx context.Context, m *sos.Model, o bnb.Options) (*bnb.Result, error) {
	result, err := e.solve(ctx, m, o)
	if err != nil || result.Status != bnb.Optimal || result.Exact != nil || !e.hasIntegers() {
		return result, err
	}
	fixed := *m
	fixed.Vars = slices.Clone(m.Vars)
	for j, v := range m.Vars {
		if at := sos.Num(result.Values[j]); v.Integer {
			fixed.Vars[j] = sos.Variable{Name: v.Name, Lower: at, Upper: at}
		}
	}
	if clean, err := e.solve(ctx, &fixed, o); err != nil || clean.Status == bnb.Optimal {
		return clean, err
	}
	return result, nil
}

// weightedSum returns f + weight·term, or the term alone for a nil weight.
func weightedSum(m *sos.Model, term sos.Expr, weight *big.Rat) sos.Expr {
	if weight == nil {
		return term
	}
	return sos.Sum(m.Objective.Expr, term.Scale(sos.NumberOf(weight)))
}

func statusOf(r *bnb.Result) relax.Status {
	switch r.Status {
	case bnb.Optimal:
		return relax.Optimal
	case bnb.Infeasible:
		return relax.Infeasible
	case bnb.Unbounded:
		return relax.Unbounded
	}
	return relax.Unfinished
}

// byExactSimplex solves each weighted LP in floating point, and goes on from that basis
// in rational arithmetic, which seldom needs a pivot.
func (e *examiner) byExactSimplex(m *sos.Model, term sos.Expr) (relax.Weighted, error) {
	lp, err := relax.NewWeightedLP(m, term, e.Engine)
	if err != nil {
		return nil, err
	}
	rational, err := exact.NewRelaxation(lp.Map)
	if err != nil {
		return nil, err
	}
	return func(ctx context.Context, weight *big.Rat) (relax.Status, relax.Outcome, error) {
		e.step()
		// Whole multiples of f and the term spare a large gcd in each coefficient.
		ofF, ofTerm, rounded := new(big.Rat), big.NewRat(1, 1), sos.Inf()
		if weight != nil {
			ofF.SetInt(weight.Denom())
			ofTerm.SetInt(weight.Num())
			rounded, _ = weight.Float64()
		}
		if _, err := lp.Solve(ctx, rounded); err != nil && !errors.Is(err, relax.ErrInaccurate) {
			return relax.Trouble, relax.Outcome{}, err
		}
		cost := make([]*big.Rat, len(m.Vars))
		addMultiple(cost, m.Objective.Expr, ofF)
		addMultiple(cost, term, ofTerm)
		switch status, x, err := rational.Minimize(ctx, cost, lp.Engine.Basis()); {
		case ctx.Err() != nil:
			return relax.Unfinished, relax.Outcome{}, nil
		case status == relax.Optimal:
			return status, exactOutcome(m, term, x), nil
		default:
			return status, relax.Outcome{}, err
		}
	}, nil
}

func addMultiple(cost []*big.Rat, e sos.Expr, factor *big.Rat) {
	for _, t := range e.Terms {
		part := t.Coef.Rat()
		if part.Mul(part, factor); cost[t.Var] != nil {
			part.Add(part, cost[t.Var])
		}
		cost[t.Var] = part
	}
}

func exactOutcome(m *sos.Model, term sos.Expr, x []*big.Rat) relax.Outcome {
	return relax.Outcome{F: sos.NumberOf(m.Objective.ExactValue(x)), Fpen: sos.NumberOf(term.ExactValue(x)), Values: exact.Nearest(x)}
}
