package family

import "github.com/sosbb/sosbb/sos"

// subset adds coefficients of which only a few may be nonzero, and returns the residuals of
// observations whose features are each in their own units.
func (b *builder) subset() []sos.Expr {
	features := 3 + min(b.size, 40)/8
	coefs, chosen := b.variables("b", features, -inf, inf), make([]sos.Var, features)
	units, truth := make([]float64, features), make([]float64, features)
	withSets := b.chance(0.3)
	for j, coef := range coefs {
		units[j], chosen[j] = b.spread(1e-2, 2e4), b.binary("z")
		truth[j] = pick(b, 0, b.uniform(-9, 9)/units[j])
		if withSets {
			dropped := b.variable("out", 0, 1)
			b.equal(dropped.Plus(1, chosen[j]), 1)
			b.set(sos.SOS1, coef, dropped)
		} else {
			b.atMost(coef.Plus(-b.bigM, chosen[j]), 0)
			b.atLeast(coef.Plus(b.bigM, chosen[j]), 0)
		}
	}
	b.atMost(total(chosen), float64(b.count(1, features/2+1)))
	residuals := make([]sos.Expr, features+b.count(2, 6))
	for i := range residuals {
		row, response := make([]float64, features), b.rand.NormFloat64()
		for j := range row {
			row[j] = b.round(units[j] * (1 + 0.5*b.rand.NormFloat64()))
			response += truth[j] * row[j]
		}
		residuals[i] = sos.Dot(row, coefs).PlusConst(-b.round(response))
	}
	return residuals
}

// subsetAbsolute is best-subset regression by least absolute deviations.
func subsetAbsolute(b *builder) {
	for _, residual := range b.subset() {
		over, under := b.positive("over"), b.positive("under")
		b.equal(residual.Plus(-1, over).Plus(1, under), 0)
		b.add(over.Plus(1, under))
	}
}

// subsetSquares is best-subset regression by least squares, with a variable for each residual or
// with the squares multiplied out.
func subsetSquares(b *builder) {
	multiplied := b.chance(0.3)
	for _, residual := range b.subset() {
		if multiplied {
			b.addSquare(residual)
			continue
		}
		miss := b.free("miss")
		b.equal(residual.Plus(-1, miss), 0)
		b.AddProduct(1, miss, miss)
	}
}
