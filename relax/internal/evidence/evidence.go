// Package evidence checks rays and Farkas rays against a problem's own rows, so that no verdict
// rests on a tableau or a factorisation. A sum counts as zero only if it is tiny beside its own
// terms (Oettli and Prager 1964), which no change of units affects.
package evidence

import (
	"math"

	"github.com/sosbb/sosbb/internal/lu"
	"github.com/sosbb/sosbb/relax/internal/lp"
	"github.com/sosbb/sosbb/sos/flat"
)

// cleanings are the sizes, beside the largest entry of a ray, up to which one attempt after
// another drops entries as rounding. Whatever passes the check is evidence, however it was found.
var cleanings = [...]float64{0, lp.Noise, lp.LeastPivot}

// Problem is what the checkers of an engine's clones share.
type Problem struct {
	problem *flat.Problem
	unit    []float64
	// Reach is the largest finite bound of the problem, and Horizon how far a variable with no
	// bound is trusted not to go. Both are scaled.
	Reach, Horizon float64
}

// Checker checks the evidence of one engine. All that goes in is unscaled.
type Checker struct {
	*Problem
	effort *lp.Effort
	// sums, by variable, is zero between uses.
	sums    []sum
	touched []int32
}

// sum is a sum with the size of its terms.
type sum struct{ value, size float64 }

func (s *sum) add(term float64) { s.value, s.size = s.value+term, s.size+math.Abs(term) }

// New prepares the checks for p, whose variables have the given units.
func New(p *flat.Problem, unit []float64) *Problem {
	const leastHorizon, infinite = 1e9, 1e15 // bounds beyond the second stand for infinity
	// A multiplier has no bound, and can be far larger than anything that has one.
	const beyondReach = 1e4
	reach := 1.0
	for j := range unit {
		for _, bound := range [2]float64{math.Abs(p.Lower[j]), math.Abs(p.Upper[j])} {
			if bound < infinite {
				reach = max(reach, bound/unit[j])
			}
		}
	}
	return &Problem{p, unit, reach, max(leastHorizon, beyondReach*reach)}
}

// Checker returns a checker that counts its work in effort.
func (p *Problem) Checker(effort *lp.Effort) Checker { return Checker{Problem: p, effort: effort} }

// Refutes reports whether the multipliers y, by row, combine the rows into one that each point
// within the bounds misses by more than the margin. value gives a point that nearly meets them.
func (c *Checker) Refutes(y []lu.Entry, margin float64, lower, upper []float64, value func(int32) float64) bool {
	var largest float64
	for _, e := range y {
		largest = max(largest, math.Abs(e.Value)*c.unit[c.problem.Cols+int(e.Index)])
	}
	for _, cleaning := range cleanings {
		if c.leastMiss(y, cleaning*largest, lower, upper, value) > margin {
			return true
		}
	}
	return false
}

// leastMiss returns the least value of the combined row over the bounds, less its error.
func (c *Checker) leastMiss(y []lu.Entry, negligible float64, lower, upper []float64, value func(int32) float64) float64 {
	if c.sums == nil {
		c.sums = make([]sum, len(c.unit))
	}
	c.touched = c.touched[:0]
	add := func(j int32, term float64) {
		if c.sums[j].size == 0 {
			c.touched = append(c.touched, j)
		}
		c.sums[j].add(term)
	}
	for _, e := range y {
		if v := int32(c.problem.Cols) + e.Index; math.Abs(e.Value)*c.unit[v] > negligible {
			add(v, e.Value)
			row := c.problem.Rows[e.Index]
			for k, j := range row.Index {
				add(j, -e.Value*row.Value[k])
			}
			c.effort.Work += int64(6 + 3*len(row.Index))
		}
	}
	var least float64
	for _, j := range c.touched {
		d, at := c.sums[j], lower[j]
		c.sums[j] = sum{}
		if d.value < 0 {
			at = upper[j]
		}
		if math.Abs(d.value) <= lp.Noise*d.size {
			at = value(j)
		} else if math.IsInf(at, 0) {
			at = math.Copysign(c.Horizon*c.unit[j], at) + value(j)
		}
		least += d.value*at - lp.Rounding*d.size*math.Abs(at)
	}
	return least
}

// Direction is what a ray turns out to be.
type Direction uint8

const (
	// Unproved is a direction that may meet a bound, or whose slope is in doubt.
	Unproved Direction = iota
	// Level is a ray along which the objective does not fall by more than rounding, such as
	// all the angles of a network with no reference bus.
	Level
	// Descending is a ray that makes a feasible problem unbounded.
	Descending
)

// Judge takes the rounding out of a ray, by variable, and tells what it is.
func (c *Checker) Judge(ray, cost, lower, upper []float64) Direction {
	var largest float64
	for j, r := range ray {
		largest = max(largest, math.Abs(r)/c.unit[j])
	}
	direction := Unproved
	for _, cleaning := range cleanings {
		if !c.complete(ray, cleaning, largest, lower, upper) {
			continue
		}
		// Each entry may be off by a share of the largest, and a large cost magnifies that.
		var slope, size float64
		for j, r := range ray {
			if r != 0 {
				slope, size = slope+cost[j]*r, size+math.Abs(cost[j])*c.unit[j]*largest
			}
		}
		if slope < -lp.DualTolerance*size {
			return Descending
		}
		if slope >= -lp.LastResortPivot*size {
			direction = Level
		}
	}
	return direction
}

// complete drops the columns of a ray that are negligible or would meet a bound, and computes
// its rows from the rest. It reports whether no row meets a bound.
func (c *Checker) complete(ray []float64, cleaning, largest float64, lower, upper []float64) bool {
	p := c.problem
	meetsBound := func(j int) bool {
		return ray[j] > 0 && !math.IsInf(upper[j], 1) || ray[j] < 0 && !math.IsInf(lower[j], -1)
	}
	var kept float64
	for j := range p.Cols {
		if meetsBound(j) || math.Abs(ray[j]) <= cleaning*largest*c.unit[j] {
			ray[j] = 0
		}
		kept = max(kept, math.Abs(ray[j])/c.unit[j])
	}
	for i, row := range p.Rows {
		var activity sum
		for k, j := range row.Index {
			activity.add(row.Value[k] * ray[j])
		}
		c.effort.Work += int64(3 + len(row.Index))
		v := p.Cols + i
		ray[v] = activity.value
		if math.Abs(activity.value) <= lp.LastResortPivot*activity.size+lp.Rounding*kept*c.unit[v] {
			ray[v] = 0
		}
		if meetsBound(v) || math.IsNaN(ray[v]) {
			return false
		}
	}
	return kept > 0
}

// ReducedCost is a reduced cost as a column of a tableau gives it, in scaled units.
type ReducedCost struct{ Value, Error float64 }

// Add adds the term of an entry in a column of the given length. An entry that may be nothing but
// rounding makes its whole term an error, however large its cost.
func (r *ReducedCost) Add(cost, entry, length float64) {
	r.Value += cost * entry
	r.Error += math.Abs(cost) * min(math.Abs(entry), lp.Rounding*length)
}

// Residual is a compensated sum (Knuth's two-sum), for iterative refinement. A plain one loses a
// binary of 1e-17 beside one of 1, and a big-M makes that a real amount.
type Residual struct{ high, low float64 }

// Add adds a term.
func (r *Residual) Add(term float64) {
	sum := r.high + term
	kept := sum - r.high
	r.high, r.low = sum, r.low+((r.high-(sum-kept))+(term-kept))
}

// Value returns the sum.
func (r *Residual) Value() float64 { return r.high + r.low }
