package cuts

import (
	"math"

	"github.com/sosbb/sosbb/sos/flat"
)

// sum is a linear form that is being added up, with a running bound on the error of each
// coefficient (Higham, "Accuracy and stability of numerical algorithms", section 3.3).
type sum struct {
	entries []entry
	index   []int32
}

type entry struct {
	value, err float64
	listed     bool
}

// reset empties the sum, and makes room for the variables of p.
func (s *sum) reset(p *flat.Problem) {
	for _, j := range s.index {
		s.entries[j] = entry{}
	}
	s.index = s.index[:0]
	if len(s.entries) < p.Vars() {
		s.entries = make([]entry, p.Vars()+len(p.Rows))
	}
}

func (s *sum) add(j int32, x float64) {
	e := &s.entries[j]
	if !e.listed {
		e.listed, s.index = true, append(s.index, j)
	}
	e.value += x
	e.err += roundoff * (math.Abs(x) + math.Abs(e.value))
}

func (s *sum) addRow(row flat.Row, factor float64) {
	for k, j := range row.Index {
		s.add(j, factor*row.Value[k])
	}
}

// aggregate adds y·(activity − row) for the row of the given activity, and returns the work.
func (s *sum) aggregate(p *flat.Problem, activity int32, y float64) int64 {
	row := p.Rows[int(activity)-p.Cols]
	s.add(activity, y)
	s.addRow(row, -y)
	return int64(10 + 3*len(row.Index))
}

// coefficient returns that of variable j, or 0 if it has cancelled.
func (s *sum) coefficient(j int32) float64 {
	if e := &s.entries[j]; math.Abs(e.value) > cancelled*e.err {
		return e.value
	}
	return 0
}

// row returns the coefficients of the variables from first on.
func (s *sum) row(first int) flat.Row {
	var row flat.Row
	for _, j := range s.index {
		if int(j) >= first {
			appendTerm(&row, j, s.coefficient(j))
		}
	}
	return row
}
