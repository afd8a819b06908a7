package bench

import "github.com/sosbb/sosbb/sos"

func init() {
	families = append(families, onGrid("cournot", "Cournot firms on a network, with ramps and no objective", 2, func(g *grid, _ Spec) { g.cournot() }))
}

// cournot has firms sell to each load, with no arbitrage (Hobbs 2001). A bus's price is the fee for
// carrying power there from the hub.
func (g *grid) cournot() {
	const mostFirms, elasticity = 4, 0.4
	game, firms, owner := newFollower(g.Model), min(mostFirms, len(g.generators)), g.order(len(g.generators))
	choke, before := short(g.peakPrice*(1+1/elasticity)), make([]sos.Expr, len(g.generators))
	for t := range g.hours {
		h, position := g.newHour(game, t), make([][]sos.Expr, firms)
		for _, b := range g.loaded {
			sales := make([]sos.Var, firms)
			for f := range sales {
				sales[f] = game.choose(indexed("sales", f, g.buses[b].number, t), 0, sos.Const(-choke))
				position[f] = append(position[f], sales[f].Times(-1))
			}
			slope := sos.Num(short(g.peakPrice / (elasticity * g.buses[b].load * g.level(t))))
			for _, own := range sales {
				game.gradient[own] = append(game.gradient[own], total(sales).Plus(1, own).Scale(slope))
			}
			h.inject(b, negated(total(sales)))
		}
		for u, unit := range g.generators {
			output := h.generate(u)
			position[owner[u]%firms] = append(position[owner[u]%firms], output)
			if t > 0 {
				game.atLeastZero(indexed("ramp_up", u+1, t), before[u].Minus(output).PlusConst(unit.ramp()))
				game.atLeastZero(indexed("ramp_down", u+1, t), output.Minus(before[u]).PlusConst(unit.ramp()))
			}
			before[u] = output
		}
		for f, parts := range position {
			game.zero(indexed("marginal", f, t), sos.Sum(parts...))
		}
		h.balance(h.drives(), g.hub)
	}
	game.finish()
}
