package lu

import (
	"math"
	"math/bits"
)

// tiny is the size below which a computed entry is taken for cancellation.
const tiny = 1e-14

// The cost, in rough nanoseconds, of starting a loop over a line of unknown length.
const (
	workPerDot  = 3
	workPerLine = 7
)

// vector is the working vector of the solves, zero between them. A bit marks each slot
// that may be nonzero. As slots are in pivot order, following the bits visits just the
// lines that a hypersparse solve needs, in the right order and without a graph search.
type vector struct {
	values []float64
	marks  []uint64
	work   int
}

func newVector(slots int) vector {
	return vector{values: make([]float64, slots), marks: make([]uint64, slots/64+1)}
}

func (v *vector) add(slot int32, x float64) {
	v.values[slot] += x
	v.marks[slot>>6] |= 1 << (slot & 63)
}

func (v *vector) mark(nonzeros []Entry) {
	marks := v.marks
	for _, e := range nonzeros {
		marks[e.Index>>6] |= 1 << (e.Index & 63)
	}
}

func (v *vector) subtract(line []Entry, x float64) {
	values, marks := v.values, v.marks
	for _, e := range line {
		values[e.Index] -= x * e.Value
		marks[e.Index>>6] |= 1 << (e.Index & 63)
	}
}

func (v *vector) takeWork() int {
	work := v.work
	v.work = 0
	return work
}

// sweepUp solves with a triangle whose lines point to later slots, over the slots from
// first to end. A nil inverse is a unit diagonal. It lists the nonzeros of the solution,
// leaves that in the vector, and clears the marks. It stops marking once that has cost
// more than a look at each remaining slot would.
func (v *vector) sweepUp(t *Matrix, inverse []float64, first, end int, out []Entry) []Entry {
	out = out[:0]
	values, marks, entries := v.values, v.marks, 0
	for word := first >> 6; word<<6 < end; word++ {
		if marks[word] == 0 {
			continue
		}
		if entries > end-word<<6 {
			out = v.denseUp(t, inverse, word<<6, end, out)
			break
		}
		for marks[word] != 0 {
			k := word<<6 + bits.TrailingZeros64(marks[word])
			if k >= end {
				break
			}
			marks[word] &= marks[word] - 1
			x := values[k]
			if inverse != nil {
				x *= inverse[k]
			}
			if values[k] = 0; math.Abs(x) > tiny {
				line := t.Line(int32(k))
				values[k], out = x, append(out, Entry{int32(k), x})
				v.subtract(line, x)
				entries += len(line)
			}
		}
	}
	clear(marks[end>>6:])
	v.work += entries + workPerLine*len(out) + len(marks)/2
	return out
}

func (v *vector) denseUp(t *Matrix, inverse []float64, first, end int, out []Entry) []Entry {
	values, entries := v.values, 0
	for k := first; k < end; k++ {
		x := values[k]
		if x == 0 {
			continue
		}
		if inverse != nil {
			x *= inverse[k]
		}
		if values[k] = 0; math.Abs(x) > tiny {
			line := t.Line(int32(k))
			values[k], out = x, append(out, Entry{int32(k), x})
			for _, e := range line {
				values[e.Index] -= x * e.Value
			}
			entries += len(line)
		}
	}
	clear(v.marks[first>>6:])
	v.work += entries/2 + end - first
	return out
}

// sweepDown is sweepUp for lines that point to earlier slots, but leaves the vector zero.
func (v *vector) sweepDown(t *Matrix, inverse []float64, end int, out []Entry) []Entry {
	out = out[:0]
	values, marks, entries := v.values, v.marks, 0
	clear(marks[end>>6+1:])
	marks[end>>6] &= 1<<(end&63) - 1
	for word := end >> 6; word >= 0; word-- {
		if marks[word] == 0 {
			continue
		}
		if top := min(end, word<<6+64); entries > top {
			out = v.denseDown(t, inverse, top, out)
			break
		}
		for marks[word] != 0 {
			bit := bits.Len64(marks[word]) - 1
			marks[word] &^= 1 << (bit & 63)
			k := word<<6 + bit
			x := values[k]
			if inverse != nil {
				x *= inverse[k]
			}
			if values[k] = 0; math.Abs(x) > tiny {
				line := t.Line(int32(k))
				out = append(out, Entry{int32(k), x})
				v.subtract(line, x)
				entries += len(line)
			}
		}
	}
	v.work += entries + workPerLine*len(out) + len(marks)/2
	return out
}

func (v *vector) denseDown(t *Matrix, inverse []float64, end int, out []Entry) []Entry {
	values, entries := v.values, 0
	for k := end - 1; k >= 0; k-- {
		x := values[k]
		if x == 0 {
			continue
		}
		if inverse != nil {
			x *= inverse[k]
		}
		if values[k] = 0; math.Abs(x) > tiny {
			line := t.Line(int32(k))
			out = append(out, Entry{int32(k), x})
			for _, e := range line {
				values[e.Index] -= x * e.Value
			}
			entries += len(line)
		}
	}
	clear(v.marks[:end>>6+1])
	v.work += entries/2 + end
	return out
}
