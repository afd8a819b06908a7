package equilibrium

import (
	"math"

	"github.com/sosbb/sosbb/internal/unionfind"
)

// scale undoes the units that the model was written in, by powers of 2.
func (s *system) scale(m *meter) {
	const passes = 12
	rows, columns := s.logScales(passes)
	s.centre(rows, columns)
	for i := range rows {
		rows[i] = math.Ldexp(1, int(math.Round(rows[i])))
		s.b[i] *= rows[i]
	}
	for j, shift := range columns {
		unit := math.Ldexp(1, int(math.Round(shift)))
		s.units[j] *= unit
		for k, e := range s.column(j) {
			s.column(j)[k].Value *= rows[e.Index] * unit
		}
	}
	m.spend((passes + 20) * s.passWork())
}

// logScales returns the shifts that bring the logarithms of A near 0 in the sense of least squares
// (Curtis and Reid 1972). b has no part in them: a side near 0 would set a variable's unit far
// from those of its neighbours, and so the first point far from the central path.
func (s *system) logScales(passes int) (rows, columns []float64) {
	logs, count := make([]float64, len(s.a.Entries)), make([]float64, len(s.b))
	for k, e := range s.a.Entries {
		logs[k] = math.Log2(math.Abs(e.Value))
		count[e.Index]++
	}
	rows, columns = make([]float64, len(s.b)), make([]float64, s.a.Lines())
	for range passes {
		clear(rows)
		for j, shift := range columns {
			for k := s.a.Start[j]; k < s.a.Start[j+1]; k++ {
				rows[s.a.Entries[k].Index] += logs[k] + shift
			}
		}
		for i := range rows {
			rows[i] /= -count[i]
		}
		for j := range columns {
			var sum float64
			for k := s.a.Start[j]; k < s.a.Start[j+1]; k++ {
				sum += logs[k] + rows[s.a.Entries[k].Index]
			}
			columns[j] = -sum / float64(max(1, len(s.column(j))))
		}
	}
	return rows, columns
}

// centre uses the one shift that A leaves open in each connected part to bring its sides near 1.
// The quantities and the prices of a linear program are two such parts.
func (s *system) centre(rows, columns []float64) {
	parts := unionfind.New(len(rows))
	for j := range columns {
		for _, e := range s.column(j) {
			parts.Union(s.column(j)[0].Index, e.Index)
		}
	}
	sum, count := make([]float64, len(rows)), make([]float64, len(rows))
	for i, b := range s.b {
		if part := parts.Find(int32(i)); b != 0 {
			sum[part] += math.Log2(math.Abs(b)) + rows[i]
			count[part]++
		}
	}
	shift := func(row int32) float64 { return sum[parts.Find(row)] / max(1, count[parts.Find(row)]) }
	for i := range rows {
		rows[i] -= shift(int32(i))
	}
	for j := range columns {
		if line := s.column(j); len(line) > 0 {
			columns[j] += shift(line[0].Index)
		}
	}
}
