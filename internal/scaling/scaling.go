// Package scaling chooses a unit for each variable of a flat problem, so that tolerances mean
// the same whatever units the modeller used. Units are powers of two, and add no rounding.
package scaling

import (
	"math"
	"slices"
)

// A row and a product are those of package flat, which is a client of this one.
type (
	row = struct {
		Index []int32
		Value []float64
	}
	product = struct {
		I, J int32
		Coef float64
	}
)

// entry is a nonzero of the matrix, with the row's variable in i, or of the Hessian.
type entry struct {
	i, j int32
	log  float64
}

// Scaler holds the units while they are chosen. They start at 1.
type Scaler struct {
	cols               int
	matrix, hessian    []entry
	cost, lower, upper []float64
	// log is the binary logarithm of each variable's unit.
	log []float64
	// largest is that of each row's largest entry, and 0 for a column.
	largest []float64
}

// New takes the parts of a flat problem: its variables are the columns and then the rows.
func New[R ~row, P ~product](rows []R, products []P, cost, lower, upper []float64) *Scaler {
	s := &Scaler{cols: len(cost) - len(rows), cost: cost, lower: lower, upper: upper, log: make([]float64, len(cost))}
	var nonzeros int
	for _, r := range rows {
		nonzeros += len(row(r).Index)
	}
	s.matrix = make([]entry, 0, nonzeros)
	for i, r := range rows {
		for k, j := range row(r).Index {
			if value := row(r).Value[k]; value != 0 {
				s.matrix = append(s.matrix, entry{int32(s.cols + i), j, log2(value)})
			}
		}
	}
	s.equilibrateRows()
	s.largest, s.log = s.log, make([]float64, len(cost))
	for _, p := range products {
		if q := product(p); q.Coef != 0 {
			s.hessian = append(s.hessian, entry{q.I, q.J, log2(q.Coef)})
		}
	}
	return s
}

// log2 is log2 |x| to within 0.09, from the bits of x.
func log2(x float64) float64 {
	return float64(int64(math.Float64bits(math.Abs(x))))*0x1p-52 - 1023
}

// power returns the nearest whole power of two, within a range where products do not overflow.
func power(log float64) float64 {
	const widest = 200
	return math.Ldexp(1, int(min(max(math.Round(log), -widest), widest)))
}

// Units returns the unit of each variable.
func (s *Scaler) Units() []float64 {
	units := make([]float64, len(s.log))
	for j, log := range s.log {
		units[j] = power(log)
	}
	return units
}

// Fit brings the entries nearest 1, by least squares on their logarithms (Curtis and Reid 1972).
// Unlike equilibration, that undoes whatever units the variables were given in.
func (s *Scaler) Fit() *Scaler {
	const maxSweeps, settled = 30, 0.2
	sum, count := make([]float64, len(s.log)), make([]float64, len(s.log))
	for _, e := range s.matrix {
		count[e.i] += s.weight(e)
		count[e.j] += s.weight(e)
	}
	for _, e := range s.hessian { // both ends move at once, so each goes half the way
		count[e.i] += 2
		count[e.j] += 2
	}
	for sweep, change := 0, math.Inf(1); sweep < maxSweeps && change > settled; sweep++ {
		clear(sum)
		for _, e := range s.matrix {
			sum[e.i] += s.weight(e) * (e.log + s.log[e.j])
		}
		for i := s.cols; i < len(sum); i++ {
			s.log[i] = sum[i] / max(1, count[i])
		}
		for _, e := range s.matrix {
			sum[e.j] += s.weight(e) * (e.log + s.log[e.j] - s.log[e.i])
		}
		for _, e := range s.hessian {
			sum[e.i] += e.log + s.log[e.i] + s.log[e.j]
			sum[e.j] += e.log + s.log[e.i] + s.log[e.j]
		}
		change = 0
		for j := range s.cols {
			step := sum[j] / max(slight, count[j])
			s.log[j], change = s.log[j]-step, max(change, math.Abs(step))
		}
	}
	return s
}

// slight is the weight of an entry so far below its row's largest that it may be what rounding
// left of a zero. It sets a unit only if no other entry does.
const slight = 0x1p-10

func (s *Scaler) weight(e entry) float64 {
	const roundedZero = -43
	if e.log < s.largest[e.i]+roundedZero {
		return slight
	}
	return 1
}

// IsWide reports whether a row's entries vary so much that equilibration alone is unsafe.
func (s *Scaler) IsWide() bool {
	const widest = 16.6 // five decimal orders
	var least, most float64
	for k, e := range s.matrix {
		if k == 0 || e.i != s.matrix[k-1].i {
			least, most = e.log, e.log
		}
		if least, most = min(least, e.log), max(most, e.log); most-least > widest {
			return true
		}
	}
	return false
}

// Equilibrate brings the largest entry of each column and each row near 1.
func (s *Scaler) Equilibrate() *Scaler {
	s.equilibrateRows()
	largest := slices.Repeat([]float64{math.Inf(-1)}, s.cols)
	for _, e := range s.matrix {
		largest[e.j] = max(largest[e.j], e.log+s.log[e.j]-s.log[e.i])
	}
	for _, e := range s.hessian {
		half := (e.log + s.log[e.i] + s.log[e.j]) / 2
		largest[e.i], largest[e.j] = max(largest[e.i], half), max(largest[e.j], half)
	}
	for j, log := range largest {
		if !math.IsInf(log, 0) {
			s.log[j] = math.Round(s.log[j] - log)
		}
	}
	s.equilibrateRows()
	return s
}

func (s *Scaler) equilibrateRows() {
	for k, e := range s.matrix {
		if log := e.log + s.log[e.j]; k == 0 || e.i != s.matrix[k-1].i || log > s.log[e.i] {
			s.log[e.i] = log
		}
	}
}

// CostUnit returns the unit of an objective, given each cost and the unit of its variable. It
// is a typical cost, but never far above the least: the large ones may be penalties that no
// optimum pays, and the small ones must then stand clear of the dual tolerance.
func CostUnit(cost, unit []float64) float64 {
	// A cost further than widest below the greatest is lost in its rounding anyway.
	const aboveLeast, widest = 6, 44
	least, most := math.Inf(1), math.Inf(-1)
	var sum, count float64
	for j, c := range cost {
		if c != 0 {
			log := log2(c * unit[j])
			least, most = min(least, log), max(most, log)
			sum, count = sum+log, count+1
		}
	}
	if count == 0 {
		return 1
	}
	return power(max(min(sum/count, least+aboveLeast), most-widest))
}
