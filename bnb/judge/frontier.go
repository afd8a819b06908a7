package judge

import (
	"context"
	"errors"
	"fmt"
	"math"

	"github.com/sosbb/sosbb/bnb"
	"github.com/sosbb/sosbb/internal/work"
	"github.com/sosbb/sosbb/relax"
	"github.com/sosbb/sosbb/sos"
)

// Piece is an open interval of L over which the optimal set stays the same.
type Piece struct {
	From, To, F, Fpen sos.Number
	Face
}

// Breakpoint is a single L, whose optimal set holds those of the pieces on both sides.
type Breakpoint struct {
	L sos.Number
	Face
}

// Report is the verdict on every L.
type Report struct {
	// Reference is the solve of the MPEC itself.
	Reference *bnb.Result
	// Status is that of the relax.Frontier: Optimal if the pieces are all there are.
	Status relax.Status
	// Threshold is L̄ of the corrigendum's Theorem 4. It is infinite unless Status is Optimal.
	Threshold sos.Number
	// Pieces is in order of L. Each L below the first From leaves the problem unbounded.
	Pieces []Piece
	// Starts has the verdict at the From of each piece. The first is at L = 0 or at the
	// least bounded L.
	Starts []Breakpoint
	// Exact says that the numbers of Threshold, Pieces and Starts are exact.
	Exact bool
	// PerPair is the search for one weight a pair. It is nil if the MPEC has no known
	// optimum, or some interval of L gives nothing but optima.
	PerPair *PerPair
	Notes   []string
}

// Frontier judges the penalty problem for every L ≥ 0. The objective must be linear.
// A model with a set that is no pair gives sos.ErrNotPairs.
func Frontier(ctx context.Context, m *sos.Model, o Options) (*Report, error) {
	e, err := newExaminer(m, o)
	if err != nil {
		return nil, err
	}
	if e.quadratic() {
		return nil, fmt.Errorf("%w: the frontier of a quadratic objective is a curve", bnb.ErrUnsupported)
	}
	ctx, cancel := work.WithTimeLimit(ctx, e.TimeLimit)
	defer cancel()

	frontier, err := e.trace(ctx)
	if err != nil {
		return nil, err
	}
	if err := e.solveReference(ctx, referenceShare); err != nil {
		return nil, err
	}
	if !e.NoCertify {
		if frontier, err = e.makeExact(ctx, frontier); err != nil {
			return nil, err
		}
	}
	report := &Report{Reference: e.reference, Status: frontier.Status, Threshold: frontier.Threshold(), Exact: frontier.Exact}
	if err := e.judgePieces(ctx, frontier.Pieces, report); err != nil {
		return nil, err
	}
	if optimum, reliable := report.optimum(); !reliable {
		if report.PerPair, err = e.searchWeights(ctx, optimum); err != nil {
			return nil, err
		}
	}
	report.Notes = e.notes
	return report, nil
}

// optimum returns an optimum of the MPEC that a positive L gives, or nil, and whether
// some interval of L gives nothing but optima.
func (r *Report) optimum() (x []float64, reliable bool) {
	for i, p := range r.Pieces {
		if p.Optimal == Yes && !p.Tied() {
			return p.Values, true
		}
		if start := r.Starts[i]; p.Optimal == Yes {
			x = p.Values
		} else if start.Optimal == Yes && !start.L.IsZero() {
			x = start.Values
		}
	}
	return x, false
}

// trace finds the frontier in floating point. It returns nil if only exact arithmetic can.
func (e *examiner) trace(ctx context.Context) (*relax.Frontier, error) {
	ctx, cancel := work.WithTimeShare(ctx, stageShare)
	defer cancel()
	e.stage("tracing the frontier")
	options := relax.FrontierOptions{Engine: e.Engine}
	if e.hasIntegers() {
		options.Solver = e.bySearch(false)
	}
	frontier, err := relax.TraceFrontier(ctx, e.problem, options)
	if errors.Is(err, relax.ErrInaccurate) && !e.NoCertify {
		return nil, nil
	}
	return frontier, err
}

// makeExact traces the frontier again in exact arithmetic, or notes why rounded must do.
func (e *examiner) makeExact(ctx context.Context, rounded *relax.Frontier) (*relax.Frontier, error) {
	ctx, cancel := work.WithTimeShare(ctx, stageShare)
	defer cancel()
	e.stage("making the frontier exact")
	options := relax.FrontierOptions{Exact: true, Solver: e.byExactSimplex}
	if e.hasIntegers() {
		options.Solver = e.bySearch(true)
	}
	if rounded != nil && !e.AlwaysExact {
		options.Solver = unlessTooLong(options.Solver, len(rounded.Pieces))
	}
	exact, err := relax.TraceFrontier(ctx, e.problem, options)
	switch {
	case rounded == nil, err == nil && exact.Status != relax.Unfinished:
		return exact, err
	case err != nil:
		e.note("the frontier is not exact: %v", err)
	default:
		e.note("the frontier is not exact: the exact trace did not finish")
	}
	return rounded, nil
}

func (e *examiner) judgePieces(ctx context.Context, pieces []relax.Piece, report *Report) error {
	e.stage("judging the pieces")
	faces := e.newFaces(e.problem.Uniform(sos.Num(1)))
	natural := e.naturalWeight(faces.term)
	for i, p := range pieces {
		from, cost := p.From.Float(), e.sense*p.F.Float()
		// A moderate L keeps f from drowning in the rounding of L·fpen.
		middle := from + min((p.To.Float()-from)/2, max(from, natural))
		inside := optimalSet{middle, [][]float64{p.Values}, cost, cost}
		start := optimalSet{from, inside.corners, cost, cost}
		if i > 0 {
			start.corners, start.least = [][]float64{pieces[i-1].Values, p.Values}, e.sense*pieces[i-1].F.Float()
		} else if from > 0 {
			start.least = math.Inf(-1)
		}
		atStart, err := faces.judge(ctx, start)
		if err != nil {
			return err
		}
		if atStart.Varies = from > 0; atStart.Complementary == None { // and so is the part of it that is the piece's set
			report.add(p, atStart, e.conclude(inside, Yes, finding{bound: math.Inf(1)}))
			continue
		}
		within, err := faces.judge(ctx, inside)
		if err != nil {
			return err
		}
		report.add(p, atStart, within)
	}
	return nil
}

func (r *Report) add(p relax.Piece, atStart, within Face) {
	r.Starts = append(r.Starts, Breakpoint{p.From, atStart})
	r.Pieces = append(r.Pieces, Piece{p.From, p.To, p.F, p.Fpen, within})
}
