package family

import "github.com/sosbb/sosbb/sos"

// grid is a connected DC network with its generators and its peak loads.
type grid struct {
	loads []float64
	lines []line
	units []unit
	// power is the size of a typical load.
	power    float64
	lostLoad float64
	// floating leaves out the reference bus, so that the angles are not unique.
	floating bool
	// redundant adds the sum of the balance rows.
	redundant bool
}

type line struct {
	from, to int
	// limit is infinite for a line that is not watched.
	susceptance, limit float64
}

// unit is a generator whose marginal cost is cost + slope·output.
type unit struct {
	bus                   int
	capacity, cost, slope float64
}

// newGrid draws a grid whose market has about size pairs. base is 1 for MW and 100 for per-unit data.
func (b *builder) newGrid(size int, base float64) grid {
	g := grid{
		power:     b.spread(30, 3000) / base,
		lostLoad:  b.lostLoad(),
		floating:  b.chance(0.5),
		redundant: b.chance(0.4),
	}
	buses := 2 + size/8 + b.count(0, 1)
	for bus := range buses {
		g.loads = append(g.loads, b.spread(g.power/5, g.power*2))
		if bus > 0 {
			g.lines = append(g.lines, b.newLine(g, b.rand.IntN(bus), bus))
		}
	}
	for range b.count(buses/3, buses/2+1) {
		ends := b.rand.Perm(buses)
		g.lines = append(g.lines, b.newLine(g, ends[0], ends[1]))
	}
	g.units = b.newUnits(2+size/7, g.power*float64(buses))
	for k := range g.units {
		g.units[k].bus = b.rand.IntN(buses)
	}
	return g
}

func (b *builder) newLine(g grid, from, to int) line {
	l := line{from, to, b.spread(10, 1e4), inf}
	if b.chance(0.4) {
		l.limit = b.spread(g.power/10, g.power*3)
	}
	return l
}

// newUnits draws generators that can usually meet the peak together. Some cost the same.
func (b *builder) newUnits(count int, peak float64) []unit {
	units, share := make([]unit, count), peak/float64(count)
	for k := range units {
		units[k] = unit{capacity: b.spread(share/2, share*3), cost: b.spread(5, 300)}
		if b.chance(0.2) {
			units[k].cost = 25
		}
	}
	return units
}

// steepen gives the units rising marginal costs.
func (b *builder) steepen(units []unit) {
	for k, u := range units {
		units[k].slope = b.round(b.spread(0.002, 1) * u.cost / u.capacity)
	}
}

// angles adds an angle for each bus, and returns the flow that they drive through each line.
func (b *builder) angles(g grid) []sos.Expr {
	angles := b.variables("th", len(g.loads), -inf, inf)
	if !g.floating {
		b.SetBounds(angles[0], 0, 0)
	}
	flows := make([]sos.Expr, len(g.lines))
	for k, l := range g.lines {
		flows[k] = angles[l.from].Times(l.susceptance).Plus(-l.susceptance, angles[l.to])
	}
	return flows
}

// flowVariables gives each flow a variable of its own, within its line's limit.
func (b *builder) flowVariables(g grid, flows []sos.Expr) {
	for k, l := range g.lines {
		f := b.variable("f", -l.limit, l.limit)
		b.equal(flows[k].Plus(-1, f), 0)
		flows[k] = f.Expr()
	}
}

// balance makes each bus's surplus leave it through the lines.
func (b *builder) balance(g grid, surplus, flows []sos.Expr) {
	if g.redundant {
		b.equal(sos.Sum(surplus...), 0)
	}
	for bus, out := range g.outflows(flows) {
		b.equal(surplus[bus].Minus(out), 0)
	}
}

func (g grid) outflows(flows []sos.Expr) []sos.Expr {
	out := make([]sos.Expr, len(g.loads))
	for k, l := range g.lines {
		out[l.from] = sos.Sum(out[l.from], flows[k])
		out[l.to] = out[l.to].Minus(flows[k])
	}
	return out
}

// deficits returns each bus's surplus before anything is produced.
func (g grid) deficits() []sos.Expr {
	surplus := make([]sos.Expr, len(g.loads))
	for bus, load := range g.loads {
		surplus[bus] = sos.Const(-load)
	}
	return surplus
}

// at returns the grid in an hour with about this share of the peak load.
func (b *builder) at(g grid, share float64) grid {
	loads := make([]float64, len(g.loads))
	for bus, load := range g.loads {
		loads[bus] = b.round(load * share * b.uniform(0.9, 1.1))
	}
	g.loads = loads
	return g
}
