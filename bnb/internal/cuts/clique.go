package cuts

import (
	"cmp"
	"math"
	"slices"
)

// clique separates bound cuts: among members that all conflict, the sizes, each as a share
// of its range, sum to at most 1 (de Farias and Nemhauser 2003; Fischer and Pfetsch 2018).
type clique struct {
	share, reach []float64
}

func (*clique) Name() string { return "bound cuts" }

func (s *clique) Separate(r *Round) {
	p := r.Problem
	s.share, s.reach = make([]float64, len(p.Members)), make([]float64, len(p.Members))
	var on []int32
	for k, m := range p.Members {
		// The range is on the side of At where the point lies.
		s.reach[k] = r.Upper[m.Var] - m.At
		if (r.Point[m.Var] < m.At && m.Size(r.Point) > 0) || s.reach[k] <= 0 {
			s.reach[k] = r.Lower[m.Var] - m.At
		}
		if size := m.Size(r.Point); size > 0 && s.usable(int32(k)) {
			s.share[k] = size / math.Abs(s.reach[k])
			on = append(on, int32(k))
		}
	}
	slices.SortStableFunc(on, s.byShare)
	covered := make([]bool, len(p.Members))
	for _, k := range on {
		if covered[k] || r.Exhausted() {
			continue
		}
		if members := s.grow(r, k); s.add(r, members) {
			for _, member := range members {
				covered[member] = true
			}
		}
	}
}

func (s *clique) usable(k int32) bool { return s.reach[k] != 0 && isFinite(s.reach[k]) }

func (s *clique) byShare(a, b int32) int { return cmp.Compare(s.share[b], s.share[a]) }

// grow returns a maximal clique around member k, greedily by share.
func (s *clique) grow(r *Round, k int32) []int32 {
	rest := slices.Collect(r.Graph.Neighbours(k))
	slices.Sort(rest)
	rest = slices.DeleteFunc(slices.Compact(rest), func(other int32) bool { return !s.usable(other) })
	slices.SortStableFunc(rest, s.byShare)
	r.Work += int64(30 * len(rest))
	members, total := []int32{k}, s.share[k]
	if seats := r.Graph.Seats(k); len(seats) == 1 && r.Problem.Sets[seats[0].Set].Width == 1 {
		return append(members, rest...)
	}
	for len(rest) > 0 && len(members) < maxClique && (total > 1 || s.share[rest[0]] > 0) {
		next := rest[0]
		members, total = append(members, next), total+s.share[next]
		r.Work += int64(20 * len(rest))
		rest = slices.DeleteFunc(rest[1:], func(other int32) bool { return !r.Graph.Conflict(next, other) })
	}
	return members
}

// maxClique bounds the quadratic work of growing a clique across sets.
const maxClique = 100

func (s *clique) add(r *Round, members []int32) bool {
	d, total := Derivation{Case: Case{Clique: members}}, 0.0
	for _, k := range members {
		appendTerm(&d.Terms, r.Problem.Members[k].Var, -1/s.reach[k])
		total += s.share[k]
	}
	return total > 1 && r.Add(d)
}
