package cuts

import (
	"cmp"
	"slices"

	"github.com/sosbb/sosbb/relax"
	"github.com/sosbb/sosbb/sos/flat"
)

// gomory derives the mixed-integer cut of Gomory (1960) for each fractional integer, the most
// fractional first. The basis only suggests multipliers: the row is added up from the problem's.
type gomory struct{ knapsack knapsack }

func (*gomory) Name() string { return "gomory" }

func (s *gomory) Separate(r *Round) {
	const manyRows = 200
	var fractional []int32
	for _, j := range r.Problem.Integers {
		if flat.Fraction(r.Point[j]) >= away && r.Basis[j] == relax.Basic {
			fractional = append(fractional, j)
		}
	}
	if len(fractional) == 0 {
		return
	}
	slices.SortStableFunc(fractional, func(a, b int32) int {
		return cmp.Compare(flat.Fraction(r.Point[b]), flat.Fraction(r.Point[a]))
	})
	inverse, err := basisInverse(r)
	if err != nil {
		return
	}
	k := &s.knapsack
	for _, j := range fractional[:min(len(fractional), manyRows+len(fractional)/4)] {
		if r.Exhausted() {
			break
		}
		k.aggregation.reset(r.Problem)
		multipliers := inverse.TableauRow(j)
		for l, v := range multipliers.Index {
			r.Work += k.aggregation.aggregate(r.Problem, v, -multipliers.Value[l])
		}
		if k.load(r, r.nearestBound) && k.isSparse() {
			// Either sign gives Gomory's cut, but for multiples of equalities.
			k.try(1, away)
			k.try(-1, away)
			k.offer()
		}
	}
	r.Work += inverse.Effort().Work
}

// basisInverse returns an engine whose tableau rows are the rows of the inverse of the round's
// basis. A tableau row leaves out fixed variables, so all columns are fixed and no activity is.
func basisInverse(r *Round) (relax.Engine, error) {
	vars := r.Problem.Vars()
	p := &flat.Problem{
		Cols: r.Problem.Cols, Rows: r.Problem.Rows,
		Cost: make([]float64, vars), Lower: make([]float64, vars), Upper: make([]float64, vars),
	}
	for v := p.Cols; v < vars; v++ {
		p.Upper[v] = 1
	}
	return relax.New(p, relax.Sparse, relax.Options{Basis: r.Basis})
}

// isSparse reports whether the knapsack, over columns, is short enough for its cut to pay.
func (k *knapsack) isSparse() bool {
	const always, share = 500, 10
	p, length := k.r.Problem, 0
	for _, items := range [...][]item{k.integers, k.slacks} {
		for _, t := range items {
			length++
			if i := int(t.variable) - p.Cols; i >= 0 {
				length += len(p.Rows[i].Index)
			}
		}
	}
	return min(length, p.Cols) <= always+p.Cols/share
}
