package bench

import "github.com/sosbb/sosbb/sos"

func init() {
	attack := onGrid("attack", "the lines whose loss sheds the most load", 0, func(g *grid, spec Spec) { g.attack(spec.Outages) })
	attack.DefaultOutages = 2
	families = append(families, attack)
}

// attack has a leader cut lines, and an operator who then sheds as little load as it can (Arroyo
// 2010). SOS1 sets stand for the products of a line's status: a line that is cut has no flow and is
// free of Ohm's law, and one that is intact obeys it.
func (g *grid) attack(outages int) {
	operator := newFollower(g.Model)
	h := g.newHour(operator, 0)
	for u, unit := range g.generators {
		h.inject(unit.bus, operator.chooseUpTo(indexed("gen", u+1), sos.Expr{}, sos.Const(unit.capacity)).Expr())
	}
	for _, b := range g.loaded {
		load := short(g.buses[b].load * g.mood[b])
		shed := operator.chooseUpTo(indexed("shed", g.buses[b].number), sos.Const(1), sos.Const(load))
		h.inject(b, shed.Expr().PlusConst(-load))
		g.profit = append(g.profit, shed.Expr())
	}
	flows, cuts := h.drives(), make([]sos.Var, len(g.lines))
	for k, driven := range flows {
		name := func(s string) string { return indexed(s, k+1) }
		cuts[k] = g.AddBinary(name("cut"))
		intact, slip, open := g.AddBinary(name("intact")), g.AddVar(name("slip"), -inf, inf), g.AddVar(name("open"), -inf, inf)
		g.AddEqual(name("status"), cuts[k].Plus(1, intact), 1)
		// open is the multiplier of flow = 0.
		flow := operator.choose(name("flow"), -inf, open.Expr())
		ohm := operator.zero(name("ohm"), flow.Plus(1, slip).Minus(driven))
		g.AddSet(name("no_slip"), sos.SOS1, intact, slip)
		g.AddSet(name("no_open"), sos.SOS1, intact, open)
		g.AddSet(name("no_flow"), sos.SOS1, cuts[k], flow)
		g.AddSet(name("no_ohm"), sos.SOS1, cuts[k], ohm)
		flows[k] = flow.Expr()
	}
	g.AddAtMost("budget", total(cuts), float64(outages))
	h.balance(flows, -1)
	operator.finish()
}
