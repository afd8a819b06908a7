// Package decompose bounds a model of near-blocks by the blocks' own trees, and builds its points
// block by block. See docs/decomposition.md.
//
// What it derives depends on the model alone: not on the ledger's point, the threads or the clock.
// So a resumed solve comes to the same rows, and finds its saved tree.
package decompose

import (
	"context"
	"fmt"
	"math"
	"slices"

	"golang.org/x/sync/errgroup"

	"github.com/sosbb/sosbb/bnb/internal/certify"
	"github.com/sosbb/sosbb/bnb/internal/gap"
	"github.com/sosbb/sosbb/bnb/internal/nearblock"
	"github.com/sosbb/sosbb/bnb/internal/pipeline"
	"github.com/sosbb/sosbb/sos"
)

const (
	// partGap is the gap of the parts' solves. Their objectives may cancel in the sum.
	partGap = 1e-9
	// negligible is the share of the objective that no solve of a part is worth.
	negligible = 1e-8
	// setUpWork is what each variable and row of a part costs before its search.
	setUpWork = 2000
	// partMemory is the same on all machines, since it may steer a search.
	partMemory = 256 << 20
)

// Solver is the decomposition of a ledger's model. Points, bounds and work go to the ledger as they come.
type Solver struct {
	*ordered
	ledger *pipeline.Ledger
	plan   pipeline.Plan
	// blockWork is the most that the solve of one block may take.
	blockWork int64
	// effort is what each block took at first.
	effort []int64
	// patience multiplies what a group or a window may take.
	patience, spent int64

	groups []*group
	// centre is the best round of these groups, and best that of all.
	centre, best *round
	// unlinked is the value of the first round.
	unlinked float64
	// kept has the cuts of the first round, and of the centres of earlier groups.
	kept []*cut

	// point is the best that the blocks have given, and value its objective, or +Inf.
	point []float64
	value float64
	// tried has, for each window, the surroundings in which it was last solved.
	tried map[span][]float64
	// failed says that no bound is to be trusted.
	failed bool
}

// New returns the solver for a model in SOS form with a linear objective. The plan solves its parts,
// and must be repeatable on one thread.
func New(l *pipeline.Ledger, layout *nearblock.Layout, plan pipeline.Plan, blockWork int64) *Solver {
	return &Solver{
		ordered: newOrdered(l.Model, layout), ledger: l, plan: plan, blockWork: blockWork,
		patience: 1, value: math.Inf(1), tried: map[span][]float64{},
	}
}

// Step takes the blocks one by one, or else in larger groups than the step before. It reports
// whether another step could do more.
func (s *Solver) Step(ctx context.Context) bool {
	if s.groups == nil {
		s.begin(ctx)
	} else if s.over(ctx) || (!s.join(ctx) && !s.persist(ctx)) {
		return false
	}
	if s.over(ctx) {
		return false
	}
	s.ascend(ctx)
	for width := 2; width <= widestWindow; width++ {
		s.improve(ctx, width)
	}
	return !s.over(ctx)
}

// begin solves the blocks without their links, and makes a first point.
func (s *Solver) begin(ctx context.Context) {
	for k := range s.all().to {
		s.groups = append(s.groups, s.newGroup(span{k, k + 1}))
	}
	if s.centre = s.price(ctx, nil); s.centre == nil {
		return
	}
	s.unlinked = s.centre.value
	for _, c := range s.centre.cuts {
		s.effort = append(s.effort, c.work)
	}
	s.kept = s.cuts(s.all())
	s.sweep(ctx, s.centre.point(), true)
}

// Work returns what all steps have taken.
func (s *Solver) Work() int64 { return s.spent }

// Bounded reports whether the blocks have given a bound.
func (s *Solver) Bounded() bool { return s.best != nil && !s.failed }

// Unlinked returns the bound of the blocks without their links, once there is a bound.
func (s *Solver) Unlinked() float64 { return s.unlinked }

// Solved reports whether the blocks' bound meets the ledger's point, with room for a proof.
func (s *Solver) Solved() bool {
	target := s.ledger.Progress().Objective
	return s.Bounded() && certify.SearchGap(s.ledger.Gap).Attainable().Met(target, min(target, s.best.value))
}

func (s *Solver) over(ctx context.Context) bool {
	return s.centre == nil || s.failed || ctx.Err() != nil || s.ledger.Spent() || s.Solved()
}

// trifle returns the change of the objective that is not worth a solve.
func (s *Solver) trifle() float64 { return negligible * s.ledger.Gap.Size(s.best.value) }

// job is the solve of a part, and then its result.
type job struct {
	model *sos.Model
	// start may be nil, or infeasible.
	start []float64
	limit int64

	// points get better and better.
	points [][]float64
	// bound is infinite if the search has shown nothing, or that there is no optimum.
	bound float64
	work  int64
}

func (j *job) point() []float64 {
	if len(j.points) == 0 {
		return nil
	}
	return j.points[len(j.points)-1]
}

func (s *Solver) terms(m *sos.Model) pipeline.Terms {
	rule := gap.Rule{Relative: partGap, Floor: gap.FloorOf(m.Objective)}
	return pipeline.Terms{Gap: rule, Tolerance: sos.FeasibilityTolerance, Threads: 1, Memory: partMemory}
}

// run does the jobs side by side.
func (s *Solver) run(ctx context.Context, technique string, jobs ...*job) {
	var running errgroup.Group
	running.SetLimit(max(1, s.ledger.Threads))
	for _, j := range jobs {
		running.Go(func() error { return s.do(ctx, j) })
	}
	if err := running.Wait(); err != nil {
		s.ledger.Notef("the decomposition was given up: %v", err)
		s.failed = true
	}
	for _, j := range jobs {
		s.book(technique, j.work)
	}
}

func (s *Solver) book(technique string, work int64) {
	s.spent += work
	s.ledger.Book(pipeline.Of(pipeline.Technique{Name: technique, Calls: 1, Work: work}))
}

func (s *Solver) do(ctx context.Context, j *job) (err error) {
	defer func() {
		if cause := recover(); cause != nil {
			err = fmt.Errorf("internal error in the search of a block: %v", cause)
		}
	}()
	j.bound = math.Inf(-1)
	if ctx.Err() != nil {
		return nil
	}
	terms := s.terms(j.model)
	terms.WorkLimit = j.limit
	l := pipeline.NewLedger(j.model, terms, pipeline.Watcher{
		Accept:     terms.Feasible(j.model),
		OnPoint:    func(x []float64) { j.points = append(j.points, x) },
		OnProgress: func(pipeline.Progress) { s.report() },
	})
	if j.start != nil {
		l.Offer(j.start)
	}
	// After a loss of accuracy the points still count.
	if _, trouble := s.plan.Solve(ctx, l); trouble == nil {
		j.bound = l.Progress().Bound
	}
	j.work = l.Stats().Work + setUpWork*int64(len(j.model.Vars)+len(j.model.Rows))
	return nil
}

// report lets the ledger's watcher know that the solve is alive.
func (s *Solver) report() { s.ledger.Report(math.Inf(-1), 0, 0) }

// offer takes a point of the whole if it is feasible, and reports whether it is.
func (s *Solver) offer(x []float64) bool {
	if !s.ledger.OfferGuess(s.back(x)) {
		return false
	}
	if value := s.Objective.Value(x); value < s.value {
		s.point, s.value = slices.Clone(x), value
		s.ledger.Book(pipeline.Of(pipeline.Technique{Name: pointsName, Found: 1}))
		s.refuted(s.cuts(s.all()), x)
	}
	s.report()
	return true
}

// refuted reports whether a feasible point breaks a cut. Some search has then gone wrong, so all
// bounds are given up.
func (s *Solver) refuted(cuts []*cut, x []float64) bool {
	broken := func(c *cut) bool { return c.objective.Value(s.of(c.span, x)) < c.side.Float()-c.margin }
	if !slices.ContainsFunc(cuts, broken) {
		return false
	}
	s.failed = true
	s.ledger.Retract()
	return true
}
