package main

import (
	"math/rand/v2"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/sosbb/sosbb/bench"
	"github.com/sosbb/sosbb/bnb"
	"github.com/sosbb/sosbb/sos"
)

func TestPlotShowsTheBandOfAShuffledChain(t *testing.T) {
	instance, err := bench.Generate("stopping", bench.Spec{Size: 200})
	require.NoError(t, err)
	m, r := instance.Model, rand.New(rand.NewPCG(1, 0))
	r.Shuffle(len(m.Pairs), func(i, j int) { m.Pairs[i], m.Pairs[j] = m.Pairs[j], m.Pairs[i] })
	place := r.Perm(len(m.Vars))
	for _, p := range m.Pairs {
		for _, terms := range [][]sos.Term{p.Y.Terms, p.G.Terms} {
			for k, term := range terms {
				terms[k].Var = sos.Var(place[term.Var])
			}
		}
	}
	found, err := bnb.Inspect(t.Context(), m)
	require.NoError(t, err)
	l := newLayout(m, found)
	rowAt, columnAt := l.order()
	for i, c := range l.constraints {
		for _, term := range c.terms {
			require.InDelta(t, rowAt[i], columnAt[term.Var], 3)
		}
	}
}
