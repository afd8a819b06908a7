package presolve

import "math"

// directions are those of a lower bound or side, and of an upper one.
var directions = [2]float64{-1, 1}

func signOf(x number) float64 { return math.Copysign(1, x.Float()) }

// entry is a coefficient in a row's list or a column's. index is the column or row
// that crosses there, and twin the entry's place in that one's list.
type entry struct {
	index, twin int32
	value       number
}

type row struct {
	entries      []entry
	lower, upper number
	// given is the size of the sides as they were given, to which the tolerance is relative.
	given float64
	// least and most bound the activity, unless stale.
	least, most extreme
	// changes counts what happened since the row rules last ran, and stale since the
	// activity was last summed.
	changes, stale int32
	gone           bool
}

func (r *row) equality() bool { return r.lower.Equal(r.upper) }

func (r *row) doubleton() bool { return len(r.entries) == 2 && r.equality() }

type column struct {
	entries            []entry
	lower, upper, cost number
	// gain is the most by which an error in its value grows on the way back.
	gain float64
	// products lists the products that have held the column, and factorIn counts those that still do.
	products []int32
	factorIn int32
	// sets lists the sets that have held the column, and seats counts those that still do.
	sets                   []int32
	seats, changes         int32
	tightenings, transfers int32
	// split says that it has been tried as an epigraph.
	integer, split, gone bool
}

func (c *column) quadratic() bool { return c.factorIn > 0 }

func (c *column) fixed() bool { return c.lower.Equal(c.upper) }

func (c *column) binary() bool {
	return c.integer && c.upper.Float()-c.lower.Float() == 1 && c.size() <= huge
}

// size returns the greater size of its finite bounds.
func (c *column) size() (size float64) {
	for _, direction := range directions {
		if bound := c.bound(direction); bound.Finite() {
			size = max(size, bound.Abs())
		}
	}
	return size
}

func (c *column) member() bool { return c.seats > 0 }

// plain reports whether only its rows and bounds constrain the column, and its cost is linear.
// A fixed column is not plain: it may be a member that is off, and must come back as exactly zero.
func (c *column) plain() bool {
	return !c.gone && !c.integer && !c.quadratic() && !c.member() && !c.fixed()
}

// bound returns the upper bound for a positive direction, and otherwise the lower.
func (c *column) bound(direction float64) *number {
	if direction > 0 {
		return &c.upper
	}
	return &c.lower
}

// side returns the upper side for a positive direction, and otherwise the lower.
func (r *row) side(direction float64) *number {
	if direction > 0 {
		return &r.upper
	}
	return &r.lower
}

// shifted returns the sides of r, each raised by its own amount.
func (r *row) shifted(byLower, byUpper number) (lower, upper number, short bool) {
	lower = r.lower.Add(byLower)
	upper = lower
	if !r.equality() || !byLower.Equal(byUpper) {
		upper = r.upper.Add(byUpper)
	}
	return lower, upper, lower.Short() && upper.Short()
}

// matrix is the rows and columns, linked both ways so that an entry comes or goes in
// constant time. Each change queues what it touches.
type matrix struct {
	rows    []row
	columns []column

	rowQueue, columnQueue, setQueue queue
	// rowPlace and columnPlace are scratch space, all zero between uses.
	rowPlace, columnPlace []int32
	work                  int64
}

// due reports whether a list has had enough changes to pay for another look. A long one
// otherwise waits for the next sweep, or a chain of changes would take quadratic time.
func due(changes int32, length int) bool {
	const free, perChange = 48, 16
	return length <= free+perChange*int(changes)
}

func (m *matrix) touchRow(i int32) {
	r := &m.rows[i]
	r.changes++
	r.stale++
	if due(r.changes, len(r.entries)) {
		m.rowQueue.push(i)
	}
}

func (m *matrix) touchColumn(j int32) {
	c := &m.columns[j]
	if c.changes++; due(c.changes, len(c.entries)) {
		m.columnQueue.push(j)
	}
}

func (m *matrix) touchColumns(i int32) {
	for k := range m.rows[i].entries {
		m.touchColumn(m.rows[i].entries[k].index)
	}
}

// addColumn may move the columns, so it voids pointers to them.
func (m *matrix) addColumn(lower, upper number) int32 {
	m.columns, m.columnPlace = append(m.columns, column{lower: lower, upper: upper, gain: 1}), append(m.columnPlace, 0)
	j := int32(len(m.columns) - 1)
	m.touchColumn(j)
	return j
}

func (m *matrix) insert(i, j int32, value number) {
	r, c := &m.rows[i], &m.columns[j]
	r.entries = append(r.entries, entry{j, int32(len(c.entries)), value})
	c.entries = append(c.entries, entry{i, int32(len(r.entries) - 1), value})
	m.touchRow(i)
}

// update changes the entry at place k of row i.
func (m *matrix) update(i, k int32, value number) {
	e := &m.rows[i].entries[k]
	e.value, m.columns[e.index].entries[e.twin].value = value, value
	m.touchRow(i)
}

// remove deletes the entry at place k of row i. The last entries of its row and column
// take its places.
func (m *matrix) remove(i, k int32) {
	r := &m.rows[i]
	e := r.entries[k]
	c := &m.columns[e.index]
	last := c.entries[len(c.entries)-1]
	c.entries[e.twin], m.rows[last.index].entries[last.twin].twin = last, e.twin
	c.entries = c.entries[:len(c.entries)-1]
	if last = r.entries[len(r.entries)-1]; last.index != e.index {
		r.entries[k], m.columns[last.index].entries[last.twin].twin = last, k
	}
	r.entries = r.entries[:len(r.entries)-1]
	m.work += 2 * entryWork
	m.touchRow(i)
	m.touchColumn(e.index)
}

// find returns the place of column j in row i, or none.
func (m *matrix) find(i, j int32) int32 {
	if byColumn := m.columns[j].entries; len(byColumn) < len(m.rows[i].entries) {
		for _, e := range byColumn {
			if e.index == i {
				return e.twin
			}
		}
		return none
	}
	for k, e := range m.rows[i].entries {
		if e.index == j {
			return int32(k)
		}
	}
	return none
}

// mark notes one more than each entry's place under its index.
func mark(place []int32, entries []entry) {
	for k := range entries {
		place[entries[k].index] = int32(k + 1)
	}
}

func unmark(place []int32, entries []entry) {
	for k := range entries {
		place[entries[k].index] = 0
	}
}

// slackOf returns a continuous column that occurs only in the equality i, or none.
func (m *matrix) slackOf(i int32) int32 {
	if r := &m.rows[i]; r.equality() {
		for _, e := range r.entries {
			if c := &m.columns[e.index]; len(c.entries) == 1 && !c.integer && !c.quadratic() {
				return e.index
			}
		}
	}
	return none
}

// queue is first in, first out, and holds an item at most once.
type queue struct {
	items []int32
	holds []bool
	head  int
}

func (q *queue) push(item int32) {
	if missing := int(item) + 1 - len(q.holds); missing > 0 {
		q.holds = append(q.holds, make([]bool, missing)...)
	}
	if !q.holds[item] {
		q.items, q.holds[item] = append(q.items, item), true
	}
}

func (q *queue) pop() (item int32, ok bool) {
	if q.head == len(q.items) {
		q.items, q.head = q.items[:0], 0
		return 0, false
	}
	item = q.items[q.head]
	q.holds[item] = false
	q.head++
	return item, true
}

func (q *queue) clear() {
	for _, item := range q.items[q.head:] {
		q.holds[item] = false
	}
	q.items, q.head = q.items[:0], 0
}
