package presolve

import (
	"cmp"
	"math"
	"slices"
)

// signature sorts parallel lists next to each other.
type signature struct {
	// hash depends on the indices and on the values' proportions, and rank orders equals.
	hash uint64
	rank float64
	// index is the row or column, and skip the index of an entry left out, or none.
	index, skip int32
}

// sign returns the signature of a list, and a weighted sum that scales with it.
func sign(index int32, entries []entry, skip int32) (s signature, weighted float64) {
	const golden, mixer = 0x9e3779b97f4a7c15, 0xbf58476d1ce4e5b9
	var size float64
	s = signature{index: index, skip: skip}
	for _, e := range entries {
		if e.index != skip {
			h := uint64(e.index+1) * golden
			h = (h ^ h>>31) * mixer
			s.hash += h
			weighted += e.value.Float() * float64(int64(h>>44)+1)
			size += e.value.Abs()
		}
	}
	// Single precision hides the rounding errors.
	s.hash += golden * uint64(math.Float32bits(float32(math.Abs(weighted)/size)))
	return s, weighted
}

// pairUp offers each list to its predecessor among those of the same hash. merge
// reports whether that predecessor stays for the next.
func (p *presolver) pairUp(all []signature, merge func(kept, next signature) bool) {
	const sortWork = 100
	p.work += sortWork * int64(len(all))
	slices.SortFunc(all, func(a, b signature) int {
		if a.hash != b.hash {
			return cmp.Compare(a.hash, b.hash)
		}
		return cmp.Or(cmp.Compare(a.rank, b.rank), cmp.Compare(a.index, b.index))
	})
	for kept, next := 0, 1; next < len(all) && !p.stopped(); next++ {
		if all[kept].hash != all[next].hash || !merge(all[kept], all[next]) {
			kept = next
		}
	}
}

// ratio returns λ with b = λ·a apart from their skipped entries, if there is one whose
// size is from least to 1/least.
func (p *presolver) ratio(place []int32, a, b []entry, skipA, skipB int32, least float64) (lambda number, ok bool) {
	mark(place, a)
	defer unmark(place, a)
	unmatched := len(a)
	if skipA != none {
		unmatched--
	}
	for _, e := range b {
		if e.index == skipB {
			continue
		}
		if place[e.index] == 0 || e.index == skipA {
			return zero, false
		}
		value := a[place[e.index]-1].value
		if lambda.IsZero() {
			lambda = e.value.Quo(value)
		} else if !lambda.Mul(value).Equal(e.value) {
			return zero, false
		}
		p.work += exactWork
		unmatched--
	}
	return lambda, unmatched == 0 && lambda.Abs() >= least && lambda.Abs()*least <= 1
}

// mergeParallelRows merges rows that are multiples of each other, apart from slacks.
func (p *presolver) mergeParallelRows() {
	var all []signature
	for i := range int32(len(p.rows)) {
		r, slack := &p.rows[i], p.slackOf(i)
		if len(r.entries) > 2 || (len(r.entries) == 2 && slack < 0) {
			s, _ := sign(i, r.entries, slack)
			if !r.equality() {
				s.rank = 2
			} else if slack >= 0 {
				s.rank = 1
			}
			all = append(all, s)
			p.work += entryWork * int64(len(r.entries))
		}
	}
	p.pairUp(all, p.mergeRows)
}

func (p *presolver) mergeRows(kept, next signature) bool {
	a, b := &p.rows[kept.index], &p.rows[next.index]
	lambda, ok := p.ratio(p.columnPlace, a.entries, b.entries, kept.skip, next.skip, 1.0/maxGain)
	if !ok {
		return false
	}
	if a.equality() {
		p.startPlan(kept.index)
		if p.planRow(next.index, lambda.Neg(), none) {
			p.commit()
			p.reductions++
		}
		return true
	}
	for _, direction := range directions {
		side, other := b.side(direction*lambda.Float()).Quo(lambda), *a.side(-direction)
		if !tighter(side, *a.side(direction), direction) {
			continue
		}
		if !side.Short() {
			return true
		}
		p.proof.parallelSide(kept.index, direction, side, next.index, lambda)
		if tighter(side, other, direction) {
			if miss := beyond(other, side, direction); !forgivable(miss, lambda.Float()) {
				p.contradict(miss, none)
				return false
			}
			side = other
		}
		p.setSide(kept.index, direction, side)
	}
	p.dropRow(next.index)
	return true
}

// mergeParallelColumns merges columns that are multiples of each other, such as the
// halves of x⁺ − x⁻, or fixes the dearer one.
func (p *presolver) mergeParallelColumns() {
	var all []signature
	for j := range int32(len(p.columns)) {
		if c := &p.columns[j]; len(c.entries) > 0 && !c.quadratic() {
			s, weighted := sign(j, c.entries, none)
			s.rank = c.cost.Float() / weighted
			all = append(all, s)
			p.work += entryWork * int64(len(c.entries))
		}
	}
	p.pairUp(all, p.mergeColumns)
}

func (p *presolver) mergeColumns(kept, next signature) bool {
	j, k := kept.index, next.index
	x, y := &p.columns[j], &p.columns[k]
	if !x.plain() && !y.plain() {
		return false
	}
	lambda, ok := p.ratio(p.rowPlace, x.entries, y.entries, none, none, stablePivot)
	if !ok {
		return false
	}
	if x.plain() && y.plain() && y.cost.Equal(lambda.Mul(x.cost)) {
		return p.absorbColumn(j, k, lambda)
	}
	if p.dominate(j, k, lambda) {
		return true
	}
	return !p.dominate(k, j, one.Quo(lambda)) && !y.plain()
}

// absorbColumn lets column j stand for j + λ·k.
func (p *presolver) absorbColumn(j, k int32, lambda number) bool {
	x, y, l := &p.columns[j], &p.columns[k], lambda.Float()
	lower, upper := x.lower.Add(lambda.Mul(*y.bound(-l))), x.upper.Add(lambda.Mul(*y.bound(l)))
	if max(x.size(), y.size()) > huge || !lower.Short() || !upper.Short() {
		return false
	}
	// On the way back k is chosen first, and then j gives up its share.
	p.trail.begin(j, x, 0)
	p.trail.condition(0, 1, 0, term{j, -1}, term{k, l})
	p.trail.begin(k, y, 0)
	p.trail.condition(x.lower.Float(), -l, x.upper.Float(), term{j, 1})
	p.proof.absorbColumn(j, k, lambda)
	p.setBound(j, -1, lower)
	p.setBound(j, 1, upper)
	for len(y.entries) > 0 {
		p.remove(y.entries[0].index, y.entries[0].twin)
	}
	x.gain, y.gone = max(x.gain, y.gain/lambda.Abs()), true
	return true
}

// dominate pushes column k, which is λ times column j, in a direction in which j can
// make up for it without end and at no loss.
func (p *presolver) dominate(j, k int32, lambda number) bool {
	x, y := &p.columns[j], &p.columns[k]
	if !x.plain() {
		return false
	}
	premium := float64(y.cost.Cmp(lambda.Mul(x.cost)))
	for _, direction := range directions {
		open := !x.bound(-direction * lambda.Float()).Finite()
		if direction*premium <= 0 && open && p.dualFix(k, direction, entry{index: j, value: lambda.Neg()}) {
			return true
		}
	}
	return false
}
