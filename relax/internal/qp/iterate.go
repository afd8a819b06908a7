package qp

import (
	"math"

	"github.com/sosbb/sosbb/relax/internal/kernel"
	"github.com/sosbb/sosbb/relax/internal/lp"
)

// rebuildEvery is the number of steps between corrections of w.
const rebuildEvery = 64

// iterate runs the method that keeps the w of class c in range, or no further out than it
// starts, while it brings that class's z to its target and the other class's w in range.
func (e *Engine) iterate(c class) outcome {
	e.guarded = neither
	e.collectOffsets(c)
	if len(e.drivers) > 0 {
		e.setGuards(c)
		if result := e.settle(); result != going {
			return result
		}
	}
	for {
		j := e.chooseDriver(c)
		switch {
		case j < 0:
			return finished
		case c == heldClass && e.reachesCutoff():
			return cutOff
		case lp.Stopped(e.limits):
			return stopped
		case e.steps > stepsPerVariable*e.system.vars+spareSteps:
			return exhausted
		case e.guarded != c:
			e.setGuards(c)
		}
		if result := e.step(j); result != going {
			return result
		}
		if e.steps++; e.drift > refactorResidual || e.steps%rebuildEvery == 0 && !e.rebuild() {
			return doubtful
		}
	}
}

func (e *Engine) inClass(j int, c class) bool { return e.held[j] == (c == heldClass) }

// tolerance is how far w[j] may be out of range.
func (e *Engine) tolerance(j int) float64 {
	if e.held[j] {
		return e.dualTolerance
	}
	return e.system.tolerance[j]
}

// collectOffsets makes drivers of the variables of class c whose z is off its target.
func (e *Engine) collectOffsets(c class) {
	e.drivers = e.drivers[:0]
	for j := range e.place {
		if !e.inClass(j, c) {
			continue
		}
		offset, allowed := e.target(j)-e.z[j], e.dualTolerance
		if c == heldClass {
			allowed = e.system.tolerance[j]
		}
		if math.Abs(offset) > allowed {
			e.drivers = append(e.drivers, entry(j, offset))
		}
	}
	e.Work += int64(len(e.place))
}

// isDone reports whether the method of class c has nothing to do.
func (e *Engine) isDone(c class) bool {
	e.collectOffsets(c)
	return len(e.drivers) == 0 && e.chooseDriver(c) < 0
}

// chooseDriver returns the variable outside class c whose w is furthest out of range, or -1.
func (e *Engine) chooseDriver(c class) int {
	best, worst := -1, 0.0
	least, most := e.least[:len(e.place)], e.most[:len(e.place)]
	for j, w := range e.w[:len(e.place)] {
		if (least[j]-w > worst || w-most[j] > worst) && !e.inClass(j, c) {
			if excess := max(least[j]-w, w-most[j]); excess > e.tolerance(j) {
				best, worst = j, excess
			}
		}
	}
	e.Work += int64(len(e.place))
	return best
}

// move is a step along the column.
type move struct {
	// blocker is the guarded variable that ends the step, or -1.
	blocker int
	length  float64
	// curvature is the rate at which the driver's own w approaches its range.
	curvature float64
	// atEnd says that the driver's z reaches its far bound.
	atEnd bool
}

// step changes z[j] so that w[j] comes into range, as far as the guards allow, and pivots.
func (e *Engine) step(j int) outcome {
	end, way := e.least[j], 1.0
	if e.w[j] > e.most[j] {
		end, way = e.most[j], -1
	}
	excess := way * (end - e.w[j])
	if !e.held[j] {
		way = -way
	}
	m, size := e.plan(j, way, excess)
	if math.IsInf(m.length, 1) || m.blocker >= 0 && math.Abs(e.column[m.blocker]) < lp.LeastPivot*size {
		if result := e.proveEndless(j, way, excess); result != doubtful || math.IsInf(m.length, 1) {
			return result
		}
	}
	if !m.atEnd && !e.mayPivot() {
		return stopped
	}
	e.advance(m.length)
	e.noteProgress(m.length*excess > 0)
	place := e.placeAt(j, end == e.least[j])
	switch {
	case m.atEnd:
		e.setPlace(j, boundAt(way < 0))
		e.z[j] = e.target(j)
	case m.blocker < 0:
		e.w[j] = end
		*e.cell(j, j) = -signOf(e.held[j]) * m.curvature
		e.pivotOn(j, j)
		e.takePlace(j, place)
	default:
		return e.exchange(j, place, m, size)
	}
	return going
}

// plan computes the column of j and how far to go along it, and returns its length too.
func (e *Engine) plan(j int, way, excess float64) (move, float64) {
	size := e.direct(j, way)
	for refined := false; ; refined = true {
		m := move{curvature: max(0, -signOf(e.held[j])*way*e.column[j])}
		if refined && m.curvature < lp.SafePivot*size {
			m.curvature = e.curvature(e.column, j, way, size)
		}
		m.length = excess / m.curvature
		if room := e.room(j, way); room < m.length {
			m.length, m.atEnd = room, true
		}
		pivot := m.curvature
		if k, length := e.ratioTest(m.length, lp.Noise*size); k >= 0 {
			m.blocker, m.length, m.atEnd, pivot = k, length, false, math.Abs(e.column[k])
		} else if m.blocker = -1; m.atEnd {
			return m, size
		}
		if refined || pivot > lp.SafePivot*size {
			return m, size
		}
		e.refine(e.column, e.drivers)
	}
}

// room is how far z[j] can go.
func (e *Engine) room(j int, way float64) float64 {
	switch {
	case !e.held[j]:
		return math.Inf(1)
	case way > 0:
		return max(0, e.upper[j]-e.z[j])
	}
	return max(0, e.z[j]-e.lower[j])
}

func boundAt(lower bool) lp.Place {
	if lower {
		return lp.AtLower
	}
	return lp.AtUpper
}

// placeAt returns the place of j after a pivot at the lower or the upper end of its range.
func (e *Engine) placeAt(j int, lower bool) lp.Place {
	if e.held[j] {
		return lp.Basic
	}
	return boundAt(lower)
}

func (e *Engine) takePlace(j int, place lp.Place) {
	e.changeRole(j, place)
	e.guard(j)
}

// exchange pivots on j and its blocker, which is never singular, and finishes j's move.
func (e *Engine) exchange(j int, place lp.Place, m move, size float64) outcome {
	k := m.blocker
	rate := e.column[k]
	blockerPlace := e.placeAt(k, rate < 0)
	if math.Abs(rate) < lp.SafePivot*size {
		// Only the refined entries are accurate enough.
		*e.cell(j, j) = -signOf(e.held[j]) * m.curvature
		*e.cell(k, k) = -signOf(e.held[k]) * max(0, -signOf(e.held[k])**e.cell(k, k))
		*e.cell(j, k) = rate * e.drivers[0].Value
		*e.cell(k, j) = *e.cell(j, k)
	}
	e.pivotOn(j, k)
	e.takePlace(j, place)
	e.takePlace(k, blockerPlace)
	e.drivers[0].Value = e.target(j) - e.z[j]
	return e.settle()
}

// settle moves the z of the drivers, which are guarded, to their targets. A variable that
// blocks this has curvature, so it can pivot alone.
func (e *Engine) settle() outcome {
	for len(e.drivers) > 0 {
		e.computeColumn()
		k, length := e.ratioTest(1, 0)
		if k < 0 {
			e.advance(1)
			for _, d := range e.drivers {
				e.z[d.Index] = e.target(int(d.Index))
			}
			break
		}
		if !e.mayPivot() {
			return stopped
		}
		e.advance(length)
		e.unblock(k)
		remaining := e.drivers[:0]
		for _, d := range e.drivers {
			if d.Value = e.target(int(d.Index)) - e.z[d.Index]; d.Value != 0 && e.inClass(int(d.Index), e.guarded) {
				remaining = append(remaining, d)
			}
		}
		if e.drivers = remaining; e.drift > refactorResidual {
			return doubtful
		}
	}
	return going
}

// unblock pivots on k alone, or lets it pass if its curvature is lost in rounding. The other
// method then repairs what that breaks.
func (e *Engine) unblock(k int) {
	sign := -signOf(e.held[k])
	curvature := sign * *e.cell(k, k)
	if size := 1 + e.lengthOf(e.part.at(int(e.slot[k]))); curvature < lp.SafePivot*size {
		e.settleRoles()
		e.multiply(e.spareColumn, e.unitVector(k))
		e.refine(e.spareColumn, e.unitVector(k))
		size = 1 + e.lengthOf(e.spareColumn)
		if curvature = e.curvature(e.spareColumn, k, 1, size); curvature < lp.LastResortPivot*size {
			e.floor[k], e.ceiling[k] = math.Inf(-1), math.Inf(1)
			return
		}
		*e.cell(k, k) = sign * curvature
	}
	place := e.placeAt(k, e.column[k] < 0)
	e.pivotOn(k, k)
	e.takePlace(k, place)
}

// direct makes j the only driver, computes the column and returns its length.
func (e *Engine) direct(j int, way float64) float64 {
	e.drivers = append(e.drivers[:0], entry(j, way))
	e.computeColumn()
	return 1 + e.lengthOf(e.column)
}

func (e *Engine) computeColumn() {
	if residual := e.multiply(e.column, e.drivers); !(residual < refinementResidual) || e.careful {
		e.refine(e.column, e.drivers)
	}
}

func (e *Engine) lengthOf(v []float64) float64 {
	if len(v) == 0 {
		return 0
	}
	return math.Sqrt(kernel.Combine(v, v, e.ones, v, nil))
}

func (e *Engine) advance(length float64) {
	kernel.Axpy(e.w, e.column, length)
	for _, d := range e.drivers {
		e.z[d.Index] += length * d.Value
	}
}
