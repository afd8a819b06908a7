package qp

import "github.com/sosbb/sosbb/internal/lu"

// pivotThreshold is stricter than a simplex basis needs, since a KKT matrix has the
// square of its condition.
const pivotThreshold = 0.3

// factored is the tableau of a working set, by a sparse LU of its KKT matrix: the system's
// matrix on the free columns and the held rows.
type factored struct {
	system    *system
	exchanged []int
	// position is a variable's place in exchanged, or -1.
	position []int32
	factors  lu.Square
}

// factor returns nil if the KKT matrix is singular.
func (s *system) factor(exchanged []int, space *scratch) *factored {
	f := &factored{system: s, exchanged: exchanged, position: make([]int32, s.vars)}
	for j := range f.position {
		f.position[j] = -1
	}
	for k, j := range exchanged {
		f.position[j] = int32(k)
	}
	var kkt lu.Matrix
	kkt.Reset()
	for _, j := range exchanged {
		for _, a := range s.matrix.Line(int32(j)) {
			if k := f.position[a.Index]; k >= 0 {
				kkt.Entries = append(kkt.Entries, lu.Entry{Index: k, Value: a.Value})
			}
		}
		kkt.EndLine()
	}
	const workPerEntry = 100
	var ok bool
	f.factors, ok = lu.NewSquare(&kkt, pivotThreshold)
	space.Work += int64(workPerEntry * f.factors.Entries())
	if !ok {
		return nil
	}
	return f
}

func (f *factored) times(dst []float64, x []lu.Entry, s *scratch) {
	cols, rhs := f.system.cols, s.rhs[:len(f.exchanged)]
	clear(rhs)
	s.first = s.first[:0]
	for _, term := range x {
		if k := f.position[term.Index]; k >= 0 {
			rhs[k] = signOf(int(term.Index) < cols) * term.Value
		} else {
			s.first = append(s.first, term)
		}
	}
	f.system.matrix.times(dst, s.first, s)
	for k, j := range f.exchanged {
		rhs[k] -= dst[j]
	}
	f.factors.Solve(rhs, s.spare[:len(rhs)])
	s.first = s.first[:0]
	for k, j := range f.exchanged {
		if rhs[k] != 0 {
			s.first = append(s.first, entry(j, rhs[k]))
		}
	}
	f.system.matrix.addTimes(dst, s.first, s)
	for k, j := range f.exchanged {
		dst[j] = -signOf(j < cols) * rhs[k]
	}
	s.Work += int64(f.factors.Entries() + 6*len(rhs))
}

func (f *factored) row(j int, s *scratch) []float64 {
	f.times(s.row, s.unitVector(j), s)
	return s.row
}
