package bench

import (
	"math"

	"github.com/sosbb/sosbb/sos"
)

func init() {
	add := func(name, summary, counts string, size int, build func(m *sos.Model, n int, r *random)) {
		families = append(families, Family{
			Name: name, Summary: summary, SizeCounts: counts, MinSize: 2, DefaultSize: size, MaxSize: 1_000_000,
			build: func(spec Spec, r *random) Instance {
				m := &sos.Model{}
				build(m, spec.Size, r)
				return Instance{Model: m}
			},
		})
	}
	add("stopping", "when to close a plant: a tridiagonal M-matrix, with no objective", "pairs", 1000, stopping)
	add("mine", "a stock sold over time: monotone only under weights, with no objective", "periods", 360, mine)
	add("monotone", "a banded positive definite system that is mostly skew, with no objective", "pairs", 1000, monotone)
	add("obstacle", "a membrane over an obstacle on a square grid, with no objective", "points", 2500, obstacle)
	add("battery", "a price-taking battery that may not charge and discharge at once", "hours", 168, battery)
}

// stopping values a plant that may be scrapped, by finite differences on a price that drifts down.
func stopping(m *sos.Model, n int, r *random) {
	const rate = 0.06
	volatility, drift, scrap := r.between(10, 40)/100, r.between(10, 30)/1000, r.between(6, 10)
	values, step := addVars(m, "value", n, -inf, inf), 0.9/float64(n-1)
	for i, v := range values {
		price := 0.1 + 0.9*float64(i)/float64(n-1)
		spread := short(volatility * price / step * volatility * price / step / 2)
		loss := v.Times(rate).PlusConst(-short(math.Sqrt(price)))
		if i > 0 {
			loss = sos.Sum(loss, v.Plus(-1, values[i-1]).Scale(sos.Num(short(spread+drift/step))))
		}
		if i < n-1 {
			loss = sos.Sum(loss, v.Plus(-1, values[i+1]).Scale(sos.Num(spread)))
		}
		m.AddMixedPair(indexed("stop", i), scrap, v.Expr(), inf, loss)
	}
}

// mine sells a stock that would meet 40% of the demand at a price of 0. While some is left, its
// rent grows with interest (Hotelling 1931).
func mine(m *sos.Model, n int, r *random) {
	growth, choke, slope := r.between(1002, 1006)/1000, r.between(60, 90), r.between(2, 5)/10
	sold, rent, left := addVars(m, "sold", n, 0, inf), addVars(m, "rent", n, 0, inf), addVars(m, "left", n, 0, inf)
	stock := sos.Const(short(0.4 * float64(n) * choke / slope))
	for t := range n {
		holding := rent[t].Times(growth)
		if t < n-1 {
			holding = holding.Plus(-1, rent[t+1])
		}
		m.AddPair(indexed("sell", t), sold[t].Expr(), rent[t].Plus(slope, sold[t]).PlusConst(-choke))
		m.AddPair(indexed("stock", t), rent[t].Expr(), stock.Plus(-1, sold[t]).Plus(-1, left[t]))
		m.AddPair(indexed("hold", t), left[t].Expr(), holding)
		stock = left[t].Expr()
	}
}

// monotone is no optimisation problem's conditions, since its matrix is far from symmetric.
func monotone(m *sos.Model, n int, r *random) {
	const band, links = 50, 3
	y, rows := addVars(m, "y", n, 0, inf), make([]sos.Expr, n)
	for i := range n {
		rows[i] = rows[i].Plus(r.between(50, 300)/1000, y[i])
		for range links {
			first := max(0, i-band)
			j, value := first+r.index(min(n, i+band)-first), r.between(-1000, 1000)/1000
			rows[i] = rows[i].Plus(value, y[j])
			rows[j] = rows[j].Plus(-value, y[i])
		}
	}
	addLoaded(m, y, rows, r)
}

func obstacle(m *sos.Model, n int, r *random) {
	k := int(math.Round(math.Sqrt(float64(n))))
	y, rows := addVars(m, "y", k*k, 0, inf), make([]sos.Expr, k*k)
	for i := range rows {
		rows[i] = rows[i].Plus(4, y[i])
		for _, j := range []int{i + 1, i + k} {
			if j < k*k && (j == i+k || j%k != 0) {
				rows[i], rows[j] = rows[i].Plus(-1, y[j]), rows[j].Plus(-1, y[i])
			}
		}
	}
	addLoaded(m, y, rows, r)
}

// addLoaded adds y ≥ 0 ⊥ row + q ≥ 0, with a random q.
func addLoaded(m *sos.Model, y []sos.Var, rows []sos.Expr, r *random) {
	for i, row := range rows {
		m.AddPair(indexed("c", i), y[i].Expr(), row.PlusConst(r.between(-1000, 1000)/1000))
	}
}

// battery trades at prices that are sometimes negative, when it would pay to waste energy.
func battery(m *sos.Model, n int, r *random) {
	const power, capacity = 5, 12
	charge, discharge, level := addVars(m, "charge", n, 0, power), addVars(m, "discharge", n, 0, power), addVars(m, "level", n, 0, capacity)
	var before sos.Expr
	var profit []sos.Expr
	for t := range n {
		m.AddEqual(indexed("store", t), before.Plus(0.92, charge[t]).Plus(-1.08, discharge[t]).Plus(-1, level[t]), 0)
		m.AddPair(indexed("one", t), charge[t].Expr(), discharge[t].Expr())
		cents := float64(180*(dailyLoad[t%len(dailyLoad)]-66)) + r.between(-2200, 2200) + r.between(-2200, 2200)
		before, profit = level[t].Expr(), append(profit, discharge[t].Times(cents/100).Plus(-cents/100, charge[t]))
	}
	m.Maximize(sos.Sum(profit...))
}
