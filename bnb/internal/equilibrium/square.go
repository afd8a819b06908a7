// Package equilibrium looks for a solution of a square complementarity system by local methods.
// It proves nothing: its point must be checked, and a failure says nothing of the model.
//
// The system is Ax = b, where x is the two members of each pair and some free variables. This
// horizontal form needs to know neither which member is the variable and which its condition, nor
// which equation belongs to which variable, so the way in which a model is written does not matter.
package equilibrium

import (
	"fmt"
	"math"

	"github.com/sosbb/sosbb/sos"
)

// role is what a variable is in the system.
type role uint8

const (
	// unused is in no equation. Like fixed, it keeps its value.
	unused role = iota
	fixed
	// free has its bounds ignored: like inequalities, they are left to the check of the point.
	free
	member
)

// Square is a model that has at least as many equations as pairs and free variables.
type Square struct {
	model *sos.Model
	roles []role
	// values has the value of each variable that the system does not decide.
	values []float64
	pairs  [][2]sos.Var
	// copies has the original of each variable beyond the model's. A member of a second pair is
	// copied, with an equation.
	copies        []sos.Var
	equations     []int32
	free, entries int
}

// Find returns the square system of a model in SOS form, or nil if it is none.
func Find(m *sos.Model) *Square {
	s, _ := Examine(m)
	return s
}

// Examine is Find, and says why a model is no square system.
func Examine(m *sos.Model) (square *Square, whyNot string) {
	if len(m.Sets) == 0 {
		return nil, "it has no pairs"
	}
	s := &Square{model: m, roles: make([]role, len(m.Vars)), values: make([]float64, len(m.Vars))}
	for j, v := range m.Vars {
		s.values[j] = s.clamp(sos.Var(j), 0)
		if v.Lower.Float() == v.Upper.Float() {
			s.roles[j] = fixed
		} else if v.Integer {
			return nil, "it has integer variables"
		}
	}
	if !s.addPairs() {
		return nil, "it has sets that are not pairs of variables with a sign"
	}
	for i, r := range m.Rows {
		if r.Lower.Float() != r.Upper.Float() {
			continue
		}
		s.equations, s.entries = append(s.equations, int32(i)), s.entries+len(r.Terms)
		for _, t := range r.Terms {
			if s.roles[t.Var] == unused && !t.Coef.IsZero() {
				s.roles[t.Var] = free
				s.free++
			}
		}
	}
	switch open := len(s.pairs) + s.free - len(s.equations) - len(s.copies); {
	case len(s.pairs) == 0:
		return nil, "its bounds decide every pair"
	case len(s.copies) > len(s.pairs):
		return nil, "its pairs overlap"
	case open > 0:
		return nil, fmt.Sprintf("its variables outnumber its pairs and equations by %d", open)
	}
	return s, ""
}

// Pairs returns the number of pairs that the bounds leave open.
func (s *Square) Pairs() int { return len(s.pairs) }

// Entries returns the number of terms in the equations.
func (s *Square) Entries() int { return s.entries + 2*len(s.copies) }

// LeastWork returns the work below which no solve gets to its end.
func (s *Square) LeastWork() int64 {
	const perEntry = 1000
	return perEntry * int64(s.Entries())
}

// addPairs reports false if a set is no pair of two signed variables.
func (s *Square) addPairs() bool {
	var pairs [][2]sos.Var
	for _, set := range s.model.Sets {
		switch {
		case len(set.Members) <= int(set.Type):
			continue
		case len(set.Members) != 2:
			return false
		}
		pairs = append(pairs, [2]sos.Var(set.Members))
		for side, j := range set.Members {
			if s.values[j] != 0 {
				s.roles[set.Members[1-side]] = fixed
			}
		}
	}
	for _, pair := range pairs {
		if s.roles[pair[0]] == fixed || s.roles[pair[1]] == fixed {
			continue
		}
		for side, j := range pair {
			if s.sign(j) == 0 {
				return false
			}
			if s.roles[j] == member {
				pair[side] = sos.Var(len(s.roles))
				s.roles, s.values, s.copies = append(s.roles, member), append(s.values, 0), append(s.copies, j)
			}
			s.roles[j] = member
		}
		s.pairs = append(s.pairs, pair)
	}
	return true
}

// sign returns the sign that a variable's bounds give it, or 0.
func (s *Square) sign(j sos.Var) float64 {
	if k := int(j) - len(s.model.Vars); k >= 0 {
		j = s.copies[k]
	}
	switch v := s.model.Vars[j]; {
	case v.Lower.Float() >= 0:
		return 1
	case v.Upper.Float() <= 0:
		return -1
	}
	return 0
}

func (s *Square) clamp(j sos.Var, x float64) float64 {
	return math.Min(math.Max(x, s.model.Vars[j].Lower.Float()), s.model.Vars[j].Upper.Float())
}
