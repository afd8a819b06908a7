package family

import "github.com/sosbb/sosbb/sos"

// holdings invests a budget in assets, each held not at all or between two shares of it.
func (b *builder) holdings(assets int, budget float64) []sos.Var {
	held := b.variables("w", assets, 0, inf)
	least, most := b.round(budget*b.uniform(0.05, 0.3)), b.round(budget*b.uniform(0.55, 0.9))
	for _, w := range held {
		on := b.binary("z")
		b.atMost(w.Plus(-most, on), 0)
		b.atLeast(w.Plus(-least, on), 0)
	}
	b.equal(total(held), budget)
	return held
}

// portfolio has the least daily variance under a factor model, which is of order 1e-6.
func portfolio(b *builder) {
	held := b.holdings(3+min(b.size, 48)/6, 1)
	volatility := b.spread(1e-3, 2e-2)
	for range b.count(1, 2) {
		loadings := make([]float64, len(held))
		for i := range loadings {
			loadings[i] = b.uniform(-volatility/2, volatility)
		}
		b.addSquare(sos.Dot(loadings, held))
	}
	var mean sos.Expr
	for _, w := range held {
		// An asset with no risk of its own leaves the covariance singular.
		if own := b.spread(volatility/10, volatility); b.chance(0.7) {
			b.AddProduct(b.round(own*own), w, w)
		}
		mean = mean.Plus(b.uniform(1e-5, 8e-4), w)
	}
	b.atLeast(mean, b.uniform(1e-4, 5e-4))
}

// portfolioCVaR has the least conditional value at risk, in shares or in money.
func portfolioCVaR(b *builder) {
	held := b.holdings(3+b.size/10, pick(b, 1, 1e6, 1e9))
	atRisk, tail := b.free("var"), pick(b, 0.05, 0.01)
	b.add(atRisk.Expr())
	for _, probability := range b.probabilities(4 + b.size/4) {
		excess, market := b.positive("tail"), 0.02*b.rand.NormFloat64()
		cover := excess.Plus(1, atRisk)
		for _, w := range held {
			cover = cover.Plus(b.round(market+0.01*b.rand.NormFloat64()), w)
		}
		b.atLeast(cover, 0)
		b.add(excess.Times(b.round(probability / tail)))
	}
}

// arbitrage trades a good between hubs, one way on each route. It is unbounded if a route with
// no limit pays, unless the pairs forbid that.
func arbitrage(b *builder) {
	b.form = pick(b, asPairs, asSets)
	hubs, volume := 2+b.size/5, b.spread(10, 1e4)
	surplus := make([]sos.Expr, hubs)
	b.Objective.Maximize = true
	for hub := range hubs {
		price, margin := b.uniform(-20, 120), b.uniform(-0.5, 3)
		depth := pick(b, inf, b.spread(volume, 10*volume))
		bought, sold := b.variable("buy", 0, depth), b.variable("sell", 0, depth)
		b.complement(bought, sold.Expr())
		b.add(bought.Times(-b.round(price+margin)), sold.Times(b.round(price-margin)))
		surplus[hub] = bought.Plus(-1, sold)
	}
	for range hubs {
		ends, kept := b.rand.Perm(hubs), 1-b.spread(1e-3, 5e-2)
		limit := pick(b, inf, volume, b.spread(volume/10, volume))
		ways := b.variables("f", 2, 0, limit)
		b.complement(ways[0], ways[1].Expr())
		for k, f := range ways {
			surplus[ends[k]], surplus[ends[1-k]] = surplus[ends[k]].Plus(-1, f), surplus[ends[1-k]].Plus(kept, f)
			b.add(f.Times(-b.spread(0.1, 10)))
		}
	}
	for _, e := range surplus {
		b.equal(e, 0)
	}
}
