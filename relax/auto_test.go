package relax

import (
	"math"
	"math/rand/v2"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/sosbb/sosbb/relax/internal/blocks"
	"github.com/sosbb/sosbb/relax/internal/dense"
	"github.com/sosbb/sosbb/relax/internal/enginetest"
	"github.com/sosbb/sosbb/relax/internal/sparse"
	"github.com/sosbb/sosbb/sos/flat"
)

// banded returns blocks of rows that each have the given number of neighbouring columns.
func banded(blocks, size, width int) *flat.Problem {
	cols := blocks * size
	p := &flat.Problem{Cols: cols, Integers: []int32{0}}
	p.Cost, p.Lower, p.Upper = make([]float64, cols), make([]float64, cols), make([]float64, cols)
	for i := range cols {
		var row flat.Row
		for k := range width {
			row.Index, row.Value = append(row.Index, int32(i/size*size+(i+k)%size)), append(row.Value, float64(1+k))
		}
		p.AddRow(0, row, math.Inf(1))
	}
	return p
}

func TestAutoChoosesByCost(t *testing.T) {
	require.IsType(t, &dense.Engine{}, newAuto(banded(1, 100, 50), Options{}))
	require.IsType(t, &blocks.Engine{}, newAuto(banded(2, 100, 50), Options{}))
	require.IsType(t, &sparse.Engine{}, newAuto(banded(1, 3000, 3), Options{}))
	require.Less(t, CopyBytes(banded(4, 100, 50), Auto), CopyBytes(banded(1, 400, 50), Auto))
}

func TestEnginesAgree(t *testing.T) {
	seeds := uint64(300)
	if testing.Short() {
		seeds = 30
	}
	for seed := range seeds {
		r := rand.New(rand.NewPCG(seed, 0))
		p := enginetest.Problem(r, r.IntN(15), 1+r.IntN(15))
		oracle, err := New(p, Gonum, Options{})
		require.NoError(t, err)
		want := oracle.Solve(NoLimits())
		for _, kind := range []Kind{Auto, Dense, Sparse} {
			e, err := New(p, kind, Options{})
			require.NoError(t, err)
			require.Equal(t, want, e.Solve(NoLimits()), "seed %d, %s", seed, kind)
			if want == Optimal {
				require.InDelta(t, oracle.Objective(), e.Objective(), 1e-7*max(1, math.Abs(e.Objective())), "seed %d, %s", seed, kind)
			}
		}
	}
}
