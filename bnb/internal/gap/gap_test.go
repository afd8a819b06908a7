package gap_test

import (
	"math"
	"testing"

	"github.com/stretchr/testify/assert"

	"github.com/sosbb/sosbb/bnb/internal/gap"
	"github.com/sosbb/sosbb/sos"
)

func TestFloorFollowsTheCheapestTermUpToOne(t *testing.T) {
	for want, costs := range map[float64][]float64{1: {30, 1e9}, 2e-6: {0, -2e-6, 5e-6}, 1e-9: {1, 1e-17}} {
		var o sos.Objective
		for j, c := range costs {
			o.Terms = append(o.Terms, sos.Term{Var: sos.Var(j), Coef: sos.Num(c)})
		}
		assert.InEpsilon(t, want, gap.FloorOf(o), 1e-12, costs)
	}
	assert.InDelta(t, 1, gap.FloorOf(sos.Objective{}), 0)
}

func TestTheLargerGapIsAllowed(t *testing.T) {
	r := gap.Rule{Relative: 0.01, Floor: 0.5, Absolute: 2}
	assert.True(t, r.Met(0, -2))
	assert.True(t, r.Met(-1000, -1010))
	assert.False(t, r.Met(100, 97))
	assert.False(t, r.Met(math.Inf(1), 0))
	assert.InEpsilon(t, 0.005, gap.Rule{Relative: 0.01, Floor: 0.5}.Allowed(0.1), 1e-12)
}
