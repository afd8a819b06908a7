package certify

import (
	"cmp"
	"encoding/binary"
	"math"
	"slices"

	"github.com/sosbb/sosbb/bnb/internal/search"
	"github.com/sosbb/sosbb/relax"
	"github.com/sosbb/sosbb/sos/flat"
	"github.com/sosbb/sosbb/sos/propagate"
)

// chunkSize is the size, in bytes, of the pieces of a record that workers prove.
const chunkSize = 1 << 17

// The steps of a record. A hole is followed by the leaf that stands if it is never filled.
const (
	stepSets byte = iota
	stepInteger
	stepHole
	stepImplied
	// The rest are leaves: without evidence, with that of the last leaf that had any, with
	// a Farkas ray, and with duals and, for a quadratic objective, their point.
	stepBare
	stepSame
	stepFarkas
	stepDuals
)

// Record is a search's tree with the floating-point evidence at its leaves. Nothing in it
// is trusted. It must be closed.
type Record struct {
	quadratic bool
	limit     *Limit
	// perEvidence and perDual estimate the work of proving and checking a leaf, and each of its duals.
	perEvidence, perDual int64

	// chunks holds whole trees, each after the one that opened its hole.
	chunks  spool
	pending []byte
	// body holds the argument.
	body spool
	// open has the holes that no tree has filled.
	open map[uint64]struct{}
	tally
	bytes int64
	// abandoned says that the limit was passed, and all is forgotten.
	abandoned bool
	// escape is a flat point far along a ray, if the search found the model unbounded.
	escape *escape
}

// tally counts the leaves that have evidence of their own, their duals, and all other steps.
type tally struct{ leaves, duals, steps int }

type escape struct{ point, ray []float64 }

// Limit says when a record is of no more use. Such a record stays in memory.
type Limit struct {
	Bytes int64
	// Work returns what a proof may cost, given the work of the search.
	Work func(searchWork int64) int64
}

// NewRecord returns an empty record for a search of p. limit may be nil.
func NewRecord(p *flat.Problem, limit *Limit) *Record {
	entries := 0
	for _, r := range p.Rows {
		entries += len(r.Index)
	}
	c := &Record{quadratic: len(p.Products) > 0, limit: limit, open: map[uint64]struct{}{0: {}}}
	c.perEvidence, c.perDual = int64(20*p.Cols+50*len(p.Products)), int64(40+3*entries/max(1, len(p.Rows)))
	c.chunks.inMemory, c.body.inMemory = limit != nil, limit != nil
	return c
}

// Close frees the storage of the record, and of the argument that was made of it.
func (c *Record) Close() {
	c.chunks.close()
	c.body.close()
}

// Abandoned reports whether the record has passed its limit, and so holds nothing.
func (c *Record) Abandoned() bool { return c.abandoned }

// Recorder returns a recorder for one task at a time.
func (c *Record) Recorder() search.Recorder { return &recorder{record: c, quadratic: c.quadratic} }

// leastWork estimates, on the low side, what it takes to prove and check the record.
func (c *Record) leastWork() int64 {
	const perStep = 100
	return c.perEvidence*int64(c.leaves) + c.perDual*int64(c.duals) + perStep*int64(c.steps)
}

// Commit adds the trees of a task to the record, and gives that up once it is past its limit.
func (r *recorder) Commit(searchWork int64) bool {
	c := r.record
	if c.abandoned {
		return false
	}
	for _, t := range r.trees {
		c.add(r.data[t.start:t.end], t.id, r.holes[t.firstHole:t.endHole])
	}
	c.leaves, c.duals, c.steps = c.leaves+r.leaves, c.duals+r.duals, c.steps+r.steps
	c.escape = cmp.Or(c.escape, r.escape)
	r.data, r.trees, r.holes, r.tally = r.data[:0], r.trees[:0], r.holes[:0], tally{}
	if c.limit != nil && (c.bytes > c.limit.Bytes || c.leastWork() > c.limit.Work(searchWork)) {
		c.Close()
		c.abandoned, c.pending, c.open = true, nil, nil
	}
	return !c.abandoned
}

func (c *Record) add(tree []byte, id uint64, holes []uint64) {
	if _, wanted := c.open[id]; !wanted {
		return
	}
	delete(c.open, id)
	for _, hole := range holes {
		c.open[hole] = struct{}{}
	}
	if len(c.pending)+len(tree) > chunkSize {
		c.flush()
		c.pending = make([]byte, 0, max(chunkSize, len(tree)))
	}
	c.pending, c.bytes = append(c.pending, tree...), c.bytes+int64(len(tree))
}

func (c *Record) flush() {
	if len(c.pending) > 0 {
		c.chunks.write(c.pending)
		c.pending = nil
	}
}

// recorder gathers the trees of one task.
type recorder struct {
	record    *Record
	quadratic bool
	data      []byte
	trees     []recordedTree
	holes     []uint64
	tally
	escape *escape
	// last and lastKind are the latest evidence in this tree.
	last     []float64
	lastKind byte
}

// recordedTree says where a tree stands in a recorder's data and holes.
type recordedTree struct {
	id                             uint64
	start, end, firstHole, endHole int
}

func (r *recorder) Begin(id uint64, off []int32, integers []flat.Bound) {
	r.trees, r.lastKind = append(r.trees, recordedTree{id: id, start: len(r.data), firstHole: len(r.holes)}), stepBare
	r.data = binary.AppendUvarint(r.data, id)
	r.members(off)
	r.count(len(integers))
	for _, b := range integers {
		r.count(int(b.Var))
		r.float(b.Lower)
		r.float(b.Upper)
	}
}

func (r *recorder) Split(s *search.Split, first int) {
	r.steps++
	if len(s.Off[0])+len(s.Off[1]) > 0 {
		r.data = append(r.data, stepSets)
		r.members(s.Off[first])
		r.members(s.Off[1-first])
		return
	}
	r.data = append(r.data, stepInteger, byte(first))
	r.count(int(s.Var))
	r.float(s.Floor)
}

func (r *recorder) Leaf(lp search.Evidence, status relax.Status) {
	switch {
	case lp == nil || status == relax.Trouble:
		r.data = append(r.data, stepBare)
	case status == relax.Unbounded:
		r.data = append(r.data, stepBare)
		r.escape = &escape{point: slices.Clone(lp.Point())}
		r.escape.ray = slices.Clone(lp.Ray())
	case status == relax.Infeasible:
		r.evidence(stepFarkas, lp.Duals())
	default:
		if r.evidence(stepDuals, lp.Duals()) && r.quadratic {
			r.sparse(lp.Point())
		}
	}
}

func (r *recorder) Infer(step propagate.Inference, integer bool) {
	switch {
	case step.Row < 0:
		r.Split(&search.Split{Off: [2][]int32{{step.On}, {step.Off}}}, 0)
		r.Leaf(nil, relax.Infeasible)
	case step.Var < 0:
		r.byRow(step)
	case integer && step.Upper:
		r.Split(&search.Split{Var: step.Var, Floor: step.Value}, 1)
		r.byRow(step)
	case integer:
		r.Split(&search.Split{Var: step.Var, Floor: step.Value - 1}, 0)
		r.byRow(step)
	default:
		r.data, r.steps = append(r.data, stepImplied), r.steps+impliedSteps
		r.count(int(step.Var))
		r.data = append(r.data, 0)
		if step.Upper {
			r.data[len(r.data)-1] = 1
		}
		r.float(step.Value)
		r.count(int(step.Row))
		r.float(step.Weight)
	}
}

// impliedSteps is how many splits cost as much as one implied bound.
const impliedSteps = 15

// byRow writes the leaf whose Farkas ray is the row of an inference.
func (r *recorder) byRow(step propagate.Inference) {
	r.data, r.lastKind = binary.LittleEndian.AppendUint32(append(r.data, stepFarkas), entrySize), stepBare
	r.data = binary.LittleEndian.AppendUint32(r.data, uint32(step.Row))
	r.float(step.Weight)
}

func (r *recorder) Defer(id uint64, parent search.Evidence) {
	r.data, r.holes = binary.AppendUvarint(append(r.data, stepHole), id), append(r.holes, id)
	r.Leaf(parent, relax.Optimal)
}

func (r *recorder) End() {
	t := &r.trees[len(r.trees)-1]
	t.end, t.endHole = len(r.data), len(r.holes)
}

// evidence writes a leaf with the duals, unless they are the latest. It reports whether it did.
func (r *recorder) evidence(kind byte, duals []float64) bool {
	if kind == r.lastKind && (!r.quadratic || kind == stepFarkas) && slices.Equal(duals, r.last) {
		r.data = append(r.data, stepSame)
		return false
	}
	r.last, r.lastKind = append(r.last[:0], duals...), kind
	r.data, r.leaves = append(r.data, kind), r.leaves+1
	r.duals += r.sparse(duals)
	return true
}

// entrySize is the bytes in one entry of a sparse vector: an index and a float.
const entrySize = 4 + 8

// sparse writes the entries of v that are not 0, and returns their number.
func (r *recorder) sparse(v []float64) int {
	start := len(r.data) + 4
	data, end := slices.Grow(r.data, 4+entrySize*len(v))[:start+entrySize*len(v)], start
	for i, x := range v {
		// Zeros are too irregular for a branch: each entry is written, and the next may overwrite it.
		entry := data[end : end+entrySize]
		binary.LittleEndian.PutUint32(entry, uint32(i))
		binary.LittleEndian.PutUint64(entry[4:], math.Float64bits(x))
		step := 0
		if math.Float64bits(x)<<1 != 0 {
			step = entrySize
		}
		end += step
	}
	binary.LittleEndian.PutUint32(data[start-4:], uint32(end-start))
	r.data = data[:end]
	return (end - start) / entrySize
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

// chunk is the unread part of a piece of a record.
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
