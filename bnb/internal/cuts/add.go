package cuts

import (
	"math"
	"slices"

	"github.com/sosbb/sosbb/sos/flat"
)

// Add offers the cut that d derives, and reports whether the point violates it. The terms may
// repeat a variable. The round keeps d.
func (r *Round) Add(d Derivation) bool {
	r.terms.reset(r.Problem)
	r.terms.addRow(d.Terms, 1)
	lower := r.side(&d)
	d.Terms = r.terms.row(0)
	if !(lower > d.Terms.Dot(r.Point)) {
		return false
	}
	row, lower := r.overColumns(lower)
	if len(row.Index) == 0 {
		return false
	}
	_, exponent := math.Frexp(max(slices.Max(row.Value), -slices.Min(row.Value)))
	c := Cut{Row: row, Scale: math.Ldexp(1, -exponent), Derivation: d, separator: r.separator}
	c.Lower = c.Scale * lower
	for k, j := range row.Index {
		row.Value[k] *= c.Scale
		c.norm += row.Value[k] * row.Value[k]
		if len(d.Split.Index) > 0 {
			c.Lower -= roundingMargin * math.Abs(row.Value[k]) * max(1, math.Abs(r.Point[j]))
		}
	}
	c.norm = math.Sqrt(c.norm)
	c.efficacy = (c.Lower - row.Dot(r.Point)) / c.norm
	if !isFinite(c.efficacy) || c.efficacy <= leastEfficacy {
		return false
	}
	r.found = append(r.found, c)
	return true
}

// overColumns turns terms ≥ lower into a row over columns with no tiny coefficients. Each change
// to a coefficient moves the side.
func (r *Round) overColumns(lower float64) (flat.Row, float64) {
	p, s := r.Problem, &r.columns
	s.reset(p)
	for _, j := range r.terms.index {
		switch a := r.terms.entries[j].value; {
		case a == 0:
		case int(j) < p.Cols:
			s.add(j, a)
		default:
			s.addRow(p.Rows[int(j)-p.Cols], a)
			r.Work += int64(3 * len(p.Rows[int(j)-p.Cols].Index))
		}
	}
	r.Work += int64(20 * len(s.index))
	slices.Sort(s.index)
	var smallest float64
	for _, j := range s.index {
		smallest = max(smallest, math.Abs(s.coefficient(j))/maxDynamism)
	}
	row := flat.Row{Index: make([]int32, 0, len(s.index)), Value: make([]float64, 0, len(s.index))}
	for _, j := range s.index {
		a, e := s.coefficient(j), s.entries[j]
		switch {
		case a == 0 || math.Abs(a) >= smallest:
		case isFinite(r.leastTerm(j, -a, 0)):
			a = 0
		default:
			a = math.Copysign(smallest, a)
		}
		appendTerm(&row, j, a)
		lower = addDown(lower, r.leastTerm(j, a-e.value, e.err))
	}
	return row, lower
}
