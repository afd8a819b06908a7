package proof

import (
	"encoding/binary"
	"fmt"
	"maps"
	"slices"

	"github.com/sosbb/sosbb/sos"
)

// region is the points that keep to some decisions.
type region struct {
	off    []sos.Var
	limits []Limit
}

// packedRegion takes little room, since millions of holes may be open at once.
type packedRegion string

func (r region) pack() packedRegion {
	b := Block{data: make([]byte, 0, 2*len(r.off)+4*len(r.limits)+binary.MaxVarintLen32)}
	b.members(r.off)
	for _, l := range r.limits {
		b.SplitInteger(l)
	}
	return packedRegion(b.data)
}

// size is the bytes that it takes to remember the region.
func (p packedRegion) size() int {
	const overhead = 48
	return len(p) + overhead
}

func (p packedRegion) unpack() region {
	d := decoder{data: []byte(p)}
	r := region{off: make([]sos.Var, d.count())}
	for k := range r.off {
		r.off[k] = sos.Var(d.unsigned())
	}
	for d.more() {
		l := Limit{Upper: d.tag() == tagDown, Col: int32(d.unsigned())}
		l.Value, _ = d.number()
		r.limits = append(r.limits, l)
	}
	return r
}

// link opens a hole, or fills one.
type link struct {
	id     uint64
	opens  bool
	region packedRegion
}

// ledger has the open holes. Links come in the order of the file, so a tree can fill only
// an earlier hole, and no argument runs in a circle.
type ledger struct {
	open  map[uint64]packedRegion
	size  int64
	isOff []bool // scratch, by variable
}

func newLedger(vars int) *ledger {
	return &ledger{open: map[uint64]packedRegion{0: region{}.pack()}, isOff: make([]bool, vars)}
}

func (l *ledger) enter(k link) error {
	hole, open := l.open[k.id]
	switch {
	case k.opens && open:
		return fmt.Errorf("hole %d is opened twice", k.id)
	case k.opens && l.size > maxOpen:
		return fmt.Errorf("hole %d: the open holes take too much memory", k.id)
	case k.opens:
		l.open[k.id], l.size = k.region, l.size+int64(k.region.size())
		return nil
	case !open:
		return fmt.Errorf("node %d fills no open hole", k.id)
	case hole != k.region && !l.implies(hole.unpack(), k.region.unpack()):
		return fmt.Errorf("node %d does not cover its hole", k.id)
	}
	delete(l.open, k.id)
	l.size -= int64(hole.size())
	return nil
}

// implies reports whether each decision of the node follows from one of the hole.
func (l *ledger) implies(hole, node region) bool {
	for _, j := range hole.off {
		l.isOff[j] = true
	}
	missing := slices.ContainsFunc(node.off, func(j sos.Var) bool { return !l.isOff[j] })
	for _, j := range hole.off {
		l.isOff[j] = false
	}
	for _, n := range node.limits {
		missing = missing || !slices.ContainsFunc(hole.limits, func(h Limit) bool {
			return h.Col == n.Col && h.Upper == n.Upper && (h.Value == n.Value || (h.Value < n.Value) == n.Upper)
		})
	}
	return !missing
}

func (l *ledger) close() error {
	if len(l.open) > 0 {
		return fmt.Errorf("hole %d is never filled", slices.Min(slices.Collect(maps.Keys(l.open))))
	}
	return nil
}

// settle enters the links of a block, and then reports its fault, if it has one.
func (l *ledger) settle(v verdict) error {
	for _, k := range v.links {
		if err := l.enter(k); err != nil {
			return fmt.Errorf("block %d: %w", v.block, err)
		}
	}
	return v.err
}
