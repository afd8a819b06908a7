package search

// branchingRule chooses how to branch at the current node. One value serves all workers, so a
// rule keeps no state: what it does must depend on the worker's task alone.
type branchingRule interface {
	// branch finds w.lp solved to optimality, and at least one candidate in w.list. It returns
	// what w.branchOn returns, tightened if it changed the node's bounds instead, or passed.
	branch(w *worker) outcome
}

// branchingRules are asked in turn. The last never passes.
var branchingRules = []branchingRule{
	reliability{},
	mostInfeasible{},
}

// branch lets the first rule that does not pass deal with the current node.
func (w *worker) branch() outcome {
	for _, rule := range branchingRules {
		if next := rule.branch(w); next != passed {
			return next
		}
	}
	panic("every branching rule passed")
}

// branchOn moves to the child on one side of the candidate's split, and keeps the other for later.
func (w *worker) branchOn(c *candidate, side int) outcome {
	if w.askForRestart() {
		return closed
	}
	parent := w.node
	child := func(side int) Node {
		n := parent
		n.Depth, n.Retries = n.Depth+1, 0
		n.Bound = max(n.Bound, c.bound[side])
		if !c.observed {
			n.Origin = Origin{float32(c.amount[side]), c.key[side], parent.Bound}
		}
		return n
	}
	f := w.push()
	f.split.Off[0], f.split.Off[1] = append(f.split.Off[0][:0], c.Off[0]...), append(f.split.Off[1][:0], c.Off[1]...)
	f.split.Var, f.split.Floor = c.Var, c.Floor
	if len(w.stack) > w.maxDepth {
		// There is no room to keep the other side, so it waits at once.
		f.keep(w, c, side, child(side))
		w.enter(c, 1-side, child(1-side))
		w.nodeToQueue()
		w.pop()
		return branched
	}
	f.keep(w, c, 1-side, child(1-side))
	w.enter(c, side, child(side))
	return branched
}

// enter moves to the first side of a split.
func (w *worker) enter(c *candidate, side int, n Node) {
	if w.recorder != nil {
		w.recorder.Split(&c.Split, side)
	}
	if c.evidence[side] != nil {
		w.keepParent(c.evidence[side])
	}
	w.node = n
	w.takeSide(&c.Split, side)
}
