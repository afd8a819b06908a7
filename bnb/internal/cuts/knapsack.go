package cuts

import "math"

// knapsack is an aggregation in the form Σ a·t = rhs, where each t is the distance of a variable
// from one of its bounds. All three separators for integers round one.
type knapsack struct {
	r                *Round
	aggregation      sum
	integers, slacks []item
	rhs              float64
	// slackValue and slackNorm are Σ |a|·t at the point and Σ a², over the slacks with a < 0, then a > 0.
	slackValue, slackNorm [2]float64
}

// item is a variable, measured from the bound origin in the direction sign.
type item struct {
	variable                         int32
	a, sign, origin, distance, width float64
}

// nearestBound returns the direction in which variable j is measured from the bound that is
// nearest the point.
func (r *Round) nearestBound(j int32, _ float64) (sign float64) {
	if r.Problem.Upper[j]-r.Point[j] < r.Point[j]-r.Problem.Lower[j] {
		return -1
	}
	return 1
}

// begin empties the aggregation.
func (k *knapsack) begin(r *Round) {
	k.r = r
	k.aggregation.reset(r.Problem)
}

// load makes the aggregation a knapsack, with each variable measured as choose says for its
// coefficient. It reports whether an integer is off its bound and no continuous variable lacks its own.
func (k *knapsack) load(choose func(j int32, a float64) (sign float64)) (promising bool) {
	r, p := k.r, k.r.Problem
	k.integers, k.slacks, k.rhs, k.slackValue, k.slackNorm = k.integers[:0], k.slacks[:0], 0, [2]float64{}, [2]float64{}
	r.Work += int64(20 + 10*len(k.aggregation.index))
	for _, j := range k.aggregation.index {
		a := k.aggregation.coefficient(j)
		if a == 0 {
			continue
		}
		t := item{variable: j, sign: choose(j, a), origin: p.Lower[j], width: p.Upper[j] - p.Lower[j]}
		if t.sign < 0 {
			t.origin = p.Upper[j]
		}
		if !isFinite(t.origin) {
			if !r.Whole[j] {
				return false
			}
			t.origin = math.Floor(r.Point[j]) // there is a cut if its coefficient needs no rounding
		}
		t.a, t.distance = a*t.sign, t.sign*(r.Point[j]-t.origin)
		k.rhs -= a * t.origin
		switch {
		case t.width == 0:
		case r.Whole[j]:
			k.integers, promising = append(k.integers, t), promising || t.distance > offBound
		default:
			k.slacks = append(k.slacks, t)
			k.slackValue[signIndex(t.a)] += math.Abs(t.a) * t.distance
			k.slackNorm[signIndex(t.a)] += t.a * t.a
		}
	}
	return promising
}

func signIndex(x float64) int {
	if x < 0 {
		return 0
	}
	return 1
}

// complement measures an integer from its other bound.
func (k *knapsack) complement(t *item) {
	k.rhs -= t.a * t.width
	t.a, t.sign, t.origin, t.distance = -t.a, -t.sign, t.origin+t.sign*t.width, t.width-t.distance
}

// fraction returns that of the right-hand side over a divisor, and whether it is fit for rounding.
func (k *knapsack) fraction(divisor, least float64) (f0 float64, fit bool) {
	rhs := k.rhs / divisor
	f0 = rhs - math.Floor(rhs)
	return f0, f0 >= least && f0 <= 1-least && math.Abs(rhs) <= maxRounded
}

// round splits an integer's coefficient into a whole number and a rest between f0 − 1 and f0.
func round(a, f0 float64) (whole, rest float64) {
	whole = math.Ceil(a - f0)
	if rest = a - whole; math.Abs(rest) <= cancelled*roundoff*math.Abs(a) {
		return whole, 0
	}
	return whole, rest
}

// efficacy estimates how far the point lies beyond the mixed-integer rounding of the knapsack over
// a divisor of either sign. It is 0 unless the right-hand side is at least so far from whole.
func (k *knapsack) efficacy(divisor, least float64) float64 {
	f0, fit := k.fraction(divisor, least)
	if !fit {
		return 0
	}
	inverse, steepness, kept := 1/divisor, 1/(1-f0), signIndex(-divisor)
	weight := steepness * math.Abs(inverse)
	violation, norm := -math.Floor(k.rhs/divisor)-weight*k.slackValue[kept], weight*weight*k.slackNorm[kept]
	for i := range k.integers {
		t := &k.integers[i]
		c, rest := round(t.a*inverse, f0)
		if rest < 0 {
			c += rest * steepness
		}
		violation, norm = violation+c*t.distance, norm+c*c
	}
	k.r.Work += int64(10 + 3*len(k.integers))
	return violation / math.Sqrt(norm+offBound)
}

// The forms of a rounding, by the multiple of the knapsack that is added to it. They cut off the same
// points of the relaxation.
const (
	mirForm    = 0
	gomoryForm = 1
)

// offer derives the mixed-integer rounding over a divisor as a split cut (Nemhauser and Wolsey 1990),
// and reports whether the round took it.
func (k *knapsack) offer(divisor, form float64) bool {
	f0, _ := k.fraction(divisor, 0)
	d := Derivation{Aggregation: k.aggregation.row(k.r.Problem.Cols), Floor: math.Floor(k.rhs / divisor)}
	d.Cases = []Case{
		{Weight: form / divisor, SplitWeight: -1},
		{Weight: (form - 1/(1-f0)) / divisor, SplitWeight: f0 / (1 - f0)},
	}
	add := func(t item, whole, rest float64) {
		appendTerm(&d.Terms, t.variable, t.sign*(max(0, -rest)/(1-f0)+form*rest+(form-1)*whole))
		appendTerm(&d.Split, t.variable, t.sign*whole)
		d.Floor += t.sign * whole * t.origin
	}
	for _, t := range k.integers {
		if math.Abs(t.a/divisor) > maxRounded {
			return false
		}
		whole, rest := round(t.a/divisor, f0)
		add(t, whole, rest)
	}
	for _, t := range k.slacks {
		add(t, 0, t.a/divisor)
	}
	k.r.Work += int64(100 + 10*len(d.Terms.Index))
	return k.r.Add(d)
}
