package qp

import (
	"github.com/sosbb/sosbb/internal/lu"
	"github.com/sosbb/sosbb/internal/scaling"
	"github.com/sosbb/sosbb/relax/internal/evidence"
	"github.com/sosbb/sosbb/relax/internal/kernel"
	"github.com/sosbb/sosbb/relax/internal/lp"
	"github.com/sosbb/sosbb/sos/flat"
)

// denseShare is the share of nonzeros from which vector loops beat indexed ones.
const denseShare = 0.1

func entry(j int, value float64) lu.Entry { return lu.Entry{Index: int32(j), Value: value} }

// system is the scaled problem. It never changes, so clones share it.
type system struct {
	problem    *flat.Problem
	vars, cols int
	dense      bool
	// matrix is [H Aᵀ; A 0], and multiplier its fastest form.
	matrix     sparseMatrix
	multiplier operator
	// A variable is its scaled value times unit, and the objective its own times costUnit.
	unit, tolerance []float64
	costUnit        float64
	checks          *evidence.Problem
	// equalities lists the variables that the problem fixes.
	equalities []int
	// curved lists the columns that occur in products.
	curved []int
}

func newSystem(p *flat.Problem, dense bool) *system {
	s := &system{problem: p, vars: p.Vars(), cols: p.Cols, dense: dense}
	scaler := scaling.New(p.Rows, p.Products, p.Cost, p.Lower, p.Upper).Fit().Equilibrate().Level()
	s.costUnit = scaler.LevelProducts()
	s.unit = scaler.Units()
	s.tolerance, s.checks = lp.PrimalTolerances(p, s.unit), evidence.New(p, s.unit)
	s.assemble()
	s.multiplier = &s.matrix
	if dense && float64(len(s.matrix.Entries)) > denseShare*float64(s.vars*s.vars) {
		s.multiplier = s.matrix.table()
	}
	for j := range s.vars {
		if s.isEquality(j) {
			s.equalities = append(s.equalities, j)
		}
	}
	return s
}

func (s *system) isEquality(j int) bool { return s.problem.Lower[j] == s.problem.Upper[j] }

func (s *system) assemble() {
	rows := make([][]lu.Entry, s.vars)
	add := func(i, j int, value float64) {
		switch {
		case value == 0:
		case i == j:
			rows[i] = append(rows[i], entry(i, 2*value))
		default:
			rows[i], rows[j] = append(rows[i], entry(j, value)), append(rows[j], entry(i, value))
		}
	}
	for _, q := range s.problem.Products {
		add(int(q.I), int(q.J), q.Coef*s.unit[q.I]*s.unit[q.J]/s.costUnit)
	}
	for j, row := range rows {
		if len(row) > 0 {
			s.curved = append(s.curved, j)
		}
	}
	for i, row := range s.problem.Rows {
		for k, j := range row.Index {
			add(s.cols+i, int(j), row.Value[k]*s.unit[j]/s.unit[s.cols+i])
		}
	}
	s.matrix.Reset()
	for _, row := range rows {
		s.matrix.Entries = append(s.matrix.Entries, row...)
		s.matrix.EndLine()
	}
}

// operator is a symmetric matrix of the system's order.
type operator interface {
	// times sets dst to the product with x.
	times(dst []float64, x []lu.Entry, s *scratch)
	// row returns row j, which holds until the next call.
	row(j int, s *scratch) []float64
}

// scratch is one engine's space for the operators that it shares, and its count of work.
type scratch struct {
	lp.Effort
	terms           []kernel.Term
	zeros, ones     []float64
	row, rhs, spare []float64
	unit, first     []lu.Entry
}

func newScratch(n int) *scratch {
	s := &scratch{zeros: kernel.Make(n), ones: kernel.Make(n), row: kernel.Make(n), rhs: kernel.Make(n), spare: kernel.Make(n)}
	for j := range s.ones {
		s.ones[j] = 1
	}
	return s
}

func (s *scratch) unitVector(j int) []lu.Entry {
	s.unit = append(s.unit[:0], entry(j, 1))
	return s.unit
}

// sparseMatrix holds the rows of a symmetric matrix.
type sparseMatrix struct{ lu.Matrix }

func (m *sparseMatrix) times(dst []float64, x []lu.Entry, s *scratch) {
	clear(dst)
	m.addTimes(dst, x, s)
}

func (m *sparseMatrix) addTimes(dst []float64, x []lu.Entry, s *scratch) {
	for _, term := range x {
		for _, a := range m.Line(term.Index) {
			dst[a.Index] += term.Value * a.Value
		}
		s.Work += int64(len(m.Line(term.Index)) + 4)
	}
}

func (m *sparseMatrix) row(j int, s *scratch) []float64 {
	m.times(s.row, s.unitVector(j), s)
	return s.row
}

func (m *sparseMatrix) table() *table {
	t := &table{}
	t.resize(m.Lines())
	for i := range m.Lines() {
		for _, a := range m.Line(int32(i)) {
			t.at(i)[a.Index] = a.Value
		}
	}
	return t
}
