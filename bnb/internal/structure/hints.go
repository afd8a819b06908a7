package structure

import (
	"cmp"
	"math"
	"math/bits"
	"slices"

	"github.com/sosbb/sosbb/relax"
	"github.com/sosbb/sosbb/sos/flat"
)

// hints keeps the last basis for each matrix. Hours and scenarios repeat theirs,
// though perhaps in another order, and the basis of one is nearly that of the next.
type hints map[uint64][]relax.Place

// pattern is a program's variables in an order that depends on its matrix alone, but for ties,
// and a key for all programs with that matrix. The places of the entries would not do: a basis for other
// signs or scales is worse than none.
type pattern struct {
	key   uint64
	order []int32
}

// patternOf gives each row and column a colour that sums up those of its neighbours, a few steps out.
func patternOf(p *flat.Problem) pattern {
	const steps = 4
	mix := func(colour uint64) uint64 { // one step of wyhash
		high, low := bits.Mul64(colour^0xe7037ed1a0b428db, colour+0xa0761d6478bd642f)
		return high ^ low
	}
	colours, mixed := make([]uint64, p.Vars()), make([]uint64, p.Vars())
	for i := range p.Rows {
		colours[p.Cols+i] = 1
	}
	for range steps {
		for j, colour := range colours {
			mixed[j] = mix(colour)
		}
		for i, r := range p.Rows {
			for k, j := range r.Index {
				entry := math.Float64bits(r.Value[k])
				colours[j] += mix(mixed[p.Cols+i] ^ entry)
				colours[p.Cols+i] += mix(mixed[j] ^ entry)
			}
		}
	}
	found := pattern{order: make([]int32, len(colours))}
	for j, colour := range colours {
		found.key, found.order[j] = found.key+mix(colour), int32(j)
	}
	slices.SortFunc(found.order, func(a, b int32) int {
		return cmp.Or(cmp.Compare(colours[a], colours[b]), cmp.Compare(p.Cost[a], p.Cost[b]), cmp.Compare(a, b))
	})
	return found
}

// basis returns a basis to start from, or nil.
func (h hints) basis(p pattern) []relax.Place {
	if len(h[p.key]) != len(p.order) {
		return nil
	}
	basis := make([]relax.Place, len(p.order))
	for rank, j := range p.order {
		basis[j] = h[p.key][rank]
	}
	return basis
}

func (h hints) keep(p pattern, basis []relax.Place) {
	ranked := make([]relax.Place, len(p.order))
	for rank, j := range p.order {
		ranked[rank] = basis[j]
	}
	h[p.key] = ranked
}
