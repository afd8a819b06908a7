package equilibrium

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
)

// interior is Mehrotra's predictor-corrector method (1992) from an infeasible start. It is made
// for systems that are monotone under some weights of the pairs, and solves many others.
type interior struct {
	*newton
	x, affine, step, trial []float64
	// missing is b − Ax, and change is what a step should add to each pair's product.
	missing, change, side []float64
	// weight has the factor by which each pair's product counts.
	weight []float64
	// on is the guess at the solution's piece.
	on piece
	// size is that of the members at the start, and snapped the mean product at the last snap.
	size, snapped float64
	// stalls counts the short steps in a row.
	iterations, starts, stalls, jumps int
}

// newInterior needs the generic factors, whose solution of the equations alone sets the start.
func newInterior(n *newton) *interior {
	columns := func() []float64 { return make([]float64, n.a.Lines()) }
	p := &interior{
		newton: n, x: columns(), affine: columns(), step: columns(), trial: columns(), on: n.slacks(),
		missing: make([]float64, len(n.b)), side: slices.Clone(n.b), change: make([]float64, n.pairs),
		weight: n.pairWeights(),
	}
	p.solve(p.step, p.side)
	p.start(max(1, floats.Norm(p.step[:2*n.pairs], math.Inf(1))))
	return p
}

// start begins anew, well beyond a guess at the solution's largest member. A start that is too
// large costs an iteration for each factor of 3, and one that is too small leads nowhere.
func (p *interior) start(guess float64) {
	const margin = 100
	p.size, p.snapped, p.stalls = margin*guess, guess*guess/margin, 0
	p.starts++
	clear(p.x)
	for j := range 2 * p.pairs {
		p.x[j] = p.size / math.Sqrt(p.weight[j/2])
	}
}

// run goes on from where it last stopped, and returns a solution or nil. Where the steps get too
// short it starts further out, if the point has outgrown its start; or else it jumps, up to the given
// total. With that spent it ends.
func (p *interior) run(jumps int) []float64 {
	const (
		mostIterations, mostStarts = 200, 3
		// Centring mostly cures a short step, so a few in a row are borne.
		shortStep, patience, outgrown = 0.15, 3, 10
	)
	for ; p.iterations < mostIterations && p.factorize(p.x, quick); p.iterations++ {
		mean := p.meanAfter(p.x, 0)
		if !(mean > tiny && mean < 1/tiny) {
			break
		}
		flips, unclear := p.predict()
		length := min(1, p.longest(p.affine))
		p.stalls++
		if length >= shortStep {
			p.stalls = 0
		}
		switch {
		case p.stalls <= patience:
			p.correct(length, mean)
		case p.starts < mostStarts && p.largest() > outgrown*p.size:
			p.start(p.largest())
			continue
		case p.jumps < jumps:
			p.jump(mean / 2)
		default:
			return nil
		}
		if !p.ripe(mean, flips, unclear) {
			continue
		}
		p.snapped = mean
		if x := p.trySnap(); x != nil {
			return x
		}
	}
	return nil
}

// trySnap lets a snap cost no more than all before it: the factors of a wrong piece can fill in badly.
func (p *interior) trySnap() []float64 {
	const leastWork = 1_000_000
	limit := p.limit
	defer func() { p.limit = limit }()
	p.limit = min(limit, 2*p.spent+leastWork)
	return p.snap(p.x, p.x, slices.Clone(p.on))
}

// ripe reports whether a snap is worth its factorisations. The less settled the guess is, the more
// the products must have fallen: a pair with both members 0 in every solution never settles.
func (p *interior) ripe(mean float64, flips, unclear int) bool {
	steady := flips <= p.pairs/1000
	switch {
	case steady && unclear <= p.pairs/100:
		return mean < p.snapped/5
	case steady:
		return mean < p.snapped*1e-4
	}
	return mean < p.snapped*1e-8
}

// predict finds the affine step, which aims at products of 0. It takes for on the member that this
// shrinks less (Tapia's indicator), and counts the pairs for which that is news, or is not plain.
func (p *interior) predict() (flips, unclear int) {
	const plain = 0.3
	p.residual(p.missing, p.x)
	p.aim(0)
	p.direction(p.affine)
	for i, before := range p.on {
		on := p.gainer(i, p.affine)
		if on != before {
			flips++
		}
		if math.Abs(p.affine[on]) > plain*p.x[on] {
			unclear++
		}
		p.on[i] = on
	}
	return flips, unclear
}

// gainer returns the member of pair i that d changes by the larger factor.
func (p *interior) gainer(i int, d []float64) int {
	if d[2*i]/p.x[2*i] < d[2*i+1]/p.x[2*i+1] {
		return 2*i + 1
	}
	return 2 * i
}

func (p *interior) aim(product float64) {
	for i := range p.change {
		p.change[i] = product/p.weight[i] - p.x[2*i]*p.x[2*i+1]
	}
}

// direction sets d to the Newton step that makes up what is missing, and makes the changes.
// The member that is off takes its pair's change, which keeps the right-hand side small.
func (p *interior) direction(d []float64) {
	copy(p.side, p.missing)
	for i, on := range p.on {
		p.subtract(p.side, on^1, p.change[i]/p.x[on])
	}
	p.solve(d, p.side)
	for i, on := range p.on {
		d[on^1] += p.change[i] / p.x[on]
	}
	p.spend(2 * p.passWork())
}

// correct takes Mehrotra's step. Gondzio's correctors (1996) lengthen it, by drawing back the
// products that it would leave far from their mean.
func (p *interior) correct(affineLength, mean float64) {
	const nearBoundary, longEnough, correctors, spread = 0.99, 0.9, 2, 10
	target := mean * min(0.5, math.Pow(p.meanAfter(p.affine, affineLength)/mean, 3))
	for i := range p.change {
		p.change[i] += target/p.weight[i] - affineLength*p.affine[2*i]*p.affine[2*i+1]
	}
	p.direction(p.step)
	length := min(1, nearBoundary*p.longest(p.step))
	for k := 0; k < correctors && length < longEnough; k++ {
		wanted := min(1, 1.5*length+0.2)
		centre := (1-wanted)*mean + wanted*target
		for i := range p.change {
			product := p.productAfter(i, p.step, wanted)
			p.change[i] += max(min(max(product, centre/spread), centre*spread)-product, -centre*spread) / (wanted * p.weight[i])
		}
		p.direction(p.trial)
		longer := min(1, nearBoundary*p.longest(p.trial))
		if !(longer > length) {
			break
		}
		p.step, p.trial, length = p.trial, p.step, longer
	}
	for j, d := range p.step {
		p.x[j] += length * d
	}
}

// jump takes a whole Newton step, as a smoothing method does (Chen and Harker 1993). In each pair
// one member follows it, and the other is set to make the product, at the cost of the equations.
func (p *interior) jump(product float64) {
	p.jumps++
	p.aim(product)
	p.direction(p.step)
	for i := range p.pairs {
		j := p.gainer(i, p.step)
		p.x[j] += p.step[j]
		p.x[j^1] = product / (p.weight[i] * p.x[j])
	}
	for j := 2 * p.pairs; j < len(p.x); j++ {
		p.x[j] += p.step[j]
	}
}

// longest returns the length of d at which a member reaches 0.
func (p *interior) longest(d []float64) float64 {
	length := math.Inf(1)
	for j, x := range p.x[:2*p.pairs] {
		if x < -length*d[j] {
			length = -x / d[j]
		}
	}
	return length
}

// largest returns the size of the largest member, in the units in which all start equal.
func (p *interior) largest() (size float64) {
	for j, value := range p.x[:2*p.pairs] {
		size = max(size, math.Abs(value)*math.Sqrt(p.weight[j/2]))
	}
	return size
}

func (p *interior) productAfter(i int, d []float64, length float64) float64 {
	return p.weight[i] * (p.x[2*i] + length*d[2*i]) * (p.x[2*i+1] + length*d[2*i+1])
}

func (p *interior) meanAfter(d []float64, length float64) float64 {
	var sum float64
	for i := range p.pairs {
		sum += p.productAfter(i, d, length)
	}
	return sum / float64(p.pairs)
}
