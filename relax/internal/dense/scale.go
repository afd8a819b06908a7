package dense

import (
	"math"
	"slices"

	"github.com/sosbb/sosbb/relax/internal/lp"
)

// chooseUnits gives each group's sum the unit of the variable that leads it.
func (s *shared) chooseUnits() {
	// All rows share one tolerance. Only a tableau that is refined can keep the very tightest.
	const leastTolerance, carefulFactor = 100 * lp.LeastTolerance, 1e-2
	p := s.problem
	s.unit, s.inverse = p.Units(), make([]float64, p.Vars())
	groupUnit := make([]float64, s.count())
	for j, group := range s.group {
		if s.leads[j] {
			groupUnit[group] = s.unit[j]
		}
	}
	for j, group := range s.group {
		s.factor[j] /= groupUnit[group]
		s.inverse[j] = 1 / s.factor[j]
		s.unit[j] = math.Abs(s.inverse[j])
	}
	s.tolerance = max(slices.Min(append(lp.PrimalTolerances(p, s.unit), lp.PrimalTolerance)), leastTolerance)
	if s.options.Careful {
		s.tolerance *= carefulFactor
	}
}

// entry returns the scaled coefficient, in row i, of the column j that leads its group.
func (s *shared) entry(i int, j int32, value float64) float64 {
	return value * s.inverse[j] * s.factor[s.problem.Cols+i]
}
