package search

import "math"

// nodeQueue holds the waiting nodes. It gives the least bound first until it fills its share of
// memory. Further nodes go on a stack and are served first, so the search turns depth-first
// and the queue stops growing.
type nodeQueue struct {
	heap, stack  []Node
	bytes, limit int64
}

func (q *nodeQueue) len() int { return len(q.heap) + len(q.stack) }

func (q *nodeQueue) full() bool { return q.limit > 0 && q.bytes >= q.limit }

// before orders by bound. Among equals the deepest is nearest a point, but with no bound
// a dive may never end, so there the shallowest goes first.
func before(a, b *Node) bool {
	switch {
	case a.Bound != b.Bound:
		return a.Bound < b.Bound
	case a.Depth != b.Depth:
		return (a.Depth > b.Depth) != math.IsInf(a.Bound, -1)
	}
	return a.ID < b.ID
}

func (q *nodeQueue) push(n Node) {
	if q.full() {
		q.stack = append(q.stack, n)
		return
	}
	q.bytes += n.bytes()
	q.heap = append(q.heap, n)
	i := len(q.heap) - 1
	for ; i > 0 && before(&n, &q.heap[(i-1)/2]); i = (i - 1) / 2 {
		q.heap[i] = q.heap[(i-1)/2]
	}
	q.heap[i] = n
}

// pop is written out because container/heap would allocate for each node.
func (q *nodeQueue) pop() Node {
	if last := len(q.stack) - 1; last >= 0 {
		n := q.stack[last]
		q.stack[last], q.stack = Node{}, q.stack[:last]
		return n
	}
	last := len(q.heap) - 1
	top, moved := q.heap[0], q.heap[last]
	i := 0
	for child := 1; child < last; i, child = child, 2*child+1 {
		if child+1 < last && before(&q.heap[child+1], &q.heap[child]) {
			child++
		}
		if !before(&q.heap[child], &moved) {
			break
		}
		q.heap[i] = q.heap[child]
	}
	q.heap[i] = moved
	q.heap[last], q.heap = Node{}, q.heap[:last]
	q.bytes -= top.bytes()
	return top
}

// bound returns the least bound of a waiting node.
func (q *nodeQueue) bound() float64 {
	least := LeastBound(q.stack)
	if len(q.heap) > 0 {
		least = min(least, q.heap[0].Bound)
	}
	return least
}

// LeastBound returns the least bound of the nodes, or +Inf.
func LeastBound(nodes []Node) float64 {
	least := math.Inf(1)
	for i := range nodes {
		least = min(least, nodes[i].Bound)
	}
	return least
}
