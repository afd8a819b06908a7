package main

import (
	"slices"

	"github.com/sosbb/sosbb/sos"
)

// reduction takes some items of one kind out of a model.
type reduction struct {
	count func(*sos.Model) int
	// remove changes the model in place.
	remove func(m *sos.Model, from, to int)
}

// No reduction rounds a number, which could leave a model infeasible by a hair.
var reductions = []reduction{
	deleting(func(m *sos.Model) *[]sos.Pair { return &m.Pairs }),
	deleting(func(m *sos.Model) *[]sos.Set { return &m.Sets }),
	deleting(func(m *sos.Model) *[]sos.Row { return &m.Rows }),
	{func(m *sos.Model) int { return len(m.Vars) }, removeVariables},
	deleting(func(m *sos.Model) *[]sos.Product { return &m.Objective.Products }),
	deleting(func(m *sos.Model) *[]sos.Term { return &m.Objective.Terms }),
}

func deleting[T any](list func(*sos.Model) *[]T) reduction {
	return reduction{
		count:  func(m *sos.Model) int { return len(*list(m)) },
		remove: func(m *sos.Model, from, to int) { *list(m) = slices.Delete(*list(m), from, to) },
	}
}

// shrink removes ever shorter runs of items for as long as the model still fails, after Zeller
// and Hildebrandt (2002).
func shrink(m *sos.Model, fails func(*sos.Model) bool) *sos.Model {
	for {
		before := m
		for _, r := range reductions {
			for length := (r.count(m) + 1) / 2; length > 0; length /= 2 {
				m = r.sweep(m, length, fails)
			}
		}
		if m == before {
			return m
		}
	}
}

func (r reduction) sweep(m *sos.Model, length int, fails func(*sos.Model) bool) *sos.Model {
	for to := r.count(m); to > 0; to -= length {
		smaller := m.Clone()
		r.remove(smaller, max(0, to-length), to)
		if len(smaller.Vars) > 0 && smaller.Validate() == nil && fails(smaller) {
			m = smaller
		}
	}
	return m
}

// removeVariables sets a run of variables to 0.
func removeVariables(m *sos.Model, from, to int) {
	gone := func(v sos.Var) bool { return from <= int(v) && int(v) < to }
	moved := func(v sos.Var) sos.Var {
		if int(v) >= to {
			return v - sos.Var(to-from)
		}
		return v
	}
	without := func(terms []sos.Term) []sos.Term {
		terms = slices.DeleteFunc(terms, func(t sos.Term) bool { return gone(t.Var) })
		for k := range terms {
			terms[k].Var = moved(terms[k].Var)
		}
		return terms
	}
	m.Vars = slices.Delete(m.Vars, from, to)
	o := &m.Objective
	o.Terms = without(o.Terms)
	o.Products = slices.DeleteFunc(o.Products, func(p sos.Product) bool { return gone(p.X) || gone(p.Y) })
	for k, p := range o.Products {
		o.Products[k].X, o.Products[k].Y = moved(p.X), moved(p.Y)
	}
	for i := range m.Rows {
		m.Rows[i].Terms = without(m.Rows[i].Terms)
	}
	m.Rows = slices.DeleteFunc(m.Rows, func(r sos.Row) bool { return len(r.Terms) == 0 })
	for i := range m.Pairs {
		p := &m.Pairs[i]
		p.Y.Terms, p.G.Terms = without(p.Y.Terms), without(p.G.Terms)
	}
	m.Pairs = slices.DeleteFunc(m.Pairs, func(p sos.Pair) bool { return len(p.Y.Terms) == 0 || len(p.G.Terms) == 0 })
	for i := range m.Sets {
		s := &m.Sets[i]
		s.Members, s.Weights = slices.DeleteFunc(s.Members, gone), nil
		for k, v := range s.Members {
			s.Members[k] = moved(v)
		}
	}
	m.Sets = slices.DeleteFunc(m.Sets, func(s sos.Set) bool { return len(s.Members) <= int(s.Type) })
}
