package cuts_test

import (
	"fmt"
	"sync/atomic"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/sosbb/sosbb/bnb/internal/cuts"
	"github.com/sosbb/sosbb/sos"
	"github.com/sosbb/sosbb/sos/flat"
)

// oddCycle is for rows x + y ≤ 1 that form one cycle: half their sum, rounded down, is a cut.
type oddCycle struct{}

func (oddCycle) Name() string { return "odd cycle" }

func (oddCycle) Separate(r *cuts.Round) {
	d := cuts.Derivation{Floor: float64(r.Rows / 2)}
	for j := range int32(r.Problem.Cols) {
		d.Terms.Index, d.Terms.Value = append(d.Terms.Index, j), append(d.Terms.Value, -1)
		d.Split.Index, d.Split.Value = append(d.Split.Index, j), append(d.Split.Value, 1)
	}
	for i := range r.Rows {
		d.Aggregation.Index = append(d.Aggregation.Index, int32(r.Problem.Cols+i))
		d.Aggregation.Value = append(d.Aggregation.Value, 1)
	}
	// The lower side of the split is the cut itself, and the rows rule out the upper one.
	d.Cases = []cuts.Case{{SplitWeight: -1}, {Weight: 1, SplitWeight: 1}}
	r.Add(d)
}

func triangle() *flat.Problem {
	var m sos.Model
	x, y, z := m.AddInteger("x", 0, 1), m.AddInteger("y", 0, 1), m.AddInteger("z", 0, 1)
	for _, edge := range [][2]sos.Var{{x, y}, {y, z}, {x, z}} {
		m.AddRow("", -sos.Inf(), edge[0].Times(1).Plus(1, edge[1]), 1)
	}
	m.Maximize(x.Times(1).Plus(1, y).Plus(1, z))
	p, _ := flat.Flatten(&m)
	return p
}

func ExampleSeparator() {
	root, err := cuts.Strengthen(triangle(), cuts.Config{Separators: []cuts.Separator{oddCycle{}}, Stop: new(atomic.Bool)})
	for _, cut := range root.Derived {
		fmt.Printf("%v·x ≥ %.6f %v\n", cut.Row.Value, cut.Lower, err)
	}
	// Output: [-0.5 -0.5 -0.5]·x ≥ -0.500000 <nil>
}

// insatiable asks for sub-solves for as long as it gets them.
type insatiable struct{}

func (insatiable) Name() string { return "insatiable" }

func (insatiable) Separate(r *cuts.Round) {
	for more := true; more; {
		more = r.SubSolve(new(sos.Model)) != nil
	}
}

func TestSubSolvesShareTheSeparatorsBudget(t *testing.T) {
	const cost = 1_000_000
	var budgets []int64
	c := cuts.Config{Separators: []cuts.Separator{insatiable{}}, Stop: new(atomic.Bool)}
	c.SubSolve = func(_ *sos.Model, work int64) ([]float64, int64) {
		budgets = append(budgets, work)
		return []float64{}, cost
	}
	root, err := cuts.Strengthen(triangle(), c)
	require.NoError(t, err)
	require.Greater(t, len(budgets), 1)
	require.IsDecreasing(t, budgets)
	require.LessOrEqual(t, budgets[len(budgets)-1], int64(cost))
	require.Equal(t, int64(cost*len(budgets)), root.Stats[0].Work)
}
