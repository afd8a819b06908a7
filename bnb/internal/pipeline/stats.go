package pipeline

import "slices"

// Stats says where the work went. Work is counted, in units of roughly a nanosecond.
type Stats struct {
	Nodes, Pivots, Work int64
	Techniques          []Technique
}

// Technique is what one heuristic, separator or stage cost and found.
type Technique struct {
	Name               string
	Calls, Found, Work int64
}

// Of returns the statistics of work that one technique did alone.
func Of(t Technique) Stats { return Stats{Work: t.Work, Techniques: []Technique{t}} }

// Add merges in the statistics of other work.
func (s *Stats) Add(o Stats) {
	s.Nodes += o.Nodes
	s.Pivots += o.Pivots
	s.Work += o.Work
	for _, t := range o.Techniques {
		at := slices.IndexFunc(s.Techniques, func(u Technique) bool { return u.Name == t.Name })
		if at < 0 {
			at, s.Techniques = len(s.Techniques), append(s.Techniques, Technique{Name: t.Name})
		}
		s.Techniques[at].Calls += t.Calls
		s.Techniques[at].Found += t.Found
		s.Techniques[at].Work += t.Work
	}
}
