package dense

import (
	"math"
	"math/rand/v2"
	"slices"

	"github.com/sosbb/sosbb/relax/internal/evidence"
	"github.com/sosbb/sosbb/relax/internal/kernel"
	"github.com/sosbb/sosbb/relax/internal/lp"
)

// A row of the tableau is evidence only if it follows from the problem's rows. Then the
// witness, a random point on those rows, satisfies it too, and if it has drifted the
// witness shows by how much (Freivalds 1977). What dropped columns contribute is kept in
// a column of its own, which pivots carry along and which is too small to affect a norm.
const (
	witnessColumn = 0
	witnessScale  = 0x1p-80
)

// chooseWitness draws the columns at random and lets the rows follow.
func (s *shared) chooseWitness() {
	rng := rand.New(rand.NewPCG(1, 1)) //nolint:gosec // runs must repeat
	s.witness = make([]float64, s.count())
	for g := range s.columns {
		s.witness[g] = math.Copysign(1+rng.Float64(), rng.Float64()-0.5)
	}
	for i, row := range s.problem.Rows {
		var sum float64
		for k, j := range row.Index {
			if s.leads[j] {
				sum += s.entry(i, j, row.Value[k]) * s.witness[s.group[j]]
			}
		}
		s.witness[s.columns+i] = sum
	}
}

// towardWitness returns by how much the row says that its sum changes on the way from the
// current point to the witness, and the size of the terms.
func (e *Engine) towardWitness(row []float64) (change, size float64) {
	change = row[witnessColumn] / witnessScale
	size = 1 + math.Abs(change)
	groups := e.nonbasic
	row, xN := row[:len(groups)], e.xN[:len(groups)]
	for q := witnessColumn + 1; q < len(groups); q++ {
		term := row[q] * (e.witness[groups[q]] - xN[q])
		change += term
		size += math.Abs(term)
	}
	e.effort.Work += int64(len(row))
	return change, size
}

// drift returns by how much the witness misses row r, and the size of the terms.
func (e *Engine) drift(r int, row []float64) (miss, size float64) {
	change, size := e.towardWitness(row)
	there := e.witness[e.group[e.basic[r]]]
	return math.Abs(e.xB[r] + change - there), size + math.Abs(e.xB[r]) + math.Abs(there)
}

// checkObjective computes the objective's value afresh. It reports whether the reduced costs and
// the basic values follow from the problem, and how many times the allowed loss that value may be
// off by. Large terms that cancel can take this above 1.
func (e *Engine) checkObjective() (holds bool, doubt float64) {
	miss, size := e.towardWitness(e.d)
	for r, j := range e.basic {
		term := e.slope[j] * (e.witness[e.group[j]] - e.xB[r])
		miss -= term
		size += math.Abs(term)
	}
	e.effort.Work += int64(len(e.basic))
	e.computeObjective()
	o := e.objective()
	allowed := lp.AllowedLoss(o.offset+o.unit*e.value, o.unit) / o.unit
	return math.Abs(miss) <= lp.Drift*size, (math.Abs(miss) + lp.Epsilon*size) / allowed
}

// nearlySingular reports whether a reduced cost is so far above every cost that only a pivot on
// rounding can have made it. The signs of the others then prove nothing.
func (e *Engine) nearlySingular() bool {
	most := e.objective().steepest / lp.LastResortPivot
	return slices.ContainsFunc(e.d[witnessColumn+1:len(e.nonbasic)], func(d float64) bool { return math.Abs(d) > most })
}

// refine takes a step of iterative refinement against the problem's own rows, and prices anew.
// It needs the columns of all rows.
func (e *Engine) refine() {
	e.computeReducedCosts()
	point := e.Point()
	for i, row := range e.problem.Rows {
		v := e.problem.Cols + i
		var sum evidence.Residual
		sum.Add(-point[v])
		for k, j := range row.Index {
			sum.Add(row.Value[k] * point[j])
		}
		residual := sum.Value() * e.factor[v]
		if slot := e.slot[e.group[v]]; slot >= 0 {
			e.xB[slot] += residual
		} else if residual != 0 {
			kernel.Axpy(e.xB, e.column(int(^slot)), -residual)
		}
		e.effort.Work += int64(len(row.Index))
	}
	e.computeObjective()
}

// largestValue returns the size of the largest nonbasic value, scaled, dropped columns included.
func (e *Engine) largestValue() (largest float64) {
	for j := range int32(len(e.at)) {
		if size := math.Abs(e.nonbasicValue(j) * e.factor[j]); size > largest {
			largest = size
		}
	}
	e.effort.Work += int64(len(e.at))
	return largest
}

// refutes reports whether the multipliers in out.farkas hold on the problem's own rows.
func (e *Engine) refutes() bool {
	e.out.pointHolds = false
	point := e.Point()
	e.out.pointHolds = false
	return e.checker.Refutes(e.out.farkas, e.tolerance/2, e.lower, e.upper, func(j int32) float64 { return point[j] })
}

// judgeRay writes the direction in which rayVariable leads to out.ray, and tells what it is.
func (e *Engine) judgeRay() evidence.Direction {
	ray, j := lp.Zeroed(e.out.ray, len(e.at)), e.rayVariable
	e.out.ray = ray
	change := signOf(e.rise) * math.Abs(e.factor[j])
	ray[j] = math.Copysign(1, change*e.factor[j])
	if slot := e.slot[e.group[j]]; slot >= 0 {
		ray[e.basic[slot]] = -change * e.inverse[e.basic[slot]]
	} else {
		for r, a := range e.column(int(^slot))[:len(e.basic)] {
			ray[e.basic[r]] = change * a * e.inverse[e.basic[r]]
		}
	}
	return e.checker.Judge(ray, e.objective().cost, e.lower, e.upper)
}
