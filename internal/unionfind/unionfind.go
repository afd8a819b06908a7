// Package unionfind keeps disjoint sets of numbers, to find the connected components of a model.
package unionfind

// Forest is a partition of the numbers below its length. A set's root is its least member.
type Forest []int32

// New returns n sets of one number each.
func New(n int) Forest {
	f := make(Forest, n)
	for j := range f {
		f[j] = int32(j)
	}
	return f
}

// Find returns the root of j's set.
func (f Forest) Find(j int32) int32 {
	for ; f[j] != j; j = f[j] {
		f[j] = f[f[j]]
	}
	return j
}

// Union merges the sets of i and j.
func (f Forest) Union(i, j int32) {
	i, j = f.Find(i), f.Find(j)
	f[max(i, j)] = min(i, j)
}

// Sets returns the members of each set in rising order, and the sets in the order of their roots.
func (f Forest) Sets() [][]int32 {
	var sets [][]int32
	number := make([]int, len(f))
	for j := range int32(len(f)) {
		root := f.Find(j)
		if root == j {
			number[j], sets = len(sets), append(sets, nil)
		}
		sets[number[root]] = append(sets[number[root]], j)
	}
	return sets
}
