package judge

import (
	"cmp"
	"context"
	"math"
	"slices"

	"github.com/sosbb/sosbb/bnb"
	"github.com/sosbb/sosbb/internal/work"
	"github.com/sosbb/sosbb/relax"
	"github.com/sosbb/sosbb/sos"
)

// DefaultResolution traces a curve to a thousandth of the range of f, which a smooth
// one reaches in some thirty solves.
const DefaultResolution = 1e-3

// maxSamples ends a trace whose resolution is out of reach.
const maxSamples = 2000

// Sample is a global solution of the penalty problem at one L.
type Sample struct {
	L, F, Fpen float64
	// Verdict speaks of Values. Loss and Violation are as in a [Face].
	Verdict         Verdict
	Values          []float64
	Loss, Violation float64
}

// CurveReport is the verdict on the frontier of a quadratic objective.
type CurveReport struct {
	// Reference is the solve of the MPEC itself.
	Reference *bnb.Result
	// Status is as in a [Report]. Under Unfinished there may be samples, and a threshold.
	Status relax.Status
	// Threshold is L̄ of the corrigendum's Theorem 4. It is +Inf if none is finite, and NaN
	// if that is undecided or Γ is empty.
	Threshold float64
	// UnboundedTo is the greatest L found to leave the problem unbounded, or NaN.
	UnboundedTo float64
	// Samples is in order of L, up to the threshold. Two share an L where the solution jumps.
	Samples []Sample
	// Error says how finely they trace the curve: at each L between them, one of them is
	// within Error of the least f + L·fpen.
	Error float64
	// Beyond is the piece of all L above a finite threshold, or nil.
	Beyond *Piece
	// PerPair is as in a [Report], and nil also if a sample is optimal.
	PerPair *PerPair
	Notes   []string
}

// curve is the state of [Curve].
type curve struct {
	*faces
	*CurveReport
	// last is a lexicographic minimum of (fpen, f).
	last []float64
	// bounded is the solution at the least L found to have one.
	bounded *sample
}

// sample is a point of the penalty problem that is optimal at the weight.
type sample struct {
	weight float64
	x      []float64
}

// Curve traces the frontier of a quadratic objective, convex or not, by global solves at
// chosen L, and finds Theorem 4's threshold. A model with a set that is no pair gives
// sos.ErrNotPairs.
func Curve(ctx context.Context, m *sos.Model, o Options) (*CurveReport, error) {
	e, err := newExaminer(m, o)
	if err != nil {
		return nil, err
	}
	ctx, cancel := work.WithTimeLimit(ctx, e.TimeLimit)
	defer cancel()
	if err := e.solveReference(ctx, stageShare); err != nil {
		return nil, err
	}
	report := &CurveReport{Reference: e.reference, Threshold: math.NaN(), UnboundedTo: math.NaN(), Error: math.NaN()}
	c := curve{faces: e.newFaces(e.problem.Uniform(sos.Num(1))), CurveReport: report}
	if c.Status, err = c.run(ctx); err != nil {
		return nil, err
	}
	if !c.reliable() {
		if report.PerPair, err = e.searchWeights(ctx, nil); err != nil {
			return nil, err
		}
	}
	report.Notes = e.notes
	return report, nil
}

func (c *curve) run(ctx context.Context) (relax.Status, error) {
	c.stage("finding the threshold")
	status, err := c.findLast(ctx)
	if status == relax.Optimal {
		status, err = c.findThreshold(ctx)
	}
	if status == relax.Unbounded {
		c.Threshold = math.Inf(1)
	}
	if status != relax.Optimal {
		return status, err
	}
	if err := c.judgeBeyond(ctx); err != nil {
		return relax.Trouble, err
	}
	c.stage("tracing the curve")
	first, status, err := c.first(ctx)
	if status != relax.Optimal {
		return relax.Unfinished, err
	}
	samples := []sample{first}
	if first.weight < c.Threshold {
		samples = append(samples, sample{c.Threshold, c.last})
	}
	samples, status, err = c.refine(ctx, samples)
	for _, s := range samples {
		face := c.pointFace(s.x)
		c.Samples = append(c.Samples, Sample{
			s.weight, c.model.Objective.Value(s.x), c.term.Value(s.x), c.verdictOn(s.x), face.Values, face.Loss, face.Violation,
		})
	}
	return status, err
}

func (c *curve) reliable() bool {
	return c.Beyond != nil && c.Beyond.Verdict() == Optimal && !c.Beyond.Tied() ||
		slices.ContainsFunc(c.Samples, func(s Sample) bool { return s.Verdict == Optimal })
}

// first returns the solution at the least L that has one.
func (c *curve) first(ctx context.Context) (sample, relax.Status, error) {
	if math.IsNaN(c.UnboundedTo) {
		s, status, err := c.sampleAt(ctx, 0)
		if status != relax.Unbounded {
			return s, status, err
		}
	}
	status, err := c.narrowToBounded(ctx)
	return *c.bounded, status, err
}

// sampleAt solves at one weight, and keeps track of where the problem becomes bounded.
func (c *curve) sampleAt(ctx context.Context, weight float64) (sample, relax.Status, error) {
	_, status, x, err := c.solveAt(ctx, weight)
	s := sample{weight, x}
	switch {
	case status == relax.Infeasible: // Γ is known not to be empty
		status = relax.Unfinished
	case status == relax.Unbounded && !(weight <= c.UnboundedTo):
		c.UnboundedTo = weight
	case status == relax.Optimal && (c.bounded == nil || weight < c.bounded.weight):
		c.bounded = &s
	}
	return s, status, err
}

// refine is the sandwich algorithm (Rote, "The convergence rate of the sandwich algorithm
// for approximating convex functions", 1992). The least penalty value is concave in L, so
// it lies between the chords and the tangents that the samples give.
func (c *curve) refine(ctx context.Context, samples []sample) ([]sample, relax.Status, error) {
	target := cmp.Or(c.Resolution, DefaultResolution) * (c.cost(c.last) - c.cost(samples[0].x))
	target = max(target, sameValue*max(1, math.Abs(c.cost(c.last))))
	for {
		var widest int
		var weight float64
		c.Error = 0
		for i := 1; i < len(samples); i++ {
			if tie, gap := c.sandwich(samples[i-1], samples[i]); gap > c.Error {
				widest, weight, c.Error = i, tie, gap
			}
		}
		if c.Error <= target {
			return samples, relax.Optimal, nil
		}
		found, status, err := c.sampleAt(ctx, weight)
		if status != relax.Optimal || len(samples) >= maxSamples {
			return samples, relax.Unfinished, err
		}
		if left, right := samples[widest-1].x, samples[widest].x; c.beats(found, left) {
			samples = slices.Insert(samples, widest, found)
		} else {
			samples = slices.Insert(samples, widest, sample{weight, left}, sample{weight, right})
		}
	}
}

// sandwich returns the weight at which two samples tie, and how much better than both
// a point could be there.
func (c *curve) sandwich(a, b sample) (tie, gap float64) {
	drop := c.term.Value(a.x) - c.term.Value(b.x)
	tie = (c.cost(b.x) - c.cost(a.x)) / drop
	if !(drop > 0 && tie > a.weight && tie < b.weight) {
		return 0, 0
	}
	return tie, drop * (tie - a.weight) * (b.weight - tie) / (b.weight - a.weight)
}

// beats reports whether s is better than the point x at its own weight.
func (c *curve) beats(s sample, x []float64) bool {
	saving := s.weight * (c.term.Value(x) - c.term.Value(s.x))
	return c.cost(x)+saving > slightlyMore(c.cost(s.x))
}
