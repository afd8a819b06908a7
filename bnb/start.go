package bnb

import (
	"context"
	"fmt"
	"math"
	"slices"

	"github.com/sosbb/sosbb/bnb/internal/pipeline"
	"github.com/sosbb/sosbb/internal/work"
	"github.com/sosbb/sosbb/sos"
)

// Completing a start must not take the place of the search: it gets this many nodes, and
// this share of the time that is left.
const (
	completionNodes = 1000
	completionShare = 0.25
)

func (o *Options) validateStart(m *sos.Model) error {
	for v := range o.Start {
		if v < 0 || int(v) >= len(m.Vars) {
			return fmt.Errorf("%w: the start has a value for variable %d, which does not exist", ErrOptions, v)
		}
	}
	return nil
}

// takeStart turns Options.Start into the first incumbent, and says what became of it.
func (s *solver) takeStart(ctx context.Context) {
	if len(s.Start) == 0 {
		return
	}
	x, note := s.findStart(ctx)
	s.ledger.Notef("%s", note)
	if x != nil {
		s.ledger.Offer(x)
	}
}

// findStart returns the point, or nil, and what to tell the user.
func (s *solver) findStart(ctx context.Context) (x []float64, note string) {
	ctx, cancel := work.WithTimeShare(ctx, completionShare)
	defer cancel()
	given := s.tidied()
	if k := slices.IndexFunc(given, func(v float64) bool { return math.IsNaN(v) || math.IsInf(v, 0) }); k >= 0 {
		return nil, fmt.Sprintf("the start was rejected: the value of %q is %v", s.model.Vars[k].Name, given[k])
	}
	x, reason := s.complete(ctx, given)
	if x != nil {
		return x, fmt.Sprintf("the start was accepted, with objective %.10g", s.model.Objective.Value(x))
	}
	x, _ = s.pointIn(ctx, pieceModel(s.model, given))
	if x != nil && s.nearlyFeasible() {
		// Under a big-M, a member of 1e-12 holds up a row.
		return x, fmt.Sprintf("the start was accepted, and rounded to the best point of its piece, with objective %.10g", s.model.Objective.Value(x))
	}
	note = "the start was rejected: " + reason
	if x != nil {
		note += fmt.Sprintf("; the best point of the piece nearest to it is used, with objective %.10g", s.model.Objective.Value(x))
	}
	return x, note
}

// nearlyFeasible reports whether the start, as it was given, misses nothing by more than the tolerance.
func (s *solver) nearlyFeasible() bool {
	x := make([]float64, len(s.model.Vars))
	for v, value := range s.Start {
		x[v] = value
	}
	return len(s.model.Violations(x, s.ledger.Tolerance, sos.FeasibilityTolerance)) == 0
}

// tidied returns the start with 0 for what it leaves out. Other solvers leave set members
// and integers a little off, where ours must be exact.
func (s *solver) tidied() []float64 {
	x := make([]float64, len(s.model.Vars))
	for v, value := range s.Start {
		if x[v] = value; s.model.Vars[v].Integer && math.Abs(value-math.Round(value)) <= sos.FeasibilityTolerance {
			x[v] = math.Round(value) + 0
		}
	}
	for _, miss := range s.model.Violations(x, sos.FeasibilityTolerance, 0) {
		if miss.Kind != sos.KindSet {
			continue
		}
		for _, v := range s.model.Sets[miss.Index].Members {
			if math.Abs(x[v]) <= sos.FeasibilityTolerance {
				x[v] = 0
			}
		}
	}
	return x
}

// complete returns a feasible point with the given values, or the reason why there is none.
func (s *solver) complete(ctx context.Context, given []float64) (x []float64, reason string) {
	fixed := *s.model
	fixed.Vars = slices.Clone(s.model.Vars)
	for v := range s.Start {
		fixed.Vars[v].Lower, fixed.Vars[v].Upper = sos.Num(given[v]), sos.Num(given[v])
	}
	if misses := s.sureMisses(&fixed, given); len(misses) > 0 {
		return nil, describeMisses(misses)
	}
	status := pipeline.Stopped
	if len(s.Start) < len(s.model.Vars) {
		x, status = s.pointIn(ctx, &fixed)
	}
	switch {
	case x != nil:
		return x, ""
	case s.ledger.Accepts(given):
		return given, ""
	case status == pipeline.Solved:
		return nil, "no feasible point has these values"
	}
	return nil, "a short search found no feasible point with these values"
}

// sureMisses lists what the start misses, whatever the variables that it leaves out may be.
func (s *solver) sureMisses(fixed *sos.Model, given []float64) []sos.Violation {
	open := func(t sos.Term) bool { _, ok := s.Start[t.Var]; return !ok }
	misses := slices.DeleteFunc(s.model.Violations(given, s.ledger.Tolerance, 0), func(v sos.Violation) bool {
		switch v.Kind {
		case sos.KindBound, sos.KindInteger:
			return open(sos.Term{Var: sos.Var(v.Index)})
		case sos.KindPair:
			p := s.model.Pairs[v.Index]
			return slices.ContainsFunc(p.Y.Terms, open) || slices.ContainsFunc(p.G.Terms, open)
		}
		return v.Kind == sos.KindRow
	})
	for i, r := range fixed.Rows {
		if amount := leastMiss(fixed, r, s.ledger.Tolerance); amount > 0 {
			misses = append(misses, sos.Violation{Kind: sos.KindRow, Index: i, Name: r.Name, Amount: amount})
		}
	}
	return misses
}

// leastMiss is how far r is missed at best within the bounds of m, or 0 within tolerance.
func leastMiss(m *sos.Model, r sos.Row, tolerance float64) float64 {
	var least, most float64
	for _, t := range r.Terms {
		if c, v := t.Coef.Float(), m.Vars[t.Var]; c != 0 {
			least += min(c*v.Lower.Float(), c*v.Upper.Float())
			most += max(c*v.Lower.Float(), c*v.Upper.Float())
		}
	}
	for _, side := range [][2]float64{{r.Lower.Float() - most, r.Lower.Float()}, {least - r.Upper.Float(), r.Upper.Float()}} {
		if amount, rhs := side[0], side[1]; amount > tolerance*max(1, math.Abs(rhs)) {
			return amount
		}
	}
	return 0
}

func describeMisses(misses []sos.Violation) string {
	worst := misses[0]
	for _, v := range misses {
		if v.Amount > worst.Amount {
			worst = v
		}
	}
	what := string(worst.Kind)
	switch worst.Kind {
	case sos.KindBound:
		what = "a bound of"
	case sos.KindInteger:
		what = "the integrality of"
	}
	reason := fmt.Sprintf("it violates %s %q by %.4g", what, worst.Name, worst.Amount)
	if len(misses) > 1 {
		reason += fmt.Sprintf(", and %d more", len(misses)-1)
	}
	return reason
}

// pointIn returns a feasible point of the user's model that lies in region, or nil.
func (s *solver) pointIn(ctx context.Context, region *sos.Model) ([]float64, pipeline.Status) {
	l := s.aside(region, completionNodes, pipeline.Watcher{})
	status, _ := s.solveAside(ctx, l) // the main solve reports what is wrong with the model
	stats := l.Stats()
	stats.Nodes = 0 // the node limit is for the search
	s.ledger.Book(stats)
	return l.Point(), status
}
