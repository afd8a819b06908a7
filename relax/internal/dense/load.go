package dense

import (
	"math"

	"github.com/sosbb/sosbb/relax/internal/kernel"
	"github.com/sosbb/sosbb/relax/internal/lp"
)

// Load implements lp.Engine.
func (e *Engine) Load(lower, upper []float64, basis []lp.Place) {
	e.restore(lower, upper, e.copyBasis(basis), false)
}

// copyBasis returns a copy of the basis, of full length, that the engine's own changes leave alone.
func (e *Engine) copyBasis(basis []lp.Place) []lp.Place {
	places := e.out.basis[:0]
	for j := range e.at {
		places = append(places, lp.Hinted(basis, j, e.problem.Cols))
	}
	e.out.basis = places
	return places
}

// restore comes to the basis from the anchor, under the given bounds.
func (e *Engine) restore(lower, upper []float64, basis []lp.Place, isCustom bool) {
	e.out.lower, e.out.upper = append(e.out.lower[:0], lower...), append(e.out.upper[:0], upper...)
	e.discardPending()
	e.copyFrom(&e.anchor, e.pool)
	copy(e.lower, e.out.lower)
	copy(e.upper, e.out.upper)
	e.isCustom = isCustom
	e.effort.Work += 2 * copyWork(&e.state)
	e.moveTo(basis)
}

// reload sheds rounding by coming to the current basis afresh: from the anchor, or from
// the problem itself.
func (e *Engine) reload(fromProblem bool) {
	if fromProblem {
		e.keepsAll = true
		e.refactor(e.at)
		e.refine()
	} else {
		e.restore(e.lower, e.upper, e.copyBasis(e.at), e.isCustom)
	}
}

// refactor builds the tableau of the basis from the problem's own rows.
func (e *Engine) refactor(basis []lp.Place) {
	e.discardPending()
	e.pool.release(e.tableau)
	e.tableau = e.pool.get(e.shared)
	e.tableau.stride = strideFor(e.columns + 1)
	clear(e.tableau.cells)
	clear(e.xB)
	clear(e.xN)
	copy(e.weight, e.ones)
	for q := range e.d {
		e.d[q], e.dLow[q], e.dHigh[q] = 0, math.Inf(-1), math.Inf(1)
	}
	e.nonbasic = append(e.nonbasic[:0], -1)
	for group := range int32(e.columns) {
		e.slot[group] = ^int32(len(e.nonbasic))
		e.nonbasic = append(e.nonbasic, group)
	}
	for r, row := range e.problem.Rows {
		e.basic[r], e.slot[e.columns+r] = int32(e.problem.Cols+r), int32(r)
		cells := e.tableau.cells[r*e.tableau.stride:]
		for k, j := range row.Index {
			if e.leads[j] {
				a := e.entry(r, j, row.Value[k])
				cells[^e.slot[e.group[j]]] = a
				e.weight[r] += a * a
			}
		}
		e.effort.Work += int64(10 * len(row.Index))
	}
	e.effort.Work += int64(len(e.tableau.cells) / 2)
	e.moveTo(e.copyBasis(basis))
}

// moveTo pivots to the basis, with each nonbasic variable at its bound, and prices.
func (e *Engine) moveTo(basis []lp.Place) {
	e.prepare()
	e.slope, e.crossed = e.objective().slope, false
	for j, place := range basis {
		e.crossed = e.crossed || lp.Crossed(e.lower[j], e.upper[j])
		e.rest(int32(j), place == lp.AtUpper)
	}
	for q := witnessColumn + 1; q < len(e.nonbasic); q++ {
		// A column that is to enter may stand anywhere, and must not be dropped before it has.
		if e.dLow[q] = 0; e.wanted(e.nonbasic[q], basis) < 0 {
			e.move(q, e.nonbasicSum(e.nonbasic[q]))
			e.limitColumn(q)
		}
	}
	e.markEntering(basis)
	for r := range e.basic {
		e.fillRow(r, basis)
	}
	for q := witnessColumn + 1; q < len(e.nonbasic); q++ {
		if e.mask[q] != 0 {
			e.move(q, e.nonbasicSum(e.nonbasic[q]))
		}
	}
	e.age = 0
	e.effort.Work += int64(8 * len(e.at))
	e.computeReducedCosts()
}

// fillRow gives row r a variable that the basis wants: one of its own group, or that of the
// marked column with the largest entry. If there is none, the row keeps its variable, which
// repairs a singular basis.
func (e *Engine) fillRow(r int, basis []lp.Place) {
	group := e.group[e.basic[r]]
	if j := e.wanted(group, basis); j >= 0 {
		e.basic[r] = j
	} else {
		if e.count == maxPending {
			e.flush()
			e.markEntering(basis)
		}
		row, squares := e.row(r)
		e.effort.Work += scanWork(len(row))
		kernel.Combine(e.marked[:len(row)], row, e.mask, nil, nil)
		if q := kernel.RatioPick(e.marked[:len(row)], e.zeros, e.zeros, e.zeros, 1, lp.LeastPivot*math.Sqrt(1+squares), 0); q >= 0 {
			e.mask[q] = 0
			e.pivot(r, q, e.wanted(e.nonbasic[q], basis), row, e.column(q), squares, e.nonbasicSum(group))
			return
		}
	}
	e.at[e.basic[r]] = lp.Basic
	e.limitRow(r)
}

// wanted returns the variable of the group that is basic in the basis, or -1.
func (e *Engine) wanted(group int32, basis []lp.Place) int32 {
	for _, j := range e.of(group) {
		if basis[j] == lp.Basic {
			return j
		}
	}
	return -1
}

// markEntering sets mask to 1 for the columns that are to become basic.
func (e *Engine) markEntering(basis []lp.Place) {
	clear(e.mask)
	for q := witnessColumn + 1; q < len(e.nonbasic); q++ {
		if e.wanted(e.nonbasic[q], basis) >= 0 {
			e.mask[q] = 1
		}
	}
}
