package proof

import (
	"encoding/binary"
	"math/big"
	"sync"

	"github.com/klauspost/compress/zstd"

	"github.com/sosbb/sosbb/sos"
)

// Multiplier weighs a row by Big, or by Small if Big is nil, in units of 2^-[Row.Bits].
type Multiplier struct {
	Row   int32
	Small int64
	Big   *big.Int
}

// Limit confines a quantity that is whole, such as an integer column, to at most Value if Upper
// is set, else to at least Value.
type Limit struct {
	Col   int32
	Upper bool
	Value int64
}

// Block gathers one block of a proof of version 1. That is the [Header], then for each of its parts a
// setup block, blocks of trees, and an end block. A tree is written in preorder.
type Block struct {
	tag  byte
	data []byte
}

// Header returns the first bytes of a proof of version 1.
func Header(c *Claim) []byte {
	b := Block{tag: tagClaim, data: []byte{byte(c.Method), either(c.Bound != nil, 1, 0)}}
	if c.Bound != nil {
		b.rational(c.Bound)
	}
	b.count(len(c.Vanishing))
	for _, q := range c.Vanishing {
		b.count(int(q.X))
		b.count(int(q.Y))
		b.rational(q.Coef.Rat())
	}
	b.optionalVector(c.Point)
	b.optionalVector(c.Ray)
	return append([]byte(magic+"1\n"), b.Pack()...)
}

// Setup starts the block that opens a part. Rows and lemmas may follow.
func Setup(slacks []sos.Var) *Block {
	b := &Block{tag: tagSetup}
	b.count(len(slacks))
	for _, j := range slacks {
		b.count(int(j) + 1)
	}
	return b
}

// Trees starts a block of trees, each of which begins with [Block.Node].
func Trees() *Block { return &Block{tag: tagTrees} }

// End returns the block that closes a part.
func End() *Block { return &Block{tag: tagEnd} }

var compressor = sync.OnceValue(func() *zstd.Encoder {
	// Multipliers hardly repeat, so a longer search for matches would gain nothing.
	e, err := zstd.NewWriter(nil, zstd.WithEncoderLevel(zstd.SpeedFastest), zstd.WithWindowSize(1<<16), zstd.WithSingleSegment(false))
	if err != nil {
		panic(err) // the options are constant
	}
	return e
})

// Pack returns the block as it stands in a file.
func (b *Block) Pack() []byte {
	plain := binary.AppendUvarint([]byte{b.tag}, uint64(len(b.data)))
	return compressor().EncodeAll(append(plain, b.data...), nil)
}

// Len returns the number of bytes gathered.
func (b *Block) Len() int { return len(b.data) }

// Truncate takes back all that was added since [Block.Len] was n.
func (b *Block) Truncate(n int) { b.data = b.data[:n] }

// Row defines a further row, without bounds.
func (b *Block) Row(r Row) {
	b.data = append(b.data, tagRow)
	b.count(len(r.Index))
	for k, j := range r.Index {
		b.count(int(j))
		b.integer(&r.Coef[k])
	}
}

// Lemma states an upper or a lower bound on a variable. The tree that proves it follows.
func (b *Block) Lemma(v int32, upper bool, value *big.Rat) {
	b.data = append(b.data, either(upper, tagUpper, tagLower))
	b.count(int(v))
	b.rational(value)
}

// Node starts the tree that fills a hole, on a region that holds the hole's. The first
// hole has the id 0, and all points.
func (b *Block) Node(id uint64, off []sos.Var, limits []Limit) {
	b.data = binary.AppendUvarint(b.data, id)
	b.members(off)
	b.count(len(limits))
	for _, l := range limits {
		b.SplitInteger(l)
	}
}

// SplitSets is followed by a tree with the members of first off, then one with those of second.
func (b *Block) SplitSets(first, second []sos.Var) {
	b.data = append(b.data, tagSets)
	b.members(first)
	b.members(second)
}

// SplitInteger is followed by a tree within the limit, then one beyond it.
func (b *Block) SplitInteger(first Limit) {
	b.data = append(b.data, either(first.Upper, tagDown, tagUp))
	b.count(int(first.Col))
	b.data = binary.AppendVarint(b.data, first.Value)
}

// Tangent is followed by a tree in which the objective's row is its tangent at top/bottom.
func (b *Block) Tangent(top []big.Int, bottom *big.Int) {
	b.data = append(b.data, tagTangent)
	b.vector(top, bottom)
}

// Combine is a leaf that the multipliers refute. Their rows must rise.
func (b *Block) Combine(multipliers []Multiplier) {
	b.data = append(b.data, tagCombine)
	b.count(len(multipliers))
	next := int32(0)
	for _, m := range multipliers {
		b.count(int(m.Row - next))
		if next = m.Row + 1; m.Big != nil {
			b.integer(m.Big)
		} else {
			b.data = binary.AppendVarint(b.data, m.Small)
		}
	}
}

// Again is a leaf that the latest multipliers of this tree refute.
func (b *Block) Again() { b.data = append(b.data, tagAgain) }

// Crossed is a leaf in which some variable's bounds cross.
func (b *Block) Crossed() { b.data = append(b.data, tagCrossed) }

// Hole is a leaf that is left to a later tree.
func (b *Block) Hole(id uint64) { b.data = binary.AppendUvarint(append(b.data, tagHole), id) }

func either(first bool, a, b byte) byte {
	if first {
		return a
	}
	return b
}

func (b *Block) count(n int) { b.data = binary.AppendUvarint(b.data, uint64(n)) }

func (b *Block) members(list []sos.Var) {
	b.count(len(list))
	for _, j := range list {
		b.count(int(j))
	}
}

// integer writes a signed varint of any length.
func (b *Block) integer(x *big.Int) {
	if x.IsInt64() {
		b.data = binary.AppendVarint(b.data, x.Int64())
		return
	}
	z := new(big.Int).Lsh(x, 1)
	if x.Sign() < 0 {
		z.Not(z)
	}
	for i, length := 0, z.BitLen(); i < length; i += 7 {
		digit := either(i+7 < length, 0x80, 0)
		for k := range 7 {
			digit |= byte(z.Bit(i+k)) << k
		}
		b.data = append(b.data, digit)
	}
}

func (b *Block) rational(r *big.Rat) {
	b.integer(r.Num())
	b.integer(r.Denom())
}

func (b *Block) vector(top []big.Int, bottom *big.Int) {
	b.count(len(top))
	b.integer(bottom)
	for j := range top {
		b.integer(&top[j])
	}
}

func (b *Block) optionalVector(x []*big.Rat) {
	if b.data = append(b.data, either(x != nil, 1, 0)); x != nil {
		b.vector(sos.CommonDenominator(x))
	}
}
