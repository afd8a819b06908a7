package gonumlp

import (
	"errors"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
	gonum "gonum.org/v1/gonum/optimize/convex/lp"

	"github.com/sosbb/sosbb/relax/internal/lp"
)

var errFailed = errors.New("gonum's simplex failed")

// standardForm is a program as gonum wants it: matrix·z = rhs with z ≥ 0.
type standardForm struct {
	matrix    [][]float64
	cost, rhs []float64
	// above and below are, for each variable, the columns that measure how far it is
	// from its lower and its upper bound, or -1. A free variable is their difference.
	above, below []int
	// spare is the slack of a row that never binds, and leaves no column empty.
	spare int
}

// optimise goes from a feasible basis of p to the basis that gonum calls optimal. With
// ErrUnbounded it stays at the start.
func (a attempt) optimise(p program, start []lp.Place) (end []lp.Place, err error) {
	defer func() {
		if recover() != nil { // gonum panics on an ill-conditioned start, the guard on a cycle
			end, err = nil, errFailed
		}
	}()
	s := standardise(p)
	guarded := &guard{dense: dense(s.matrix, len(s.cost)), attempt: a}
	// The least slope that gonum follows is below what is checked, unless that is below its rounding.
	least := max(lp.DualTolerance/10, min(lp.Tiny, a.widening/1e6)*floats.Norm(s.cost, math.Inf(1)))
	_, z, err := gonum.Simplex(s.cost, guarded, s.rhs, least, s.basicColumns(p, start))
	switch {
	case errors.Is(err, gonum.ErrUnbounded):
		return start, err
	case z == nil:
		return nil, errFailed
	}
	return s.places(p, z), nil // after other errors the last basis may still pass the check
}

func standardise(p program) *standardForm {
	s := &standardForm{rhs: make([]float64, len(p.matrix))}
	width := 2*len(p.cost) + 1
	for range p.matrix {
		s.matrix = append(s.matrix, make([]float64, width))
	}
	for j := range p.cost {
		above, below, origin := -1, -1, p.lower[j]
		switch hasLower, hasUpper := !math.IsInf(p.lower[j], 0), !math.IsInf(p.upper[j], 0); {
		case p.lower[j] == p.upper[j]:
		case hasLower && hasUpper:
			above, below = s.addColumn(p, j, 1), s.addColumn(p, j, 0)
			row := make([]float64, width)
			row[above], row[below] = 1, 1
			s.matrix, s.rhs = append(s.matrix, row), append(s.rhs, p.upper[j]-p.lower[j])
		case hasLower:
			above = s.addColumn(p, j, 1)
		case hasUpper:
			below, origin = s.addColumn(p, j, -1), p.upper[j]
		default:
			above, below, origin = s.addColumn(p, j, 1), s.addColumn(p, j, -1), p.rest[j]
		}
		s.above, s.below = append(s.above, above), append(s.below, below)
		for i, row := range p.matrix {
			s.rhs[i] -= row[j] * origin
		}
	}
	s.addSpareRow(width)
	return s
}

func (s *standardForm) addColumn(p program, j int, sign float64) int {
	k := len(s.cost)
	s.cost = append(s.cost, sign*p.cost[j])
	for i, row := range p.matrix {
		s.matrix[i][k] = sign * row[j]
	}
	return k
}

func (s *standardForm) addSpareRow(width int) {
	row := make([]float64, width)
	for k := range s.cost {
		if !slices.ContainsFunc(s.matrix, func(r []float64) bool { return r[k] != 0 }) {
			row[k] = -1
		}
	}
	s.spare, s.cost = len(s.cost), append(s.cost, 0)
	row[s.spare] = 1
	s.matrix, s.rhs = append(s.matrix, row), append(s.rhs, 1)
}

func (s *standardForm) basicColumns(p program, places []lp.Place) []int {
	start, err := newVertex(p, places)
	if err != nil {
		return nil
	}
	basic := []int{s.spare}
	for j, place := range places {
		above, below := place != lp.AtLower, place != lp.AtUpper
		if p.isFree(j) {
			above, below = start.point[j] > p.rest[j], start.point[j] < p.rest[j]
		}
		if above && s.above[j] >= 0 {
			basic = append(basic, s.above[j])
		}
		if below && s.below[j] >= 0 {
			basic = append(basic, s.below[j])
		}
	}
	return basic
}

// places reads the basis off a solution, in which columns that are not basic are 0.
func (s *standardForm) places(p program, z []float64) []lp.Place {
	places := make([]lp.Place, len(p.cost))
	for j := range places {
		atLower, atUpper := s.above[j] >= 0 && z[s.above[j]] == 0, s.below[j] >= 0 && z[s.below[j]] == 0
		switch {
		case p.isFree(j):
			if atLower && atUpper {
				places[j] = lp.Between
			}
		case atLower || p.lower[j] == p.upper[j]:
			places[j] = lp.AtLower
		case atUpper:
			places[j] = lp.AtUpper
		}
	}
	return places
}

func (p program) isFree(j int) bool { return math.IsInf(p.lower[j], -1) && math.IsInf(p.upper[j], 1) }

// guard is a matrix that watches gonum, which asks for its size a few times a pivot and
// has no limits of its own. It panics to end a solve that cycles or is told to stop.
type guard struct {
	dense   *mat.Dense
	attempt attempt
	calls   int
}

func (g *guard) Dims() (rows, cols int) {
	const callsPerVariable, workPerEntry = 50, 100
	rows, cols = g.dense.Dims()
	g.calls++
	if g.calls > callsPerVariable*(rows+cols) || lp.Stopped(g.attempt.limits) {
		panic(errFailed)
	}
	if g.calls > cols { // until then gonum is copying the columns
		g.attempt.effort.Pivots++
		g.attempt.effort.Work += int64(rows * rows * (rows + workPerEntry))
	}
	return rows, cols
}

func (g *guard) At(i, j int) float64 { return g.dense.At(i, j) }

func (g *guard) T() mat.Matrix { return mat.Transpose{Matrix: g} }
