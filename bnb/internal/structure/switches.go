package structure

import (
	"github.com/sosbb/sosbb/bnb/internal/lemma"
	"github.com/sosbb/sosbb/bnb/internal/rational"
	"github.com/sosbb/sosbb/sos"
)

// setting is a value of a binary variable.
type setting struct {
	binary sos.Var
	value  int64
}

// onOff says that a variable is zero at a setting, by an indicator or by big-M rows.
type onOff struct {
	setting
	variable sos.Var
	// rival is the member of the variable's set that the setting keeps from 0, or none.
	rival sos.Var
	// rows has the row that ties the rival to the binary. With no rival, it has the rows that give
	// the variable its lower and its upper bound. Each is none if a bound does that.
	rows [2]int
}

// vanishing returns the reasons why u·v is zero at every feasible point, if there are any:
// one value of a binary zeroes the first factor, and its other value the second.
func (s *Structure) vanishing(u, v sos.Var) (reasons [2]onOff, found bool) {
	const most = 8 // reasons to look at for a variable
	if s.switches == nil {
		s.findSwitches()
	}
	first, second := s.switches[u], s.switches[v]
	for _, a := range first[:min(most, len(first))] {
		for _, b := range second[:min(most, len(second))] {
			if a.binary == b.binary && a.value != b.value && u != v {
				return [2]onOff{a, b}, true
			}
		}
	}
	return reasons, false
}

func (s *Structure) vanishes(u, v sos.Var) bool {
	_, found := s.vanishing(u, v)
	return found
}

func (s *Structure) binary(j sos.Var) bool {
	v := s.model.Vars[j]
	return v.Integer && v.Lower.IsZero() && v.Upper.Cmp(sos.Num(1)) == 0
}

// link is a row of two terms, seen from one of them when the other has a setting.
type link struct {
	setting
	variable sos.Var
	row      int
	// lower and upper have the signs of the bounds that the row then gives the variable.
	lower, upper float64
}

func (s *Structure) links() (links []link) {
	for i, r := range s.model.Rows {
		if len(r.Terms) != 2 {
			continue
		}
		for k, t := range r.Terms {
			other := r.Terms[1-k]
			if !s.binary(other.Var) || t.Coef.IsZero() {
				continue
			}
			for value, shift := range []rational.Number{{}, rational.Of(other.Coef)} {
				lower, upper := rational.Of(r.Lower).Sub(shift).Float(), rational.Of(r.Upper).Sub(shift).Float()
				if t.Coef.Float() < 0 {
					lower, upper = -upper, -lower
				}
				links = append(links, link{setting{other.Var, int64(value)}, t.Var, i, lower, upper})
			}
		}
	}
	s.visit(len(s.model.Rows))
	return links
}

func (s *Structure) findSwitches() {
	s.switches = map[sos.Var][]onOff{}
	add := func(o onOff) {
		root, _ := s.root(o.variable)
		s.switches[root] = append(s.switches[root], o)
	}
	type zeroed struct {
		setting
		variable sos.Var
	}
	nonzero, bounds := map[sos.Var][]link{}, map[zeroed][2]int{}
	for _, l := range s.links() {
		if l.lower > 0 || l.upper < 0 {
			nonzero[l.variable] = append(nonzero[l.variable], l)
		}
		key, v := zeroed{l.setting, l.variable}, s.model.Vars[l.variable]
		rows, known := bounds[key]
		if !known {
			rows = [2]int{none, none}
		}
		if l.lower == 0 {
			rows[0] = l.row
		}
		if l.upper == 0 {
			rows[1] = l.row
		}
		bounds[key] = rows
		below, above := rows[0] != none || v.Lower.IsZero(), rows[1] != none || v.Upper.IsZero()
		if below && above && (l.lower == 0 || l.upper == 0) {
			add(onOff{l.setting, l.variable, none, rows})
		}
	}
	// A pair may be dropped, so nothing may rest on it.
	paired := make([]bool, len(s.model.Sets))
	for _, p := range s.pairs {
		paired[p.set] = true
	}
	for i, set := range s.model.Sets {
		if set.Type != sos.SOS1 || len(set.Members) != 2 || paired[i] {
			continue
		}
		for k, rival := range set.Members {
			if s.binary(rival) {
				add(onOff{setting{rival, 1}, set.Members[1-k], rival, [2]int{none, none}})
			}
			for _, l := range nonzero[rival] {
				add(onOff{l.setting, set.Members[1-k], rival, [2]int{l.row, none}})
			}
		}
	}
}

// explainConflict writes the lemma that the variables of two reasons are not both nonzero.
func explainConflict(d *lemma.Derivation, reasons [2]onOff) {
	var t lemma.Tree
	refute := func(row int) {
		if row == none {
			t.Crossed()
		} else {
			t.Append(lemma.By(d.Row(row)))
		}
	}
	t.SplitInteger(lemma.Limit{Quantity: d.Var(reasons[0].binary), Upper: reasons[0].value == 0, Value: reasons[0].value})
	for _, o := range reasons {
		if v := d.Var(o.variable); o.rival == none {
			t.Lemma(lemma.AtLeast(v, lemma.Int(0)))
			refute(o.rows[0])
			t.Lemma(lemma.AtMost(v, lemma.Int(0)))
			refute(o.rows[1])
		} else {
			t.SplitSets([]lemma.Quantity{d.Var(o.rival)}, []lemma.Quantity{v})
			refute(o.rows[0])
		}
		t.Crossed()
	}
	d.Conflict(d.Var(reasons[0].variable), d.Var(reasons[1].variable), &t)
}
