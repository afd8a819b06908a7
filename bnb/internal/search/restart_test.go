package search

import (
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/sosbb/sosbb/relax"
	"github.com/sosbb/sosbb/sos/flat"
)

// on returns the configuration for a problem with the same variables.
func (c Config) on(t *testing.T, p *flat.Problem) Config {
	t.Helper()
	root, err := relax.New(p, c.Kind, relax.Options{})
	require.NoError(t, err)
	c.Problem, c.Root = p, root
	return c
}

func TestTheRootAsksForARestartOnceItHasFixedEnough(t *testing.T) {
	c := knapsack(t, 24, 2)
	c.MayRestart, c.NodeLimit = true, 5
	s, _ := finish(t, c)
	require.Nil(t, s.Restart())

	// Keeping one member of a set on switches off the other two.
	p := c.Problem.Clone()
	for _, set := range p.Sets[:9] {
		p.Lower[p.Members[set.Members[0]].Var] = 0.1
	}
	c = c.on(t, p)
	c.MayRestart, c.NodeLimit = false, 0
	_, want := finish(t, c)
	c.MayRestart = true
	s, sum := finish(t, c)
	require.GreaterOrEqual(t, len(s.Restart()), 18)
	require.EqualValues(t, 1, sum.Open)

	smaller := p.Clone()
	for _, b := range s.Restart() {
		smaller.Lower[b.Var], smaller.Upper[b.Var] = b.Lower, b.Upper
	}
	c.MayRestart = false
	_, restarted := finish(t, c.on(t, smaller))
	require.InDelta(t, want.Objective, min(sum.Objective, restarted.Objective), 1e-3)

	require.NoError(t, s.Run(t.Context()))
	require.Nil(t, s.Restart())
	require.True(t, s.Closes(s.Summary()))
	require.InDelta(t, want.Objective, s.Summary().Objective, 1e-3)
}
