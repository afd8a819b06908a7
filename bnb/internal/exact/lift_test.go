package exact

import (
	"math/big"
	"math/rand/v2"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/sosbb/sosbb/sos/proof"
)

// In a chain each entry may bring a factor of its own to the denominator. The coefficients lie on
// both sides of the size up to which a residual fits in a word.
func TestChainsWithCoefficientsOfAnyLength(t *testing.T) {
	for seed := range uint64(60) {
		r := rand.New(rand.NewPCG(seed, 0))
		n, length := 1+r.IntN(80), []int{3, 30, 59, 60, 61, 63, 70}[seed%7]
		draw := func(length int) big.Int {
			x := new(big.Int).SetUint64(r.Uint64() | 1<<63)
			x.Rsh(x.Lsh(x, uint(length)), 64)
			return *x.Mul(x, big.NewInt(2*r.Int64N(2)-1))
		}
		rows, b := make([]proof.Row, n), make([]big.Int, n)
		for i := range rows {
			b[i] = draw(1 + r.IntN(130))
			rows[i] = proof.Row{Index: []int32{int32(i)}, Coef: []big.Int{draw(length)}}
			for _, j := range []int{i - 1, i + 1}[:1+seed%2] {
				if j >= 0 && j < n {
					rows[i].Index, rows[i].Coef = append(rows[i].Index, int32(j)), append(rows[i].Coef, draw(length-2))
				}
			}
		}
		x, ok := SolveEquations(t.Context(), rows, n, b)
		require.True(t, ok, "seed %d", seed)
		for i, row := range rows {
			require.Zero(t, row.Dot(x.Top).Cmp(new(big.Int).Mul(&b[i], x.Bottom)), "seed %d", seed)
		}
	}
}
