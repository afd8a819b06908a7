package presolve

import (
	"iter"
	"slices"

	"github.com/sosbb/sosbb/sos"
)

// hole is a place in an SOS2 set whose member is zero. It keeps its neighbours apart.
const hole = -1

type set struct {
	// members may hold columns fixed at zero until the set rules next run.
	members []int32
	kind    sos.SetType
	changes int32
	gone    bool
}

// conflict reports whether the members at two places may not both be nonzero.
func (t *set) conflict(a, b int) bool { return max(a-b, b-a) >= int(t.kind) }

func (p *presolver) touchSet(s int32) {
	t := &p.sets[s]
	if t.changes++; due(t.changes, len(t.members)) {
		p.setQueue.push(s)
	}
}

// seated reports whether the entry j of a set is still a member.
func (p *presolver) seated(j int32) bool { return j != hole && p.columns[j].member() }

// rivals yields each member that conflicts with member j, once for each set that says so.
func (p *presolver) rivals(j int32) iter.Seq[int32] {
	return func(yield func(int32) bool) {
		for _, s := range p.columns[j].sets {
			t := &p.sets[s]
			at := slices.Index(t.members, j)
			p.work += entryWork * int64(len(t.members))
			for k, other := range t.members {
				if at >= 0 && t.conflict(k, at) && p.seated(other) && !yield(other) {
					return
				}
			}
		}
	}
}

// unseat takes a column that is fixed at zero out of its sets.
func (p *presolver) unseat(j int32) {
	c := &p.columns[j]
	for _, s := range c.sets {
		p.touchSet(s)
	}
	c.sets, c.seats = nil, 0
}

func (p *presolver) dropSet(s int32) {
	t := &p.sets[s]
	for _, j := range t.members {
		if p.seated(j) {
			p.columns[j].seats--
			p.touchColumn(j)
		}
	}
	t.members, t.gone = nil, true
	p.reductions++
}

// reduceSet takes the zeros out of a set, and drops it if it then says nothing.
func (p *presolver) reduceSet(s int32) {
	t := &p.sets[s]
	if t.gone {
		return
	}
	t.changes = 0
	p.work += entryWork * int64(len(t.members))
	kept, adjacent := t.members[:0], false
	for _, j := range t.members {
		afterMember := len(kept) > 0 && kept[len(kept)-1] != hole
		if p.seated(j) {
			kept, adjacent = append(kept, j), adjacent || afterMember
		} else if afterMember {
			kept = append(kept, hole)
		}
	}
	if len(kept) > 0 && kept[len(kept)-1] == hole {
		kept = kept[:len(kept)-1]
	}
	if t.kind == sos.SOS1 || !adjacent {
		t.kind, kept = sos.SOS1, slices.DeleteFunc(kept, func(j int32) bool { return j == hole })
	}
	if t.members = kept; len(kept) <= int(t.kind) {
		p.dropSet(s)
	}
}

// switchOn acts on the knowledge that member j is nonzero: all that conflict with it
// are zero, and of an SOS2 set only the conflict between its two neighbours remains.
func (p *presolver) switchOn(j int32) {
	for other := range p.rivals(j) {
		p.switchOff(other, reason{none, j})
	}
	c := &p.columns[j]
	for _, s := range c.sets {
		if at := slices.Index(p.sets[s].members, j); at >= 0 {
			p.sets[s].members[at] = hole
			p.reduceSet(s)
		}
	}
	c.sets, c.seats = nil, 0
	p.touchColumn(j)
	p.reductions++
}

func (p *presolver) switchOff(j int32, why reason) {
	for _, direction := range directions {
		b := inference{j, direction, zero, why}
		if other := *p.columns[j].bound(-direction); tighter(zero, other, direction) {
			// Off means exactly zero, so no miss is forgiven.
			p.proof.bound(b)
			p.contradict(beyond(other, zero, direction), none)
			return
		}
		p.tighten(b, 1)
	}
	p.unseat(j)
}

// handOverSeats puts column y, which row i makes a multiple of x, in the place of x in its
// sets, unless they share one. If they conflict there, both are zero.
func (p *presolver) handOverSeats(x, y, i int32) bool {
	cx, cy := &p.columns[x], &p.columns[y]
	if !cx.member() {
		return true
	}
	for _, s := range cx.sets {
		t := &p.sets[s]
		if !due(longPivot, len(t.members)) {
			return false
		}
		if a, b := slices.Index(t.members, x), slices.Index(t.members, y); a >= 0 && b >= 0 {
			if t.conflict(a, b) {
				p.switchOff(x, reason{i, y})
			}
			return false
		}
	}
	p.proof.inherit(y, x, i)
	for _, s := range cx.sets {
		if at := slices.Index(p.sets[s].members, x); at >= 0 {
			p.sets[s].members[at] = y
			cy.sets = append(cy.sets, s)
			cy.seats++
		}
	}
	cx.sets, cx.seats = nil, 0
	p.touchColumn(y)
	return true
}

// dropDominatedSets drops each set whose conflicts another set has too.
func (p *presolver) dropDominatedSets() {
	p.tidySets()
	// Members in very many long sets would make the search quadratic.
	const workPerSeat = 400
	stop := p.work
	for _, t := range p.sets {
		stop += workPerSeat * int64(len(t.members))
	}
	// Each set is listed under its member with the fewest seats, and any set that
	// dominates it holds that member.
	listed := make([][]int32, len(p.columns))
	for s, t := range p.sets {
		if !t.gone && !slices.Contains(t.members, hole) {
			j := slices.MinFunc(t.members, func(a, b int32) int { return int(p.columns[a].seats - p.columns[b].seats) })
			if p.columns[j].seats > 1 {
				listed[j] = append(listed[j], int32(s))
			}
		}
	}
	for s := 0; s < len(p.sets) && p.work < stop; s++ {
		p.dropSubsets(int32(s), listed)
	}
	p.settle()
}

func (p *presolver) dropSubsets(s int32, listed [][]int32) {
	members := slices.Clone(p.sets[s].members)
	for k, j := range members {
		if j != hole {
			p.columnPlace[j] = int32(k + 1)
		}
	}
	members = slices.DeleteFunc(members, func(j int32) bool { return j == hole })
	for _, j := range members {
		for _, other := range listed[j] {
			if other != s && !p.sets[other].gone && p.within(&p.sets[other], p.sets[s].kind) {
				p.dropSet(other)
			}
		}
	}
	for _, j := range members {
		p.columnPlace[j] = 0
	}
}

// within reports whether t follows from a set of the given kind whose places are in
// columnPlace. An SOS2 set must hold the members in order, or in reverse, and with a
// place between them if t is SOS1.
func (p *presolver) within(t *set, kind sos.SetType) bool {
	gap := int32(kind - t.kind + 1)
	rising, falling := true, true
	for k, j := range t.members {
		p.work += entryWork
		if p.columnPlace[j] == 0 {
			return false
		}
		if k > 0 {
			step := p.columnPlace[j] - p.columnPlace[t.members[k-1]]
			rising, falling = rising && step >= gap, falling && -step >= gap
		}
	}
	return kind == sos.SOS1 || rising || falling
}

// tidySets leaves only members and holes in the sets.
func (p *presolver) tidySets() {
	for s := range p.sets {
		if p.sets[s].changes > 0 {
			p.reduceSet(int32(s))
		}
	}
}

// alignMembers looks at each equality between a member and one other column, which the LP
// will have as bounds on that column. The search takes a bound that misses the member's
// zero, if only by the rounding of data, to mean that the member cannot be off.
func (p *presolver) alignMembers() {
	for i := range p.rows {
		if r := &p.rows[i]; r.doubleton() {
			p.align(r, r.entries[0], r.entries[1])
			p.align(r, r.entries[1], r.entries[0])
		}
	}
}

func (p *presolver) align(r *row, member, other entry) {
	g, x := &p.columns[member.index], &p.columns[other.index]
	if !g.member() || len(g.entries) > 1 || x.member() || x.integer {
		return
	}
	off := r.lower.Quo(other.value)
	for _, direction := range directions {
		if bound := x.bound(direction); tighter(*bound, off, direction) && forgivable(beyond(off, *bound, direction), other.value.Float()) {
			*bound = off
		}
	}
}
