// Package propagate finds the bounds that follow from a flat problem's rows, sets and
// integers, for the nodes of a search and the steps of a dive. It never uses the
// objective, so it keeps every feasible point.
package propagate

import (
	"math"

	"github.com/sosbb/sosbb/sos/flat"
)

const (
	// The work of a visit to a row or set, and of each of its entries.
	visitWork, entryWork = 12, 3
	// defaultSweeps is how many passes over the problem the default limit pays for.
	defaultSweeps = 8
)

// Propagator derives bounds. One goroutine may use it at a time.
type Propagator struct {
	// Limit is the work after which a Run stops looking at rows and returns what it has.
	// Sets are always followed to the end. It starts at a few passes over the problem.
	Limit int64
	// Tracing has each Run keep its reasons, for [Propagator.Trace].
	Tracing bool

	*structure
	lower, upper []float64 // the arguments of the current Run
	// implied overlays them: slot[v] is one more than the place of v in it, or 0.
	implied  []flat.Bound
	slot     []int32
	decisive []flat.Bound
	// rows holds the rows to visit, and on the members found to be nonzero.
	rows, on queue
	work     int64
	// trace has the inferences of the current Run, and needed is scratch for each end of each variable.
	trace  []Inference
	needed [][2]bool
}

// structure is what clones share.
type structure struct {
	problem flat.Problem
	graph   *Graph
	rowsOf  lists[int32]
	integer []bool
}

// New returns a propagator for the rows that p has now. Rows added later are ignored.
func New(p *flat.Problem) *Propagator {
	s := &structure{problem: *p, graph: NewGraph(p), integer: make([]bool, p.Vars())}
	s.rowsOf = gather(p.Vars(), func(add func(int32, int32)) {
		for i, r := range p.Rows {
			add(int32(p.Cols+i), int32(i))
			for _, j := range r.Index {
				add(j, int32(i))
			}
		}
	})
	for _, j := range p.Integers {
		s.integer[j] = true
	}
	sweep := visitWork*len(p.Rows) + 2*entryWork*len(s.rowsOf.items)
	return (&Propagator{structure: s, Limit: defaultSweeps * int64(sweep)}).Clone()
}

// Clone returns a propagator for another goroutine. It shares all that never changes.
func (g *Propagator) Clone() *Propagator {
	p := &g.problem
	return &Propagator{
		Limit: g.Limit, structure: g.structure, slot: make([]int32, p.Vars()),
		rows: newQueue(len(p.Rows)), on: newQueue(len(p.Members)),
	}
}

// Graph returns the problem's conflict graph.
func (g *Propagator) Graph() *Graph { return g.graph }

// Work returns the work done so far, in units of roughly a nanosecond.
func (g *Propagator) Work() int64 { return g.work }

// Run follows up the bounds of the changed variables, or of all if changed is nil. It
// reports whether a feasible point may remain, and if so returns the new bounds that
// decide something: those of members that must be off, and of integers. The others
// would only make an LP degenerate; see [Propagator.Implied].
//
// Run only reads its arguments, and its answer depends on nothing else but Limit. The
// slice holds until the next Run. A warm propagator allocates nothing.
func (g *Propagator) Run(lower, upper []float64, changed []int32) (tightened []flat.Bound, feasible bool) {
	g.reset(lower, upper)
	stop := g.work + min(g.Limit, math.MaxInt64-g.work)
	if !g.begin(changed) {
		return nil, false
	}
	for feasible = true; feasible; {
		switch {
		case g.on.size > 0:
			feasible = g.switchOffNeighbours(g.on.pop())
		case g.rows.size > 0 && g.work < stop:
			feasible = g.visitRow(g.rows.pop())
		default:
			return g.decisions(), true
		}
	}
	return nil, false
}

// Implied returns every bound that the last Run tightened, until the next one.
func (g *Propagator) Implied() []flat.Bound { return g.implied }

func (g *Propagator) reset(lower, upper []float64) {
	for _, b := range g.implied {
		g.slot[b.Var] = 0
	}
	g.lower, g.upper, g.implied, g.trace = lower, upper, g.implied[:0], g.trace[:0]
	g.rows.clear()
	g.on.clear()
}

func (g *Propagator) begin(changed []int32) bool {
	wake := func(v int32) bool {
		g.wakeRows(v, -1)
		g.wakeMembers(v, math.Inf(-1), math.Inf(1))
		return !exceeds(g.lower[v], g.upper[v])
	}
	if changed == nil {
		for v := range g.slot {
			if !wake(int32(v)) {
				return false
			}
		}
	}
	for _, v := range changed {
		if int(v) < len(g.slot) && !wake(v) {
			return false
		}
	}
	return true
}

func (g *Propagator) bounds(v int32) (lower, upper float64) {
	if k := g.slot[v]; k != 0 {
		return g.implied[k-1].Lower, g.implied[k-1].Upper
	}
	return g.lower[v], g.upper[v]
}

// set gives v new bounds, which came from the row source, or -1.
func (g *Propagator) set(v int32, lower, upper float64, source int32) {
	oldLower, oldUpper := g.bounds(v)
	if g.slot[v] == 0 {
		g.implied = append(g.implied, flat.Bound{})
		g.slot[v] = int32(len(g.implied))
	}
	g.implied[g.slot[v]-1] = flat.Bound{Var: v, Lower: lower, Upper: upper}
	g.wakeRows(v, source)
	g.wakeMembers(v, oldLower, oldUpper)
}

func (g *Propagator) wakeRows(v, except int32) {
	rows := g.rowsOf.of(v)
	g.work += visitWork + int64(len(rows))
	for _, i := range rows {
		if i != except {
			g.rows.push(i)
		}
	}
}

// wakeMembers notes the members on v that the old bounds allowed to be off, and the
// current ones do not.
func (g *Propagator) wakeMembers(v int32, oldLower, oldUpper float64) {
	lower, upper := g.bounds(v)
	for _, k := range g.graph.MembersOn(v) {
		if at := g.problem.Members[k].At; excludes(lower, upper, at) && !excludes(oldLower, oldUpper, at) {
			g.on.push(k)
		}
	}
}

func (g *Propagator) switchOffNeighbours(member int32) bool {
	for k := range g.graph.Neighbours(member) {
		g.work += entryWork
		other := g.problem.Members[k]
		lower, upper := g.bounds(other.Var)
		inference := Inference{Var: other.Var, Value: other.At, Row: -1, On: member, Off: k}
		if excludes(lower, upper, other.At) {
			g.note(inference)
			return false
		}
		if lower != other.At || upper != other.At {
			// Two members on one variable, off at nearly the same value, must not take turns.
			if g.slot[other.Var] == 0 || lower != upper {
				g.note(inference)
				g.set(other.Var, other.At, other.At, -1)
			}
		}
	}
	return true
}

func (g *Propagator) decisions() []flat.Bound {
	g.decisive = g.decisive[:0]
	for _, b := range g.implied {
		if g.integer[b.Var] || g.switchesOff(b.Var, b.Lower, b.Upper) {
			g.decisive = append(g.decisive, b)
		}
	}
	return g.decisive
}

func (g *Propagator) switchesOff(v int32, lower, upper float64) bool {
	for _, k := range g.graph.MembersOn(v) {
		if at := g.problem.Members[k].At; lower == at && upper == at {
			return true
		}
	}
	return false
}

// exceeds reports whether a is clearly greater than b.
func exceeds(a, b float64) bool {
	return a > b && a-b > clearance*max(1, min(math.Abs(a), math.Abs(b)))
}

func excludes(lower, upper, value float64) bool {
	return exceeds(lower, value) || exceeds(value, upper)
}

// queue is first in, first out, and holds an item at most once.
type queue struct {
	ring       []int32
	holds      []bool
	head, size int
}

func newQueue(n int) queue { return queue{ring: make([]int32, n), holds: make([]bool, n)} }

func (q *queue) push(item int32) {
	if q.holds[item] {
		return
	}
	tail := q.head + q.size
	if tail >= len(q.ring) {
		tail -= len(q.ring)
	}
	q.ring[tail], q.holds[item] = item, true
	q.size++
}

func (q *queue) pop() int32 {
	item := q.ring[q.head]
	q.holds[item] = false
	if q.head++; q.head == len(q.ring) {
		q.head = 0
	}
	q.size--
	return item
}

func (q *queue) clear() {
	for q.size > 0 {
		q.pop()
	}
}
