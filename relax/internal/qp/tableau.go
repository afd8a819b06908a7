package qp

import (
	"math"
	"slices"

	"github.com/sosbb/sosbb/internal/lu"
	"github.com/sosbb/sosbb/relax/internal/kernel"
	"github.com/sosbb/sosbb/relax/internal/lp"
)

const (
	// sparsePivots is how far the tableau moves from a sparse base before it gets a new one.
	sparsePivots = 64
	// cheapPivots is how many pivots from a sparse base cost less than a factorisation.
	cheapPivots = 6
)

// base is the tableau of one working set. It never changes, so clones share it.
type base struct {
	operator
	held []bool
}

// initialBase holds the columns, so that its tableau is the system's matrix.
func (s *system) initialBase() *base {
	b := &base{s.multiplier, make([]bool, s.vars)}
	for j := range s.cols {
		b.held[j] = true
	}
	return b
}

// newBase factorises from the problem's own data. If the working set is singular it
// returns a nearby one, or nil.
func (s *system) newBase(held []bool, space *scratch) *base {
	var exchanged []int
	for j, h := range held {
		if h != (j < s.cols) {
			exchanged = append(exchanged, j)
		}
	}
	switch {
	case len(exchanged) == 0:
		return s.initialBase()
	case !s.dense:
		if f := s.factor(exchanged, space); f != nil {
			return &base{f, slices.Clone(held)}
		}
		return nil
	}
	t := s.matrix.table()
	for j := range s.vars {
		t.sign[j] = signOf(j < s.cols)
	}
	t.pivotAll(exchanged, lp.LastResortPivot, space)
	b := &base{t, make([]bool, s.vars)}
	for j := range b.held {
		b.held[j] = t.sign[j] < 0
	}
	return b
}

func signOf(held bool) float64 {
	if held {
		return -1
	}
	return 1
}

// tableau is the matrix T of the current working set, kept as a base and the part of T
// for the variables that have exchanged since: a Schur complement update (Gill, Murray,
// Saunders and Wright 1990). Near its base it is cheap to pivot, to copy and to restore.
type tableau struct {
	system *system
	base   *base
	held   []bool
	// part is T on the variables in tracked; slot is a variable's place there, or -1.
	part    table
	tracked []int
	slot    []int32

	*scratch
	places      []int
	outer, some []lu.Entry
	inner       []float64
}

func newTableau(s *system) tableau {
	t := tableau{system: s, held: make([]bool, s.vars), slot: make([]int32, s.vars), scratch: newScratch(s.vars), inner: kernel.Make(s.vars)}
	for j := range t.slot {
		t.slot[j] = -1
	}
	return t
}

func (t *tableau) reset(b *base) {
	t.base = b
	copy(t.held, b.held)
	t.setTracked(nil)
	t.part.resize(0)
}

func (t *tableau) setTracked(tracked []int) {
	for _, j := range t.tracked {
		t.slot[j] = -1
	}
	t.tracked = append(t.tracked[:0], tracked...)
	for k, j := range tracked {
		t.slot[j] = int32(k)
	}
}

func (t *tableau) copyFrom(from *tableau) {
	t.base = from.base
	copy(t.held, from.held)
	t.setTracked(from.tracked)
	t.part.copyFrom(&from.part)
	t.Work += int64(len(t.tracked) * (len(t.tracked)/vectorRate + rowWork))
}

// moveTo goes from the base to the working set, as far as that is nonsingular.
func (t *tableau) moveTo(b *base, held []bool) {
	t.reset(b)
	t.places = t.places[:0]
	for j, h := range held {
		if h != b.held[j] {
			t.places = append(t.places, j)
		}
	}
	if !t.system.dense && len(t.places) > cheapPivots {
		if direct := t.system.newBase(held, t.scratch); direct != nil {
			t.reset(direct)
			return
		}
		t.places = t.places[:min(len(t.places), 4*sparsePivots)]
	}
	t.setTracked(t.places)
	t.part.resize(len(t.tracked))
	for k, j := range t.tracked {
		row, full := t.part.at(k), b.row(j, t.scratch)
		for l, i := range t.tracked {
			row[l] = full[i]
		}
		t.places[k], t.part.sign[k] = k, signOf(b.held[j])
	}
	t.Work += int64(len(held) + len(t.tracked)*len(t.tracked))
	t.part.pivotAll(t.places, lp.LastResortPivot, t.scratch)
	t.settleRoles()
}

// settleRoles reads the working set off the part, and stops tracking what has not exchanged.
func (t *tableau) settleRoles() {
	for k := len(t.tracked) - 1; k >= 0; k-- {
		j := t.tracked[k]
		if t.held[j] = t.part.sign[k] < 0; t.held[j] != t.base.held[j] {
			continue
		}
		last := len(t.tracked) - 1
		t.part.remove(k)
		t.tracked[k] = t.tracked[last]
		t.slot[t.tracked[k]], t.tracked = int32(k), t.tracked[:last]
		t.slot[j] = -1
	}
}

// multiply sets dst to T·x, and returns a relative residual by which to judge it.
func (t *tableau) multiply(dst []float64, x []lu.Entry) (residual float64) {
	if len(t.tracked) == 0 {
		t.base.times(dst, x, t.scratch)
		return 0
	}
	t.outer = t.outer[:0]
	for _, term := range x {
		if t.slot[term.Index] < 0 {
			t.outer = append(t.outer, term)
		}
	}
	t.base.times(dst, t.outer, t.scratch)
	t.some = t.some[:0]
	for k, j := range t.tracked {
		t.some = append(t.some, entry(k, t.part.sign[k]*dst[j]))
	}
	for _, term := range x {
		if k := t.slot[term.Index]; k >= 0 {
			t.some[k].Value += term.Value
		}
	}
	t.part.times(t.inner, t.some, t.scratch)

	size := 1.0
	for k, j := range t.tracked {
		if w := t.inner[k]; w != 0 {
			t.outer, size = append(t.outer, entry(j, t.part.sign[k]*w)), size+math.Abs(w)
		}
	}
	t.base.times(dst, t.outer, t.scratch)
	for _, term := range x {
		if k := t.slot[term.Index]; k >= 0 {
			dst[term.Index] += t.part.sign[k] * term.Value
		}
	}
	for k, j := range t.tracked {
		residual += math.Abs(dst[j])
		dst[j] = t.inner[k]
	}
	t.Work += int64(6 * len(t.tracked))
	return residual / size
}

// track extends the part to variable j, and returns its place there. A pivot or
// settleRoles must follow before the next multiply.
func (t *tableau) track(j int) int {
	if t.slot[j] >= 0 {
		return int(t.slot[j])
	}
	full, last := t.base.row(j, t.scratch), len(t.tracked)
	t.some = t.some[:0]
	for k, i := range t.tracked {
		if full[i] != 0 && t.held[i] != t.base.held[i] {
			t.some = append(t.some, entry(k, t.part.sign[k]*full[i]))
		}
	}
	t.part.times(t.inner, t.some, t.scratch)
	t.part.resize(last + 1)
	row := t.part.at(last)
	for k, i := range t.tracked {
		if row[k] = t.inner[k]; t.held[i] == t.base.held[i] {
			row[k] += full[i]
		}
		t.part.cells[k*t.part.stride+last] = row[k]
	}
	row[last] = full[j]
	for _, term := range t.some {
		row[last] += term.Value * row[term.Index]
	}
	t.part.sign[last], t.slot[j], t.tracked = signOf(t.held[j]), int32(last), append(t.tracked, j)
	t.Work += int64(4 * last)
	return last
}

// cell returns the address of T[j][k], tracking both.
func (t *tableau) cell(j, k int) *float64 {
	a, b := t.track(j), t.track(k)
	return &t.part.at(a)[b]
}

// pivotOn pivots on variables j and k, which may be the same.
func (t *tableau) pivotOn(j, k int) {
	if a, b := t.track(j), t.track(k); a == b {
		t.part.pivot(a, t.scratch)
	} else {
		t.part.pivotPair(a, b, t.scratch)
	}
	t.settleRoles()
	t.Pivots++
	// After a failed factorisation, a few more pivots bring the next attempt.
	if over := len(t.tracked) - sparsePivots; !t.system.dense && over >= 0 && over%cheapPivots < 2 {
		if b := t.system.newBase(t.held, t.scratch); b != nil {
			t.reset(b)
		}
	}
}
