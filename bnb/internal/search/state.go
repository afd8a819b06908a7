package search

import (
	"errors"
	"math"
	"slices"

	"github.com/sosbb/sosbb/sos/flat"
)

// State is all that a search knows, as plain data.
type State struct {
	Open []Node
	Findings
	Counters
	// Pseudocosts is what branching has learnt.
	Pseudocosts []Pseudocost
	// NextTask numbers the next task. A node's ID is its task's number times 2^20 plus a
	// count, so searches whose task numbers differ give different IDs.
	NextTask uint64
}

// Findings is what is known of the regions that are no longer open.
type Findings struct {
	// Incumbent is the best point, or nil, and Objective its value, or +Inf.
	Incumbent []float64
	Objective float64
	// Closed is the least bound of the regions that were closed by their bound.
	Closed float64
	// Abandoned is the least bound of those that no engine could settle.
	Abandoned float64
	// Unbounded says that the objective falls without end from Incumbent.
	Unbounded bool
}

func noFindings() Findings {
	return Findings{Objective: math.Inf(1), Closed: math.Inf(1), Abandoned: math.Inf(1)}
}

// Merge adds what was found elsewhere, and reports whether it had a better point.
func (f *Findings) Merge(other Findings) bool {
	f.Closed, f.Abandoned = min(f.Closed, other.Closed), min(f.Abandoned, other.Abandoned)
	if f.Unbounded || !(other.Unbounded || other.Objective < f.Objective) {
		return false
	}
	f.Incumbent, f.Objective, f.Unbounded = other.Incumbent, other.Objective, other.Unbounded
	return true
}

// Counters is the work done.
type Counters struct {
	Nodes, Pivots, Work int64
	// Loads counts the waiting nodes that were installed, and LoadWork what that cost.
	Loads, LoadWork int64
	// Parts is indexed like Search.PartNames.
	Parts []Part
}

// Part is what one technique cost and found.
type Part struct{ Calls, Found, Work int64 }

// Add adds the work done elsewhere.
func (c *Counters) Add(other Counters) {
	c.Nodes += other.Nodes
	c.Pivots += other.Pivots
	c.Work += other.Work
	c.Loads += other.Loads
	c.LoadWork += other.LoadWork
	for i, p := range other.Parts {
		if i == len(c.Parts) {
			c.Parts = append(c.Parts, Part{})
		}
		c.Parts[i].Calls += p.Calls
		c.Parts[i].Found += p.Found
		c.Parts[i].Work += p.Work
	}
}

func (c *Counters) reset() {
	clear(c.Parts)
	*c = Counters{Parts: c.Parts}
}

// NewState returns the state of a search that has not begun: the root waits.
func NewState() State {
	return State{Open: []Node{{Bound: math.Inf(-1)}}, Findings: noFindings(), NextTask: 1}
}

func (f *Findings) bound(open float64) float64 {
	if f.Unbounded {
		return math.Inf(-1)
	}
	return min(open, f.Objective, f.Closed, f.Abandoned)
}

// Check reports whether a state that came from outside can be one of a search on p.
func (s *State) Check(p *flat.Problem) error {
	keys := keyCount(p)
	r := domain{off: newBitset(len(p.Members))}
	if slices.ContainsFunc(s.Open, func(n Node) bool {
		return math.IsNaN(n.Bound) || n.Origin.Key < 0 || int(n.Origin.Key) >= keys || !r.unpack(p, n.Data)
	}) {
		return errors.New("a node does not fit the problem")
	}
	if (s.Incumbent != nil && len(s.Incumbent) != p.Vars()) || (s.Pseudocosts != nil && len(s.Pseudocosts) != keys) {
		return errors.New("the incumbent or the pseudocosts do not fit the problem")
	}
	return nil
}
