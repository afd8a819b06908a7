package judge

import (
	"context"
	"math"
	"slices"

	"github.com/sosbb/sosbb/internal/work"
	"github.com/sosbb/sosbb/sos"
)

// optimalSet is the set of optima of the penalty problem under the weight L·term.
type optimalSet struct {
	weight float64
	// corners are known points of it, at least one.
	corners [][]float64
	// The cost f lies from least to most on it.
	least, most float64
}

func (s optimalSet) spans(cost float64) bool { return !above(s.least, cost) && !above(cost, s.most) }

// searcher answers the questions about an optimal set that its corners leave open.
type searcher interface {
	// violating says whether some point of the set violates a pair.
	violating(ctx context.Context) (Answer, error)
	// complementary looks for the set's best complementary point.
	complementary(ctx context.Context) (finding, error)
	asModel() modelFace
}

// finding is the best complementary point found, or nil, and a bound on the cost of any
// other. An infinite bound says that there is none.
type finding struct {
	point []float64
	bound float64
}

// faces judges the optimal sets of the penalty problems f + L·term.
type faces struct {
	*examiner
	weights []sos.Number
	term    sos.Expr
	// optimum is the reference's point in the penalty problem, or nil.
	optimum []float64
	// lp is made on first use, for a model without integers.
	lp *warmLP
	// probesBy keeps the probes for a positive weight and for none.
	probesBy map[bool][][][2]sos.Expr
}

func (e *examiner) newFaces(weights []sos.Number) *faces {
	f := &faces{examiner: e, weights: weights, term: e.problem.Term(weights), probesBy: map[bool][][][2]sos.Expr{}}
	if e.reference.Values != nil {
		f.optimum = e.problem.Lift(e.reference.Values)
	}
	return f
}

// judge gives the verdict on a set. It searches only where it must.
func (f *faces) judge(ctx context.Context, set optimalSet) (Face, error) {
	if above(f.bound, set.most) || math.IsInf(f.bound, 1) {
		return f.conclude(set, Yes, finding{bound: math.Inf(1)}), nil
	}
	violating, found := f.fromKnownPoints(set)
	settled := found.point != nil && !above(f.cost(found.point), found.bound)
	if (violating == Yes && settled) || ctx.Err() != nil {
		return f.conclude(set, violating, found), nil
	}
	ctx, cancel := work.WithTimeShare(ctx, stageShare)
	defer cancel()
	search, err := f.searcher(ctx, set)
	if err != nil {
		return Face{}, err
	}
	if violating != Yes {
		if violating, err = search.violating(ctx); err != nil {
			return Face{}, err
		}
	}
	if !settled {
		searched, err := search.complementary(ctx)
		if err != nil {
			return Face{}, err
		}
		// Costs that differ by less than rounding can widen the searched face beyond the set.
		if searched.point == nil || set.spans(f.cost(searched.point)) {
			found = f.merge(found, searched)
		}
	}
	return f.conclude(set, violating, found), nil
}

func (f *faces) searcher(ctx context.Context, set optimalSet) (searcher, error) {
	if f.hasIntegers() {
		return f.levelSet(set), nil
	}
	return f.lpFace(ctx, set)
}

// fromKnownPoints reads what it can off the set's corners and the reference.
func (f *faces) fromKnownPoints(set optimalSet) (violating Answer, found finding) {
	violating, found = Unknown, finding{bound: max(set.least, f.bound)}
	points := set.corners
	if f.optimum != nil && f.value(f.optimum, set.weight) <= slightlyMore(f.value(points[0], set.weight)) && set.spans(f.cost(f.optimum)) {
		points = append(slices.Clip(points), f.optimum)
	}
	for _, x := range points {
		if f.complementary(x) {
			found = f.merge(found, finding{x, found.bound})
		} else {
			violating = Yes
		}
	}
	return violating, found
}

// value is the penalty objective at x, without the constant of f.
func (f *faces) value(x []float64, weight float64) float64 {
	return f.sense*sos.Expr{Terms: f.model.Objective.Terms}.Value(x) + weight*f.term.Value(x)
}

func (f *faces) merge(a, b finding) finding {
	if a.point == nil || (b.point != nil && above(f.cost(a.point), f.cost(b.point))) {
		a.point = b.point
	}
	if a.bound = max(a.bound, b.bound); a.point != nil {
		a.bound = min(a.bound, f.cost(a.point))
	}
	return a
}

func (e *examiner) conclude(set optimalSet, violating Answer, found finding) Face {
	if found.point == nil {
		face := e.pointFace(set.corners[0])
		if face.Optimal = e.attains(found.bound, math.Inf(1)); math.IsInf(found.bound, 1) {
			face.Complementary = None
		}
		return face
	}
	face, cost := e.pointFace(found.point), e.cost(found.point)
	e.best = min(e.best, cost)
	face.Optimal = e.attains(found.bound, cost)
	switch violating {
	case Yes:
		face.Complementary = Some
	case No:
		face.Complementary = All
	}
	return face
}

// probes splits the pairs into groups, each of which one maximisation can test for a
// violation. Members are never negative, so their sum will do. But without a weight
// nothing keeps g⁺ and g⁻ of a mixed pair from rising together, so each of its halves
// is tested alone, by g itself.
func (f *faces) probes(weight float64) [][][2]sos.Expr {
	groups := f.probesBy[weight > 0]
	if groups != nil {
		return groups
	}
	weighted := map[sos.Var]bool{}
	for i, p := range f.problem.Pairs {
		weighted[p.G] = weight > 0 && !f.weights[i].IsZero()
	}
	groups = make([][][2]sos.Expr, 1)
	for _, p := range f.problem.Pairs {
		if p.Opposite >= 0 && !weighted[p.G] && !weighted[p.Opposite] {
			groups = append(groups, [][2]sos.Expr{p.Sides()})
		} else {
			groups[0] = append(groups[0], [2]sos.Expr{p.Y.Times(1), p.G.Times(1)})
		}
	}
	f.probesBy[weight > 0] = groups
	return groups
}
