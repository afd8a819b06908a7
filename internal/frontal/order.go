package frontal

import (
	"cmp"
	"math"
	"slices"
)

// tree is an assembly tree, with its fronts in postorder.
type tree struct {
	// frontOf has the front that eliminates each vertex, and children how many each front has.
	frontOf  []int32
	children []int
	// fill is the number of entries in the factors, if no pivot is delayed.
	fill int64
}

// state is what has become of a vertex of the quotient graph.
type state uint8

const (
	variable state = iota
	element        // it is eliminated, and stands for the clique of its neighbours
	absorbed       // an element that has become a child of its parent
	merged         // a variable that is eliminated together with its parent
	crowded        // it has so many neighbours that it waits for the last front
)

// vertex belongs to the quotient graph.
type vertex struct {
	variables, elements []int32
	// size is how many of the first vertices it stands for. degree is a bound on a variable's
	// neighbours, and the number of an element's.
	size, degree int32
	// outside is how many neighbours an element has beyond those of the pivot that marked it.
	outside, mark          int32
	parent, next, previous int32
	hash                   uint32
	state                  state
}

// quotient is the graph of an elimination in progress.
type quotient struct {
	vertices []vertex
	// byDegree has the first variable of each degree, and least is at most the lowest in use.
	byDegree    []int32
	least, left int32
	mark        int32
	pivots      []int32
	work        int
}

// minimumDegree orders a graph by approximate minimum degree (Amestoy, Davis and Duff 1996). It
// uses up the graph, and returns nil if spend ends the work.
func minimumDegree(graph [][]int32, spend Spend) *tree {
	n := len(graph)
	q := quotient{vertices: make([]vertex, n), byDegree: slices.Repeat([]int32{-1}, n+1)}
	crowd := max(16, int(10*math.Sqrt(float64(n))))
	for v, list := range graph {
		q.vertices[v] = vertex{variables: list, size: 1, degree: int32(len(list)), parent: -1}
		if len(list) > crowd {
			q.vertices[v].state = crowded
			continue
		}
		q.left++
		q.insert(int32(v))
	}
	for q.left > 0 {
		for q.byDegree[q.least] < 0 {
			q.least++
		}
		q.work = 0
		q.eliminate(q.byDegree[q.least])
		if !spend(200 + 8*q.work) {
			return nil
		}
	}
	return q.tree()
}

func (q *quotient) insert(v int32) {
	x := &q.vertices[v]
	x.next, x.previous = q.byDegree[x.degree], -1
	if x.next >= 0 {
		q.vertices[x.next].previous = v
	}
	q.byDegree[x.degree], q.least = v, min(q.least, x.degree)
}

func (q *quotient) remove(v int32) {
	x := &q.vertices[v]
	if x.next >= 0 {
		q.vertices[x.next].previous = x.previous
	}
	if x.previous >= 0 {
		q.vertices[x.previous].next = x.next
	} else {
		q.byDegree[x.degree] = x.next
	}
}

func (q *quotient) eliminate(p int32) {
	pivot := &q.vertices[p]
	q.remove(p)
	q.pivots = append(q.pivots, p)
	q.gather(p)
	for _, v := range pivot.variables {
		x := &q.vertices[v]
		for _, e := range x.elements {
			clique := &q.vertices[e]
			if clique.mark != q.mark {
				clique.mark, clique.outside = q.mark, clique.degree
			}
			clique.outside -= x.size
		}
	}
	for _, v := range pivot.variables {
		q.update(v, p)
	}
	q.mergeTwins(pivot.variables)
	pivot.variables = slices.DeleteFunc(pivot.variables, func(v int32) bool { return q.vertices[v].state != variable })
	q.left -= pivot.size
	for _, v := range pivot.variables {
		x := &q.vertices[v]
		x.degree = min(x.degree+pivot.degree, q.left) - x.size
		q.insert(v)
	}
}

// gather makes p an element, of its own neighbours and those of its elements, and marks them.
func (q *quotient) gather(p int32) {
	pivot := &q.vertices[p]
	q.mark++
	pivot.state, pivot.degree = element, 0
	members := pivot.variables[:0]
	take := func(list []int32) {
		q.work += len(list)
		for _, v := range list {
			if x := &q.vertices[v]; x.state == variable && x.mark != q.mark {
				x.mark, members = q.mark, append(members, v)
				pivot.degree += x.size
				q.remove(v)
			}
		}
	}
	take(pivot.variables)
	for _, e := range pivot.elements {
		if clique := &q.vertices[e]; clique.state == element {
			take(clique.variables)
			clique.state, clique.parent, clique.variables = absorbed, p, nil
		}
	}
	pivot.variables, pivot.elements = members, nil
}

// update prunes the lists of a neighbour of the pivot, and bounds its neighbours beyond the
// pivot's. With none, it is eliminated along with the pivot.
func (q *quotient) update(v, p int32) {
	x, pivot := &q.vertices[v], &q.vertices[p]
	q.work += 4 + 2*len(x.elements) + len(x.variables)
	var degree int64
	elements, variables := x.elements[:0], x.variables[:0]
	x.hash = 0
	for _, e := range x.elements {
		switch clique := &q.vertices[e]; {
		case clique.state != element:
		case clique.outside == 0:
			clique.state, clique.parent, clique.variables = absorbed, p, nil
		default:
			elements, degree, x.hash = append(elements, e), degree+int64(clique.outside), x.hash+uint32(e)
		}
	}
	for _, w := range x.variables {
		if other := &q.vertices[w]; other.state == variable && other.mark != q.mark {
			variables, degree, x.hash = append(variables, w), degree+int64(other.size), x.hash+uint32(w)
		}
	}
	if degree == 0 {
		x.state, x.parent = merged, p
		pivot.size, pivot.degree = pivot.size+x.size, pivot.degree-x.size
		return
	}
	x.elements, x.variables, x.degree = append(elements, p), variables, int32(min(int64(x.degree), degree))
}

// mergeTwins joins those variables of a list that have the same neighbours.
func (q *quotient) mergeTwins(list []int32) {
	slices.SortFunc(list, func(v, w int32) int {
		return cmp.Or(cmp.Compare(q.vertices[v].hash, q.vertices[w].hash), cmp.Compare(v, w))
	})
	for k, v := range list {
		x := &q.vertices[v]
		for _, w := range list[k+1:] {
			twin := &q.vertices[w]
			if x.state != variable || twin.hash != x.hash {
				break
			}
			// Pruning keeps the order of a list, so twins have theirs in the same order.
			if twin.state == variable && slices.Equal(x.elements, twin.elements) && slices.Equal(x.variables, twin.variables) {
				twin.state, twin.parent = merged, v
				x.size += twin.size
			}
		}
	}
}

// tree numbers the fronts. One more, the last, takes the crowded vertices and what the roots leave.
func (q *quotient) tree() *tree {
	q.amalgamate()
	last := int32(len(q.vertices))
	q.vertices = append(q.vertices, vertex{state: element})
	first := slices.Repeat([]int32{-1}, len(q.vertices))
	for _, p := range q.pivots {
		if x := &q.vertices[p]; x.state != merged {
			parent := last
			if x.state == absorbed {
				parent = q.owner(x.parent)
			}
			x.parent, x.next, first[parent] = parent, first[parent], p
		}
	}
	t, number := &tree{frontOf: make([]int32, last)}, make([]int32, len(q.vertices))
	counts := make([]int, len(q.vertices))
	for p := last; ; {
		if child := first[p]; child >= 0 {
			first[p] = q.vertices[child].next
			counts[p]++
			p = child
			continue
		}
		x := q.vertices[p]
		number[p], t.children = int32(len(t.children)), append(t.children, counts[p])
		t.fill += int64(x.size) * int64(x.size+2*x.degree)
		if p == last {
			break
		}
		p = x.parent
	}
	for v := range last {
		t.frontOf[v] = number[q.owner(v)]
		if q.vertices[v].state == crowded {
			t.frontOf[v] = number[last]
		}
	}
	return t
}

// amalgamate merges a front into its parent where the zeros that this adds cost less than
// passing its block on.
func (q *quotient) amalgamate() {
	const frontCost = 24
	for _, p := range q.pivots {
		if x := &q.vertices[p]; x.state == absorbed {
			parent := &q.vertices[x.parent]
			inner, outer := int64(x.size+x.degree), int64(x.size+parent.size+parent.degree)
			if int64(x.size)*(outer*outer-inner*inner) <= 4*(frontCost+int64(x.degree)*int64(x.degree)) {
				x.state = merged
				parent.size += x.size
			}
		}
	}
}

// owner returns the vertex whose front eliminates v.
func (q *quotient) owner(v int32) int32 {
	root := v
	for q.vertices[root].state == merged {
		root = q.vertices[root].parent
	}
	for v != root {
		x := &q.vertices[v]
		v, x.parent = x.parent, root
	}
	return root
}
