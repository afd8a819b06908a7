package presolve

import (
	"math/rand/v2"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/sosbb/sosbb/bnb/internal/certify"
	"github.com/sosbb/sosbb/bnb/internal/lemma"
	"github.com/sosbb/sosbb/sos"
)

// convex returns a realistic model with the square of a difference in its objective.
func convex(seed uint64) *sos.Model {
	m, r := realistic(seed), rand.New(rand.NewPCG(seed, 3))
	x, y := sos.Var(r.IntN(len(m.Vars))), sos.Var(r.IntN(len(m.Vars)))
	m.AddProduct(sense(m), x, x)
	m.AddProduct(-2*sense(m), x, y)
	m.AddProduct(2*sense(m), y, y)
	return m
}

func TestTheCheckerAcceptsEveryLemma(t *testing.T) {
	families := map[string]func(uint64) *sos.Model{"small data": generate, "real units": realistic, "rounded": rounded, "convex": convex}
	for name, family := range families {
		t.Run(name, func(t *testing.T) {
			var checked uint64
			for seed := range seeds() {
				m, o := lemma.Canonical(family(seed)), options(seed)
				plain := Run(t.Context(), m, o)
				o.Prove = true
				r := Run(t.Context(), m, o)
				require.Equal(t, plain.Model, r.Model, "seed %d", seed)
				var child certify.Proof
				if r.Verdict == Reduced {
					var err error
					child, err = certify.Solve(t.Context(), r.Model)
					require.NoError(t, err, "seed %d", seed)
				}
				if r.Verdict == Untouched || child.Ray != nil {
					continue
				}
				require.NoError(t, lemma.Check(t.Context(), m, r.Explain(child.Argument)), "seed %d", seed)
				checked++
			}
			require.Greater(t, checked, seeds()/2)
		})
	}
}
