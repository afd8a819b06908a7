package proof

import (
	"cmp"
	"slices"

	"github.com/sosbb/sosbb/sos"
)

// place is where a variable stands in a set, whose members may be nonzero together only if they
// are less than width apart. A variable's places are listed by rising set.
type place struct{ set, position, width int32 }

// newConflicts returns the places of each variable.
func newConflicts(m *sos.Model) [][]place {
	places := make([][]place, len(m.Vars))
	for i, s := range m.Sets {
		for k, j := range s.Members {
			places[j] = append(places[j], place{int32(i), int32(k), int32(s.Type)})
		}
	}
	return places
}

// conflict reports whether some set forbids two variables, with these places, to be nonzero together.
func conflict(a, b []place) bool {
	if len(a) > len(b) {
		a, b = b, a
	}
	for _, p := range a {
		for _, q := range inSet(b, p.set) {
			if apart := p.position - q.position; max(apart, -apart) >= p.width {
				return true
			}
		}
	}
	return false
}

// inSet returns those of the places that are in one set.
func inSet(places []place, set int32) []place {
	start, _ := slices.BinarySearchFunc(places, set, func(p place, set int32) int { return cmp.Compare(p.set, set) })
	end := start
	for end < len(places) && places[end].set == set {
		end++
	}
	return places[start:end]
}

func bySet(a, b place) int {
	return cmp.Or(cmp.Compare(a.set, b.set), cmp.Compare(a.position, b.position))
}
