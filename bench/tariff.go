package bench

import "github.com/sosbb/sosbb/sos"

func init() {
	families = append(families, onGrid("tariff", "a retailer's hourly prices for consumers who shift their load", 8, func(g *grid, _ Spec) { g.tariff() }))
}

// tariff has a retailer set prices with a capped mean, and buy at the merit order's. Each load is
// a follower that may move 30% of each hour's use. Revenue is price times quantity.
func (g *grid) tariff() {
	prices := addVars(g.Model, "tariff", g.hours, short(g.peakPrice/2), short(2.5*g.peakPrice))
	g.AddAtMost("mean", total(prices), short(1.5*g.peakPrice*float64(g.hours)))
	wholesale := make([]float64, g.hours)
	for t := range wholesale {
		wholesale[t] = g.meritPrice(g.level(t))
	}
	for _, b := range g.loaded {
		consumer, bus := newFollower(g.Model), g.buses[b]
		var surplus []sos.Expr
		for t, price := range prices {
			utility := short(g.peakPrice * (1 + g.level(t)) * g.noise(15))
			fixed, movable := short(0.7*bus.load*g.level(t)), short(0.3*bus.load*g.level(t))
			use := consumer.chooseUpTo(indexed("use", bus.number, t), price.Expr().PlusConst(-utility), sos.Const(2*movable))
			surplus = append(surplus, use.Expr().PlusConst(-movable))
			g.profit = append(g.profit, price.Times(fixed), use.Expr().PlusConst(fixed).Scale(sos.Num(-wholesale[t])))
			g.AddProduct(1, price, use)
		}
		consumer.zero(indexed("value", bus.number), sos.Sum(surplus...))
		consumer.finish()
	}
}
