package proof

import (
	"errors"
	"fmt"
	"math/big"
	"slices"

	"github.com/sosbb/sosbb/internal/work"
)

// The sides of a quantity's range. The one opposite to side is 1 − side.
const lower, upper = 0, 1

func sideOf(isUpper bool) int {
	if isUpper {
		return upper
	}
	return lower
}

// inward returns the sign of a change that moves away from a side, into the range.
func inward(side int) int { return 1 - 2*side }

// box is the rows of a system, and the bounds that hold at the current step.
type box struct {
	cols int
	rows []scaledRow
	// ends has the bounds of each quantity, nil where they are infinite.
	ends [][2]*end
	// trail has the ends that were replaced.
	trail []change
	// crossed says that some quantity's range is empty.
	crossed bool
	// latest is the latest multipliers, and tally their value.
	latest []Multiplier
	tally  tally
	// weights has their sum in full precision, which is 0 outside support.
	weights []big.Int
	support support
}

type change struct {
	v, side int
	old     *end
	crossed bool
}

func newBox(s *System) box {
	b := box{cols: s.Cols, ends: make([][2]*end, s.Cols)}
	for _, r := range s.Rows {
		b.addRow(r)
	}
	for v := range b.ends {
		b.tighten(v, lower, b.newEnd(v, s.Lower[v], false))
		b.tighten(v, upper, b.newEnd(v, s.Upper[v], false))
	}
	return b
}

func (b *box) clone() box {
	return box{cols: b.cols, rows: slices.Clone(b.rows), ends: slices.Clone(b.ends), crossed: b.crossed}
}

func (b *box) addRow(r Row) {
	b.forget()
	b.rows, b.ends = append(b.rows, newScaledRow(r)), append(b.ends, [2]*end{})
}

func (b *box) newEnd(v int, value *big.Rat, strict bool) *end {
	if v < b.cols {
		return newEnd(value, 0, strict)
	}
	return newEnd(value, b.rows[v-b.cols].bits, strict)
}

// tighten makes e an end of quantity v, unless the one there is as tight.
func (b *box) tighten(v, side int, e *end) {
	if e == nil {
		return
	}
	if old := b.ends[v][side]; old != nil {
		if order := e.compare(old) * inward(side); order < 0 || (order == 0 && !e.strict) {
			return
		}
	}
	b.trail = append(b.trail, change{v, side, b.ends[v][side], b.crossed})
	b.set(v, side, e)
	if lo, up := b.ends[v][lower], b.ends[v][upper]; lo != nil && up != nil {
		order := lo.compare(up)
		b.crossed = b.crossed || order > 0 || (order == 0 && (lo.strict || up.strict))
	}
}

// undo takes back the changes since the trail had the given length.
func (b *box) undo(length int) {
	for _, c := range slices.Backward(b.trail[length:]) {
		b.set(c.v, c.side, c.old)
		b.crossed = c.crossed
	}
	b.trail = b.trail[:length]
}

func (b *box) set(v, side int, e *end) {
	b.tally.count(v, &b.ends[v], -1)
	b.ends[v][side] = e
	b.tally.count(v, &b.ends[v], 1)
}

// forget drops the latest multipliers.
func (b *box) forget() { b.latest, b.tally.valid = b.latest[:0], false }

// refuteExactly checks that the latest multipliers leave no point in the box. The sum of each
// multiplier times (its row's quantity − its row) is 0 at every point, so there is none
// if that sum is positive throughout the box.
func (b *box) refuteExactly(meter *work.Meter) error {
	if b.sumBits() > maxSum {
		return errors.New("the combination takes too much memory")
	}
	if err := b.weigh(meter); err != nil {
		return err
	}
	// The least sum is top/bottom. Only its sign matters, so it is never reduced.
	top, bottom, strict := new(big.Int), big.NewInt(1), false
	var term, factor, rest big.Int
	for _, v := range b.support.list {
		w := &b.weights[v]
		if w.Sign() == 0 {
			continue
		}
		side := sideOf(w.Sign() < 0)
		e := b.ends[v][side]
		if e == nil {
			return fmt.Errorf("the combination needs %s bound on quantity %d", [2]string{"a lower", "an upper"}[side], v)
		}
		strict = strict || e.strict
		if e.value.Sign() == 0 {
			continue
		}
		denominator := e.value.Denom()
		factor.QuoRem(bottom, denominator, &rest)
		if rest.Sign() != 0 { // widen bottom to a common multiple
			factor.Quo(denominator, rest.GCD(nil, nil, &rest, denominator))
			top.Mul(top, &factor)
			factor.Quo(bottom.Mul(bottom, &factor), denominator)
		}
		top.Add(top, term.Mul(w, rest.Mul(&factor, e.value.Num())))
		if err := meter.Add(4 * work.Product(w.BitLen()+denominator.BitLen(), rest.BitLen())); err != nil {
			return err
		}
	}
	if top.Sign() < 0 || (top.Sign() == 0 && !strict) {
		return errNoContradiction
	}
	return nil
}

var errNoContradiction = errors.New("the combination gives no contradiction")

// sumBits estimates the size of the weights.
func (b *box) sumBits() int64 {
	var rowBits, multiplierBits, entries int
	for _, m := range b.latest {
		rowBits, entries = max(rowBits, b.rows[m.Row].bits), min(b.cols, entries+len(b.rows[m.Row].Index))
		if m.Big != nil {
			multiplierBits = max(multiplierBits, m.Big.BitLen())
		}
	}
	return int64(rowBits+multiplierBits) * int64(entries+len(b.latest))
}

// weigh works out each quantity's coefficient in that sum, times a power of two.
func (b *box) weigh(meter *work.Meter) error {
	b.weights = append(b.weights, make([]big.Int, len(b.ends)-len(b.weights))...)
	for _, v := range b.support.list {
		b.weights[v].SetInt64(0)
	}
	b.support.gather(b, b.latest)
	longest := 0
	for _, m := range b.latest {
		longest = max(longest, b.rows[m.Row].bits)
	}
	var product big.Int
	for _, m := range b.latest {
		r, w := &b.rows[m.Row], &b.weights[b.cols+int(m.Row)]
		w.SetInt64(m.Small)
		if m.Big != nil {
			w.Set(m.Big)
		}
		w.Lsh(w, uint(longest-r.bits))
		if err := meter.Add(len(r.Index) * work.Product(w.BitLen(), r.bits+64)); err != nil {
			return err
		}
		for k, j := range r.Index {
			b.weights[j].Sub(&b.weights[j], product.Mul(w, &r.Coef[k]))
		}
	}
	return nil
}

// support lists, each once, the quantities to which a combination can give a weight. It keeps
// the cost of a short combination apart from the size of the model.
type support struct {
	list   []int32
	listed []bool
}

// gather makes the list for the multipliers, and returns the number of entries in their rows.
func (s *support) gather(b *box, multipliers []Multiplier) (entries int) {
	s.list = s.list[:0]
	for _, m := range multipliers {
		s.list, entries = append(s.list, int32(b.cols)+m.Row), entries+len(b.rows[m.Row].Index)
	}
	if entries >= b.cols { // it is quicker to list all columns
		for j := range int32(b.cols) {
			s.list = append(s.list, j)
		}
		return entries
	}
	s.listed = append(s.listed, make([]bool, b.cols-len(s.listed))...)
	for _, m := range multipliers {
		for _, j := range b.rows[m.Row].Index {
			if !s.listed[j] {
				s.listed[j], s.list = true, append(s.list, j)
			}
		}
	}
	for _, j := range s.list[len(multipliers):] {
		s.listed[j] = false
	}
	return entries
}
