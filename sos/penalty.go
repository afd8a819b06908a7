package sos

import (
	"errors"
	"fmt"
	"slices"
	"strconv"
)

// ErrNotPairs means that a model has a set for which the L-penalty is not defined.
var ErrNotPairs = errors.New("the L-penalty needs pairs")

// PenaltyProblem is a model as the L-penalty method sees it: complementarity is
// dropped, and fpen = Σ (y + g)/2 over the pairs is weighed against the objective f.
// See Dächert, Siddiqui, Saez-Gallego, Gabriel and Morales, "A bicriteria perspective
// on L-penalty approaches" (2017).
//
// A two-member SOS1 set of non-negative variables is a pair. A mixed pair
// l ≤ y ≤ u ⊥ g is two: y − l ⊥ g⁺ and u − y ⊥ g⁻, where g = g⁺ − g⁻. Under one
// weight they add (u − l + |g|)/2 to fpen.
type PenaltyProblem struct {
	// Relaxed is the [Model.SOSForm] without its sets: f over the region Γ. It may
	// share data with the model.
	Relaxed *Model
	Pairs   []PenaltyPair

	model *Model
}

// PenaltyPair is two non-negative variables of [PenaltyProblem.Relaxed], of which the
// model wants one to be zero.
type PenaltyPair struct {
	// Name is unique. Owner names the model's pair or set, and differs from Name for
	// the halves of a mixed pair, which end in _lower and _upper.
	Name, Owner string
	Y, G        Var
	// Opposite is the G of the other half of a mixed pair, or -1.
	Opposite Var
}

// Sides returns two expressions that are both positive where the pair is violated.
// Only the second can be negative in Γ, and only for half of a mixed pair.
func (p PenaltyPair) Sides() [2]Expr {
	if p.Opposite < 0 {
		return [2]Expr{p.Y.Times(1), p.G.Times(1)}
	}
	return [2]Expr{p.Y.Times(1), p.G.Times(1).Plus(-1, p.Opposite)}
}

// PenaltyProblem returns the L-penalty problem of m. It fails with [ErrNotPairs] if a
// set is no pair, unless that set is too short to forbid anything.
func (m *Model) PenaltyProblem() (*PenaltyProblem, error) {
	if err := m.Validate(); err != nil {
		return nil, err
	}
	p, others := m.splitPairs()
	for _, s := range others {
		if len(s.Members) > int(s.Type) {
			return nil, fmt.Errorf("%w, and set %q %s", ErrNotPairs, s.Name, m.whyNoPair(s))
		}
	}
	return p, nil
}

// splitPairs returns the penalty problem of the pairs of m, and its other sets.
func (m *Model) splitPairs() (p *PenaltyProblem, others []Set) {
	p = &PenaltyProblem{Relaxed: m.SOSForm().shallowClone(), model: m}
	sets, taken := p.Relaxed.Sets, names{}
	p.Relaxed.Sets = nil
	add := func(s Set, owner string, opposite Var) {
		p.Pairs = append(p.Pairs, PenaltyPair{taken.fresh(s.Name), owner, s.Members[0], s.Members[1], opposite})
	}
	for i, s := range m.Sets {
		if s.Name == "" {
			s.Name = "set" + strconv.Itoa(i+1)
		}
		if m.whyNoPair(s) == "" {
			add(s, s.Name, -1)
		} else {
			others = append(others, s)
		}
	}
	sets = sets[len(m.Sets):]
	for _, pair := range m.Pairs {
		switch pair.halves() {
		case 1:
			add(sets[0], sets[0].Name, -1)
		case 2:
			owner := sets[0].Name[:len(sets[0].Name)-len("_lower")]
			add(sets[0], owner, sets[1].Members[1])
			add(sets[1], owner, sets[0].Members[1])
		}
		sets = sets[pair.halves():]
	}
	return p, others
}

// halves is the number of sets that p becomes in the SOS form.
func (p Pair) halves() int {
	switch {
	case p.Lower.IsInf() && p.Upper.IsInf(), p.Lower.Cmp(p.Upper) >= 0:
		return 0
	case p.Lower.IsInf() || p.Upper.IsInf():
		return 1
	}
	return 2
}

func (m *Model) whyNoPair(s Set) string {
	if s.Type != SOS1 {
		return "is an SOS2 set"
	}
	if len(s.Members) != 2 {
		return fmt.Sprintf("has %d members, not two", len(s.Members))
	}
	for _, j := range s.Members {
		if m.Vars[j].Lower.Cmp(Number{}) < 0 {
			return fmt.Sprintf("has the member %q, whose lower bound is negative", m.Vars[j].Name)
		}
	}
	return ""
}

// Uniform returns the weight l once for each pair.
func (p *PenaltyProblem) Uniform(l Number) []Number {
	return slices.Repeat([]Number{l}, len(p.Pairs))
}

// Term returns Σ weights[i]·(y + g)/2 over the pairs.
func (p *PenaltyProblem) Term(weights []Number) Expr {
	var sum Expr
	for i, pair := range p.Pairs {
		half := weights[i].Mul(Num(0.5))
		sum.Terms = append(sum.Terms, Term{pair.Y, half}, Term{pair.G, half})
	}
	return Sum(sum)
}

// Fpen returns Σ (y + g)/2 over the pairs.
func (p *PenaltyProblem) Fpen() Expr { return p.Term(p.Uniform(Num(1))) }

// Form returns the model that minimises f + [PenaltyProblem.Term] over Γ, or maximises
// f − Term. It needs a finite, non-negative weight for each pair. The result may share
// data with p, so Clone it before a change.
func (p *PenaltyProblem) Form(weights []Number) (*Model, error) {
	if len(weights) != len(p.Pairs) {
		return nil, fmt.Errorf("%d weights for %d pairs", len(weights), len(p.Pairs))
	}
	for i, w := range weights {
		if !w.finite() || w.f < 0 {
			return nil, fmt.Errorf("pair %q has the weight %v: it must be finite and not negative", p.Pairs[i].Name, w)
		}
	}
	form, term := p.Relaxed.shallowClone(), p.Term(weights)
	form.Objective.Expr = Sum(form.Objective.Expr, term.Scale(Num(form.Objective.Sense())))
	return form, nil
}

// Lift extends a point of the model to the variables of Relaxed, with g⁺ or g⁻ zero
// in each mixed pair.
func (p *PenaltyProblem) Lift(x []float64) []float64 {
	m := p.model
	lifted := make([]float64, len(p.Relaxed.Vars))
	copy(lifted, x[:len(m.Vars)])
	end := len(p.Pairs)
	for _, pair := range slices.Backward(m.Pairs) {
		if pair.halves() == 2 {
			lifted[p.Pairs[end-1].G] = max(0, -pair.G.Value(x))
		}
		end -= pair.halves()
	}
	// Each other new variable stands last, with coefficient -1, in the row that defines it.
	for _, r := range p.Relaxed.Rows[len(m.Rows):] {
		if last := len(r.Terms) - 1; last >= 0 && int(r.Terms[last].Var) >= len(m.Vars) {
			lifted[r.Terms[last].Var] = Expr{r.Terms[:last], r.Lower.Neg()}.Value(lifted)
		}
	}
	return lifted
}
