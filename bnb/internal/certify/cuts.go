package certify

import (
	"cmp"
	"math"
	"math/big"
	"slices"

	"github.com/sosbb/sosbb/bnb/internal/cuts"
	"github.com/sosbb/sosbb/sos/flat"
	"github.com/sosbb/sosbb/sos/proof"
)

// cutBits makes whole a cut's coefficients, which are below 1, within what the checker's short cut can take.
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
	// weights is scratch for each column, and weighed lists those in use.
	weights []weight
	weighed []int32
}

// proveCuts makes a lemma of each cut that is needed. A cut that cannot be proved is left
// out, and the leaves that use it are repaired.
func (m *prover) proveCuts() {
	root := &m.search.Root
	own := len(root.Problem.Rows) - len(root.Kept)
	c := cutProver{prover: m, images: slices.Clone(m.images[:own]), weights: make([]weight, m.Cols)}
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
	terms := appendRow(nil, c.cut.Row, 1)
	for j := int32(0); int(j) < c.Cols && tilt > 0; j++ {
		switch lower, upper := c.lower[j], c.upper[j]; {
		case finite(lower) && !finite(upper):
			terms, shift = append(terms, multiplier{j, tilt}), shift+tilt*lower
		case finite(upper) && !finite(lower):
			terms, shift = append(terms, multiplier{j, -tilt}), shift-tilt*upper
		}
	}
	c.row = c.defineWhole(terms, 1<<cutBits)
	return shift
}

// defineSplit defines the split over columns, and reports whether its numbers are exact.
func (c *cutProver) defineSplit() bool {
	var terms []multiplier
	for k, v := range c.cut.Split.Index {
		if a, i := c.cut.Split.Value[k], int(v)-c.Cols; i < 0 {
			terms = append(terms, multiplier{v, a})
		} else {
			terms = appendRow(terms, c.search.Root.Problem.Rows[i], a)
		}
	}
	size := math.Abs(c.cut.Floor)
	for _, t := range terms {
		size += math.Abs(t.value)
	}
	if size >= 1<<53 {
		return false
	}
	c.split = c.defineWhole(terms, 1)
	return true
}

func appendRow(terms []multiplier, row flat.Row, factor float64) []multiplier {
	for k, j := range row.Index {
		terms = append(terms, multiplier{j, factor * row.Value[k]})
	}
	return terms
}

// defineWhole defines the row of the terms, which are on columns, times unit and rounded.
func (c *cutProver) defineWhole(terms []multiplier, unit float64) image {
	c.spend(100 * len(terms))
	terms = merged(terms)
	whole := proof.Row{Index: make([]int32, 0, len(terms)), Coef: make([]big.Int, len(terms))}
	for _, t := range terms {
		if a := int64(math.Round(t.value * unit)); a != 0 {
			whole.Coef[len(whole.Index)].SetInt64(a)
			whole.Index = append(whole.Index, t.row)
		}
	}
	whole.Coef = whole.Coef[:len(whole.Index)]
	v := c.defineRow(whole)
	return image{row: v - int32(c.Cols), scale: math.Ldexp(unit, -c.bits(v))}
}
