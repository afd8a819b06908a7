package dense

import (
	"math"

	"github.com/sosbb/sosbb/internal/lu"
	"github.com/sosbb/sosbb/relax/internal/kernel"
	"github.com/sosbb/sosbb/relax/internal/lp"
	"github.com/sosbb/sosbb/sos/flat"
)

// results holds the slices that the engine hands out.
type results struct {
	point, ray, reduced, duals []float64
	farkas                     []lu.Entry
	lower, upper               []float64
	basis                      []lp.Place
	row                        flat.Row
	pointHolds                 bool
}

// Objective implements lp.Engine.
func (e *Engine) Objective() float64 {
	if !e.bounded {
		return math.Inf(-1)
	}
	o := e.objective()
	return o.offset + o.unit*e.value
}

// Point implements lp.Engine.
func (e *Engine) Point() []float64 {
	if e.out.pointHolds {
		return e.out.point
	}
	x := append(e.out.point[:0], e.lower...)
	for j, place := range e.at {
		if place > lp.AtLower {
			x[j] = e.nonbasicValue(int32(j))
		}
	}
	xB, xRest := e.xB[:len(e.basic)], e.xRest[:len(e.basic)]
	for r, j := range e.basic {
		x[j] = (xB[r] - xRest[r]) * e.inverse[j]
	}
	e.out.point, e.out.pointHolds = x, true
	e.effort.Work += int64(len(x)/2 + len(xB)/2)
	return x
}

// Ray implements lp.Engine.
func (e *Engine) Ray() []float64 {
	e.judgeRay()
	return e.out.ray
}

// ReducedCosts implements lp.Engine.
func (e *Engine) ReducedCosts() []float64 {
	d, o := lp.Zeroed(e.out.reduced, len(e.at)), e.objective()
	e.out.reduced = d
	if e.options.Duals {
		// Dropped columns are priced by the duals.
		copy(d, o.cost)
		for i, y := range e.optimalDuals() {
			if row := e.problem.Rows[i]; y != 0 {
				for k, j := range row.Index {
					d[j] -= y * row.Value[k]
				}
				e.effort.Work += int64(len(row.Index))
			}
		}
	}
	for j, group := range e.group {
		if e.slot[group] != dropped {
			d[j] = e.reducedCost(int32(j)) * o.unit
		}
	}
	e.effort.Work += int64(2 * len(d))
	return d
}

// Duals implements lp.Engine.
func (e *Engine) Duals() []float64 {
	if e.status != lp.Infeasible {
		return e.optimalDuals()
	}
	e.out.duals = lp.Zeroed(e.out.duals, len(e.basic))
	for _, y := range e.out.farkas {
		e.out.duals[y.Index] = y.Value
	}
	return e.out.duals
}

func (e *Engine) optimalDuals() []float64 {
	y, unit := lp.Zeroed(e.out.duals, len(e.basic)), e.objective().unit
	for i := range y {
		y[i] = e.groupCost(int32(e.columns+i)) * e.factor[e.problem.Cols+i] * unit
	}
	e.out.duals = y
	return y
}

// noteFarkas keeps the multipliers of row r, whose sum cannot move by sign.
func (e *Engine) noteFarkas(r int, row []float64, sign float64) {
	y := e.out.farkas[:0]
	for i := range e.basic {
		factor := sign * e.factor[e.problem.Cols+i]
		if slot := e.slot[e.columns+i]; slot < 0 {
			y = append(y, lu.Entry{Index: int32(i), Value: -row[^slot] * factor})
		} else if int(slot) == r {
			y = append(y, lu.Entry{Index: int32(i), Value: factor})
		}
	}
	e.out.farkas = y
}

// TableauRow implements lp.Engine.
func (e *Engine) TableauRow(j int32) flat.Row {
	out := &e.out.row
	out.Index, out.Value = out.Index[:0], out.Value[:0]
	add := func(k int32, value float64) {
		if e.at[k] != lp.Basic && e.lower[k] < e.upper[k] {
			out.Index, out.Value = append(out.Index, k), append(out.Value, value)
		}
	}
	if add(j, 1); e.at[j] != lp.Basic {
		return *out
	}
	for _, k := range e.of(e.group[j]) {
		add(k, -e.factor[k]*e.inverse[j])
	}
	row, _ := e.row(int(e.slot[e.group[j]]))
	for q := witnessColumn + 1; q < len(e.nonbasic); q++ {
		if math.Abs(row[q]) > lp.Rounding {
			for _, k := range e.of(e.nonbasic[q]) {
				add(k, row[q]*e.factor[k]*e.inverse[j])
			}
		}
	}
	e.effort.Work += int64(4 * len(row))
	return *out
}

// Penalty implements lp.Engine.
func (e *Engine) Penalty(j int32, target float64) float64 {
	e.flush()
	if e.at[j] != lp.Basic {
		return max(0, e.reducedCost(j)*(target-e.nonbasicValue(j))*e.objective().unit)
	}
	r := int(e.slot[e.group[j]])
	need := e.xRest[r] + e.factor[j]*target - e.xB[r]
	if need == 0 {
		return 0
	}
	row := e.tableau.cells[r*e.tableau.stride:][:e.width()]
	_, ratio := e.successor(r, need < 0)
	ratio = min(ratio, kernel.RatioBound(row, e.d, e.dLow, e.dHigh, math.Copysign(1, need), lp.LeastPivot, 0))
	e.effort.Work += scanWork(len(row))
	return max(0, ratio) * math.Abs(need) * e.objective().unit
}

// Basis implements lp.Engine.
func (e *Engine) Basis() []lp.Place { return e.copyBasis(e.at) }
