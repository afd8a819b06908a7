package cuts

import (
	"math"
	"slices"

	"github.com/sosbb/sosbb/sos/flat"
)

// product separates cuts that come from multiplying a row by the size z of a member. The
// product of z with a member in conflict is known exactly, and each other is bounded by
// McCormick's (1976) inequalities. This is the first level of Sherali and Adams's
// reformulation, projected; on the KKT system of a box QP it gives the cuts of
// Vandenbussche and Nemhauser (2005).
type product struct {
	// known has, for each variable, the member that says what its product with z is.
	known []knownProduct
	// terms is the cut so far, and off the members that it takes to be off if z is not 0, and if z is
	// not at its reach.
	terms flat.Row
	off   [2][]int32
}

// knownProduct says that a member is off wherever z is not at one end: 0, or its reach if far.
type knownProduct struct {
	known, far bool
	member     int32
}

// factor is z = sign·(v[on] − at), which lies in [0, reach]. The member near is off where z is 0, and
// far, unless it is -1, where z is at its reach.
type factor struct {
	on, near, far          int32
	at, sign, reach, value float64
}

func (*product) Name() string { return "product cuts" }

func (s *product) Separate(r *Round) {
	p := r.Problem
	s.known = make([]knownProduct, p.Vars())
	for k, m := range p.Members {
		z, end := factor{on: m.Var, near: int32(k), far: -1, at: m.At, sign: 1, value: m.Size(r.Point)}, r.Upper[m.Var]
		if r.Lower[m.Var] < m.At {
			z.sign, end = -1, r.Lower[m.Var]
		}
		z.reach = z.sign * (end - m.At)
		twoSided := r.Lower[m.Var] < m.At && r.Upper[m.Var] > m.At
		if z.value == 0 || twoSided || !isFinite(z.reach) || r.Exhausted() {
			continue
		}
		for _, other := range r.Graph.MembersOn(z.on) {
			if p.Members[other].At == end && other != z.near {
				z.far = other
			}
		}
		rows, marked := s.markConflicts(r, z)
		for _, v := range rows {
			s.separate(r, z, v, 1)
			s.separate(r, z, v, -1)
		}
		for _, j := range marked {
			s.known[j] = knownProduct{}
		}
	}
}

// markConflicts notes the known products, and returns the activities of the rows where the point
// breaks one.
func (s *product) markConflicts(r *Round, z factor) (rows, marked []int32) {
	const maxRows = 4 // that one neighbour leads to
	p := r.Problem
	for _, by := range [2]int32{z.near, z.far} {
		if by < 0 {
			continue
		}
		for other := range r.Graph.Neighbours(by) {
			m := p.Members[other]
			if m.Var == z.on || s.known[m.Var].known {
				continue
			}
			s.known[m.Var], marked = knownProduct{true, by == z.far, other}, append(marked, m.Var)
			switch {
			case by == z.far || m.Size(r.Point) == 0:
			case int(m.Var) >= p.Cols:
				rows = append(rows, m.Var)
			case len(r.Columns[m.Var].Index) <= maxRows:
				rows = append(rows, r.Columns[m.Var].Index...)
			}
		}
	}
	r.Work += int64(10 * len(marked))
	slices.Sort(rows)
	return slices.Compact(rows), marked
}

// separate bounds each term of y·z·(activity − row) = 0 from above.
func (s *product) separate(r *Round, z factor, activity int32, y float64) {
	row := r.Problem.Rows[int(activity)-r.Problem.Cols]
	s.terms.Index, s.terms.Value, s.off = s.terms.Index[:0], s.terms.Value[:0], [2][]int32{s.off[0][:0], s.off[1][:0]}
	// The cut is z·level + Σ terms·(v − anchor) ≥ 0, and the terms add up to rest at the point.
	var level, rest, concavity float64
	add := func(j int32, a float64) {
		anchor, slope := s.plane(r, z, j, a)
		appendTerm(&s.terms, j, a*slope)
		level, rest = level+a*anchor, rest+a*slope*(r.Point[j]-anchor)
		if j == z.on {
			concavity = max(0, -a*z.sign)
		}
	}
	add(activity, y)
	for k, j := range row.Index {
		add(j, -y*row.Value[k])
	}
	r.Work += int64(10 * len(row.Index))
	if !isFinite(level) || z.value*level+rest >= 0 {
		return
	}
	appendTerm(&s.terms, z.on, z.sign*level)
	r.Add(Derivation{
		Terms: s.terms, Aggregation: flat.Row{Index: []int32{activity}, Value: []float64{y}},
		Case: s.cases(z, level, concavity),
	})
}

// plane returns the linear bound on a·z·v[j] that is least at the point, as
// a·(z·anchor + slope·(v[j] − anchor)). If there is none, anchor is infinite.
func (s *product) plane(r *Round, z factor, j int32, a float64) (anchor, slope float64) {
	x := r.Point[j]
	switch e := s.known[j]; {
	case e.known && e.far:
		s.off[1] = append(s.off[1], e.member)
		return r.Problem.Members[e.member].At, z.reach
	case e.known:
		s.off[0] = append(s.off[0], e.member)
		return r.Problem.Members[e.member].At, 0
	case j == z.on && a*z.sign < 0:
		return x, z.value // concave, so the tangent
	}
	most, least := r.Upper[j], r.Lower[j]
	if a < 0 {
		most, least = least, most
	}
	if math.IsInf(least, 0) || a*z.value*most <= a*(z.value*least+z.reach*(x-least)) {
		return most, 0
	}
	return least, z.reach
}

// cases derives the cut from the bounds alone where z is 0, and with the row times z where z is
// at its reach. In between it is linear in z, so the worse end decides, unless it has a tangent.
func (s *product) cases(z factor, level, concavity float64) Case {
	var between float64
	switch {
	case concavity > 0:
		between = min(max(z.value-level/concavity, 0), z.reach)
	case level < 0:
		between = z.reach
	}
	near := slices.Clone(s.off[0])
	zeroOr := func(weight float64) []Case { return []Case{{Off: []int32{z.near}}, {Off: near, Weight: weight}} }
	if len(s.off[1]) == 0 {
		return Case{Cases: zeroOr(between)}
	}
	return Case{Cases: []Case{
		{Off: []int32{z.far}, Cases: zeroOr(z.reach)},
		{Off: slices.Clone(s.off[1]), Cases: zeroOr(between)},
	}}
}
