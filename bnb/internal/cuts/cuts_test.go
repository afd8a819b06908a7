package cuts_test

import (
	"sync/atomic"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/sosbb/sosbb/bnb/internal/cuts"
	"github.com/sosbb/sosbb/bnb/internal/oracle"
	"github.com/sosbb/sosbb/relax"
	"github.com/sosbb/sosbb/sos"
	"github.com/sosbb/sosbb/sos/flat"
)

func strengthen(t *testing.T, p *flat.Problem) cuts.Root {
	t.Helper()
	root, err := cuts.Strengthen(p, cuts.Config{Separators: cuts.Separators(p), Stop: new(atomic.Bool)})
	require.NoError(t, err)
	return root
}

func bound(t *testing.T, p *flat.Problem) float64 {
	t.Helper()
	lp, err := relax.New(p, relax.Auto, relax.Options{})
	require.NoError(t, err)
	require.Equal(t, relax.Optimal, lp.Solve(relax.NoLimits()))
	return lp.Objective()
}

func TestBoundCutJoinsOverlappingPairs(t *testing.T) {
	var m sos.Model
	a, b, c := m.AddVar("a", 0, 1), m.AddVar("b", 0, 2), m.AddVar("c", -4, 0)
	m.AddSet("", sos.SOS1, a, b)
	m.AddSet("", sos.SOS1, b, c)
	m.AddSet("", sos.SOS1, a, c)
	m.Maximize(a.Times(4).Plus(2, b).Plus(-1, c))
	p, _ := flat.Flatten(&m)
	require.InDelta(t, -12, bound(t, p), 1e-9)
	require.InDelta(t, -4, bound(t, strengthen(t, p).Problem), 1e-9)
}

func TestProductCutClosesTheKKTSystemOfABoxQP(t *testing.T) {
	// The KKT points of max x·y − x − y on the unit square, whose optimum is 0.
	var m sos.Model
	x, y := m.AddVar("x", 0, 1), m.AddVar("y", 0, 1)
	mu, nu := m.AddVar("mu", 0, 10), m.AddVar("nu", 0, 10)
	m.AddPair("", mu.Times(1), sos.Const(1).Plus(-1, x))
	m.AddPair("", nu.Times(1), sos.Const(1).Plus(-1, y))
	m.AddPair("", x.Times(1), sos.Const(1).Plus(1, mu).Plus(-1, y))
	m.AddPair("", y.Times(1), sos.Const(1).Plus(1, nu).Plus(-1, x))
	m.Maximize(sos.Sum(mu.Times(0.5), nu.Times(0.5), x.Times(-0.5), y.Times(-0.5)))
	p, _ := flat.Flatten(m.SOSForm())
	require.InDelta(t, -10, bound(t, p), 1e-9)
	require.InDelta(t, 0, bound(t, strengthen(t, p).Problem), 1e-9)
}

// The exact oracle minimises each cut's row over the whole model.
func TestNoCutRemovesAFeasiblePoint(t *testing.T) {
	seeds, checked := uint64(600), 0
	if testing.Short() {
		seeds = 300
	}
	for seed := range seeds {
		m := oracle.Generate(seed).SOSForm()
		p, to := flat.Flatten(m)
		for _, cut := range strengthen(t, p).Derived {
			probe := m.Clone()
			probe.Minimize(overModel(to, cut.Row))
			answer, err := oracle.Solve(probe)
			require.NoError(t, err)
			require.NotEqual(t, oracle.Unbounded, answer.Status, "seed %d", seed)
			if answer.Status == oracle.Optimal {
				least, _ := answer.Objective.Float64()
				require.GreaterOrEqual(t, least, cut.Lower-1e-9, "seed %d", seed)
				checked++
			}
		}
	}
	require.Greater(t, checked, int(seeds)/20)
}

func overModel(to *flat.Map, row flat.Row) sos.Expr {
	var e sos.Expr
	for k, column := range row.Index {
		for j, im := range to.Vars {
			if im == (flat.Image{Var: column, Scale: 1}) {
				e = e.Plus(row.Value[k], sos.Var(j))
				break
			}
		}
	}
	return e
}
