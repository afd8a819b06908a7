package presolve

import (
	"math"
	"slices"
)

// trail records how to give each eliminated column a value. All reductions share one
// kind of step: take the value nearest a preferred one that meets some conditions.
type trail struct {
	steps      []step
	conditions []condition
	terms      []term
}

type step struct {
	column                  int32
	integer                 bool
	lower, upper, preferred float64
	// first is its first condition. The rest follow, up to the next step's first.
	first int
}

// condition is lower ≤ coefficient·value + Σ terms ≤ upper, with the terms at the
// values that they have before the step.
type condition struct {
	lower, coefficient, upper float64
	from, to                  int
}

type term struct {
	column int32
	value  float64
}

// begin starts a step that gives column j a value within the current bounds of c.
func (t *trail) begin(j int32, c *column, preferred float64) {
	t.steps = append(t.steps, step{j, c.integer, c.lower.Float(), c.upper.Float(), preferred, len(t.conditions)})
}

func (t *trail) condition(lower, coefficient, upper float64, terms ...term) {
	t.conditions = append(t.conditions, condition{lower, coefficient, upper, len(t.terms), len(t.terms) + len(terms)})
	t.terms = append(t.terms, terms...)
}

// require makes r a condition of the current step, which is for column j.
func (t *trail) require(r *row, j int32) {
	c := condition{lower: r.lower.Float(), upper: r.upper.Float(), from: len(t.terms)}
	for _, e := range r.entries {
		if e.index == j {
			c.coefficient = e.value.Float()
		} else {
			t.terms = append(t.terms, term{e.index, e.value.Float()})
		}
	}
	c.to = len(t.terms)
	t.conditions = append(t.conditions, c)
}

func (t *trail) undo(x []float64) {
	end := len(t.conditions)
	for _, s := range slices.Backward(t.steps) {
		lower, upper := -inf, inf
		for _, c := range t.conditions[s.first:end] {
			var rest float64
			for _, term := range t.terms[c.from:c.to] {
				rest += term.value * x[term.column]
			}
			from, to := (c.lower-rest)/c.coefficient, (c.upper-rest)/c.coefficient
			lower, upper = max(lower, min(from, to)), min(upper, max(from, to))
		}
		x[s.column], end = s.choose(lower, upper), s.first
	}
}

func (s step) choose(lower, upper float64) float64 {
	switch {
	case s.integer && lower == upper:
		return math.Round(lower)
	case s.integer:
		lower, upper = math.Ceil(lower-negligible), math.Floor(upper+negligible)
	}
	return min(max(min(max(s.preferred, lower), upper), s.lower), s.upper)
}

// Postsolve returns the original model's point for a point of r.Model. It is feasible
// if that one is, up to rounding, and its objective is no worse.
func (r *Result) Postsolve(reduced []float64) []float64 {
	x := slices.Clone(r.fixed)
	for k, j := range r.columns {
		if j != hole {
			x[j] = reduced[k]
		}
	}
	r.trail.undo(x)
	x = slices.Clip(x[:len(r.original.Vars)])
	for j, v := range r.original.Vars {
		// Spare users a −1e-17 for a non-negative variable, and a negative zero.
		const dust = 1e-12
		if inside := min(max(x[j], v.Lower.Float()), v.Upper.Float()); x[j] != 0 && math.Abs(inside-x[j]) <= dust {
			x[j] = inside
		}
		x[j] += 0
	}
	return x
}
