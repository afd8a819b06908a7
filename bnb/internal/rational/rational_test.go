package rational

import (
	"math"
	"math/big"
	"math/rand/v2"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/sosbb/sosbb/sos"
)

// datum returns a number as a model may hold it.
func datum(r *rand.Rand) sos.Number {
	sign := float64(1 - 2*r.IntN(2))
	switch r.IntN(7) {
	case 0:
		return sos.Num(float64(r.IntN(7) - 3))
	case 1:
		return sos.Num(sign * math.Pow10(r.IntN(40)-20))
	case 2:
		return sos.Num(sign * r.Float64() * math.Pow10(r.IntN(24)-6))
	case 3:
		return sos.NumberOf(big.NewRat(r.Int64N(1<<r.IntN(62))-5, 1+r.Int64N(1<<r.IntN(62))))
	case 4:
		return sos.Num(sign * (limit - float64(r.IntN(3))))
	}
	return sos.Num(sign * float64(r.Int64N(1<<r.IntN(50))) / math.Pow10(r.IntN(16)))
}

func TestArithmeticAgreesWithMathBig(t *testing.T) {
	r := rand.New(rand.NewPCG(1, 2))
	for range 4000 {
		first := datum(r)
		x, want := Of(first), first.Rat()
		for range 5 {
			next := datum(r)
			if r.IntN(8) == 0 {
				next = sos.Num(x.Float()) // the same float, and perhaps another number
			}
			y, other := Of(next), next.Rat()
			require.Equal(t, want.Cmp(other), x.Cmp(y), "%v against %v", x, y)
			switch op := r.IntN(9); {
			case op < 2:
				x, want = x.Add(y), want.Add(want, other)
			case op < 4:
				x, want = x.Sub(y), want.Sub(want, other)
			case op < 6:
				x, want = x.Mul(y), want.Mul(want, other)
			case op < 8 && !y.IsZero():
				x, want = x.Quo(y), want.Quo(want, other)
			default:
				x, want = x.Round(-1), new(big.Rat).SetInt(new(big.Int).Div(want.Num(), want.Denom()))
			}
			nearest, _ := want.Float64()
			require.Equal(t, want.String(), x.Rat().String())
			require.Zero(t, want.Cmp(x.Model().Rat()))
			require.InDelta(t, nearest, x.Float(), 0)
			require.Equal(t, want.IsInt(), x.Whole())
		}
	}
}

func TestNumbersBeyondFloatsKeepTheirSignAndStayFinite(t *testing.T) {
	tiny, vast := Decimal(1e-300).Mul(Decimal(-1e-300)), Decimal(1e300).Mul(Decimal(1e300))
	require.True(t, tiny.Less(Number{}))
	require.True(t, vast.Less(Decimal(math.Inf(1))))
	require.False(t, tiny.Short() || vast.Short())
	require.True(t, tiny.Mul(vast).Equal(Decimal(-1)))
}

func TestScaleOutlivesCancellation(t *testing.T) {
	rest := Decimal(0.30000000000000004).Sub(Decimal(0.3)).Quo(Decimal(0.01))
	require.Equal(t, "4e-15", rest.String())
	require.InEpsilon(t, 30, rest.Scale(), 1e-9)
}

func TestShortDataAllocateNothing(t *testing.T) {
	var got Number
	require.Zero(t, testing.AllocsPerRun(10, func() {
		got = Decimal(1e6).Sub(Decimal(999998.335)).Mul(Decimal(45.4)).Quo(Decimal(-7)).Add(Decimal(0.25))
	}))
	require.Equal(t, "-73841/7000", got.String())
}
