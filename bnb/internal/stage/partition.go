package stage

import (
	"github.com/sosbb/sosbb/internal/unionfind"
	"github.com/sosbb/sosbb/sos"
)

// block is a part of a model that no row, set or product ties to the rest.
type block struct {
	// Model has no constant in its objective.
	Model *sos.Model
	// Vars has the whole model's variable for each of the block's.
	Vars []sos.Var
	// Rows has the whole model's row for each of the block's.
	Rows []int
}

// blocksOf returns the independent blocks of a model that has no pairs, or nil if at most
// one of them needs a search. The components that are plain LPs go together into one block.
func blocksOf(m *sos.Model) []block {
	components := connect(m)
	searched := make([]bool, len(m.Vars))
	for j, v := range m.Vars {
		if v.Integer {
			searched[components.Find(int32(j))] = true
		}
	}
	for _, s := range m.Sets {
		if len(s.Members) > 0 {
			searched[components.Find(int32(s.Members[0]))] = true
		}
	}
	// The last entry of number is for the LPs. Each is one more than the block's index.
	number, owner := make([]int, len(m.Vars)+1), make([]int, len(m.Vars))
	var count int
	for j := range m.Vars {
		root := components.Find(int32(j))
		if !searched[root] {
			root = int32(len(m.Vars))
		}
		if number[root] == 0 {
			count++
			number[root] = count
		}
		owner[j] = number[root] - 1
	}
	if count-min(1, number[len(m.Vars)]) < 2 {
		return nil
	}
	return distribute(m, owner, count)
}

// connect unites the variables that a row, a set or a product links.
func connect(m *sos.Model) unionfind.Forest {
	components := unionfind.New(len(m.Vars))
	for _, r := range m.Rows {
		for _, t := range r.Terms {
			components.Union(int32(t.Var), int32(r.Terms[0].Var))
		}
	}
	for _, s := range m.Sets {
		for _, j := range s.Members {
			components.Union(int32(j), int32(s.Members[0]))
		}
	}
	for _, q := range m.Objective.Products {
		components.Union(int32(q.X), int32(q.Y))
	}
	return components
}

// distribute deals out the constraints and the objective of m by the block of their variables.
func distribute(m *sos.Model, owner []int, count int) []block {
	blocks := make([]block, count)
	for k := range blocks {
		blocks[k].Model = &sos.Model{Name: m.Name, Objective: sos.Objective{Maximize: m.Objective.Maximize}}
	}
	index := make([]sos.Var, len(m.Vars))
	for j, v := range m.Vars {
		b := &blocks[owner[j]]
		index[j] = sos.Var(len(b.Vars))
		b.Vars, b.Model.Vars = append(b.Vars, sos.Var(j)), append(b.Model.Vars, v)
	}
	for _, t := range m.Objective.Terms {
		o := &blocks[owner[t.Var]].Model.Objective
		o.Terms = append(o.Terms, sos.Term{Var: index[t.Var], Coef: t.Coef})
	}
	for _, q := range m.Objective.Products {
		o := &blocks[owner[q.X]].Model.Objective
		o.Products = append(o.Products, sos.Product{X: index[q.X], Y: index[q.Y], Coef: q.Coef})
	}
	for i, r := range m.Rows {
		home, terms := &blocks[0], make([]sos.Term, len(r.Terms))
		for k, t := range r.Terms {
			home, terms[k] = &blocks[owner[t.Var]], sos.Term{Var: index[t.Var], Coef: t.Coef}
		}
		r.Terms = terms
		home.Model.Rows, home.Rows = append(home.Model.Rows, r), append(home.Rows, i)
	}
	for _, s := range m.Sets {
		home, members := blocks[0].Model, make([]sos.Var, len(s.Members))
		for k, j := range s.Members {
			home, members[k] = blocks[owner[j]].Model, index[j]
		}
		s.Members = members
		home.Sets = append(home.Sets, s)
	}
	return blocks
}
