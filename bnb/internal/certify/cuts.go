package certify

import (
	"math"
	"math/big"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/sosbb/sosbb/sos/flat"
	"github.com/sosbb/sosbb/sos/proof"
)

// cutBits is the length of a cut's largest coefficient, which the checker's short cut can take.
const cutBits = 60

// A cut that does not hold as it stands is weakened, tenfold more at each attempt: its
// right-hand side relative to 1 + its size, or, if a bound was missing, its coefficients.
const (
	firstSlack, lastSlack = 1e-9, 1e-4
	firstTilt, lastTilt   = 1e-12, 1e-8
)

// proveCuts makes a lemma of each cut that is needed. A cut that cannot be proved is left
// out, and the leaves that use it are repaired.
func (m *prover) proveCuts() {
	root := &m.search.Root
	if m.err != nil || len(root.Kept) == 0 {
		return
	}
	var trees []chunk
	if trees, m.err = m.draftCuts(); m.err != nil {
		return
	}
	own, images := m.images[:m.ownRows():m.ownRows()], make([]image, len(root.Derived))
	withCuts := func(list []int) []image {
		all := own
		for _, k := range list {
			all = append(all, images[k])
		}
		return all
	}
	for round, stage := range root.Stages {
		w := walk{prover: m, images: withCuts(stage.Rows)}
		for k := roundStart(root, round); k < stage.End; k++ {
			if images[k].row = -1; trees[k] != nil {
				images[k] = w.proveCut(root.Derived[k].Row, root.Derived[k].Lower, trees[k])
			}
		}
	}
	m.images = withCuts(root.Kept)
	for _, im := range m.images[len(own):] {
		if im.row >= 0 {
			m.active = append(m.active, im.row)
		}
	}
	slices.Sort(m.active)
}

func (w *walk) proveCut(row flat.Row, lower float64, tree chunk) image {
	shift := w.defineCut(row, 0)
	for slack, tilt := 0.0, 0.0; slack <= lastSlack && tilt <= lastTilt && w.err == nil; w.repairs.Add(1) {
		w.chunk = tree
		bound := w.cut.scale * (lower + shift - slack*(1+math.Abs(lower)))
		switch {
		case w.lemma(int32(w.Cols)+w.cut.row, false, bound, func() bool { w.tree(); return true }):
			return w.cut
		case w.latest.unknown > 0:
			tilt = max(firstTilt, 10*tilt)
			shift = w.defineCut(row, tilt)
		default:
			slack = max(firstSlack, 10*slack)
		}
	}
	return image{row: -1}
}

// defineCut defines the cut's row, plus tilt times the distance from its bound of each column
// that has only one. It returns what that adds to the right-hand side.
func (w *walk) defineCut(row flat.Row, tilt float64) (shift float64) {
	coefs := make([]float64, w.Cols)
	addRow(coefs, row.Index, row.Value, 1)
	for j := 0; j < w.Cols && tilt > 0; j++ {
		switch lower, upper := w.lower[j], w.upper[j]; {
		case finite(lower) && !finite(upper):
			coefs[j], shift = coefs[j]+tilt, shift+tilt*lower
		case finite(upper) && !finite(lower):
			coefs[j], shift = coefs[j]-tilt, shift-tilt*upper
		}
	}
	whole, scale := wholeRow(coefs)
	w.cut = image{row: w.defineRow(whole) - int32(w.Cols), scale: scale}
	return shift
}

// wholeRow rounds a row, and returns it with its float system's ratio to the original.
func wholeRow(coefs []float64) (whole proof.Row, scale float64) {
	_, exponent := math.Frexp(floats.Norm(coefs, math.Inf(1)))
	unit := math.Ldexp(1, cutBits-exponent)
	for j, a := range coefs {
		if c := int64(math.Round(a * unit)); c != 0 {
			whole.Index, whole.Coef = append(whole.Index, int32(j)), append(whole.Coef, *big.NewInt(c))
		}
	}
	return whole, math.Ldexp(1, -exponent)
}
