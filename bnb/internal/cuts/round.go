package cuts

import (
	"math"
	"slices"

	"github.com/sosbb/sosbb/relax"
	"github.com/sosbb/sosbb/sos"
	"github.com/sosbb/sosbb/sos/flat"
	"github.com/sosbb/sosbb/sos/propagate"
)

// Round is what a separator is handed: a solved relaxation. Only Work is its to change.
type Round struct {
	// Problem has its own Rows, and then cuts of earlier rounds.
	Problem *flat.Problem
	Rows    int
	// Point and Basis are optimal for its relaxation.
	Point []float64
	Basis []relax.Place
	Graph *propagate.Graph
	// Columns has each column's entries in the problem's own rows, by their activities.
	Columns []flat.Row
	// Lower and Upper are the problem's bounds and, for an activity, those that its columns imply.
	Lower, Upper []float64
	// Whole marks the integers, and the sums of their whole multiples, if their bounds are whole.
	Whole []bool
	// Work is the separator's own, in the units of relax.Effort.
	Work int64

	config Config
	// cuts has the index into Root.Derived of each row that is a cut.
	cuts  []int
	found []Cut
	// separator is the index of the one that is being called.
	separator int
	// The rest is scratch for Add.
	trail                              []flat.Bound
	terms, aggregation, split, columns sum
}

func newRound(p *flat.Problem, c Config) Round {
	r := Round{
		Rows: len(p.Rows), Graph: propagate.NewGraph(p), Columns: make([]flat.Row, p.Cols),
		Lower: slices.Clone(p.Lower), Upper: slices.Clone(p.Upper), Whole: make([]bool, p.Vars()), config: c,
	}
	for _, j := range p.Integers {
		r.Whole[j] = true
	}
	for i, row := range p.Rows {
		v := int32(p.Cols + i)
		r.Whole[v] = true
		for k, j := range row.Index {
			appendTerm(&r.Columns[j], v, row.Value[k])
			r.Whole[v] = r.Whole[v] && r.Whole[j] && isWhole(row.Value[k])
		}
		r.Lower[v] = max(r.Lower[v], LeastActivity(row, 1, p.Lower, p.Upper))
		r.Upper[v] = min(r.Upper[v], -LeastActivity(row, -1, p.Lower, p.Upper))
	}
	for j := range r.Whole {
		r.Whole[j] = r.Whole[j] && isWhole(p.Lower[j]) && isWhole(p.Upper[j])
	}
	return r
}

// begin starts a round on p, whose relaxation lp has solved.
func (r *Round) begin(p *flat.Problem, lp relax.Engine) {
	own := p.Cols + r.Rows
	r.Problem, r.Point, r.Basis = p, slices.Clone(lp.Point()), slices.Clone(lp.Basis())
	r.Lower, r.Upper = append(r.Lower[:own], p.Lower[own:]...), append(r.Upper[:own], p.Upper[own:]...)
	r.Whole = append(r.Whole[:own], make([]bool, p.Vars()-own)...)
}

// Exhausted reports whether a separator must end its call: for a stop, or because its work has
// outgrown the problem.
func (r *Round) Exhausted() bool { return r.config.Stop.Load() || r.workLeft() <= 0 }

func (r *Round) workLeft() int64 {
	const leastWork, workPerVariable = 8e6, 3000
	return leastWork + workPerVariable*int64(r.Problem.Vars()) - r.Work
}

// SubSolve returns the best point of m that the rest of the separator's work finds, or nil.
func (r *Round) SubSolve(m *sos.Model) []float64 {
	if r.config.SubSolve == nil || r.Exhausted() {
		return nil
	}
	point, spent := r.config.SubSolve(m, r.workLeft())
	r.Work += spent
	return point
}

// LeastActivity returns a lower bound on sign·row within the bounds of its columns.
func LeastActivity(row flat.Row, sign float64, lower, upper []float64) float64 {
	var least float64
	for k, j := range row.Index {
		if a := sign * row.Value[k]; a != 0 {
			least = addDown(least, min(a*lower[j], a*upper[j]))
		}
	}
	return least
}

// addDown returns a lower bound on total + term, where term is a rounded product.
func addDown(total, term float64) float64 {
	if term == 0 {
		return total
	}
	total += term
	return total - 2*roundoff*(math.Abs(total)+math.Abs(term))
}

// isWhole also holds for the infinities.
func isWhole(x float64) bool { return x == math.Floor(x) }

func isFinite(x float64) bool { return math.Abs(x) <= math.MaxFloat64 }
