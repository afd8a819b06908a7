package sparse

import (
	"math"

	"github.com/sosbb/sosbb/internal/lu"
)

// breakpoint is where the reduced cost of a variable in the pivot row changes sign.
type breakpoint struct {
	// at is the variable's position in the row.
	at int32
	// size is that of its entry, and ratio the dual step that reaches it.
	size, ratio float64
	// drop is how much of the leaving variable's violation a flip to the other bound removes.
	drop float64
}

// dualRatioTest returns the entry of the row whose variable enters. It passes breakpoints
// for as long as flipping their bounds pays (Fourer 1994), and then takes a large pivot
// from those that tie within the tolerance (Harris 1973).
func (e *Engine) dualRatioTest(leaving *variable, side float32, least float64) (lu.Entry, bool) {
	violation := leaving.violation() - float64(leaving.tolerance)
	points := e.findBreakpoints(side, least, violation)
	last, found := lastBreakpoint(points, violation)
	if !found {
		return lu.Entry{}, false
	}
	tolerance, reach := e.dualTolerance(), math.Inf(1)
	for _, b := range points {
		if b.ratio >= last && (b.ratio-reach)*b.size < -tolerance {
			reach = b.ratio + tolerance/b.size
		}
	}
	var best breakpoint
	var largest float64
	for _, b := range points {
		if b.ratio > reach {
			continue
		}
		if b.size > best.size && (last-b.ratio)*b.size <= tolerance {
			best = b
		}
		if b.size > largest {
			largest = b.size
		}
	}
	const share = 0.1
	if enough := min(share*largest, 1); best.size < enough {
		best = stepBack(points, last, enough)
	}
	e.charge(3*len(e.row) + 8*len(points))
	return e.row[best.at], true
}

// findBreakpoints leaves out most of those beyond one that cannot be passed.
func (e *Engine) findBreakpoints(side float32, least, violation float64) []breakpoint {
	points, tolerance, wall := e.breakpoints[:0], e.dualTolerance(), math.Inf(1)
	for k, entry := range e.row {
		v := &e.vars[entry.Index]
		sign, size := v.sign, math.Abs(entry.Value)
		if sign == 0 {
			sign = -side * float32(math.Copysign(1, entry.Value))
		}
		room, towards := float64(sign)*v.reduced, -float64(side*sign)*entry.Value
		if oneIf(towards > least)&oneIf(room <= wall*size) == 0 {
			continue
		}
		b := breakpoint{int32(k), size, room / size, size * (v.upper - v.lower)}
		if b.drop >= violation && room+tolerance < wall*size {
			wall = max((room+tolerance)/size, b.ratio)
		}
		points = append(points, b)
	}
	kept := points[:0]
	for _, b := range points {
		if b.ratio <= wall {
			kept = append(kept, b)
		}
	}
	e.breakpoints = points
	return kept
}

// lastBreakpoint returns the least ratio at which the drops up to it cover the violation,
// if they ever do. It is a weighted quickselect, and reorders the points.
func lastBreakpoint(points []breakpoint, violation float64) (ratio float64, found bool) {
	for len(points) > 0 {
		middle := points[len(points)/2].ratio
		less, greater := 0, len(points)
		var dropBefore, dropAt float64
		for k := 0; k < greater; {
			switch b := points[k]; {
			case b.ratio < middle:
				points[k], points[less] = points[less], b
				dropBefore, less, k = dropBefore+b.drop, less+1, k+1
			case b.ratio > middle:
				greater--
				points[k], points[greater] = points[greater], b
			default:
				dropAt, k = dropAt+b.drop, k+1
			}
		}
		switch {
		case less > 0 && dropBefore >= violation:
			points, ratio, found = points[:less], middle, true
		case dropBefore+dropAt >= violation:
			return middle, true
		default:
			points, violation = points[greater:], violation-dropBefore-dropAt
		}
	}
	return ratio, found
}

// stepBack returns the last breakpoint up to a ratio whose pivot is large enough.
func stepBack(points []breakpoint, last, enough float64) breakpoint {
	best := breakpoint{ratio: math.Inf(-1)}
	for _, b := range points {
		if b.size >= enough && b.ratio <= last && b.ratio > best.ratio {
			best = b
		}
	}
	return best
}
