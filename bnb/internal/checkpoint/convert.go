package checkpoint

import (
	"github.com/sosbb/sosbb/bnb/internal/search"
	"github.com/sosbb/sosbb/relax"
	"github.com/sosbb/sosbb/sos"
	"github.com/sosbb/sosbb/sos/flat"
)

// A freeze function gives the saved form of a value, and a thaw method the live form. The
// two share their slices of numbers, so a node's data and a row's entries are never copied.

func freezeAnswer(a Answer) answerV1 { return answerV1(a) }

func (a answerV1) thaw() Answer { return Answer(a) }

func freezeRecord(r Record) recordV1 {
	return recordV1{
		Model: r.Model, Root: freezeRoot(r.Root), Gap: r.Gap, Cutoff: r.Cutoff,
		PartNames: r.PartNames, State: freezeState(r.State),
	}
}

func (r recordV1) thaw() Record {
	return Record{
		Model: r.Model, Root: r.Root.thaw(), Gap: r.Gap, Cutoff: r.Cutoff,
		PartNames: r.PartNames, State: r.State.thaw(),
	}
}

func freezeRoot(r Root) rootV1 {
	return rootV1{
		Problem: freezeProblem(r.Problem),
		Basis:   each(r.Basis, func(p relax.Place) uint8 { return uint8(p) }),
		Vars:    each(r.Vars, func(im flat.Image) imageV1 { return imageV1{Var: im.Var, Shift: im.Shift, Scale: im.Scale} }),
		Members: each(r.Members, func(j sos.Var) int64 { return int64(j) }),
	}
}

func (r rootV1) thaw() Root {
	return Root{
		Problem: r.Problem.thaw(),
		Basis:   each(r.Basis, func(p uint8) relax.Place { return relax.Place(p) }),
		Vars:    each(r.Vars, func(im imageV1) flat.Image { return flat.Image{Var: im.Var, Shift: im.Shift, Scale: im.Scale} }),
		Members: each(r.Members, func(j int64) sos.Var { return sos.Var(j) }),
	}
}

func freezeProblem(p *flat.Problem) *problemV1 {
	return &problemV1{
		Cols: p.Cols, Cost: p.Cost, Lower: p.Lower, Upper: p.Upper, Offset: p.Offset, Integers: p.Integers,
		Rows:     each(p.Rows, func(r flat.Row) rowV1 { return rowV1{Index: r.Index, Value: r.Value} }),
		Products: each(p.Products, func(q flat.Product) productV1 { return productV1{I: q.I, J: q.J, Coef: q.Coef} }),
		Members:  each(p.Members, func(m flat.Member) memberV1 { return memberV1{Var: m.Var, At: m.At} }),
		Sets:     each(p.Sets, func(s flat.Set) setV1 { return setV1{Members: s.Members, Width: s.Width} }),
	}
}

func (p *problemV1) thaw() *flat.Problem {
	if p == nil {
		return nil
	}
	return &flat.Problem{
		Cols: p.Cols, Cost: p.Cost, Lower: p.Lower, Upper: p.Upper, Offset: p.Offset, Integers: p.Integers,
		Rows:     each(p.Rows, func(r rowV1) flat.Row { return flat.Row{Index: r.Index, Value: r.Value} }),
		Products: each(p.Products, func(q productV1) flat.Product { return flat.Product{I: q.I, J: q.J, Coef: q.Coef} }),
		Members:  each(p.Members, func(m memberV1) flat.Member { return flat.Member{Var: m.Var, At: m.At} }),
		Sets:     each(p.Sets, func(s setV1) flat.Set { return flat.Set{Members: s.Members, Width: s.Width} }),
	}
}

// freezeState leaves out the open nodes, which go in pages.
func freezeState(s search.State) stateV1 {
	return stateV1{
		Findings: findingsV1{
			Incumbent: s.Incumbent, Objective: s.Objective, Closed: s.Closed, Abandoned: s.Abandoned, Unbounded: s.Unbounded,
		},
		Counters: countersV1{
			Nodes: s.Nodes, Pivots: s.Pivots, Work: s.Work, Loads: s.Loads, LoadWork: s.LoadWork,
			Parts: each(s.Parts, func(p search.Part) partV1 { return partV1{Calls: p.Calls, Found: p.Found, Work: p.Work} }),
		},
		Pseudocosts: each(s.Pseudocosts, func(p search.Pseudocost) pseudocostV1 { return pseudocostV1{Mean: p.Mean, Count: p.Count} }),
		NextTask:    s.NextTask,
	}
}

func (s stateV1) thaw() search.State {
	f, c := s.Findings, s.Counters
	return search.State{
		Findings: search.Findings{
			Incumbent: f.Incumbent, Objective: f.Objective, Closed: f.Closed, Abandoned: f.Abandoned, Unbounded: f.Unbounded,
		},
		Counters: search.Counters{
			Nodes: c.Nodes, Pivots: c.Pivots, Work: c.Work, Loads: c.Loads, LoadWork: c.LoadWork,
			Parts: each(c.Parts, func(p partV1) search.Part { return search.Part{Calls: p.Calls, Found: p.Found, Work: p.Work} }),
		},
		Pseudocosts: each(s.Pseudocosts, func(p pseudocostV1) search.Pseudocost { return search.Pseudocost{Mean: p.Mean, Count: p.Count} }),
		NextTask:    s.NextTask,
	}
}

func freezeNode(n search.Node) nodeV1 {
	return nodeV1{
		ID: n.ID, Bound: n.Bound, Depth: n.Depth, Retries: n.Retries, Data: n.Data,
		Origin: originV1{Amount: n.Origin.Amount, Key: n.Origin.Key, Parent: n.Origin.Parent},
	}
}

func (n nodeV1) thaw() search.Node {
	return search.Node{
		ID: n.ID, Bound: n.Bound, Depth: n.Depth, Retries: n.Retries, Data: n.Data,
		Origin: search.Origin{Amount: n.Origin.Amount, Key: n.Origin.Key, Parent: n.Origin.Parent},
	}
}

// each converts the items. No items give nil, as they do in gob.
func each[From, To any](items []From, convert func(From) To) []To {
	if len(items) == 0 {
		return nil
	}
	converted := make([]To, len(items))
	for i, item := range items {
		converted[i] = convert(item)
	}
	return converted
}
