package bench

import (
	"cmp"
	"slices"
	"strconv"

	"github.com/sosbb/sosbb/sos"
)

// Case is a power network with its loads and generators, in MW, $/MWh and radians.
type Case struct {
	buses      []bus
	lines      []powerLine // with an infinite capacity where there is no limit
	generators []generator
	// hub is the reference bus.
	hub int
}

type bus struct {
	number int
	load   float64
}

// costBlocks is the number of equal blocks in which a generator offers.
const costBlocks = 3

type generator struct {
	bus      int
	capacity float64
	costs    [costBlocks]float64
}

func (g generator) block() float64 { return short(g.capacity / costBlocks) }

// ramp is the most by which the output changes in an hour.
func (g generator) ramp() float64 { return short(g.capacity / 4) }

// short rounds a datum to five digits. From then on it is an exact decimal, so that the identities
// of duality hold exactly.
func short(x float64) float64 {
	rounded, _ := strconv.ParseFloat(strconv.FormatFloat(x, 'e', 4, 64), 64)
	return rounded
}

// drawCase draws a ring with short chords, so that the loss of one line leaves it whole.
func drawCase(buses int, r *random) *Case {
	c := &Case{}
	for b := range buses {
		c.buses = append(c.buses, bus{number: b + 1})
		if b == 0 || r.chance(70) {
			c.buses[b].load = r.between(200, 2500) / 10
		}
	}
	for k := range buses * 3 / 2 {
		from, span := k, 1
		if k >= buses {
			from, span = r.index(buses), 2+r.index(min(buses-2, 6))
		}
		c.lines = append(c.lines, powerLine{from, (from + span) % buses, short(1e5 / r.between(15, 250)), 25 * r.between(4, 16)})
	}
	// Each generator has a share of one and a half times the peak. Larger ones are cheaper to run.
	count := 3 + buses/2
	for range count {
		size := r.between(30, 170)
		g := generator{bus: r.index(buses), capacity: short(1.5 * c.peak() * size / float64(100*count))}
		cents := r.between(1000, 5000) + 20*(170-size)
		for b := range g.costs {
			g.costs[b] = cents * float64(10+b) / 1000
		}
		c.generators = append(c.generators, g)
	}
	return c
}

func (c *Case) peak() (load float64) {
	for _, b := range c.buses {
		load += b.load
	}
	return load
}

// grid is a market on a network, on its way to a model.
type grid struct {
	*sos.Model
	*random
	Case
	hours int
	// loaded lists the buses with a load, and peakPrice is what the peak would cost with no network.
	loaded    []int
	peakPrice float64
	// mood has the factor on each bus's bids.
	mood   []float64
	profit []sos.Expr
}

// onGrid returns the family of a market that works on the user's case or a drawn one.
func onGrid(name, summary string, hours int, write func(*grid, Spec)) Family {
	build := func(spec Spec, r *random) Instance {
		c := spec.Case
		if c == nil {
			c = drawCase(spec.Size, r)
		}
		g := newGrid(*c, spec.Hours, r)
		write(g, spec)
		if len(g.profit) > 0 {
			g.Maximize(sos.Sum(g.profit...))
		}
		return Instance{Model: g.Model}
	}
	return Family{
		Name: name, Summary: summary, SizeCounts: "buses", MinSize: 3, DefaultSize: 14, MaxSize: 10_000,
		DefaultHours: hours, TakesCase: true, build: build,
	}
}

func newGrid(c Case, hours int, r *random) *grid {
	g := &grid{Model: &sos.Model{}, random: r, Case: c, hours: hours}
	g.generators = slices.Clone(c.generators)
	for u := range g.generators {
		factor := r.noise(2)
		for b, cost := range g.generators[u].costs {
			g.generators[u].costs[b] = short(cost * factor)
		}
	}
	for b, bus := range c.buses {
		g.mood = append(g.mood, r.noise(5))
		if bus.load > 0 {
			g.loaded = append(g.loaded, b)
		}
	}
	g.peakPrice = g.meritPrice(1)
	return g
}

// meritPrice returns the cost of the block that meets this share of the peak load, and at least 1.
func (g *grid) meritPrice(level float64) float64 {
	var blocks [][2]float64
	for _, u := range g.generators {
		for _, cost := range u.costs {
			blocks = append(blocks, [2]float64{cost, u.block()})
		}
	}
	slices.SortStableFunc(blocks, func(a, b [2]float64) int { return cmp.Compare(a[0], b[0]) })
	k := 0
	for left := short(level * g.peak()); k < len(blocks)-1 && left > blocks[k][1]; k++ {
		left -= blocks[k][1]
	}
	return max(1, blocks[k][0])
}

// level returns the load of an hour over the peak. Less than a day is centred on the evening.
func (g *grid) level(t int) float64 {
	const evening = 6
	first := len(dailyLoad) + evening - min(g.hours, len(dailyLoad))/2
	return float64(dailyLoad[(first+t)%len(dailyLoad)]) / 100
}

// largeLoad draws one of the ten buses with the most load.
func (g *grid) largeLoad() int {
	byLoad := slices.Clone(g.loaded)
	slices.SortStableFunc(byLoad, func(a, b int) int { return cmp.Compare(g.buses[b].load, g.buses[a].load) })
	return byLoad[g.index(min(10, len(byLoad)))]
}

// hour is the balance of each bus in one hour, in the making.
type hour struct {
	*grid
	operator *follower
	t        int
	supply   [][]sos.Expr
}

func (g *grid) newHour(operator *follower, t int) *hour {
	return &hour{g, operator, t, make([][]sos.Expr, len(g.buses))}
}

// at returns the name of something at a bus in this hour.
func (h *hour) at(name string, b int) string { return indexed(name, h.buses[b].number, h.t) }

func (h *hour) inject(b int, e sos.Expr) { h.supply[b] = append(h.supply[b], e) }

// generate adds a generator that offers its blocks at cost, and returns its output.
func (h *hour) generate(u int) sos.Expr {
	unit, blocks := h.generators[u], make([]sos.Var, costBlocks)
	for b, cost := range unit.costs {
		blocks[b] = h.operator.chooseUpTo(indexed("gen", u+1, b, h.t), sos.Const(cost), sos.Const(unit.block()))
	}
	h.inject(unit.bus, total(blocks))
	return total(blocks)
}

// drives adds the angles, and returns the flow that they drive through each line.
func (h *hour) drives() []sos.Expr {
	angles, flows := make([]sos.Expr, len(h.buses)), make([]sos.Expr, len(h.lines))
	for b := range angles {
		if b != h.hub {
			angles[b] = h.operator.choose(h.at("angle", b), -inf, sos.Expr{}).Expr()
		}
	}
	for k, l := range h.lines {
		flows[k] = angles[l.from].Minus(angles[l.to]).Scale(sos.Num(l.susceptance))
	}
	return flows
}

// balance limits the flows, and balances each bus but skip, which may be -1. It returns the prices.
func (h *hour) balance(flows []sos.Expr, skip int) []sos.Var {
	for k, l := range h.lines {
		if l.capacity < inf {
			h.operator.atLeastZero(indexed("up", k+1, h.t), negated(flows[k]).PlusConst(l.capacity))
			h.operator.atLeastZero(indexed("down", k+1, h.t), flows[k].PlusConst(l.capacity))
		}
		h.inject(l.from, negated(flows[k]))
		h.inject(l.to, flows[k])
	}
	prices := make([]sos.Var, len(h.buses))
	for b, parts := range h.supply {
		if b != skip {
			prices[b] = h.operator.zero(h.at("price", b), sos.Sum(parts...))
		}
	}
	return prices
}

// clear adds the rivals, all generators but the leader's own, and the loads' bids at this share of
// their peak. It then writes the pool's conditions, and returns the prices.
func (h *hour) clear(level float64, own []int) []sos.Var {
	for u := range h.generators {
		if !slices.Contains(own, u) {
			h.generate(u)
		}
	}
	for _, b := range h.loaded {
		for k, bid := range []struct{ share, overPeakPrice float64 }{{0.8, 3}, {0.1, 1.5}, {0.1, 1.1}} {
			price, size := short(h.peakPrice*bid.overPeakPrice*h.mood[b]), short(h.buses[b].load*level*bid.share)
			served := h.operator.chooseUpTo(indexed("load", h.buses[b].number, k, h.t), sos.Const(-price), sos.Const(size))
			h.inject(b, served.Times(-1))
		}
	}
	prices := h.balance(h.drives(), -1)
	h.operator.finish()
	return prices
}
