package flat_test

import (
	"math"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/sosbb/sosbb/sos"
	"github.com/sosbb/sosbb/sos/flat"
)

func TestSlacksAndSingletonsLeaveNoColumnOrRow(t *testing.T) {
	var m sos.Model
	x, y := m.AddVar("x", 0, sos.Inf()), m.AddVar("y", 0, sos.Inf())
	m.AddRow("cap", -sos.Inf(), y.Times(2), 8)
	m.AddPair("p", y.Times(1), sos.Const(10).Plus(-1, x).Plus(-1, y))
	m.AddPair("q", x.Times(1), sos.Const(6).Plus(-2, x))
	m.Maximize(sos.Const(1).Plus(3, x))
	form := m.SOSForm()

	p, to := flat.Flatten(form)
	require.Equal(t, 2, p.Cols)
	require.Len(t, p.Rows, 1)
	require.Equal(t, []float64{3, 4, math.Inf(1)}, p.Upper)
	require.Equal(t, []flat.Member{{Var: 1}, {Var: 2, At: -10}, {Var: 0}, {Var: 0, At: 3}}, p.Members)

	point := []float64{3, 0, 7, 0}
	require.True(t, form.Feasible(point))
	v := to.FromModel(p, point)
	require.Equal(t, point, to.ToModel(v))
	require.InDelta(t, 10, to.Sense*p.Value(v), 0)
}

func TestRoundingDoesNotKeepAMemberOn(t *testing.T) {
	t.Run("a slack's bound that cancels", func(t *testing.T) {
		var m sos.Model
		other, x, slack := m.AddVar("other", 0, 1), m.AddVar("x", 0, 1), m.AddVar("slack", 0, 10)
		m.AddRow("r", 0.1, x.Times(1e4).Plus(0.01, slack), 0.1)
		m.AddSet("s", sos.SOS1, x, other)
		p, _ := flat.Flatten(&m)
		require.False(t, p.Members[0].On(p.Lower, p.Upper))
	})
	t.Run("an integer behind a decimal", func(t *testing.T) {
		var m sos.Model
		other, n, slack := m.AddVar("other", 0, 1), m.AddInteger("n", 0, 9), m.AddVar("slack", 0, sos.Inf())
		m.AddRow("r", 0.7, n.Times(0.1).Plus(-1, slack), 0.7)
		m.AddSet("s", sos.SOS1, slack, other)
		p, _ := flat.Flatten(&m)
		require.Equal(t, flat.Member{Var: 1, At: 7}, p.Members[0])
		require.Equal(t, []float64{0, 7}, p.Lower)
	})
}

func TestNoBoundIsSnappedInwards(t *testing.T) {
	var m sos.Model
	x, y, slack := m.AddVar("x", -1, 1), m.AddVar("y", 0, 1), m.AddVar("slack", 999999.999999999, sos.Inf())
	m.AddRow("tiny", 1e6, x.Times(1e-9).Plus(1e-9, y).Plus(1, slack), 1e6)
	m.AddRow("again", -sos.Inf(), x.Times(1).Plus(1, y), 5)
	p, _ := flat.Flatten(&m)
	require.InEpsilon(t, 1e-9, p.Upper[2], 1e-12)
}

func TestABigMHidesNoValue(t *testing.T) {
	var m sos.Model
	other, billions, dollars := m.AddVar("other", 0, 1), m.AddVar("billions", 0, 1), m.AddVar("dollars", 0, 30)
	z := m.AddInteger("z", 0, 1)
	m.AddRow("unit", 0, dollars.Times(1).Plus(-1e9, billions), 0)
	m.AddRow("least", 0.005, z.Times(1e9), sos.Inf())
	m.AddSet("s", sos.SOS1, dollars, other)
	p, to := flat.Flatten(&m)
	require.Positive(t, p.Members[0].Size(to.FromModel(p, []float64{0, 5e-10, 0.5, 1})))
	require.Positive(t, p.Lower[to.Vars[z].Var])
}
