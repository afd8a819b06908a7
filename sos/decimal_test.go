package sos_test

import (
	"fmt"
	"math"
	"math/big"
	"math/rand/v2"
	"strconv"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/sosbb/sosbb/sos"
)

func TestDecimalsGoInAndOutExactly(t *testing.T) {
	r := rand.New(rand.NewPCG(1, 1))
	value := func(digits int64, exponent int) *big.Rat {
		x, _ := new(big.Rat).SetString(fmt.Sprint(digits, "e", exponent))
		return x
	}
	for range 20000 {
		digits, exponent := (r.Int64()-math.MaxInt64/2)>>r.IntN(63), r.IntN(40)-30
		n := sos.Decimal(digits, exponent)
		require.Zero(t, value(digits, exponent).Cmp(n.Rat()), "%de%d", digits, exponent)

		shortest, _ := new(big.Rat).SetString(strconv.FormatFloat(n.Float(), 'e', -1, 64))
		digits, exponent, ok := n.Decimal()
		require.Equal(t, shortest.Cmp(n.Rat()) == 0, ok, n.String())
		require.True(t, !ok || value(digits, exponent).Cmp(shortest) == 0, n.String())
	}
	require.True(t, math.IsNaN(sos.Decimal(1, 400).Float()))
	require.Zero(t, value(3, -400).Cmp(sos.Decimal(3, -400).Rat()))
	_, _, ok := sos.Num(sos.Inf()).Decimal()
	require.False(t, ok)
}
