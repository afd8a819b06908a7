package structure

import (
	"cmp"
	"math"
	"math/rand/v2"
	"slices"

	"github.com/sosbb/sosbb/sos"
)

// tieRounds bounds the rounds in which ties are broken, each of which looks at all equations.
const tieRounds = 16

// matching finds the multipliers of the equations. The matrix of KKT conditions has a symmetric
// pattern: an equation has the variables of just those couples whose functions have its
// multiplier. So each couple gets a random number, an equation or a variable has the sum of its
// couples' numbers as its signature, and an equation and a variable that alone share one become a
// couple in turn (colour refinement).
type matching struct {
	*Structure
	random *rand.PCG
	// rows has the places of each variable in the equations that were unused at the start.
	rows [][]place
	// signature is for the variables, and after them the equations. It is 0 outside any class.
	signature []uint64
	classes   map[uint64]class
	// changed lists signatures to look at, and signed counts the couples that are in them.
	changed []uint64
	signed  int
}

// class counts the variables (0) and the equations (1) with one signature, and folds their indices
// by exclusive or.
type class struct{ count, folded [2]int32 }

func (s *Structure) coupleEquations() {
	if !slices.ContainsFunc(s.equations, func(e equation) bool { return !e.used }) {
		return
	}
	m := &matching{
		Structure: s, random: rand.NewPCG(1, 2), classes: map[uint64]class{},
		signature: make([]uint64, len(s.model.Vars)+len(s.equations)),
	}
	m.rows = s.transpose(len(s.equations), func(i int) []sos.Term {
		if s.equations[i].used {
			return nil
		}
		return s.equations[i].terms
	})
	m.refine()
	for round := 0; round < tieRounds && m.breakTies(); round++ {
		m.refine()
	}
}

// eligible reports whether j may yet become a multiplier.
func (m *matching) eligible(j sos.Var) bool {
	return m.coupleOf[j] == none && m.definition[j] == nil && !m.model.Vars[j].Integer
}

// count adds an item to the class of its signature, or with -1 takes it out.
func (m *matching) count(item int, change int32) {
	signature, kind := m.signature[item], 0
	if signature == 0 {
		return
	}
	if item >= len(m.model.Vars) {
		kind = 1
	}
	c := m.classes[signature]
	c.count[kind] += change
	c.folded[kind] ^= int32(item)
	m.classes[signature] = c
	if c.count == [2]int32{1, 1} {
		m.changed = append(m.changed, signature)
	}
	m.work += exactWork
}

// sign brings the new couples into the signatures.
func (m *matching) sign() {
	gains := map[int]uint64{}
	var items []int
	gain := func(item int, number uint64) {
		if gains[item] == 0 {
			items = append(items, item)
		}
		gains[item] += number
	}
	for ; m.signed < len(m.couples); m.signed++ {
		c, number := &m.couples[m.signed], m.random.Uint64()
		m.visit(len(c.terms) + len(m.rows[c.variable]))
		for _, t := range c.terms {
			if m.eligible(t.Var) {
				gain(int(t.Var), number)
			}
		}
		for _, p := range m.rows[c.variable] {
			if !m.equations[p.list].used {
				gain(len(m.model.Vars)+int(p.list), number)
			}
		}
	}
	for _, item := range items {
		m.count(item, -1)
		m.signature[item] += gains[item]
		m.count(item, 1)
	}
}

// refine makes all the couples about which there is no doubt.
func (m *matching) refine() {
	for m.signed < len(m.couples) {
		m.sign()
		for len(m.changed) > 0 {
			c := m.classes[m.changed[0]]
			m.changed = m.changed[1:]
			if c.count == [2]int32{1, 1} {
				m.match(int(c.folded[0]), int(c.folded[1]))
			}
		}
	}
}

func (m *matching) equationAt(item int) *equation { return &m.equations[item-len(m.model.Vars)] }

func (m *matching) match(variable, item int) {
	for _, i := range []int{variable, item} {
		m.count(i, -1)
		m.signature[i] = 0
	}
	e := m.equationAt(item)
	e.used = true
	m.add(couple{variable: sos.Var(variable), terms: e.terms, slack: none, scale: one, equation: e})
}

// tie is the variables and the equations of a class that has both.
type tie struct{ variables, equations []int }

// breakTies settles the classes that have one equation, or if there are none all others, since
// settling the first kind often parts the second. It reports whether there was a tie.
func (m *matching) breakTies() bool {
	var ties []tie
	index := map[uint64]int{}
	for item, signature := range m.signature {
		if c := m.classes[signature]; c.count[0] == 0 || c.count[1] == 0 {
			continue
		}
		k, known := index[signature]
		if !known {
			k, index[signature] = len(ties), len(ties)
			ties = append(ties, tie{})
		}
		if item < len(m.model.Vars) {
			ties[k].variables = append(ties[k].variables, item)
		} else {
			ties[k].equations = append(ties[k].equations, item)
		}
	}
	m.visit(len(m.signature))
	if len(ties) == 0 {
		return false
	}
	several := func(t tie) bool { return len(t.equations) > 1 }
	if slices.ContainsFunc(ties, func(t tie) bool { return !several(t) }) {
		ties = slices.DeleteFunc(ties, several)
	}
	constraints := m.sideConstraints()
	places := m.transpose(len(m.couples), func(k int) []sos.Term { return m.couples[k].terms })
	for _, t := range ties {
		m.settle(t, constraints, places)
	}
	return true
}

// sideConstraints counts the inequalities and the sets in which each variable is.
func (s *Structure) sideConstraints() []int32 {
	counts := make([]int32, len(s.model.Vars))
	for _, r := range s.model.Rows {
		if !isPoint(r.Lower, r.Upper) {
			for _, t := range r.Terms {
				counts[t.Var]++
			}
		}
	}
	for _, set := range s.model.Sets {
		for _, j := range set.Members {
			root, _ := s.root(j)
			counts[root]++
		}
	}
	return counts
}

// settle keeps the variables that look most like multipliers, and as many of the longest
// equations. It matches them by their coefficients, which are the same up to scaling.
func (m *matching) settle(t tie, constraints []int32, places [][]place) {
	slices.SortStableFunc(t.variables, func(a, b int) int {
		return cmp.Or(order(m.free(sos.Var(b)), m.free(sos.Var(a))),
			cmp.Compare(len(m.rows[b]), len(m.rows[a])), cmp.Compare(constraints[a], constraints[b]))
	})
	slices.SortStableFunc(t.equations, func(a, b int) int {
		return cmp.Compare(len(m.equationAt(b).terms), len(m.equationAt(a).terms))
	})
	n := min(len(t.variables), len(t.equations))
	variables, equations := make([]profile, n), make([]profile, n)
	for k := range n {
		variables[k].item, equations[k].item = t.variables[k], t.equations[k]
		for _, p := range places[t.variables[k]] {
			variables[k].entries = append(variables[k].entries, entry{p.list, m.couples[p.list].coef(int(p.term))})
		}
		for _, term := range m.equationAt(t.equations[k]).terms {
			if c := m.coupleOf[term.Var]; c != none && int(c) < m.signed {
				equations[k].entries = append(equations[k].entries, entry{c, term.Coef.Float()})
			}
		}
	}
	m.rank(variables)
	m.rank(equations)
	for k := range n {
		m.match(variables[k].item, equations[k].item)
	}
}

// profile is the coefficients that tie a variable or an equation to the couples.
type profile struct {
	item    int
	entries []entry
}

type entry struct {
	couple int32
	value  float64
}

// rank sorts profiles by the ratios of their entries to the first. Those of an equation and of its
// multiplier differ by ratios of weights, which are the same throughout a class, and positive
// between pairs.
func (m *matching) rank(profiles []profile) {
	for _, p := range profiles {
		m.visit(len(p.entries))
		slices.SortFunc(p.entries, func(a, b entry) int { return cmp.Compare(a.couple, b.couple) })
		for k := len(p.entries) - 1; k >= 0; k-- {
			e := &p.entries[k]
			e.value /= p.entries[0].value
			if m.couples[e.couple].pair == nil {
				e.value = math.Abs(e.value)
			}
		}
	}
	slices.SortStableFunc(profiles, func(p, q profile) int {
		return slices.CompareFunc(p.entries, q.entries, func(a, b entry) int {
			if cancels(a.value, -b.value) {
				return 0
			}
			return cmp.Compare(a.value, b.value)
		})
	})
}

// cancels reports whether the sum of the terms may be zero.
func cancels(terms ...float64) bool {
	var sum, size float64
	for _, t := range terms {
		sum, size = sum+t, size+math.Abs(t)
	}
	return math.Abs(sum) <= cancelled*size
}
