package certify

import (
	"encoding/binary"
	"math"
	"slices"
	"sync"

	"github.com/sosbb/sosbb/bnb/internal/search"
	"github.com/sosbb/sosbb/relax"
	"github.com/sosbb/sosbb/sos/flat"
)

// chunkSize is the size, in bytes, of the pieces of a draft that workers prove.
const chunkSize = 1 << 17

// The steps of a draft. A hole is followed by the leaf that stands if it is never filled.
const (
	draftSets byte = iota
	draftInteger
	draftHole
	// The rest are leaves: without evidence, with that of the last leaf that had any, with
	// a Farkas ray, and with duals and, for a quadratic objective, their point.
	draftBare
	draftSame
	draftFarkas
	draftDuals
)

// Draft is a search's tree with the floating-point evidence at its leaves. Nothing in it
// is trusted.
type Draft struct {
	quadratic bool

	mu sync.Mutex
	// chunks holds whole trees, each after the one that opened its hole.
	chunks  spool
	pending []byte
	// open has the holes that no tree has filled.
	open   map[uint64]struct{}
	leaves int
	// escape is a flat point far along a ray, if the search found the model unbounded.
	escape *escape
}

type escape struct{ point, ray []float64 }

// NewDraft returns an empty draft, which the caller must close.
func NewDraft(quadratic bool) *Draft {
	return &Draft{quadratic: quadratic, open: map[uint64]struct{}{0: {}}}
}

// Close frees the draft's storage.
func (d *Draft) Close() { d.chunks.close() }

// Recorder returns a recorder for one worker.
func (d *Draft) Recorder() search.Recorder { return &recorder{draft: d, quadratic: d.quadratic} }

func (d *Draft) add(r *recorder) {
	d.mu.Lock()
	defer d.mu.Unlock()
	if _, wanted := d.open[r.id]; !wanted {
		return
	}
	delete(d.open, r.id)
	for _, id := range r.holes {
		d.open[id] = struct{}{}
	}
	d.leaves += r.leaves
	if d.pending = append(d.pending, r.data...); len(d.pending) >= chunkSize {
		d.flush()
	}
}

func (d *Draft) flush() {
	if len(d.pending) > 0 {
		d.chunks.write(binary.LittleEndian.AppendUint64(nil, uint64(len(d.pending))))
		d.chunks.write(d.pending)
		d.pending = make([]byte, 0, chunkSize+chunkSize/4)
	}
}

type recorder struct {
	draft     *Draft
	quadratic bool
	id        uint64
	data      []byte
	holes     []uint64
	leaves    int
	// last and lastKind are the latest evidence in this tree.
	last     []float64
	lastKind byte
}

func (r *recorder) Begin(id uint64, off []int32, integers []flat.Bound) {
	r.id, r.holes, r.leaves, r.lastKind = id, r.holes[:0], 0, draftBare
	r.data = binary.AppendUvarint(r.data[:0], id)
	r.members(off)
	r.count(len(integers))
	for _, b := range integers {
		r.count(int(b.Var))
		r.float(b.Lower)
		r.float(b.Upper)
	}
}

func (r *recorder) Split(s *search.Split, first int) {
	if len(s.Off[0])+len(s.Off[1]) > 0 {
		r.data = append(r.data, draftSets)
		r.members(s.Off[first])
		r.members(s.Off[1-first])
		return
	}
	r.data = append(r.data, draftInteger, byte(first))
	r.count(int(s.Var))
	r.float(s.Floor)
}

func (r *recorder) Leaf(lp relax.Engine, status relax.Status) {
	switch {
	case lp == nil || status == relax.Trouble:
		r.data = append(r.data, draftBare)
	case status == relax.Unbounded:
		r.data = append(r.data, draftBare)
		found := &escape{point: slices.Clone(lp.Point())}
		found.ray = slices.Clone(lp.Ray())
		r.draft.mu.Lock()
		r.draft.escape = found
		r.draft.mu.Unlock()
	case status == relax.Infeasible:
		r.evidence(draftFarkas, lp.Duals())
	default:
		if r.evidence(draftDuals, lp.Duals()) && r.quadratic {
			r.sparse(lp.Point())
		}
	}
}

func (r *recorder) Defer(id uint64, parent relax.Engine) {
	r.data, r.holes = binary.AppendUvarint(append(r.data, draftHole), id), append(r.holes, id)
	r.Leaf(parent, relax.Optimal)
}

func (r *recorder) End() { r.draft.add(r) }

// evidence writes a leaf with the duals, unless they are the latest. It reports whether it did.
func (r *recorder) evidence(kind byte, duals []float64) bool {
	if kind == r.lastKind && (!r.quadratic || kind == draftFarkas) && slices.Equal(duals, r.last) {
		r.data = append(r.data, draftSame)
		return false
	}
	r.last, r.lastKind = append(r.last[:0], duals...), kind
	r.data, r.leaves = append(r.data, kind), r.leaves+1
	r.sparse(duals)
	return true
}

// entrySize is the bytes in one entry of a sparse vector: an index and a float.
const entrySize = 4 + 8

func (r *recorder) sparse(v []float64) {
	start := len(r.data) + 4
	data := slices.Grow(r.data, 4+entrySize*len(v))[:start]
	for i, x := range v {
		if x != 0 {
			data = binary.LittleEndian.AppendUint64(binary.LittleEndian.AppendUint32(data, uint32(i)), math.Float64bits(x))
		}
	}
	binary.LittleEndian.PutUint32(data[start-4:], uint32(len(data)-start))
	r.data = data
}

func (r *recorder) count(n int) { r.data = binary.AppendUvarint(r.data, uint64(n)) }

func (r *recorder) float(x float64) {
	r.data = binary.LittleEndian.AppendUint64(r.data, math.Float64bits(x))
}

func (r *recorder) members(list []int32) {
	r.count(len(list))
	for _, k := range list {
		r.count(int(k))
	}
}

// chunk is the unread part of a piece of a draft.
type chunk []byte

func (c *chunk) take(n int) []byte {
	taken := (*c)[:n]
	*c = (*c)[n:]
	return taken
}

func (c *chunk) unsigned() uint64 {
	u, n := binary.Uvarint(*c)
	*c = (*c)[n:]
	return u
}

func (c *chunk) float() float64 { return math.Float64frombits(binary.LittleEndian.Uint64(c.take(8))) }

func (c *chunk) sparse() sparseVector { return c.take(int(binary.LittleEndian.Uint32(c.take(4)))) }

type sparseVector []byte

// all yields each index and its value.
func (s sparseVector) all(yield func(int, float64) bool) {
	for ; len(s) >= entrySize; s = s[entrySize:] {
		if !yield(int(binary.LittleEndian.Uint32(s)), math.Float64frombits(binary.LittleEndian.Uint64(s[4:]))) {
			return
		}
	}
}
