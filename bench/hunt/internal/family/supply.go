package family

import "github.com/sosbb/sosbb/sos"

// minimumTake buys under contracts with a standing charge and a minimum take, often the whole volume.
func minimumTake(b *builder) {
	var supply sos.Expr
	var offered float64
	for range min(b.size, 14) {
		volume := b.spread(1, 1e3)
		least := pick(b, volume, b.round(volume*b.uniform(0.2, 0.9)))
		take, signed := b.variable("x", 0, volume), b.binary("z")
		b.atMost(take.Plus(-b.bigM, signed), 0)
		b.atLeast(take.Plus(-b.bigM, signed).PlusConst(b.bigM), least)
		b.add(take.Times(b.spread(10, 300)), signed.Times(b.spread(10, 1e4)))
		supply, offered = supply.Plus(1, take), offered+volume
	}
	short := b.positive("short")
	b.equal(supply.Plus(1, short), b.uniform(0.1*offered, 0.9*offered))
	b.add(short.Times(b.lostLoad()))
}

// lotSizing meets demand from stock, with a set-up cost for each period in which anything is made.
func lotSizing(b *builder) {
	typical := b.spread(1, 1e4)
	capacity := pick(b, inf, b.round(typical*b.uniform(1.2, 4)))
	holding, setUp := b.spread(0.01, 5), b.spread(0.3, 5)
	var stock sos.Expr
	for range min(b.size, 10) {
		made, on, left := b.variable("x", 0, capacity), b.binary("z"), b.positive("stock")
		b.atMost(made.Plus(-b.bigM, on), 0)
		b.equal(stock.Plus(1, made).Plus(-1, left), b.spread(typical/5, typical*2))
		b.add(made.Times(b.uniform(20, 22)), on.Times(b.round(setUp*holding*typical)), left.Times(holding))
		stock = left.Expr()
	}
}

// plants chooses sites, each in at most one size, to serve regions within a budget.
func plants(b *builder) {
	sites, regions := 2+b.size/8, 2+b.size/10
	typical := b.spread(100, 1e4)
	served := make([]sos.Expr, regions)
	var investment sos.Expr
	for range sites {
		sizes := []sos.Var{b.binary("small"), b.binary("large")}
		b.set(sos.SOS1, sizes...)
		capacity, price := b.spread(typical/2, 2*typical), b.spread(1e7, 6e8)
		investment = investment.Plus(price, sizes[0]).Plus(b.round(1.6*price), sizes[1])
		shipped := b.variables("x", regions, 0, inf)
		b.atMost(total(shipped).Plus(-capacity, sizes[0]).Plus(-2*capacity, sizes[1]), 0)
		for r, x := range shipped {
			served[r] = served[r].Plus(1, x)
			b.add(x.Times(b.spread(1e3, 1e5)))
		}
	}
	for _, e := range served {
		b.atLeast(e, b.spread(typical/4, 1.5*typical))
	}
	b.atMost(investment, b.spread(2e8, 1e9*float64(sites)))
	b.add(investment)
}
