package structure_test

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"

	"github.com/sosbb/sosbb/sos"
	"github.com/sosbb/sosbb/sos/bilevel"
)

var inf = sos.Inf()

// builder writes a follower once as a program, and from that its KKT conditions in several forms.
type builder struct {
	bilevel.Problem
	*rand.Rand
	own []sos.Var
	// gradient has the marginal cost of each of the follower's variables.
	gradient map[sos.Var]sos.Expr
	rows     []followerRow
	// mixed writes a variable's two bounds as one pair.
	mixed bool
}

// followerRow is expr ≥ 0, or expr = 0 if the multiplier is free.
type followerRow struct {
	expr       sos.Expr
	multiplier sos.Var
}

func newBuilder(seed uint64) *builder {
	b := &builder{Rand: rand.New(rand.NewPCG(seed, 7)), gradient: map[sos.Var]sos.Expr{}}
	b.mixed = b.IntN(2) == 0
	return b
}

// number draws a number with two decimals.
func (b *builder) number(low, high float64) float64 {
	return math.Round(100*(low+(high-low)*b.Float64())) / 100
}

func (b *builder) variable(lower, upper float64) sos.Var {
	return b.AddVar(fmt.Sprint("x", len(b.Vars)), lower, upper)
}

func (b *builder) decision(lower, upper float64, cost sos.Expr) sos.Var {
	v := b.variable(lower, upper)
	b.own, b.gradient[v] = append(b.own, v), cost
	return v
}

func (b *builder) constrain(e sos.Expr, equal bool) (multiplier sos.Var) {
	multiplier = b.variable(0, inf)
	if equal {
		b.SetBounds(multiplier, -inf, inf)
	}
	b.rows = append(b.rows, followerRow{e, multiplier})
	return multiplier
}

func (b *builder) pair(y, g sos.Expr) { b.AddPair(fmt.Sprint("c", len(b.Pairs)), y, g) }

func (b *builder) equal(e sos.Expr) { b.AddEqual(fmt.Sprint("e", len(b.Rows)), e, 0) }

// conditions adds the follower's KKT conditions, and returns the model.
func (b *builder) conditions() *sos.Model {
	for _, v := range b.own {
		if upper := b.Vars[v].Upper; !b.mixed && !upper.IsInf() {
			b.constrain(sos.Expr{Constant: upper}.Plus(-1, v), false)
			b.Vars[v].Upper = sos.Num(inf)
		}
	}
	for _, r := range b.rows {
		if b.Vars[r.multiplier].Lower.IsInf() {
			b.equal(r.expr)
		} else {
			b.pair(r.multiplier.Expr(), r.expr)
		}
		for _, t := range r.expr.Terms {
			if g, own := b.gradient[t.Var]; own {
				b.gradient[t.Var] = g.Minus(r.multiplier.Expr().Scale(t.Coef))
			}
		}
	}
	for _, v := range b.own {
		b.AddMixedPair(fmt.Sprint("c", len(b.Pairs)), b.Vars[v].Lower.Float(), v.Expr(), b.Vars[v].Upper.Float(), b.gradient[v])
	}
	return &b.Model
}

// network returns the ends of the lines of a connected grid, some of which may be parallel.
func (b *builder) network(buses, extra int) (lines [][2]int) {
	for bus := 1; bus < buses; bus++ {
		lines = append(lines, [2]int{b.IntN(bus), bus})
	}
	for range extra {
		ends := b.Perm(buses)
		lines = append(lines, [2]int{ends[0], ends[1]})
	}
	return lines
}

// angles returns the flow of each line that its susceptance and the buses' angles give.
func (b *builder) angles(buses int, lines [][2]int) (flows []sos.Expr) {
	angles := make([]sos.Expr, buses)
	for bus := 1; bus < buses; bus++ {
		angles[bus] = b.decision(-inf, inf, sos.Expr{}).Expr()
	}
	for _, l := range lines {
		flows = append(flows, angles[l[0]].Minus(angles[l[1]]).Scale(sos.Num(b.number(300, 7000))))
	}
	return flows
}

func (b *builder) carry(flow sos.Expr, line [2]int, supply []sos.Expr) {
	limit := sos.Const(b.number(20, 150))
	b.constrain(limit.Minus(flow), false)
	b.constrain(sos.Sum(limit, flow), false)
	supply[line[0]], supply[line[1]] = supply[line[0]].Minus(flow), sos.Sum(supply[line[1]], flow)
}

// offers is a producer in a DC pool, whose revenue is price times quantity.
func (b *builder) offers(buses int) *sos.Model {
	supply, lines := make([]sos.Expr, buses), b.network(buses, buses/2)
	for range buses {
		unit, load := b.IntN(buses), b.IntN(buses)
		supply[unit] = supply[unit].Plus(1, b.decision(0, b.number(30, 90), sos.Const(b.number(10, 50))))
		supply[load] = supply[load].Plus(-1, b.decision(0, b.number(40, 120), sos.Const(-b.number(30, 90))))
	}
	at := b.IntN(buses)
	output := b.decision(0, b.number(50, 150), b.variable(0, inf).Expr())
	supply[at] = supply[at].Plus(1, output)
	for k, flow := range b.angles(buses, lines) {
		b.carry(flow, lines[k], supply)
	}
	b.Maximize(output.Times(-b.number(5, 20)))
	for bus, e := range supply {
		if price := b.constrain(e, true); bus == at {
			b.AddProduct(1, price, output)
		}
	}
	return b.conditions()
}

// stackelberg is a leader who sells at the price that Cournot firms leave.
func (b *builder) stackelberg(firms int) *sos.Model {
	sales, price, slope := b.variable(0, inf), b.variable(-inf, inf), b.number(0.1, 2)
	demand := price.Plus(slope, sales).PlusConst(-b.number(80, 120))
	for range firms {
		output := b.decision(0, b.number(10, 60), sos.Expr{})
		b.gradient[output] = output.Times(slope).Plus(-1, price).PlusConst(b.number(10, 50))
		demand = demand.Plus(slope, output)
	}
	b.equal(demand)
	b.Maximize(sales.Times(-b.number(5, 30)))
	b.AddProduct(1, price, sales)
	return b.conditions()
}

// zeroWhen makes v zero where the binary has the value, by an indicator or by big-M rows.
func (b *builder) zeroWhen(v, binary sos.Var, value float64, bigM bool) {
	on := binary.Expr()
	if value == 0 {
		on = sos.Const(1).Minus(on)
	}
	if bigM {
		room := sos.Const(1).Minus(on).Scale(sos.Num(1e4))
		b.AddAtLeast(fmt.Sprint("m", len(b.Rows)), room.Plus(1, v), 0)
		b.AddAtLeast(fmt.Sprint("m", len(b.Rows)), room.Plus(-1, v), 0)
		return
	}
	rival, slack := binary, b.variable(-inf, inf)
	if value == 0 {
		rival = b.variable(0, 1)
		b.equal(on.Plus(-1, rival))
	}
	b.equal(v.Plus(1, slack))
	b.AddSet(fmt.Sprint("s", len(b.Sets)), sos.SOS1, rival, slack)
}

// attack cuts the line that sheds the most load. Unless all load may be shed, some cuts leave
// the operator without a point.
func (b *builder) attack(buses int, sheddable bool) *sos.Model {
	supply, lines, bigM := make([]sos.Expr, buses), b.network(buses, 1), b.IntN(3) == 0
	var shed, cuts sos.Expr
	for bus := range buses {
		if load := b.number(20, 80); bus%2 == 0 {
			supply[bus] = b.decision(0, 3*math.Round(load), sos.Expr{}).Expr()
		} else {
			most := load
			if !sheddable {
				most = math.Round(load / 2)
			}
			v := b.decision(0, most, sos.Const(1))
			supply[bus], shed = v.Expr().PlusConst(-load), shed.Plus(1, v)
		}
	}
	for k, free := range b.angles(buses, lines) {
		cut, slip, open := b.AddBinary(fmt.Sprint("cut", k)), b.variable(-inf, inf), b.variable(-inf, inf)
		flow := b.decision(-inf, inf, open.Expr())
		b.carry(flow.Expr(), lines[k], supply)
		ohm := b.constrain(flow.Plus(1, slip).Minus(free), true)
		for i, v := range []sos.Var{slip, open, flow, ohm} {
			b.zeroWhen(v, cut, float64(i/2), bigM)
		}
		cuts = cuts.Plus(1, cut)
	}
	for _, e := range supply {
		b.constrain(e, true)
	}
	b.AddAtMost("budget", cuts, 1)
	b.Maximize(shed)
	return b.conditions()
}

// program adds a dense follower with n variables, whose costs and sides move with the leader's
// variables. It may be infeasible or unbounded. With curved, it is a convex QP.
func (b *builder) program(n int, leader []sos.Var, curved bool) {
	shifted := func(c float64) sos.Expr {
		e := sos.Const(c)
		if len(leader) > 0 && b.IntN(2) == 0 {
			e = e.Plus(b.number(1, 5)*float64(1-2*b.IntN(2)), leader[b.IntN(len(leader))])
		}
		return e
	}
	random := func() (e sos.Expr) {
		for _, v := range b.own {
			e = e.Plus(b.number(0.5, 9)*float64(1-2*(b.IntN(4)/3)), v)
		}
		return e
	}
	for range n {
		b.decision(0, []float64{inf, b.number(2, 20)}[b.IntN(2)], shifted(b.number(-9, 5)))
	}
	for k := 0; curved && k < n; k++ {
		direction := random()
		for _, t := range direction.Terms {
			b.gradient[t.Var] = sos.Sum(b.gradient[t.Var], direction.Scale(t.Coef))
		}
	}
	for k := range n {
		b.constrain(shifted(b.number(5, 40)).Minus(random()), k < n/2)
	}
}

// anyObjective gives a random cost to some variables, multipliers among them.
func (b *builder) anyObjective() {
	for j := range b.Vars {
		if b.IntN(2) == 0 {
			b.SetCost(sos.Var(j), b.number(-3, 9))
		}
	}
}

// throughBilevel has package bilevel write the conditions of a follower whose costs are constant.
func (b *builder) throughBilevel() (*sos.Model, error) {
	f := &bilevel.Follower{Vars: b.own}
	for _, v := range b.own {
		f.Objective.Terms = append(f.Objective.Terms, sos.Term{Var: v, Coef: b.gradient[v].Constant})
	}
	for _, r := range b.rows {
		upper := inf
		if b.Vars[r.multiplier].Lower.IsInf() {
			upper = 0
		}
		b.SetBounds(r.multiplier, 0, 0)
		f.Rows = append(f.Rows, b.AddRow(fmt.Sprint("r", len(b.Rows)), 0, r.expr, upper))
	}
	b.Followers = append(b.Followers, f)
	return b.MPEC()
}

// eachTerm visits the terms of the rows and of the pairs' functions.
func eachTerm(m *sos.Model, visit func(*sos.Term)) {
	for _, r := range m.Rows {
		for k := range r.Terms {
			visit(&r.Terms[k])
		}
	}
	for _, p := range m.Pairs {
		for k := range p.G.Terms {
			visit(&p.G.Terms[k])
		}
	}
}

// spoil changes one coefficient by a share of itself.
func (b *builder) spoil(share float64) {
	var terms []*sos.Term
	eachTerm(&b.Model, func(t *sos.Term) { terms = append(terms, t) })
	t := terms[b.IntN(len(terms))]
	t.Coef = t.Coef.Add(t.Coef.Mul(sos.Num(share)))
}

// disguised returns m in SOS form or Schur form, with its rows and columns scaled and shuffled.
func (b *builder) disguised(m *sos.Model) *sos.Model {
	if m = m.SOSForm(); b.IntN(2) == 0 {
		m = m.SchurForm()
	}
	m = m.Clone()
	scales := [][2]float64{{1, 1}, {1, 1}, {10, 0.1}, {0.1, 10}, {0.25, 4}, {1000, 0.001}, {0.001, 1000}, {-1, -1}, {-2, -0.5}}
	place, factors, vars := b.Perm(len(m.Vars)), make([]sos.Number, len(m.Vars)), make([]sos.Variable, len(m.Vars))
	between := func(lower, upper, factor sos.Number) (sos.Number, sos.Number) {
		if factor.Float() < 0 {
			lower, upper = upper, lower
		}
		return lower.Mul(factor), upper.Mul(factor)
	}
	for j, v := range m.Vars {
		scale := scales[b.IntN(len(scales))]
		if v.Integer {
			scale = scales[0]
		}
		factors[j] = sos.Num(scale[0])
		v.Lower, v.Upper = between(v.Lower, v.Upper, sos.Num(scale[1]))
		v.Name, v.Auxiliary = fmt.Sprint("v", place[j]), false
		vars[place[j]] = v
	}
	m.Vars = vars
	move := func(t *sos.Term) { *t = sos.Term{Var: sos.Var(place[t.Var]), Coef: t.Coef.Mul(factors[t.Var])} }
	eachTerm(m, move)
	for k := range m.Objective.Terms {
		move(&m.Objective.Terms[k])
	}
	for k, p := range m.Objective.Products {
		m.Objective.Products[k] = sos.Product{X: sos.Var(place[p.X]), Y: sos.Var(place[p.Y]), Coef: p.Coef.Mul(factors[p.X]).Mul(factors[p.Y])}
	}
	for i, r := range m.Rows {
		factor := sos.Num([]float64{1, -1, 3, 0.7, -12.5, 1000, 0.001}[b.IntN(7)])
		r.Terms = sos.Sum(sos.Expr{Terms: r.Terms}.Scale(factor)).Terms
		r.Lower, r.Upper = between(r.Lower, r.Upper, factor)
		m.Rows[i] = r
	}
	for _, s := range m.Sets {
		for k, j := range s.Members {
			s.Members[k] = sos.Var(place[j])
		}
		if b.IntN(2) == 0 {
			slices.Reverse(s.Members)
		}
	}
	b.Shuffle(len(m.Rows), func(i, k int) { m.Rows[i], m.Rows[k] = m.Rows[k], m.Rows[i] })
	b.Shuffle(len(m.Sets), func(i, k int) { m.Sets[i], m.Sets[k] = m.Sets[k], m.Sets[i] })
	return m
}
