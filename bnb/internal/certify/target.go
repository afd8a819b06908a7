package certify

import (
	"math"
	"math/big"
	"sync"
	"sync/atomic"

	"github.com/sosbb/sosbb/bnb/internal/gap"
)

const (
	// room is how far below the search's bound a proof aims, relative to max(1, |bound|), so
	// that floating-point multipliers suffice at the leaves that come closest.
	room = 4e-7
	// gapShare is the part of the gap that may go to that; the rest is for rounding the
	// bound to a short decimal.
	gapShare = 0.9
)

// SearchGap returns the gap to search with, so that the proof has room within the given one.
func SearchGap(r gap.Rule) gap.Rule {
	r.Relative, r.Absolute = r.Relative-min(r.Relative/2, 1.25*room), r.Absolute/2
	return r
}

// target is the best exact point, and the bound that the proof aims at. All is on the
// objective as it is minimised. The bound only falls, so what was proved stays proved.
type target struct {
	gap gap.Rule
	// reached is the bound of the search.
	reached float64
	// bound is nil while the aim is to prove that there is no point.
	bound atomic.Pointer[big.Rat]

	mu    sync.Mutex
	point []*big.Rat
	value *big.Rat
	// spare is how many more repairs may go to proving no gap at all, where one is allowed.
	spare int
}

// offer takes a feasible point if it is the best so far.
func (t *target) offer(point []*big.Rat, value *big.Rat) {
	t.mu.Lock()
	defer t.mu.Unlock()
	if t.value == nil || value.Cmp(t.value) < 0 {
		t.point, t.value = point, value
		t.aim()
	}
}

// noteRepair counts a repair against the spare ones.
func (t *target) noteRepair() {
	t.mu.Lock()
	defer t.mu.Unlock()
	if t.spare--; t.spare == 0 && t.value != nil {
		t.aim()
	}
}

func (t *target) aim() {
	if t.gap.Relative+t.gap.Absolute < tiniest || t.spare > 0 {
		t.lower(t.value)
		return
	}
	value, _ := t.value.Float64()
	scale := min(t.gap.Size(value), math.MaxFloat64)
	distance := min(gapShare*t.gap.Allowed(scale), max(0, value-t.reached)+room*scale, math.MaxFloat64)
	t.lower(decimalBelow(t.value, distance))
}

// settleFor aims no higher than a search that was cut short has reached.
func (t *target) settleFor() {
	t.lower(decimalBelow(new(big.Rat).SetFloat64(t.reached), room*t.gap.Size(t.reached)))
}

func (t *target) lower(bound *big.Rat) {
	if old := t.bound.Load(); old == nil || bound.Cmp(old) < 0 {
		t.bound.Store(bound)
	}
}

// decimalBelow returns a short decimal that is below x by distance, and by at most a tenth more.
func decimalBelow(x *big.Rat, distance float64) *big.Rat {
	digits := int64(math.Ceil(-math.Log10(min(distance, room*max(1, math.Abs(ratFloat(x, 0))))))) + 1
	unit := new(big.Rat).SetInt(new(big.Int).Exp(big.NewInt(10), big.NewInt(max(digits, -digits)), nil))
	if digits > 0 {
		unit.Inv(unit)
	}
	below := new(big.Rat).Sub(x, new(big.Rat).SetFloat64(distance))
	below.Quo(below, unit)
	return below.Mul(below.SetInt(floor(below)), unit)
}

func floor(x *big.Rat) *big.Int { return new(big.Int).Div(x.Num(), x.Denom()) }
