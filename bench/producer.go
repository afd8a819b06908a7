package bench

import "github.com/sosbb/sosbb/sos"

func init() {
	families = append(families,
		onGrid("offer", "strategic offers in a nodal pool, with ramps and a linear objective", 4, func(g *grid, _ Spec) { g.offer(false) }),
		onGrid("offerq", "those offers, with revenue as price times quantity", 1, func(g *grid, _ Spec) { g.offer(true) }),
		onGrid("storage", "a battery that is large enough to move the pool's prices", 24, func(g *grid, _ Spec) { g.storage() }),
		onGrid("invest", "an entrant's plants, judged over typical hours", 4, func(g *grid, _ Spec) { g.invest() }),
	)
}

// producer draws generators that run at the peak, up to a fifth of all capacity, and at least one.
func (g *grid) producer() (own []int) {
	var room float64
	for _, u := range g.generators {
		room += u.capacity / 5
	}
	for _, u := range g.order(len(g.generators)) {
		if unit := g.generators[u]; unit.costs[0] <= g.peakPrice && (unit.capacity <= room || own == nil) {
			own, room = append(own, u), room-unit.capacity
		}
	}
	return own
}

// offer has a producer name a rising price for each of its blocks (Ruiz and Conejo 2009).
func (g *grid) offer(asProducts bool) {
	own, before := g.producer(), map[int]sos.Expr{}
	for t := range g.hours {
		h := g.newHour(newFollower(g.Model), t)
		var blocks []sos.Var
		for _, u := range own {
			blocks = append(blocks, h.offerBlocks(u)...)
			output, ramp := total(blocks[len(blocks)-costBlocks:]), g.generators[u].ramp()
			if t > 0 {
				g.AddRow(indexed("ramp", u+1, t), -ramp, output.Minus(before[u]), ramp)
			}
			before[u] = output
		}
		prices := h.clear(g.level(t), own)
		if !asProducts {
			g.profit = append(g.profit, h.operator.revenue(blocks))
			continue
		}
		for k, block := range blocks {
			g.AddProduct(1, prices[g.generators[own[k/costBlocks]].bus], block)
		}
	}
}

func (h *hour) offerBlocks(u int) (blocks []sos.Var) {
	unit := h.generators[u]
	var offers []sos.Var
	for b, cost := range unit.costs {
		offers = append(offers, h.AddVar(indexed("offer", u+1, b, h.t), 0, inf))
		blocks = append(blocks, h.operator.chooseUpTo(indexed("own", u+1, b, h.t), offers[b].Expr(), sos.Const(unit.block())))
		h.profit = append(h.profit, blocks[b].Times(-cost))
		if b > 0 {
			h.AddAtLeast(indexed("rise", u+1, b, h.t), offers[b].Plus(-1, offers[b-1]), 0)
		}
	}
	h.inject(unit.bus, total(blocks))
	return blocks
}

// storage has a battery of four hours at a tenth of the peak load, which is half full at both ends.
// It names a price and a quantity for what it sells and for what it buys.
func (g *grid) storage() {
	const efficiency = 0.9
	power, b := short(g.peak()/10), g.largeLoad()
	charge := sos.Const(2 * power)
	for t := range g.hours {
		h := g.newHour(newFollower(g.Model), t)
		leaders := func(name string, upper float64) sos.Expr { return g.AddVar(indexed(name, t), 0, upper).Expr() }
		sell := h.operator.chooseUpTo(indexed("sell", t), leaders("offer", inf), leaders("offered", power))
		buy := h.operator.chooseUpTo(indexed("buy", t), negated(leaders("bid", inf)), leaders("wanted", power))
		after := g.AddVar(indexed("charge", t), 0, 4*power)
		if t == g.hours-1 {
			g.SetBounds(after, 2*power, 4*power)
		}
		g.AddEqual(indexed("store", t), charge.Plus(efficiency, buy).Plus(-1, sell).Plus(-1, after), 0)
		charge = after.Expr()
		h.inject(b, sell.Plus(-1, buy))
		h.clear(g.level(t), nil)
		g.profit = append(g.profit, h.operator.revenue([]sos.Var{sell, buy}))
	}
}

// invest has an entrant pick one of four sizes of base and of peak plant at three buses, and then
// offer strategically in equally likely hours (Kazempour, Conejo and Ruiz 2011). Profit is by the hour.
func (g *grid) invest() {
	const sites, sizes = 3, 4
	type plant struct {
		bus  int
		size sos.Var
		fuel float64
	}
	var plants []plant
	for range sites {
		b := g.largeLoad()
		for _, kind := range []struct{ fuel, capital float64 }{{0.25, 0.35}, {0.6, 0.1}} {
			p := len(plants)
			size, picks, built := g.AddVar(indexed("size", p), 0, inf), make([]sos.Var, sizes), sos.Expr{}
			for k := range picks {
				picks[k] = g.AddBinary(indexed("build", p, k))
				built = built.Plus(short(float64(k)*g.peak()/50), picks[k])
			}
			g.AddEqual(indexed("one", p), total(picks), 1)
			g.AddEqual(indexed("pick", p), built.Plus(-1, size), 0)
			g.profit = append(g.profit, size.Times(-short(kind.capital*g.peakPrice*g.noise(10))))
			plants = append(plants, plant{b, size, short(kind.fuel * g.peakPrice * g.noise(10))})
		}
	}
	for t := range g.hours {
		h := g.newHour(newFollower(g.Model), t)
		var outputs []sos.Var
		var fuel sos.Expr
		for p, plant := range plants {
			output := h.operator.chooseUpTo(indexed("own", p, t), g.AddVar(indexed("offer", p, t), 0, inf).Expr(), plant.size.Expr())
			h.inject(plant.bus, output.Expr())
			outputs, fuel = append(outputs, output), fuel.Plus(plant.fuel, output)
		}
		// The load falls from a tenth above today's peak towards half of that.
		h.clear(1.1*float64(2*g.hours-t)/float64(2*g.hours), nil)
		g.profit = append(g.profit, h.operator.revenue(outputs).Minus(fuel).Scale(sos.Num(short(1/float64(g.hours)))))
	}
}
