package certify

import (
	"cmp"
	"math"
	"math/big"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/sosbb/sosbb/bnb/internal/cuts"
	"github.com/sosbb/sosbb/sos"
	"github.com/sosbb/sosbb/sos/flat"
	"github.com/sosbb/sosbb/sos/proof"
)

// cutBits is the length of a cut's largest coefficient, which the checker's short cut can take.
const cutBits = 60

// A cut that does not hold as it stands is weakened, tenfold more at each attempt: its
// right-hand side relative to 1 + its size, or, if a bound was missing, its coefficients.
const (
	firstSlack, lastSlack = 1e-11, 1e-4
	firstTilt, lastTilt   = 1e-12, 1e-8
)

// cutProver makes lemmas of cuts, by following their derivations.
type cutProver struct {
	*prover
	// images ties the searched problem's own rows, and then each derived cut, to the float system.
	images []image
	cut    *cuts.Cut
	// row and split are the images of the cut's row and of its split.
	row, split image
}

// proveCuts makes a lemma of each cut that is needed. A cut that cannot be proved is left
// out, and the leaves that use it are repaired.
func (m *prover) proveCuts() {
	root := &m.search.Root
	own := len(root.Problem.Rows) - len(root.Kept)
	c := cutProver{prover: m, images: slices.Clone(m.images[:own])}
	for k, needed := range neededCuts(root, own) {
		proved := image{row: -1}
		if m.err = cmp.Or(m.err, m.ctx.Err()); needed && m.err == nil {
			proved = c.prove(&root.Derived[k])
		}
		c.images = append(c.images, proved)
	}
	for i, k := range root.Kept {
		m.images[own+i] = c.images[own+k]
		if row := c.images[own+k].row; row >= 0 {
			m.active = append(m.active, row)
		}
	}
}

// neededCuts marks the cuts that were kept, and those that they were derived from.
func neededCuts(root *cuts.Root, ownRows int) []bool {
	needed, first := make([]bool, len(root.Derived)), root.Problem.Cols+ownRows
	for _, k := range root.Kept {
		needed[k] = true
	}
	for k := range slices.Backward(needed) {
		for _, v := range root.Derived[k].Aggregation.Index {
			if needed[k] && int(v) >= first {
				needed[int(v)-first] = true
			}
		}
	}
	return needed
}

func (c *cutProver) prove(cut *cuts.Cut) image {
	c.cut, c.split = cut, image{row: -1}
	if len(cut.Split.Index) > 0 && !c.defineSplit() {
		return image{row: -1}
	}
	shift := c.defineCut(0)
	for slack, tilt := 0.0, 0.0; slack <= lastSlack && tilt <= lastTilt && c.err == nil; {
		bound := c.row.scale * (cut.Lower + shift - slack*(1+math.Abs(cut.Lower)))
		switch {
		case c.lemma(int32(c.Cols)+c.row.row, false, bound, func() bool { return c.refuteCase(&cut.Case) }):
			return c.row
		case c.latest.unknown > 0:
			tilt = max(firstTilt, 10*tilt)
			shift = c.defineCut(tilt)
		default:
			slack = max(firstSlack, 10*slack)
		}
	}
	return image{row: -1}
}

// defineCut defines the cut's row, plus tilt times the distance from its bound of each column
// that has only one. It returns what that adds to the right-hand side.
func (c *cutProver) defineCut(tilt float64) (shift float64) {
	coefs := make([]float64, c.Cols)
	addRow(coefs, c.cut.Row.Index, c.cut.Row.Value, 1)
	for j := 0; j < c.Cols && tilt > 0; j++ {
		switch lower, upper := c.lower[j], c.upper[j]; {
		case finite(lower) && !finite(upper):
			coefs[j], shift = coefs[j]+tilt, shift+tilt*lower
		case finite(upper) && !finite(lower):
			coefs[j], shift = coefs[j]-tilt, shift-tilt*upper
		}
	}
	_, exponent := math.Frexp(floats.Norm(coefs, math.Inf(1)))
	c.row = c.defineWhole(coefs, math.Ldexp(1, cutBits-exponent))
	return shift
}

// defineSplit defines the split over columns, and reports whether its numbers are exact.
func (c *cutProver) defineSplit() bool {
	coefs := make([]float64, c.Cols)
	for k, v := range c.cut.Split.Index {
		if a, i := c.cut.Split.Value[k], int(v)-c.Cols; i < 0 {
			coefs[v] += a
		} else {
			row := c.search.Root.Problem.Rows[i]
			addRow(coefs, row.Index, row.Value, a)
		}
	}
	if max(floats.Norm(coefs, math.Inf(1)), math.Abs(c.cut.Floor)) >= 1<<53 {
		return false
	}
	c.split = c.defineWhole(coefs, 1)
	return true
}

// defineWhole defines the row of the coefficients times unit, rounded.
func (c *cutProver) defineWhole(coefs []float64, unit float64) image {
	var whole proof.Row
	for j, a := range coefs {
		if a := int64(math.Round(a * unit)); a != 0 {
			whole.Index, whole.Coef = append(whole.Index, int32(j)), append(whole.Coef, *big.NewInt(a))
		}
	}
	v := c.defineRow(whole)
	return image{row: v - int32(c.Cols), scale: math.Ldexp(unit, -c.bits(v))}
}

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
	return c.refute()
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
