package certify

import (
	"cmp"
	"math"
	"slices"

	"github.com/sosbb/sosbb/bnb/internal/cuts"
	"github.com/sosbb/sosbb/sos"
	"github.com/sosbb/sosbb/sos/flat"
	"github.com/sosbb/sosbb/sos/proof"
)

// multiplierBits is the length of the sum of a leaf's multipliers that the checker's short cut can take.
const multiplierBits = 62

// refuteCase writes the tree of a case, and reports whether it holds.
func (c *cutProver) refuteCase(k *cuts.Case) bool {
	if len(k.Cases) == 0 {
		return c.refuteClique(k, c.modelVars(k.Clique))
	}
	ok, side := true, 0
	next := func() {
		ok = ok && c.refuteCase(&k.Cases[side])
		side++
	}
	if len(k.Cases[0].Off) > 0 {
		c.splitSets(c.modelVars(k.Cases[0].Off), c.modelVars(k.Cases[1].Off), next)
	} else {
		c.splitInteger(c.limit(int32(c.Cols)+c.split.row, true, c.cut.Floor), next)
	}
	return ok
}

func (c *cutProver) modelVars(members []int32) []sos.Var {
	vars := make([]sos.Var, len(members))
	for i, k := range members {
		vars[i] = c.search.Map.Members[k]
	}
	return vars
}

// refuteClique halves the members until only one may be on.
func (c *cutProver) refuteClique(k *cuts.Case, members []sos.Var) bool {
	if len(members) <= 1 {
		return c.obvious() || c.refuteLeaf(k)
	}
	ok, first, second := true, members[:len(members)/2], members[len(members)/2:]
	left := second
	c.splitSets(first, second, func() {
		ok = ok && c.refuteClique(k, left)
		left = first
	})
	return ok
}

// refuteLeaf weighs each row by what the case leaves of its activity's term.
func (c *cutProver) refuteLeaf(k *cuts.Case) bool {
	list := c.latest.multipliers[:0]
	add := func(row flat.Row, weight float64) {
		for l, v := range row.Index {
			if i := int(v) - c.Cols; i >= 0 && weight != 0 && c.images[i].row >= 0 {
				list = append(list, multiplier{c.images[i].row, c.cut.Scale * weight * row.Value[l] / c.images[i].scale})
			}
		}
	}
	add(c.cut.Terms, 1)
	add(c.cut.Aggregation, -k.Weight)
	add(c.cut.Split, -k.SplitWeight)
	list = slices.DeleteFunc(merged(list), c.redundant)
	if k.SplitWeight != 0 {
		list = append(list, multiplier{c.split.row, c.cut.Scale * k.SplitWeight / c.split.scale})
	}
	c.latest.multipliers = append(list, multiplier{c.row.row, -1 / c.row.scale})
	// Short multipliers serve a clique's other leaves too.
	if len(k.Clique) > 0 && c.refuteRounded() {
		return true
	}
	tilts := len(c.tilts)
	if c.refuteClosely() {
		return true
	}
	if c.stubborn && c.refute() {
		c.tilts, c.stubborn = c.tilts[:tilts], false
		return true
	}
	return false
}

// weight is a column's coefficient in a combination, with a running bound on its error.
type weight struct{ value, err float64 }

// refuteClosely writes the multipliers with all the digits that the checker's short cut takes, if
// they refute the bounds. A cut holds with little to spare, and its multipliers differ widely in
// size, so the error is bounded term by term and not from the largest, as [combination] does.
func (c *cutProver) refuteClosely() bool {
	var total, least, size float64
	for _, y := range c.latest.multipliers {
		total += math.Abs(y.value)
	}
	if !finite(total) {
		return false
	}
	_, exponent := math.Frexp(total)
	unit := math.Ldexp(1, exponent-multiplierBits)
	add := func(v int32, w weight) {
		term := math.Inf(1)
		for _, a := range [2]float64{w.value - w.err, w.value + w.err} {
			if a == 0 {
				term = min(term, 0)
			} else {
				term = min(term, a*c.lower[v], a*c.upper[v])
			}
		}
		if !finite(term) && int(v) < c.Cols {
			c.tilt(v, w)
		}
		least += term
		size += 2*math.Abs(term) + math.Abs(least)
	}
	c.whole, c.weighed = c.whole[:0], c.weighed[:0]
	for _, y := range c.latest.multipliers {
		whole, v := math.Round(y.value/unit), int32(c.Cols)+y.row
		if whole == 0 || !finite(c.most(v, -whole)) {
			continue
		}
		c.whole = append(c.whole, proof.Multiplier{Row: y.row, Small: int64(whole)})
		add(v, weight{value: whole * unit})
		c.subtract(c.rows[y.row].Row, whole*unit)
	}
	for _, j := range c.weighed {
		add(j, c.weights[j])
		c.weights[j] = weight{}
	}
	if !(least > roundoff*size) {
		return false
	}
	c.latest.e = 0
	c.out.Combine(c.whole)
	return true
}

func (c *cutProver) subtract(row flat.Row, factor float64) {
	c.spend(10 + 4*len(row.Index))
	for k, j := range row.Index {
		w, x := &c.weights[j], factor*row.Value[k]
		if w.err == 0 {
			c.weighed = append(c.weighed, j)
		}
		w.value -= x
		w.err += roundoff*(math.Abs(x)+math.Abs(w.value)) + tiniest
	}
}

// merged sorts multipliers by row, and adds up those of one row.
func merged(list []multiplier) []multiplier {
	slices.SortStableFunc(list, func(a, b multiplier) int { return cmp.Compare(a.row, b.row) })
	sums := list[:0]
	for _, y := range list {
		if last := len(sums) - 1; last >= 0 && sums[last].row == y.row {
			sums[last].value += y.value
		} else {
			sums = append(sums, y)
		}
	}
	return sums
}

// redundant reports whether the bounds of a row's columns say more than the side that y weighs.
// A derivation may rest on them instead.
func (c *cutProver) redundant(y multiplier) bool {
	sign := math.Copysign(1, y.value)
	return y.value == 0 || cuts.LeastActivity(c.rows[y.row].Row, sign, c.lower, c.upper) > -c.most(int32(c.Cols)+y.row, -sign)
}
