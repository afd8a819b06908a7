package family

// pricing earns price times quantity on goods that replace each other, whose demand stops at zero.
// Without a ceiling on prices, a good that is priced out may raise the demand for others without end.
func pricing(b *builder) {
	goods := 2 + b.size/30
	level, volume := b.spread(1, 1e4), b.spread(10, 1e6)
	prices := b.variables("price", goods, 0, pick(b, inf, b.round(3*level), b.round(100*level)))
	sales := b.variables("q", goods, 0, inf)
	b.Objective.Maximize = true
	for i, q := range sales {
		slope := b.spread(volume/level/3, 3*volume/level)
		shortfall := q.Plus(slope, prices[i]).PlusConst(-b.spread(volume/2, 2*volume))
		if other := b.rand.IntN(goods); other != i {
			shortfall = shortfall.Plus(-b.round(slope*b.uniform(0.05, 0.6)), prices[other])
		}
		b.complement(q, shortfall)
		b.AddProduct(1, prices[i], q)
		b.add(q.Times(-b.spread(level/20, level/2)))
	}
	if b.chance(0.5) {
		b.atMost(total(sales), b.spread(volume/5, 2*volume))
	}
}

// economies shares out production among plants of which some have falling marginal costs, and
// some may not run together.
func economies(b *builder) {
	demand := b.spread(100, 1e4)
	units := b.newUnits(3+b.size/16, 1.3*demand)
	b.steepen(units)
	outputs := b.variables("p", len(units), 0, inf)
	for k, u := range units {
		if b.chance(0.8) {
			b.SetBounds(outputs[k], 0, u.capacity)
		}
		b.add(outputs[k].Times(u.cost))
		b.AddProduct(pick(b, -0.5, -0.5, 0.5)*u.slope, outputs[k], outputs[k])
		if k > 0 && b.chance(0.3) {
			b.complement(outputs[k], outputs[k-1].Expr())
		}
	}
	b.row(demand, total(outputs), pick(b, demand, demand, inf))
}
