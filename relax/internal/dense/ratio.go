package dense

import (
	"cmp"
	"math"
	"slices"

	"github.com/sosbb/sosbb/relax/internal/kernel"
	"github.com/sosbb/sosbb/relax/internal/lp"
)

const (
	// flipPivotLoss is how much smaller a pivot may be than the one that a flip passes over.
	flipPivotLoss = 1e-3
	// manyFlips is the number of passes over a row after which sorting it is cheaper.
	manyFlips = 48
)

// flip is a variable that the ratio test has sent to its other bound, before the rows know.
type flip struct {
	variable, column int32
	from             lp.Place
	gain             float64
}

// dualRatioTest returns the column and the variable to enter so that the row's sum changes by
// need, or -1 if there is none before the dual step limit. It flips the variables on the way.
func (e *Engine) dualRatioTest(row []float64, need, least, limit float64) (q int, in int32) {
	sign := math.Copysign(1, need)
	need = math.Abs(need)
	e.flips, q = e.flips[:0], -1
	for {
		e.effort.Work += 2 * scanWork(len(row))
		bound := kernel.RatioBound(row, e.d, e.dLow, e.dHigh, sign, least, lp.DualTolerance)
		if bound >= limit && (q < 0 || need > e.tolerance) {
			return -1, -1
		}
		next := -1
		if bound < limit {
			next = kernel.RatioPick(row, e.d, e.dLow, e.dHigh, sign, least, bound+math.Abs(bound)*lp.Rounding)
		}
		if q >= 0 && (next < 0 || math.Abs(row[next]) < flipPivotLoss*math.Abs(row[q])) {
			e.undoFlips(len(e.flips) - 1)
			return q, in
		}
		if q = next; q < 0 {
			return -1, -1
		}
		rise := sign*row[q] > 0
		in = e.mover(e.nonbasic[q], rise)
		if need -= math.Abs(row[q]) * e.span(in); need <= 0 {
			return q, in
		}
		if e.flip(q, in, rise); len(e.flips) == manyFlips {
			need, q, in = e.flipInBulk(row, sign, need, least, limit)
		}
	}
}

func (e *Engine) flip(q int, j int32, rise bool) {
	from, was := e.at[j], e.nonbasicValue(j)
	e.restAfter(j, rise)
	e.limitColumn(q)
	e.flips = append(e.flips, flip{j, int32(q), from, (e.nonbasicValue(j) - was) * e.reducedCost(j)})
}

// breakpoint is the dual step at which a variable's reduced cost changes sign.
type breakpoint struct {
	step             float64
	variable, column int32
}

// flipInBulk passes, in sorted order, all breakpoints that leave some need. It returns what is
// left of that, and the column and the variable of the last flip.
func (e *Engine) flipInBulk(row []float64, sign, need, least, limit float64) (float64, int, int32) {
	e.breakpoints = e.breakpoints[:0]
	for q := witnessColumn + 1; q < len(e.nonbasic); q++ {
		for _, j := range e.of(e.nonbasic[q]) {
			if a := sign * row[q]; math.Abs(a) > least && e.moves(j, a > 0) {
				e.breakpoints = append(e.breakpoints, breakpoint{(e.d[q] + e.slope[j]) / a, j, int32(q)})
			}
		}
	}
	slices.SortFunc(e.breakpoints, func(a, b breakpoint) int { return cmp.Compare(a.step, b.step) })
	e.effort.Work += int64(60 * len(e.breakpoints))
	for _, b := range e.breakpoints {
		covered := math.Abs(row[b.column]) * e.span(b.variable)
		if covered >= need || b.step >= limit {
			break
		}
		need -= covered
		e.flip(int(b.column), b.variable, sign*row[b.column] > 0)
	}
	last := e.flips[len(e.flips)-1]
	return need, int(last.column), last.variable
}

// undoFlips takes back all but the first so many flips.
func (e *Engine) undoFlips(keep int) {
	for i := len(e.flips) - 1; i >= keep; i-- {
		e.at[e.flips[i].variable] = e.flips[i].from
		e.limitColumn(int(e.flips[i].column))
	}
	e.flips = e.flips[:keep]
}

func (e *Engine) applyFlips() {
	for _, f := range e.flips {
		e.value += f.gain
		e.move(int(f.column), e.nonbasicSum(e.nonbasic[f.column]))
	}
	e.flips = e.flips[:0]
}
