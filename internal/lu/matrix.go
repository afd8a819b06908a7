package lu

import (
	"slices"
	"sync/atomic"
)

// Entry is a nonzero of a sparse vector.
type Entry struct {
	Index int32
	Value float64
}

// Matrix is a list of sparse lines: its rows, or its columns.
type Matrix struct {
	Start   []int32
	Entries []Entry
}

// Line returns line k.
func (m *Matrix) Line(k int32) []Entry { return m.Entries[m.Start[k]:m.Start[k+1]] }

// Lines returns the number of lines.
func (m *Matrix) Lines() int { return len(m.Start) - 1 }

// Reset leaves no lines.
func (m *Matrix) Reset() { m.Start, m.Entries = append(m.Start[:0], 0), m.Entries[:0] }

// EndLine makes a line of the entries appended since the last one.
func (m *Matrix) EndLine() { m.Start = append(m.Start, int32(len(m.Entries))) }

// roomy returns s with room for more elements. Unlike append it doubles a large slice, since
// the factors grow all through a solve, and fresh memory is dear.
func roomy[T any](s []T, more int) []T {
	if len(s)+more <= cap(s) {
		return s
	}
	return slices.Grow(s, len(s)+more)
}

// Transpose makes m the transpose, which has the given number of lines, of other.
func (m *Matrix) Transpose(other *Matrix, lines int) {
	start, entries := resized(m.Start, lines+2), resized(m.Entries, len(other.Entries))
	clear(start)
	for _, e := range other.Entries {
		start[e.Index+2]++
	}
	for k := 2; k < len(start); k++ {
		start[k] += start[k-1]
	}
	for k := range int32(other.Lines()) {
		for _, e := range other.Line(k) {
			entries[start[e.Index+1]] = Entry{k, e.Value}
			start[e.Index+1]++
		}
	}
	m.Start, m.Entries = start[:lines+1], entries
}

// copyFrom makes m equal to other, given that their first lines are equal already.
func (m *Matrix) copyFrom(other *Matrix, equal int) {
	kept := other.Start[equal]
	m.Start = append(m.Start[:equal], other.Start[equal:]...)
	m.Entries = append(m.Entries[:kept], other.Entries[kept:]...)
}

// resized returns s with length n and any contents.
func resized[T any](s []T, n int) []T {
	if n > cap(s) {
		return make([]T, n, n+cap(s))
	}
	return s[:n]
}

func filled[T any](s []T, n int, value T) []T {
	s = resized(s, n)
	for k := range s {
		s[k] = value
	}
	return s
}

// Stamper hands out numbers that no other Stamper does. Data that bear equal stamps are
// equal, so a copy can skip them. Stamps never steer a computation.
type Stamper struct{ last uint64 }

var stampsReserved atomic.Uint64

// Next returns a new stamp, which is not 0.
func (s *Stamper) Next() uint64 {
	const batch = 1 << 20 // keeps workers off the shared counter
	if s.last%batch == 0 {
		s.last = stampsReserved.Add(batch)
	}
	s.last++
	return s.last
}
