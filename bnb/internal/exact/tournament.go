package exact

import (
	"math"
	"slices"
)

// tournament finds the first of the lines with the least key, while keys change. It is a binary
// tree in which each node has the lesser of its children, with a key above a line in each word.
type tournament []uint64

const absent = math.MaxUint64

func newTournament(lines int) tournament { return slices.Repeat(tournament{absent}, 2*max(lines, 1)) }

// enter gives a line a key, or takes it out.
func (t tournament) enter(line int32, key int, present bool) {
	value := uint64(absent)
	if present {
		value = uint64(key)<<32 | uint64(line)
	}
	for at := len(t)/2 + int(line); at > 0 && t[at] != value; at /= 2 {
		t[at] = value
		value = min(value, t[at^1])
	}
}

// winner returns the line, or -1 if there is none.
func (t tournament) winner() int32 { return int32(uint32(t[1])) }
