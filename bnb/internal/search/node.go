package search

import (
	"encoding/binary"
	"math"
	"math/bits"

	"github.com/sosbb/sosbb/relax"
	"github.com/sosbb/sosbb/sos/flat"
)

// Node is a waiting subproblem. It is plain data, so it can go to another goroutine, into
// a checkpoint or to another machine.
type Node struct {
	ID uint64
	// Bound is a lower bound on the objective in the node's region.
	Bound float64
	// Origin is the split that made the node, for its pseudocost.
	Origin Origin
	Depth  int32
	// Retries counts the engines that have had trouble with the node.
	Retries uint8
	// Data is empty for the root. Otherwise it has a bit for each member that is off, two
	// bits for each variable's place in the basis, and then, for each integer whose bounds
	// are not the problem's, its step in Problem.Integers and both bounds; see appendBound.
	Data []byte
}

// Origin is one side of a split, as the pseudocosts know it.
type Origin struct {
	// Amount is how far the side moves the parent's point; 0 if there is nothing to learn.
	Amount float32
	Key    int32
	// Parent is the objective of the parent's relaxation.
	Parent float64
}

// nodeOverhead is the size of a Node, twice for the slack of a growing slice.
const nodeOverhead = 2 * 64

func (n *Node) bytes() int64 { return nodeOverhead + int64(cap(n.Data)) }

// bitset has a bit for each member.
type bitset []byte

func newBitset(n int) bitset      { return make(bitset, (n+7)/8) }
func (b bitset) has(k int32) bool { return b[k>>3]&(1<<(k&7)) != 0 }
func (b bitset) add(k int32)      { b[k>>3] |= 1 << (k & 7) }

// domain is a node's data, unpacked.
type domain struct {
	off          bitset
	members      []int32
	integers     []flat.Bound
	lower, upper []float64
	basis        []relax.Place
}

// pack appends the data of the region that off and lp hold.
func pack(data []byte, p *flat.Problem, off bitset, lp relax.Engine) []byte {
	data = append(data, off...)
	basis := lp.Basis()
	for len(basis) > 0 {
		var four [4]relax.Place
		basis = basis[copy(four[:], basis):]
		data = append(data, byte(four[0]|four[1]<<2|four[2]<<4|four[3]<<6))
	}
	lower, upper := lp.Bounds()
	last := 0
	for i, j := range p.Integers {
		if lower[j] != p.Lower[j] || upper[j] != p.Upper[j] {
			data = binary.AppendUvarint(data, uint64(i-last)) //nolint:gosec // i only rises
			data, last = appendBound(appendBound(data, lower[j]), upper[j]), i
		}
	}
	return data
}

// appendBound writes a float's bits in reverse as a varint, which is short for a whole number.
func appendBound(data []byte, bound float64) []byte {
	return binary.AppendUvarint(data, bits.Reverse64(math.Float64bits(bound)))
}

// unpack reads data, and reports whether it is well formed.
func (r *domain) unpack(p *flat.Problem, data []byte) bool {
	r.lower, r.upper = append(r.lower[:0], p.Lower...), append(r.upper[:0], p.Upper...)
	r.members, r.integers, r.basis = r.members[:0], r.integers[:0], r.basis[:0]
	if clear(r.off); len(data) == 0 {
		return true
	}
	basisEnd := len(r.off) + (p.Vars()+3)/4
	if len(data) < basisEnd {
		return false
	}
	copy(r.off, data)
	for _, b := range data[len(r.off):basisEnd] {
		r.basis = append(r.basis, relax.Place(b&3), relax.Place(b>>2&3), relax.Place(b>>4&3), relax.Place(b>>6))
	}
	r.basis = r.basis[:p.Vars()]
	return r.unpackMembers(p) && r.unpackIntegers(p, data[basisEnd:])
}

func (r *domain) unpackMembers(p *flat.Problem) bool {
	for i, b := range r.off {
		for ; b != 0; b &= b - 1 {
			k := 8*i + bits.TrailingZeros8(b)
			if k >= len(p.Members) {
				return false
			}
			r.members = append(r.members, int32(k))
			r.confine(flat.Bound{Var: p.Members[k].Var, Lower: p.Members[k].At, Upper: p.Members[k].At})
		}
	}
	return true
}

func (r *domain) unpackIntegers(p *flat.Problem, data []byte) bool {
	for i := uint64(0); len(data) > 0; {
		var field [3]uint64
		for f := range field {
			var n int
			if field[f], n = binary.Uvarint(data); n <= 0 {
				return false
			}
			data = data[n:]
		}
		if i += field[0]; i >= uint64(len(p.Integers)) {
			return false
		}
		b := flat.Bound{
			Var:   p.Integers[i],
			Lower: math.Float64frombits(bits.Reverse64(field[1])),
			Upper: math.Float64frombits(bits.Reverse64(field[2])),
		}
		if math.IsNaN(b.Lower) || math.IsNaN(b.Upper) {
			return false
		}
		r.integers = append(r.integers, b)
		r.confine(b)
	}
	return true
}

func (r *domain) confine(b flat.Bound) {
	r.lower[b.Var], r.upper[b.Var] = max(r.lower[b.Var], b.Lower), min(r.upper[b.Var], b.Upper)
}
