package lu

// Square is the factorisation of a square matrix that will not change. Solves only read
// it, so goroutines may share it.
type Square struct{ factor *Factor }

// NewSquare factorises a scaled matrix, given by columns, as [Factor.Factorize] does.
// It reports false if the matrix is singular.
func NewSquare(columns *Matrix, threshold float64) (Square, bool) {
	all := make([]int32, columns.Lines())
	for j := range all {
		all[j] = int32(j)
	}
	f := New(columns, len(all))
	rank := f.Factorize(all, threshold)
	f.builder = builder{}
	return Square{f}, rank == len(all)
}

// Entries returns the number of nonzeros in the factors, which a solve's time follows.
func (s Square) Entries() int {
	return s.factor.rows + len(s.factor.lower.Entries) + len(s.factor.upper.Entries)
}

// Solve overwrites b with the solution. Scratch is as long as b.
func (s Square) Solve(b, scratch []float64) {
	f := s.factor
	for slot, row := range f.rowOfSlot {
		scratch[slot] = b[row]
	}
	for slot := range int32(f.rows) {
		subtractLine(scratch, f.lower.Line(slot), scratch[slot])
	}
	for slot := int32(f.rows) - 1; slot >= 0; slot-- {
		x := scratch[slot] * f.inverse[slot]
		b[f.Column[slot]] = x
		subtractLine(scratch, f.upper.Line(slot), x)
	}
}

func subtractLine(values []float64, line []Entry, x float64) {
	if x == 0 {
		return
	}
	for _, e := range line {
		values[e.Index] -= x * e.Value
	}
}
