package family

import "github.com/sosbb/sosbb/sos"

// cournot is the equilibrium of firms that sell in several markets, each within its capacity.
func cournot(b *builder) {
	markets, typical := 1+b.size/12, b.spread(100, 1e4)
	firms := b.newUnits(max(2, b.size/(markets+1)), typical*float64(markets))
	sales, rents := make([][]sos.Var, len(firms)), make([]sos.Var, len(firms))
	for f, u := range firms {
		sales[f] = b.variables("q", markets, 0, inf)
		rents[f] = b.multiplier("mu", sos.Const(u.capacity).Minus(total(sales[f])))
	}
	for k := range markets {
		choke, price := b.spread(100, 1e4), b.free("price")
		slope := b.round(choke / typical / b.uniform(1, 3))
		demand := price.Expr()
		for f, u := range firms {
			demand = demand.Plus(slope, sales[f][k])
			b.complement(sales[f][k], rents[f].Plus(slope, sales[f][k]).Plus(-1, price).PlusConst(u.cost))
		}
		b.equal(demand, choke)
	}
}

// bimatrix finds the equilibrium of greatest total profit in a game of two firms.
func bimatrix(b *builder) {
	b.form = pick(b, asPairs, asSets)
	n, stakes := 2+b.size/12+b.count(0, 1), b.spread(1, 1e8)
	mixes := [2][]sos.Var{b.variables("x", n, 0, inf), b.variables("y", n, 0, inf)}
	b.Objective.Maximize = true
	for player, mix := range mixes {
		profit := b.free("profit")
		b.equal(total(mix), 1)
		b.add(profit.Expr())
		for _, share := range mix {
			regret := profit.Expr()
			for _, other := range mixes[1-player] {
				regret = regret.Plus(-b.uniform(-stakes/4, stakes), other)
			}
			b.complement(share, regret)
		}
	}
}
