package cuts

import "math"

// maxDivisors is how many coefficients of a knapsack are tried as its divisor.
const maxDivisors = 8

// knapsack is an aggregation in the form Σ a·t = rhs, where each t is the distance of a variable
// from one of its bounds. All three separators for integers round one.
type knapsack struct {
	r                *Round
	aggregation      sum
	integers, slacks []item
	rhs              float64
	// slackValue and slackNorm are Σ |a|·t at the point and Σ a², over the slacks with a < 0, then a > 0.
	slackValue, slackNorm [2]float64
	// divisor is the best that was tried, or 0.
	divisor, efficacy float64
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

// load makes the aggregation a knapsack, with each variable measured as choose says for its
// coefficient. It reports whether an integer is off its bound and no continuous variable lacks its own.
func (k *knapsack) load(r *Round, choose func(j int32, a float64) (sign float64)) (promising bool) {
	p := r.Problem
	*k = knapsack{r: r, aggregation: k.aggregation, integers: k.integers[:0], slacks: k.slacks[:0]}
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

// round splits an integer's coefficient into a whole number and a rest between f0 − 1 and f0.
func round(a, f0 float64) (whole, rest float64) {
	whole = math.Ceil(a - f0)
	if rest = a - whole; math.Abs(rest) <= cancelled*roundoff*math.Abs(a) {
		return whole, 0
	}
	return whole, rest
}

// try estimates how far the point lies beyond the mixed-integer rounding of the knapsack over a
// divisor of either sign, and keeps the divisor if it is the best so far. The right-hand side must be
// at least so far from whole.
func (k *knapsack) try(divisor, least float64) (better bool) {
	rhs := k.rhs / divisor
	f0 := rhs - math.Floor(rhs)
	if f0 < least || f0 > 1-least || math.Abs(rhs) > maxRounded {
		return false
	}
	inverse, steepness, kept := 1/divisor, 1/(1-f0), signIndex(-divisor)
	weight := steepness * math.Abs(inverse)
	violation, norm := -math.Floor(rhs)-weight*k.slackValue[kept], weight*weight*k.slackNorm[kept]
	for i := range k.integers {
		t := &k.integers[i]
		c, rest := round(t.a*inverse, f0)
		if rest < 0 {
			c += rest * steepness
		}
		violation, norm = violation+c*t.distance, norm+c*c
	}
	k.r.Work += int64(10 + 3*len(k.integers))
	efficacy := violation / math.Sqrt(norm+offBound)
	if better = efficacy > k.efficacy+leastEfficacy; better {
		k.divisor, k.efficacy = divisor, efficacy
	}
	return better
}

// offer derives the rounding over the best divisor as a split cut (Nemhauser and Wolsey 1990), and
// reports whether the round took it. The split's lower side implies it, and so does the upper with the knapsack.
func (k *knapsack) offer() bool {
	if k.divisor == 0 {
		return false
	}
	d := Derivation{Aggregation: k.aggregation.row(k.r.Problem.Cols), Floor: math.Floor(k.rhs / k.divisor)}
	f0 := k.rhs/k.divisor - d.Floor
	d.Cases = []Case{{SplitWeight: -1}, {Weight: -1 / (1 - f0) / k.divisor, SplitWeight: f0 / (1 - f0)}}
	for _, t := range k.integers {
		whole, rest := round(t.a/k.divisor, f0)
		if math.Abs(whole) > maxRounded {
			return false
		}
		appendTerm(&d.Terms, t.variable, t.sign*(max(0, -rest)/(1-f0)-whole))
		appendTerm(&d.Split, t.variable, t.sign*whole)
		d.Floor += t.sign * whole * t.origin
	}
	for _, t := range k.slacks {
		appendTerm(&d.Terms, t.variable, t.sign*max(0, -t.a/k.divisor)/(1-f0))
	}
	k.r.Work += int64(100 + 10*len(d.Terms.Index))
	return k.r.Add(d)
}
