package exact

import (
	"context"
	"math/big"
	"math/rand/v2"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/sosbb/sosbb/bnb/internal/oracle"
	"github.com/sosbb/sosbb/relax"
	"github.com/sosbb/sosbb/sos/flat"
	"github.com/sosbb/sosbb/sos/proof"
)

func randomRow(r *rand.Rand, cols int, size int64) (row proof.Row) {
	for j := range cols {
		if c := r.Int64N(2*size+1) - size; c != 0 && r.IntN(3) > 0 {
			row.Index, row.Coef = append(row.Index, int32(j)), append(row.Coef, *big.NewInt(c))
		}
	}
	return row
}

func randomBasis(r *rand.Rand, n int) []relax.Place {
	basis := make([]relax.Place, n)
	for j := range basis {
		basis[j] = relax.Place(r.IntN(4))
	}
	return basis
}

func randomProblem(r *rand.Rand) *Problem {
	p := &Problem{Cols: 1 + r.IntN(6)}
	for range r.IntN(6) {
		p.Rows = append(p.Rows, randomRow(r, p.Cols, 3))
	}
	for range p.Cols + len(p.Rows) {
		low := r.Int64N(6) - 4
		ends := [2]*big.Rat{big.NewRat(low, 3), big.NewRat(low+r.Int64N(3)*4, 3)}
		for side := range ends {
			if r.IntN(3) == 0 {
				ends[side] = nil
			}
		}
		p.Lower, p.Upper = append(p.Lower, ends[0]), append(p.Upper, ends[1])
	}
	p.Cost = randomRow(r, p.Cols, 4)
	return p
}

// requireEvidence checks a solution by its own certificate, for the given gradient.
func requireEvidence(t *testing.T, p *Problem, s *Solution, gradient []big.Int) {
	if s.Status == relax.Infeasible {
		least := new(big.Rat)
		for j, d := range p.reduce(make([]big.Int, len(p.Lower)), s.Duals) {
			if end := map[int]*big.Rat{1: p.Lower[j], 0: new(big.Rat), -1: p.Upper[j]}[d.Sign()]; end != nil {
				least.Add(least, new(big.Rat).Mul(end, new(big.Rat).SetInt(&d)))
			} else {
				t.Fatalf("the Farkas ray needs a missing bound on %d", j)
			}
		}
		require.Positive(t, least.Sign())
		return
	}
	for j := range p.Lower {
		require.Zero(t, p.excess(s.Point, j))
	}
	if s.Status == relax.Unbounded {
		slope := new(big.Int)
		for j := range s.Ray.Top {
			r := &s.Ray.Top[j]
			require.False(t, (r.Sign() > 0 && p.Upper[j] != nil) || (r.Sign() < 0 && p.Lower[j] != nil))
			slope.Add(slope, new(big.Int).Mul(r, &gradient[j]))
		}
		require.Negative(t, slope.Sign())
		return
	}
	for j, d := range p.reduce(gradient, s.Duals) {
		if d.Sign() != 0 {
			require.Zero(t, s.Point.Cmp(j, map[int]*big.Rat{1: p.Lower[j], -1: p.Upper[j]}[d.Sign()]))
		}
	}
}

func TestSimplexGivesEvidenceFromAnyBasis(t *testing.T) {
	r, seen := rand.New(rand.NewPCG(1, 1)), map[relax.Status]int{}
	for range 1500 {
		p := randomProblem(r)
		s, err := p.Solve(t.Context(), randomBasis(r, r.IntN(len(p.Lower)+1)))
		require.NoError(t, err)
		cost := make([]big.Int, len(p.Lower))
		for k, j := range p.Cost.Index {
			cost[j] = p.Cost.Coef[k]
		}
		requireEvidence(t, p, s, cost)
		seen[s.Status]++
	}
	require.Len(t, seen, 3)
}

func TestActiveSetGivesEvidence(t *testing.T) {
	r, seen := rand.New(rand.NewPCG(2, 2)), map[relax.Status]int{}
	for range 1000 {
		p := randomProblem(r)
		factor := make([]proof.Row, r.IntN(p.Cols+1))
		for i := range factor {
			factor[i] = randomRow(r, p.Cols, 2)
		}
		hessian, columns := make([]proof.Row, p.Cols), transpose(factor, p.Cols)
		for j, column := range columns {
			dense := make([]big.Int, len(factor))
			for k, i := range column.Index {
				dense[i] = column.Coef[k]
			}
			for l, other := range columns {
				hessian[j].Index, hessian[j].Coef = append(hessian[j].Index, int32(l)), append(hessian[j].Coef, *other.Dot(dense))
			}
		}
		s, err := p.SolveQuadratic(t.Context(), hessian, randomBasis(r, len(p.Lower)), NewVector(make([]*big.Rat, p.Cols)))
		require.NoError(t, err)
		var gradient []big.Int
		if s.Status != relax.Infeasible {
			gradient = (&activeSet{p, hessian, s.Basis, s.Point}).gradient()
		}
		for j := 0; s.Status == relax.Unbounded && j < p.Cols; j++ {
			require.Zero(t, hessian[j].Dot(s.Ray.Top).Sign())
		}
		requireEvidence(t, p, s, gradient)
		seen[s.Status]++
	}
	require.Len(t, seen, 3)
}

func TestRelaxationAgreesWithTheOracle(t *testing.T) {
	for seed := range uint64(200) {
		m := oracle.GenerateShaped(seed, oracle.Shape{Vars: 6, Continuous: true}).SOSForm().Clone()
		m.Sets, m.Objective.Maximize = nil, false
		want, err := oracle.Solve(m)
		require.NoError(t, err)
		_, to := flat.Flatten(m)
		relaxation, err := NewRelaxation(to)
		require.NoError(t, err)
		cost := make([]*big.Rat, len(m.Vars))
		for _, term := range m.Objective.Terms {
			cost[term.Var] = term.Coef.Rat()
		}
		status, x, err := relaxation.Minimize(t.Context(), cost, nil)
		require.NoError(t, err)
		require.Equal(t, string(want.Status), status.String(), "seed %d", seed)
		if status == relax.Optimal {
			require.NoError(t, m.CheckExact(x))
			require.Equal(t, want.Objective.String(), m.Objective.ExactValue(x).String())
		}
	}
}

func TestEquationsWithLongAnswers(t *testing.T) {
	r := rand.New(rand.NewPCG(3, 3))
	const n = 25
	rows, b := make([]proof.Row, n), make([]big.Int, n+1)
	for i := range rows {
		rows[i] = randomRow(r, n, 1<<60)
		b[i].SetInt64(r.Int64())
	}
	x, ok := SolveEquations(t.Context(), rows, n, b)
	require.True(t, ok)
	require.Greater(t, x.Bottom.BitLen(), 1000)
	_, ok = SolveEquations(t.Context(), append(rows, rows[0]), n, b)
	require.False(t, ok)
}

func TestACoefficientThatThePrimeDivides(t *testing.T) {
	require.Equal(t, secondPrime, firstPrime.previous())
	row := proof.Row{Index: []int32{0}, Coef: []big.Int{*big.NewInt(int64(firstPrime))}}
	p := &Problem{Cols: 1, Rows: []proof.Row{row}, Lower: []*big.Rat{nil, big.NewRat(1, 1)}, Upper: make([]*big.Rat, 2), Cost: row}
	s, err := p.Solve(t.Context(), nil)
	require.NoError(t, err)
	require.Equal(t, big.NewRat(1, int64(firstPrime)), s.Point.At(0))

	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	_, err = p.Solve(ctx, nil)
	require.ErrorIs(t, err, context.Canceled)
}
