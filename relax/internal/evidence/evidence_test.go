package evidence_test

import (
	"math"
	"slices"
	"testing"

	"github.com/stretchr/testify/assert"

	"github.com/sosbb/sosbb/internal/lu"
	"github.com/sosbb/sosbb/relax/internal/evidence"
	"github.com/sosbb/sosbb/relax/internal/lp"
	"github.com/sosbb/sosbb/sos/flat"
)

var inf = math.Inf(1)

// angles has two free columns, a third that is not negative, and one row that equals 1.
func angles(row ...float64) *flat.Problem {
	p := &flat.Problem{Cols: 3, Cost: make([]float64, 3), Lower: []float64{-inf, -inf, 0}, Upper: []float64{inf, inf, inf}}
	p.AddRow(1, flat.Row{Index: []int32{0, 1, 2}, Value: row}, 1)
	return p
}

func checker(p *flat.Problem) evidence.Checker {
	return evidence.New(p, slices.Repeat([]float64{1}, p.Vars())).Checker(new(lp.Effort))
}

func TestJudge(t *testing.T) {
	p := angles(14.6, -14.6, 1)
	for name, c := range map[string]struct {
		ray, cost []float64
		want      evidence.Direction
	}{
		"a small cost is a slope":          {[]float64{1, 1, 0, 0}, []float64{-1e-12, 0, 0, 0}, evidence.Descending},
		"rounding times a penalty is none": {[]float64{1, 1, 1e-15, 0}, []float64{0, 0, -3e9, 0}, evidence.Level},
		"costs that cancel":                {[]float64{1, 1, 0, 0}, []float64{0.3, -0.30000000000000004, 0, 0}, evidence.Level},
		"it leaves the row":                {[]float64{1, 1 + 1e-7, 0, 0}, []float64{-1, 0, 0, 0}, evidence.Unproved},
		"it meets a bound":                 {[]float64{1, 0, -14.6, 0}, []float64{-1, 0, 0, 0}, evidence.Unproved},
	} {
		check := checker(p)
		assert.Equal(t, c.want, check.Judge(c.ray, c.cost, p.Lower, p.Upper), name)
	}
}

func TestRefutes(t *testing.T) {
	for name, c := range map[string]struct {
		third, side, value float64
		want               bool
	}{
		"the rows disagree":                 {1, 1.001, 1, true},
		"they agree":                        {1, 1, 1, false},
		"a small entry can close the gap":   {1 + 1e-9, 1.001, 1, false},
		"the gap is the rounding of values": {1, 1 + 1e-7, 1e9, false},
	} {
		p := angles(14.6, -14.6, 1)
		p.AddRow(c.side, flat.Row{Index: []int32{0, 1, 2}, Value: []float64{14.6, -14.6, c.third}}, c.side)
		check, y := checker(p), []lu.Entry{{Index: 0, Value: -1}, {Index: 1, Value: 1}}
		assert.Equal(t, c.want, check.Refutes(y, lp.PrimalTolerance, p.Lower, p.Upper, func(int32) float64 { return c.value }), name)
	}
}

func TestResidualKeepsASmallTerm(t *testing.T) {
	var r evidence.Residual
	for _, term := range []float64{1, 1e-17, 3, -4} {
		r.Add(term)
	}
	assert.Equal(t, 1e-17, r.Value())
}

func TestAVariableMayGoFarBeyondTheLargestBound(t *testing.T) {
	// The third column meets the row at 1e14.
	p := angles(0, 0, 1e-3)
	p.Lower[3], p.Upper[3] = 1e11, 1e11
	check, y := checker(p), []lu.Entry{{Index: 0, Value: 1}}
	assert.False(t, check.Refutes(y, lp.PrimalTolerance, p.Lower, p.Upper, func(int32) float64 { return 0 }))
}
