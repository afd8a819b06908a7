package judge

import (
	"context"
	"errors"
	"math"
	"slices"

	"github.com/sosbb/sosbb/internal/work"
	"github.com/sosbb/sosbb/relax"
	"github.com/sosbb/sosbb/sos"
)

// diveNodes is how many nodes a face gets on the warm engine. Most are a point or an
// edge and need two or three; the others are worth the start-up of a whole solve.
const diveNodes = 64

// warmLP is the penalty LP, with spare engines to search its faces on.
type warmLP struct {
	*relax.WeightedLP
	// spare[d] serves depth d of a search. All are clones of origin.
	spare  []relax.Engine
	origin relax.Engine
}

func (f *faces) warmLP() (*warmLP, error) {
	if f.lp == nil {
		lp, err := relax.NewWeightedLP(f.withPairs(f.problem.Relaxed), f.term, f.Engine)
		if err != nil {
			return nil, err
		}
		f.lp = &warmLP{WeightedLP: lp}
	}
	return f.lp, nil
}

// copyAt returns the spare engine of a depth, in the state of from.
func (lp *warmLP) copyAt(depth int, from relax.Engine) relax.Engine {
	if lp.origin != lp.Engine {
		lp.spare, lp.origin = nil, lp.Engine
	}
	if depth == len(lp.spare) {
		lp.spare = append(lp.spare, from.Clone())
	} else {
		lp.spare[depth].CopyFrom(from)
	}
	return lp.spare[depth]
}

// lpFace is the optimal face of an LP: by complementary slackness, the points of Γ that
// leave each variable with a reduced cost where it is.
type lpFace struct {
	*faces
	weight float64
	// engine is confined to the face, by fixing the variables marked in fixed.
	engine relax.Engine
	fixed  []bool
	// wide says that some variable may move, so that the face may be more than a point.
	wide   bool
	limits relax.Limits
}

func (f *faces) lpFace(ctx context.Context, set optimalSet) (searcher, error) {
	lp, err := f.warmLP()
	if err != nil {
		return nil, err
	}
	status, err := lp.Solve(ctx, set.weight)
	if err != nil && !errors.Is(err, relax.ErrInaccurate) {
		return nil, err
	}
	if status != relax.Optimal {
		return f.levelSet(set), nil
	}
	s := &lpFace{faces: f, weight: set.weight, fixed: make([]bool, lp.Problem.Vars()), limits: relax.NoLimits()}
	point, basis := slices.Clone(lp.Engine.Point()), slices.Clone(lp.Engine.Basis())
	for j, d := range lp.Engine.ReducedCosts() {
		s.fixed[j] = math.Abs(d) > tiedCost && (basis[j] == relax.AtLower || basis[j] == relax.AtUpper)
	}
	// A breakpoint is known only to rounding, which must not cut a corner off its face.
	for _, corner := range set.corners {
		for j, v := range lp.Map.FromModel(lp.Problem, corner) {
			s.fixed[j] = s.fixed[j] && near(v, point[j])
		}
	}
	s.engine = lp.copyAt(0, lp.Engine)
	for j, fixed := range s.fixed {
		if fixed {
			s.engine.Tighten(int32(j), point[j], point[j])
		} else if basis[j] != relax.Basic && lp.Problem.Lower[j] < lp.Problem.Upper[j] {
			s.wide = true
		}
	}
	return s, nil
}

func near(a, b float64) bool {
	return !math.IsInf(b, 0) && math.Abs(a-b) <= zeroSide*max(1, math.Abs(b))
}

// watch stops the engines when ctx is done, until the function it returns is called.
func (s *lpFace) watch(ctx context.Context) (release func() bool) {
	s.limits.Stop, release = work.StopFlag(ctx)
	return release
}

func (s *lpFace) setCost(e sos.Expr, sense float64) {
	cost := make([]float64, s.lp.Problem.Vars())
	s.engine.SetCost(cost, s.lp.Map.AddCost(cost, e, sense))
}

func (s *lpFace) violating(ctx context.Context) (Answer, error) {
	if !s.wide && s.worstPair(s.lp.Values()) < 0 {
		return No, nil
	}
	defer s.watch(ctx)()
	for _, group := range s.probes(s.weight) {
		switch s.probe(group) {
		case Yes:
			return Yes, nil
		case Unknown:
			return s.asModel().violating(ctx)
		}
	}
	return No, nil
}

// probe maximises the sides not yet seen positive until no more of them rise. The face
// is convex, so a pair is violated somewhere on it if each side is positive somewhere.
func (s *lpFace) probe(pairs [][2]sos.Expr) Answer {
	positive := make([][2]bool, len(pairs))
	for side, idle := 0, 0; idle < 2; side = 1 - side {
		var sum sos.Expr
		for i, pair := range pairs {
			if !positive[i][side] {
				sum.Terms = append(sum.Terms, pair[side].Terms...)
			}
		}
		x := s.maximise(sum)
		if x == nil {
			return Unknown
		}
		idle++
		for i, pair := range pairs {
			for k := range pair {
				if !positive[i][k] && pair[k].Value(x) > zeroSide {
					positive[i][k], idle = true, 0
				}
			}
			if positive[i] == [2]bool{true, true} {
				return Yes
			}
		}
	}
	return No
}

// maximise returns a point of the face at which e is greatest or at least 1, or nil.
func (s *lpFace) maximise(e sos.Expr) []float64 {
	s.setCost(e, -1)
	switch s.engine.Solve(s.limits) {
	case relax.Optimal:
		return s.lp.Map.ToModel(s.engine.Point())
	case relax.Unbounded:
		from := slices.Clone(s.engine.Point())
		along := func(step float64) []float64 {
			v := slices.Clone(from)
			for j, r := range s.engine.Ray() {
				v[j] += step * r
			}
			return s.lp.Map.ToModel(v)
		}
		start := e.Value(along(0))
		if rate := e.Value(along(1)) - start; rate > 0 {
			return along((1 + math.Abs(start)) / rate)
		}
	}
	return nil
}

func (s *lpFace) complementary(ctx context.Context) (finding, error) {
	defer s.watch(ctx)()
	s.setCost(s.model.Objective.Expr, s.sense)
	d := dive{lpFace: s, nodes: diveNodes, found: finding{bound: math.Inf(1)}}
	if d.search(s.engine, 0) {
		return d.found, nil
	}
	searched, err := s.asModel().complementary(ctx)
	return s.merge(finding{d.found.point, math.Inf(-1)}, searched), err
}

// dive is a short depth-first search for the best complementary point of a face.
type dive struct {
	*lpFace
	nodes int
	found finding
}

// search reports whether it closed the region of the engine.
func (d *dive) search(engine relax.Engine, depth int) bool {
	if d.nodes--; d.nodes < 0 {
		return false
	}
	if status := engine.Solve(d.limits); status != relax.Optimal {
		return status == relax.Infeasible
	}
	x := d.lp.Map.ToModel(engine.Point())
	if !above(d.found.bound, d.cost(x)) {
		return true
	}
	pair := d.worstPair(x)
	if pair < 0 {
		if !d.examiner.complementary(x) {
			return false
		}
		d.found = finding{x, d.cost(x)}
		return true
	}
	for _, k := range d.lp.Problem.Sets[pair].Members {
		member, child := d.lp.Problem.Members[k], d.lp.copyAt(depth+1, engine)
		child.Tighten(member.Var, member.At, member.At)
		if !d.search(child, depth+1) {
			return false
		}
	}
	return true
}

// asModel writes the face as a model, by closing the range of each fixed variable and row.
func (s *lpFace) asModel() modelFace {
	m, to := *s.problem.Relaxed, s.lp.Map
	m.Vars, m.Rows = slices.Clone(m.Vars), slices.Clone(m.Rows)
	x := s.lp.Values()
	pin := func(value float64, lower, upper *sos.Number) {
		if near(value, lower.Float()) {
			*upper = *lower
		} else if near(value, upper.Float()) {
			*lower = *upper
		}
	}
	for j := range m.Vars {
		if v := &m.Vars[j]; s.fixed[to.Vars[j].Var] {
			pin(x[j], &v.Lower, &v.Upper)
		}
	}
	for i := range m.Rows {
		if r := &m.Rows[i]; s.fixed[to.Rows[i].Var] {
			pin(sos.Expr{Terms: r.Terms}.Value(x), &r.Lower, &r.Upper)
		}
	}
	return modelFace{s.faces, &m, s.weight}
}
