package scaling_test

import (
	"math"
	"testing"

	"github.com/stretchr/testify/assert"

	"github.com/sosbb/sosbb/internal/scaling"
	"github.com/sosbb/sosbb/sos/flat"
)

var inf = math.Inf(1)

// problem has the rows, each equal to 100, over columns from 0 to upper.
func problem(upper float64, rows ...[]float64) *flat.Problem {
	p := &flat.Problem{Cols: len(rows[0])}
	var index []int32
	for j := range int32(p.Cols) {
		p.Cost, p.Lower, p.Upper, index = append(p.Cost, 1), append(p.Lower, 0), append(p.Upper, upper), append(index, j)
	}
	for _, values := range rows {
		p.AddRow(100, flat.Row{Index: index, Value: values}, 100)
	}
	return p
}

func TestBigMsDoNotSetTheLevel(t *testing.T) {
	for _, unit := range problem(1e9, []float64{1, 1, 1, 1, 1, 1, 1, 1, 1, 1}).Units() {
		assert.LessOrEqual(t, unit, 128.0)
	}
}

func TestRoundedZerosSetNoUnit(t *testing.T) {
	clean := problem(inf, []float64{1, 2, 0}, []float64{3, 1, 1}).Units()
	rounded := problem(inf, []float64{1, 2, 1e-19}, []float64{3, 1, 1})
	rounded.Lower[0], rounded.Lower[1], rounded.Lower[2] = -1e-15, -1e-15, -1e-15
	for j, unit := range rounded.Units() {
		assert.InDelta(t, math.Log2(clean[j]), math.Log2(unit), 1, "variable %d", j)
	}
}

func TestEquilibrateBringsEachRowNearOne(t *testing.T) {
	p := problem(inf, []float64{1e4, 2, 0}, []float64{3e-3, 1e-2, 1e-4})
	unit := scaling.New(p.Rows, p.Products, p.Cost, p.Lower, p.Upper).Equilibrate().Units()
	for i, row := range p.Rows {
		var largest float64
		for k, j := range row.Index {
			largest = max(largest, row.Value[k]*unit[j]/unit[p.Cols+i])
		}
		assert.InDelta(t, 0, math.Log2(largest), 1, "row %d", i)
	}
}

func TestCostUnitFollowsTheSmallCosts(t *testing.T) {
	ones := []float64{1, 1, 1, 1}
	unit := scaling.CostUnit([]float64{1e-3, 1e9, 1e9, 0}, ones)
	assert.Less(t, unit, 0.1)
	assert.Equal(t, unit*0x1p-20, scaling.CostUnit([]float64{1e-3 * 0x1p-20, 1e9 * 0x1p-20, 1e9 * 0x1p-20, 0}, ones))
}
