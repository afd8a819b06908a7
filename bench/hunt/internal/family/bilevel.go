package family

import "github.com/sosbb/sosbb/sos"

// tariff sets hourly prices for consumers who move their load to the cheap hours.
func tariff(b *builder) {
	b.form = pick(b, asPairs, asPairs, asSets, asBigM)
	groups := 1 + b.size/24
	hours := min(6, 2+b.size/groups/4)
	currency := pick(b, 1, 0.001) // a MWh or a kWh
	prices := b.variables("price", hours, 20*currency, pick(b, 300, 3000.0)*currency)
	b.atMost(total(prices), b.uniform(60, 150)*currency*float64(hours))
	wholesale := make([]float64, hours)
	for t := range wholesale {
		wholesale[t] = b.spread(10*currency, 200*currency)
	}
	b.Objective.Maximize = true
	for range groups {
		most, value := b.spread(0.1/currency, 1e3/currency), b.free("value")
		need := b.round(most * float64(hours) * b.uniform(0.2, 0.8))
		loads := b.variables("x", hours, 0, inf)
		b.equal(total(loads), need)
		b.add(value.Times(need))
		for t, x := range loads {
			bother, rent := b.spread(0.1*currency, 40*currency), b.multiplier("mu", below(most, x))
			b.complement(x, prices[t].Plus(1, rent).Plus(-1, value).PlusConst(bother))
			b.add(rent.Times(-most), x.Times(-bother), x.Times(-wholesale[t]))
		}
	}
}

// road is an arc whose travel cost is free + slope·flow.
type road struct {
	from, to    int
	free, slope float64
}

// roads draws a chain of junctions with some shortcuts.
func (b *builder) roads(count int, trips float64) (junctions int, roads []road) {
	junctions = 2 + count/3
	for k := range count {
		r := road{from: k, to: k + 1}
		if k >= junctions-1 {
			r.from = b.rand.IntN(junctions - 1)
			r.to = b.count(r.from+1, junctions-1)
		}
		r.free = b.round(b.spread(2, 20) * float64(r.to-r.from))
		r.slope = b.round(b.spread(0.01, 3) * r.free / trips)
		roads = append(roads, r)
	}
	return junctions, roads
}

// wardrop routes trips from the first junction to the last, so that no driver gains by another route.
// It keeps every junction's balance, one of which is redundant.
func (b *builder) wardrop(junctions int, roads []road, trips float64, tolls []sos.Expr) (flows []sos.Var) {
	costs, out := b.variables("t", junctions, -inf, inf), make([]sos.Expr, junctions)
	if b.chance(0.5) {
		b.SetBounds(costs[junctions-1], 0, 0)
	}
	flows = b.variables("x", len(roads), 0, inf)
	for k, r := range roads {
		b.complement(flows[k], tolls[k].Plus(r.slope, flows[k]).Plus(1, costs[r.to]).Plus(-1, costs[r.from]).PlusConst(r.free))
		out[r.from], out[r.to] = out[r.from].Plus(1, flows[k]), out[r.to].Plus(-1, flows[k])
	}
	out[0], out[junctions-1] = out[0].PlusConst(-trips), out[junctions-1].PlusConst(trips)
	for _, e := range out {
		b.equal(e, 0)
	}
	return flows
}

// traffic is a user equilibrium, with no objective.
func traffic(b *builder) {
	trips := b.spread(100, 1e5)
	junctions, roads := b.roads(b.size, trips)
	b.wardrop(junctions, roads, trips, make([]sos.Expr, len(roads)))
}

// tolls earns toll times flow. It is unbounded if tolls have no ceiling and no route is free.
func tolls(b *builder) {
	trips := b.spread(100, 1e5)
	junctions, roads := b.roads(min(b.size, 12), trips)
	charges, ceiling := make([]sos.Expr, len(roads)), pick(b, 10, 100, inf)
	tolled := b.rand.Perm(len(roads))[:b.count(1, 3)]
	for _, k := range tolled {
		charges[k] = b.variable("toll", 0, ceiling).Expr()
	}
	flows := b.wardrop(junctions, roads, trips, charges)
	b.Objective.Maximize = true
	for _, k := range tolled {
		b.AddProduct(1, charges[k].Terms[0].Var, flows[k])
	}
}

// attack cuts the lines whose loss sheds the most load. It is the dual of the operator's program, in
// which a line that is cut has no multiplier on Kirchhoff's law and a free one on its flow.
func attack(b *builder) {
	g := b.newGrid(min(b.size, 30)+6, pick(b, 1.0, 100))
	prices := b.variables("pi", len(g.loads), -inf, inf)
	b.Objective.Maximize = true
	for bus, load := range g.loads {
		excess := b.positive("nu")
		b.atMost(prices[bus].Plus(-1, excess), g.lostLoad)
		b.add(prices[bus].Times(load), excess.Times(-load))
	}
	for _, u := range g.units {
		rent := b.positive("mu")
		b.atMost(prices[u.bus].Plus(-1, rent), u.cost)
		b.add(rent.Times(-u.capacity))
	}
	loops, cut := make([]sos.Expr, len(g.lines)), make([]sos.Var, len(g.lines))
	for k, l := range g.lines {
		kirchhoff, open, up, down := b.free("k"), b.free("open"), b.positive("up"), b.positive("dn")
		whole := b.binary("whole")
		cut[k] = b.binary("cut")
		b.equal(whole.Plus(1, cut[k]), 1)
		b.set(sos.SOS1, kirchhoff, cut[k])
		b.set(sos.SOS1, open, whole)
		b.equal(prices[l.from].Plus(-1, prices[l.to]).Plus(1, up).Plus(-1, down).Plus(1, open).Plus(-1, kirchhoff), 0)
		b.add(times(-min(l.limit, b.round(3*g.power)), up.Plus(1, down)))
		loops[k] = kirchhoff.Times(l.susceptance)
	}
	for _, e := range g.outflows(loops) {
		b.equal(e, 0)
	}
	b.atMost(total(cut), float64(b.count(1, 2)))
}
