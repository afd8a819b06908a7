package family

import "github.com/sosbb/sosbb/sos"

// commit adds a unit that is off, or runs between a minimum and its capacity.
func (b *builder) commit(u unit, least float64) (output, on sos.Var) {
	output, on = b.variable("p", 0, u.capacity), b.binary("u")
	b.atMost(output.Plus(-pick(b, u.capacity, b.bigM), on), 0)
	b.atLeast(output.Plus(-least, on), 0)
	b.add(output.Times(u.cost), on.Times(b.spread(100, 1e5)))
	return output, on
}

// commitment schedules units over some hours, with ramps, start-up costs and a reserve.
func commitment(b *builder) {
	hours := 2 + b.size/15
	peak, lostLoad := b.spread(200, 1e4), b.lostLoad()
	supply, ready := make([]sos.Expr, hours), make([]sos.Expr, hours)
	for _, u := range b.newUnits(max(2, b.size/hours/2+1), peak) {
		least, ramp := b.round(u.capacity*b.uniform(0.1, 0.6)), b.round(u.capacity*b.uniform(0.2, 0.8))
		startCost := b.spread(500, 2e5)
		var before, wasOn sos.Var
		for t := range hours {
			output, on := b.commit(u, least)
			supply[t], ready[t] = supply[t].Plus(1, output), ready[t].Plus(u.capacity, on)
			if t > 0 {
				start := b.variable("start", 0, 1)
				b.atLeast(start.Plus(-1, on).Plus(1, wasOn), 0)
				b.atMost(output.Plus(-1, before).Plus(b.bigM, wasOn).PlusConst(-b.bigM), ramp)
				b.add(start.Times(startCost))
			}
			before, wasOn = output, on
		}
	}
	for t := range hours {
		load, shed := b.uniform(0.3*peak, peak), b.positive("shed")
		b.equal(supply[t].Plus(1, shed), load)
		b.atLeast(ready[t].Plus(1, shed), b.round(1.1*load))
		b.add(shed.Times(lostLoad))
	}
}

// shed lets each load go unserved.
func (b *builder) shed(g grid, surplus []sos.Expr) {
	for bus, load := range g.loads {
		shed := b.variable("shed", 0, load)
		surplus[bus] = surplus[bus].Plus(1, shed)
		b.add(shed.Times(g.lostLoad))
	}
}

// commitmentOnGrid commits units with quadratic costs. Without shedding it may be infeasible.
func commitmentOnGrid(b *builder) {
	g := b.newGrid(b.size+10, pick(b, 1.0, 1, 100))
	b.steepen(g.units)
	surplus := g.deficits()
	for _, u := range g.units {
		output, _ := b.commit(u, b.round(0.3*u.capacity))
		b.AddProduct(u.slope/2, output, output)
		surplus[u.bus] = surplus[u.bus].Plus(1, output)
	}
	if b.chance(0.6) {
		b.shed(g, surplus)
	}
	flows := b.angles(g)
	b.flowVariables(g, flows)
	b.balance(g, surplus, flows)
}

// switching may take a few lines out of service, with a big-M on Kirchhoff's law.
func switching(b *builder) {
	g := b.newGrid(min(b.size, 40)+10, pick(b, 1.0, 100))
	surplus := g.deficits()
	for _, u := range g.units {
		output := b.variable("p", 0, u.capacity)
		surplus[u.bus] = surplus[u.bus].Plus(1, output)
		b.add(output.Times(u.cost))
	}
	b.shed(g, surplus)
	flows := b.angles(g)
	var closed []sos.Var
	for k, l := range g.lines {
		limit := min(l.limit, b.round(2*g.power))
		f, on := b.free("f"), b.binary("on")
		b.atMost(f.Plus(-limit, on), 0)
		b.atLeast(f.Plus(limit, on), 0)
		b.atMost(flows[k].Plus(-1, f).Plus(b.bigM, on), b.bigM)
		b.atLeast(flows[k].Plus(-1, f).Plus(-b.bigM, on), -b.bigM)
		flows[k], closed = f.Expr(), append(closed, on)
	}
	b.atLeast(total(closed), float64(len(closed)-b.count(1, 2)))
	b.balance(g, surplus, flows)
}

// prohibitedZones dispatches units that must stay out of a band. All load must be served,
// so it is often infeasible.
func prohibitedZones(b *builder) {
	g := b.newGrid(b.size+14, pick(b, 1.0, 100))
	surplus := b.at(g, 0.7).deficits()
	for _, u := range g.units {
		output := b.variable("p", 0, u.capacity)
		from, to := b.uniform(0.1*u.capacity, 0.5*u.capacity), b.uniform(0.55*u.capacity, u.capacity)
		under, over := b.positive("under"), b.positive("over")
		b.atMost(output.Plus(-1, over), from)
		b.atLeast(output.Plus(1, under), to)
		b.set(sos.SOS1, under, over)
		surplus[u.bus] = surplus[u.bus].Plus(1, output)
		b.add(output.Times(u.cost))
	}
	flows := b.angles(g)
	for k, l := range g.lines {
		if l.limit < inf {
			b.row(-l.limit, flows[k], l.limit)
		}
	}
	b.balance(g, surplus, flows)
}

// expansion builds plants against the mean and the conditional value at risk of a year's costs.
func expansion(b *builder) {
	peak, lostLoad := b.spread(500, 1e4), b.lostLoad()
	units := b.newUnits(3+b.size/8, peak)
	built := make([]sos.Var, len(units))
	for k, u := range units {
		built[k] = b.binary("build")
		b.add(built[k].Times(b.round(min(1e9, u.capacity*b.spread(2e4, 5e5)))))
	}
	aversion, tail := pick(b, 0.1, 0.5, 0.9), pick(b, 0.1, 0.05, 0.01)
	atRisk := b.free("var")
	b.add(atRisk.Times(aversion))
	for _, probability := range b.probabilities(2 + b.size/6) {
		shed, excess := b.positive("shed"), b.positive("tail")
		supply, cost := shed.Expr(), shed.Times(lostLoad)
		for k, u := range units {
			output := b.positive("p")
			b.atMost(output.Plus(-b.round(u.capacity*b.uniform(0.3, 1)), built[k]), 0)
			supply, cost = supply.Plus(1, output), cost.Plus(u.cost, output)
		}
		b.equal(supply, b.uniform(0.5*peak, 1.3*peak))
		cost = times(8760, cost)
		b.atMost(cost.Plus(-1, excess).Plus(-1, atRisk), 0)
		b.add(times(b.round((1-aversion)*probability), cost), excess.Times(b.round(aversion*probability/tail)))
	}
}
