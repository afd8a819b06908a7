package cluster

import (
	"math/rand/v2"
	"path/filepath"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/sosbb/sosbb/bnb"
	"github.com/sosbb/sosbb/sos"
)

// knapsacks returns independent knapsacks over sets of three, each of which needs a search.
// Each of the first squares variables adds curvature times its square to the profit.
func knapsacks(blocks, sets, squares int, curvature float64) *sos.Model {
	random, m := rand.New(rand.NewPCG(1, 1)), new(sos.Model)
	var profit sos.Expr
	for range blocks {
		weights := make([]sos.Expr, 1+sets/2)
		for range sets {
			members := []sos.Var{m.AddVar("", 0, 1), m.AddVar("", 0, 1), m.AddVar("", 0, 1)}
			m.AddSet("", sos.SOS1, members...)
			for _, x := range members {
				profit = profit.Plus(float64(10+random.IntN(15)), x)
				for i := range weights {
					weights[i] = weights[i].Plus(float64(1+random.IntN(20)), x)
				}
			}
		}
		for _, w := range weights {
			m.AddAtMost("", w, float64(7*sets))
		}
	}
	m.Maximize(profit)
	for j := range sos.Var(squares) {
		m.AddProduct(curvature, j, j)
	}
	return m
}

// Every way to solve must agree on every kind of model. The test stands here since only this
// package can reach them all.
func TestFeaturesAgreeOnEveryKindOfModel(t *testing.T) {
	skipIfShort(t)
	s := serve(t, ServerConfig{})
	coordinator := join(t, s.client())
	work(t, join(t, s.client()), 1)

	type solve func(*testing.T, *sos.Model, bnb.Options) (*bnb.Result, error)
	ways := map[string]solve{
		"certified": func(t *testing.T, m *sos.Model, o bnb.Options) (*bnb.Result, error) {
			o.Certify = true
			r := must(bnb.Solve(t.Context(), m, o))
			require.NotNil(t, r.Exact, r.Notes)
			return r, nil
		},
		"checkpointed and resumed": func(t *testing.T, m *sos.Model, o bnb.Options) (*bnb.Result, error) {
			o.Checkpoint, o.NodeLimit = filepath.Join(t.TempDir(), "saved"), 1
			require.Equal(t, bnb.Limit, must(bnb.Solve(t.Context(), m, o)).Status)
			o.NodeLimit = 0
			return bnb.Solve(t.Context(), m, o)
		},
		"cluster": func(t *testing.T, m *sos.Model, o bnb.Options) (*bnb.Result, error) {
			return coordinator.Solve(t.Context(), m, o)
		},
		"pool": func(t *testing.T, m *sos.Model, o bnb.Options) (*bnb.Result, error) {
			o.Pool = 2
			r := must(bnb.Solve(t.Context(), m, o))
			require.Len(t, r.Pool, 2)
			return r, nil
		},
		"start": func(t *testing.T, m *sos.Model, o bnb.Options) (*bnb.Result, error) {
			o.Start = map[sos.Var]float64{0: 0.5}
			r := must(bnb.Solve(t.Context(), m, o))
			require.Contains(t, r.Notes[0], "accepted")
			return r, nil
		},
	}
	for kind, m := range map[string]*sos.Model{
		"linear":    knapsacks(1, 8, 0, 0),
		"convex":    knapsacks(1, 8, 6, -3),
		"nonconvex": knapsacks(1, 5, 3, 4),
		"blocks":    knapsacks(3, 6, 0, 0),
	} {
		o := bnb.Options{Threads: 1, Off: []bnb.Technique{bnb.Cuts, bnb.StrongBranching}}
		plain := must(bnb.Solve(t.Context(), m, o))
		require.Equal(t, bnb.Optimal, plain.Status)
		for way, solve := range ways {
			t.Run(kind+"/"+way, func(t *testing.T) {
				r, err := solve(t, m, o)
				require.NoError(t, err)
				require.Equal(t, bnb.Optimal, r.Status)
				require.InEpsilon(t, plain.Objective, r.Objective, 3e-6)
				require.LessOrEqual(t, r.Gap(), bnb.DefaultGap)
				require.True(t, m.Feasible(r.Values))
			})
		}
	}
}
