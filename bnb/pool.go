package bnb

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"slices"
	"time"

	"github.com/sosbb/sosbb/bnb/internal/pipeline"
)

// pool ranks the pieces by Lawler's procedure (1972): the pieces that do not hold the best
// point of a region are split into disjoint regions, and each is solved in turn.
type pool struct {
	*solver
	result *Result
	// stats is the work of all solves so far.
	stats pipeline.Stats
	// points are the best so far, in order. No two lie on the same pieces, as seen records.
	points []Point
	seen   map[string]bool
	// waiting has the regions that have been solved but not split.
	waiting  []solvedRegion
	reported time.Time
}

type solvedRegion struct {
	region
	best Point
}

// addPool adds the next best points to an optimal result. If a limit cuts it short, that
// becomes r's status.
func (s *solver) addPool(ctx context.Context, r *Result) error {
	if s.Pool == 0 || r.Values == nil || r.Status == Unbounded {
		return nil
	}
	r.Pool = []Point{{r.Objective, r.Values}}
	if s.Pool == 1 || r.Status != Optimal {
		return nil
	}
	p := pool{solver: s, result: r, stats: s.ledger.Stats(), seen: map[string]bool{}}
	p.add(allPieces(s.model), r.Pool[0])
	finished, err := p.run(ctx)
	r.Pool, r.Nodes, r.Stats = p.points, p.stats.Nodes, statsOf(p.stats)
	if r.Exact == nil { // within the gap, another piece may have been better
		r.Objective, r.Values = r.Pool[0].Objective, r.Pool[0].Values
	}
	switch {
	case !finished:
		r.Status = endedBy(ctx)
		r.notef("the first point is optimal, but the pool is unfinished: pieces better than its other points may be missing")
	case len(r.Pool) < s.Pool:
		r.notef("the pool is complete with %d of the %d points asked for: no other piece has a different optimum", len(r.Pool), s.Pool)
	}
	return err
}

func (p *pool) run(ctx context.Context) (finished bool, err error) {
	for len(p.waiting) > 0 {
		next := p.waiting[0]
		p.waiting = p.waiting[1:]
		if p.minimised(next.best) >= p.cutoff() {
			break
		}
		if finished, err := p.split(ctx, next); !finished {
			return false, err
		}
	}
	return true, nil
}

func (p *pool) minimised(a Point) float64 { return p.model.Objective.Sense() * a.Objective }

func (p *pool) order(a, b Point) int { return cmp.Compare(p.minimised(a), p.minimised(b)) }

// cutoff is the minimised objective that a point must beat to enter, or +Inf while there is room.
func (p *pool) cutoff() float64 {
	if len(p.points) < p.Pool {
		return math.Inf(1)
	}
	return p.minimised(p.points[len(p.points)-1])
}

func (p *pool) add(r region, best Point) {
	p.waiting = append(p.waiting, solvedRegion{r, best})
	slices.SortStableFunc(p.waiting, func(a, b solvedRegion) int { return p.order(a.best, b.best) })
	// A point with both sides of a pair at zero is the optimum of several pieces.
	if key := fmt.Sprint(allPieces(p.model).around(p.model, best.Values, sameSide)); !p.seen[key] {
		p.seen[key] = true
		p.points = append(p.points, best)
		slices.SortStableFunc(p.points, p.order)
		p.points = p.points[:min(len(p.points), p.Pool)]
	}
}

// split solves, for each set or pair k, the pieces of r that hold its best point in all
// before k but not in k. The last are the smallest, and give a cutoff for the rest.
func (p *pool) split(ctx context.Context, r solvedRegion) (finished bool, err error) {
	holding := r.around(p.model, r.best.Values, sameSide)
	for k, whole := range slices.Backward(r.region) {
		for _, rest := range [2]span{{whole.first, holding[k].first - 1}, {holding[k].last + 1, whole.last}} {
			if rest.first > rest.last {
				continue
			}
			if finished, err := p.solve(ctx, slices.Concat(holding[:k], region{rest}, r.region[k+1:])); !finished {
				return false, err
			}
		}
	}
	return true, nil
}

func (p *pool) solve(ctx context.Context, r region) (finished bool, err error) {
	var nodesLeft int64
	if limit := p.ledger.NodeLimit; limit > 0 {
		if nodesLeft = limit - p.stats.Nodes; nodesLeft <= 0 {
			return false, nil
		}
	}
	if ctx.Err() != nil {
		return false, nil
	}
	l := p.aside(r.restrict(p.model), nodesLeft, pipeline.Watcher{OnProgress: p.report})
	l.Cutoff = p.cutoff()
	p.report(pipeline.Progress{})
	status, err := p.solveAside(ctx, l)
	p.stats.Add(l.Stats())
	if x := l.Point(); x != nil && status == pipeline.Solved {
		p.add(r, p.point(x))
	}
	return status == pipeline.Solved, err
}

// report shows the work of all solves so far, beside the optimum that is already known.
func (p *pool) report(current pipeline.Progress) {
	if p.OnProgress == nil || time.Since(p.reported) < pipeline.ReportEvery {
		return
	}
	p.reported = time.Now()
	total := p.result.Progress
	total.Nodes, total.Open, total.Elapsed = p.stats.Nodes+current.Nodes, current.Open, time.Since(p.began)
	p.OnProgress(total)
}
