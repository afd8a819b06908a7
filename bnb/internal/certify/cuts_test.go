package certify

import (
	"math"
	"math/big"
	"math/rand/v2"
	"sync/atomic"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/sosbb/sosbb/bnb/internal/cuts"
	"github.com/sosbb/sosbb/bnb/internal/lemma"
	"github.com/sosbb/sosbb/bnb/internal/oracle"
	"github.com/sosbb/sosbb/sos"
	"github.com/sosbb/sosbb/sos/flat"
)

// lotSizing has setups with big-Ms up to 1e7, and stocks with no upper bound.
func lotSizing(r *rand.Rand) *sos.Model {
	var m sos.Model
	var cost, stock sos.Expr
	bigM := math.Pow10(4 + r.IntN(4))
	for range 3 + r.IntN(3) {
		made, left, setup := m.AddVar("", 0, sos.Inf()), m.AddVar("", 0, sos.Inf()), m.AddInteger("", 0, 1)
		demand := float64(1+r.IntN(9999)) / 10
		m.AddRow("", demand, stock.Plus(0.93, made).Plus(-1, left), demand)
		m.AddRow("", -sos.Inf(), made.Times(1).Plus(-bigM, setup), 0)
		stock, cost = left.Times(0.98), cost.Plus(3.7, left).Plus(float64(r.IntN(5000)), setup)
	}
	m.Minimize(cost)
	return &m
}

// The record is empty, so repairs search the model, and the checker reads each lemma that they may use.
func TestEveryCutBecomesALemma(t *testing.T) {
	onSets, onIntegers := 0, 0
	for seed := range uint64(600) {
		m := lemma.Canonical(oracle.Generate(seed)).SOSForm()
		if seed%10 == 0 {
			m = lotSizing(rand.New(rand.NewPCG(seed, 0)))
		}
		problem, to := flat.Flatten(m)
		root, err := cuts.Strengthen(problem, cuts.Config{Separators: cuts.Separators(problem), Stop: new(atomic.Bool)})
		require.NoError(t, err)
		if len(root.Kept) == 0 {
			continue
		}
		s := Search{Map: to, Root: root, Record: NewRecord(root.Problem, nil), Best: math.Inf(1), Threads: 1}
		p, err := newSearchProof(t.Context(), s, Goal{})
		require.NoError(t, err)
		argument, err := p.argue(t.Context(), Goal{})
		require.NoError(t, err, "seed %d", seed)
		require.NoError(t, lemma.Check(t.Context(), m, argument), "seed %d", seed)
		for i, k := range root.Kept {
			require.GreaterOrEqual(t, p.images[len(problem.Rows)+i].row, int32(0), "seed %d: %+v", seed, root.Derived[k])
			if len(root.Derived[k].Split.Index) > 0 {
				onIntegers++
			} else {
				onSets++
			}
		}
	}
	require.Greater(t, onSets, 30)
	require.Greater(t, onIntegers, 100)
}

// The float 0.1 exceeds 1/10, so x − 0.1·y ≥ 0 does not follow from itself where y has no bound.
func TestACutThatRoundingSpoilsIsTilted(t *testing.T) {
	m := &sos.Model{}
	x, y := m.AddVar("x", 0, sos.Inf()), m.AddVar("y", 0, sos.Inf())
	m.AddRow("tenth", 0, x.Times(1).Plus(-0.1, y), sos.Inf())
	var s Search
	s.Root.Problem, s.Map = flat.Flatten(m)
	s.Record = NewRecord(s.Root.Problem, nil)
	cut := cuts.Cut{Row: s.Root.Problem.Rows[0], Lower: -1e-10, Scale: 1}
	cut.Terms = flat.Row{Index: []int32{2}, Value: []float64{1}}
	s.Root.Problem.AddRow(cut.Lower, cut.Row, math.Inf(1))
	s.Root.Derived, s.Root.Kept = []cuts.Cut{cut}, []int{0}
	p, err := newSearchProof(t.Context(), s, Goal{})
	require.NoError(t, err)
	p.newProver(t.Context(), &p.best, lemma.Setup(s.Map.Slacks)).proveCuts()
	require.GreaterOrEqual(t, p.images[1].row, int32(0))
	proved := p.Rows[p.images[1].row]
	require.Negative(t, new(big.Rat).SetFrac(&proved.Coef[1], &proved.Coef[0]).Cmp(big.NewRat(-99, 1000)))
	require.Positive(t, new(big.Rat).SetFrac(&proved.Coef[1], &proved.Coef[0]).Cmp(big.NewRat(-1, 10)))
}
