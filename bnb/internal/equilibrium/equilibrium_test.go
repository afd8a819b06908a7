package equilibrium

import (
	"context"
	"fmt"
	"math"
	"math/rand/v2"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/sosbb/sosbb/sos"
)

// lcp returns y ≥ 0 ⊥ My + q ≥ 0, where fill adds to M, and q is such that there is a solution.
// In that solution some pairs have both members 0.
func lcp(r *rand.Rand, n int, fill func(add func(i, j int, value float64))) *sos.Model {
	m, rows, planted := new(sos.Model), make([]sos.Expr, n), make([]float64, n)
	for i := range n {
		m.AddVar(fmt.Sprint("y", i), 0, sos.Inf())
		planted[i] = float64(r.IntN(2) * r.IntN(9))
	}
	fill(func(i, j int, value float64) { rows[i] = rows[i].Plus(value, sos.Var(j)) })
	for i, row := range rows {
		slack := 0.0
		if planted[i] == 0 {
			slack = float64(r.IntN(9))
		}
		m.AddPair("", sos.Var(i).Expr(), row.PlusConst(slack-row.Value(planted)))
	}
	return m
}

// monotone is skew, plus a diagonal with zeros.
func monotone(r *rand.Rand, n int) *sos.Model {
	return lcp(r, n, func(add func(int, int, float64)) {
		for i := range n {
			add(i, i, float64(r.IntN(3))/4)
			for range 2 {
				j, value := r.IntN(n), float64(r.IntN(9)-4)
				add(i, j, value)
				add(j, i, -value)
			}
		}
	})
}

// copositive has positive entries only. It is far from monotone, but Lemke's method solves it.
func copositive(r *rand.Rand, n int) *sos.Model {
	return lcp(r, n, func(add func(int, int, float64)) {
		for i := range n {
			add(i, i, 0.5)
			for range 4 {
				add(i, r.IntN(n), float64(1+r.IntN(20)))
			}
		}
	})
}

// payoffs returns, for each strategy of two players, its positive loss against the other's mix.
func payoffs(r *rand.Rand, m *sos.Model, n int) (losses []sos.Expr) {
	for i := range 2 * n {
		m.AddVar(fmt.Sprint("p", i), 0, sos.Inf())
		var loss sos.Expr
		for j := range n {
			loss = loss.Plus(float64(1+r.IntN(30)), sos.Var(j+n*(1-i/n)))
		}
		losses = append(losses, loss)
	}
	return losses
}

// game is a bimatrix game with probabilities and values.
func game(r *rand.Rand, n int) *sos.Model {
	m := new(sos.Model)
	n = 1 + n/2
	losses := payoffs(r, m, n)
	for player := range 2 {
		value := m.AddVar(fmt.Sprint("value", player), -sos.Inf(), sos.Inf())
		var sum sos.Expr
		for i := n * player; i < n*(player+1); i++ {
			m.AddPair("", sos.Var(i).Expr(), losses[i].Plus(-1, value))
			sum = sum.Plus(1, sos.Var(i))
		}
		m.AddEqual(fmt.Sprint("mix", player), sum, 1)
	}
	return m
}

// scaledGame is such a game as Lemke and Howson wrote it, with no equations.
func scaledGame(r *rand.Rand, n int) *sos.Model {
	m := new(sos.Model)
	for i, loss := range payoffs(r, m, 1+n/2) {
		m.AddPair("", sos.Var(i).Expr(), loss.PlusConst(-1))
	}
	return m
}

// diffusion is a tridiagonal M-matrix that is nearly singular, with bounds away from 0.
func diffusion(r *rand.Rand, n int) *sos.Model {
	m, floor := new(sos.Model), float64(5+r.IntN(5))
	for i := range n {
		m.AddVar(fmt.Sprint("v", i), -sos.Inf(), sos.Inf())
	}
	for i := range n {
		v, spread := sos.Var(i), math.Round(float64(n*n)/50*(1+float64(i)/float64(n)))
		g := v.Times(0.0625).PlusConst(-float64(i) / float64(n))
		if i > 0 {
			g = g.Plus(spread+float64(n/50), v).Plus(-spread-float64(n/50), v-1)
		}
		if i < n-1 {
			g = g.Plus(spread, v).Plus(-spread, v+1)
		}
		m.AddMixedPair("", floor, v.Expr(), sos.Inf(), g)
	}
	return m
}

// pool is a market on a ring with no reference bus, so one angle and one equation are redundant.
// Equal costs make it degenerate, and capacities make its pairs mixed.
func pool(r *rand.Rand, n int) *sos.Model {
	m, inf := new(sos.Model), sos.Inf()
	vars := func(name string) (list []sos.Var) {
		for i := range n {
			list = append(list, m.AddVar(fmt.Sprint(name, i), -inf, inf))
		}
		return list
	}
	price, angle, output, demand := vars("price"), vars("angle"), vars("output"), vars("demand")
	balance, stationary := make([]sos.Expr, n), make([]sos.Expr, n)
	for i := range n {
		j, b, limit := (i+1)%n, float64(100+r.IntN(900)), float64(10+r.IntN(50))
		flow, toll := angle[i].Times(b).Plus(-b, angle[j]), m.AddVar(fmt.Sprint("toll", i), -inf, inf)
		m.AddMixedPair("", -limit, flow, limit, toll.Times(-1))
		rent := price[i].Times(b).Plus(-b, price[j]).Plus(b, toll)
		balance[i], balance[j] = balance[i].Minus(flow), sos.Sum(balance[j], flow)
		stationary[i], stationary[j] = sos.Sum(stationary[i], rent), stationary[j].Minus(rent)
		m.AddMixedPair("", 0, output[i].Expr(), float64(20+r.IntN(200)), price[i].Times(-1).PlusConst(float64(10*(1+r.IntN(4)))))
		m.AddPair("", demand[i].Expr(), price[i].Plus(0.5, demand[i]).PlusConst(-80))
	}
	for i := range n {
		m.AddEqual(fmt.Sprint("balance", i), balance[i].Plus(1, output[i]).Plus(-1, demand[i]), 0)
		m.AddEqual(fmt.Sprint("stationary", i), stationary[i], 0)
	}
	return m
}

// disguised returns the SOS form in other units and another order, with some members negated, some
// rows repeated, and some that hold anyway.
func disguised(r *rand.Rand, m *sos.Model) *sos.Model {
	m = m.SOSForm().Clone()
	units := make([]sos.Number, len(m.Vars))
	for j := range m.Vars {
		v := &m.Vars[j]
		if units[j] = sos.Num(math.Pow10(r.IntN(5) - 2)); r.IntN(4) == 0 {
			units[j], v.Lower, v.Upper = units[j].Neg(), v.Upper.Neg(), v.Lower.Neg()
		}
	}
	for _, row := range m.Rows {
		for k, t := range row.Terms {
			row.Terms[k].Coef = t.Coef.Mul(units[t.Var])
		}
	}
	for k := range 4 {
		row := m.Rows[r.IntN(len(m.Rows))]
		if row.Name += fmt.Sprint("_again", k); k%2 == 0 {
			row.Upper = sos.Num(sos.Inf())
		}
		m.Rows = append(m.Rows, row)
	}
	for i, row := range m.Rows {
		factor := sos.Num(math.Pow10(r.IntN(4) - 2))
		m.Rows[i] = sos.Row{Name: row.Name, Terms: sos.Expr{Terms: row.Terms}.Scale(factor).Terms, Lower: row.Lower.Mul(factor), Upper: row.Upper.Mul(factor)}
	}
	r.Shuffle(len(m.Rows), func(i, j int) { m.Rows[i], m.Rows[j] = m.Rows[j], m.Rows[i] })
	for _, s := range m.Sets {
		if r.IntN(2) == 0 {
			s.Members[0], s.Members[1] = s.Members[1], s.Members[0]
		}
	}
	return m
}

type outcome struct {
	method Method
	work   int64
	point  []float64
}

func solve(ctx context.Context, m *sos.Model, o Options) (found outcome) {
	form := m.SOSForm()
	o.Accept = func(x []float64) bool {
		found.point = x
		return form.Feasible(x) && m.Feasible(x[:len(m.Vars)])
	}
	found.method, found.work = Find(form).Solve(ctx, o)
	return found
}

var ample = Options{Work: 1e10, Pivoting: 1e9}

const seeds = 20

func TestSolvesEachFamilyInEachForm(t *testing.T) {
	families := map[string]func(*rand.Rand, int) *sos.Model{
		"monotone": monotone, "copositive": copositive, "diffusion": diffusion, "pool": pool,
		"game": game, "scaled game": scaledGame,
	}
	for name, family := range families {
		t.Run(name, func(t *testing.T) {
			for seed := range uint64(seeds) {
				r := seeded(seed)
				m := family(r, 3+r.IntN(40))
				for k, form := range []*sos.Model{m, m.SchurForm(), disguised(r, m), disguised(r, m.SchurForm())} {
					if solve(t.Context(), form, ample).method == "" {
						t.Errorf("seed %d, form %d: no solution", seed, k)
					}
				}
			}
		})
	}
}

func TestLemkeAloneSolvesFromASingularBasis(t *testing.T) {
	for seed := range uint64(seeds) {
		r := seeded(seed)
		s, m := Find(pool(r, 3+r.IntN(20)).SOSForm()), newMeter(t.Context(), ample)
		sys, definitions := s.system(m)
		n, _ := newNewton(sys, m)
		x := n.pivot(sys.slacks(), 0)
		if x == nil || !s.model.Feasible(s.point(sys, definitions, x)) {
			t.Errorf("seed %d: no solution", seed)
		}
	}
}

func TestWorkGrowsInStepWithABandedSystem(t *testing.T) {
	small, large := solve(t.Context(), diffusion(seeded(1), 500), ample), solve(t.Context(), diffusion(seeded(1), 5000), ample)
	require.Equal(t, Interior, large.method)
	require.Less(t, large.work, 20*small.work)
}

func TestRepeatsItself(t *testing.T) {
	for _, m := range []*sos.Model{pool(seeded(1), 30), copositive(seeded(1), 30)} {
		require.Equal(t, solve(t.Context(), m, ample), solve(t.Context(), m, ample))
	}
}

func TestKeepsToItsLimits(t *testing.T) {
	m := monotone(seeded(1), 400)
	whole := solve(t.Context(), m, ample)
	require.Equal(t, Interior, whole.method)

	short := solve(t.Context(), m, Options{Work: whole.work / 3, Pivoting: 1e9})
	require.Empty(t, short.method)
	require.Less(t, short.work, whole.work/2)
	require.Empty(t, solve(t.Context(), m, Options{Work: 1e10, Pivoting: 1e9, Memory: 10_000}).method)

	ended, cancel := context.WithCancel(t.Context())
	cancel()
	require.Less(t, solve(ended, m, ample).work, whole.work/10)
}

func TestFindsNothingInOtherModels(t *testing.T) {
	changes := map[string]func(*sos.Model){
		"a leader":               func(m *sos.Model) { m.SetCoef(0, m.AddVar("x", 0, 1), 1) },
		"an integer":             func(m *sos.Model) { m.AddBinary("z") },
		"a long set":             func(m *sos.Model) { m.Sets[0].Members = append(m.Sets[0].Members, m.AddVar("x", 0, 1)) },
		"a member with no sign":  func(m *sos.Model) { m.SetBounds(0, -1, 1) },
		"an equation too few":    func(m *sos.Model) { m.SetRowBounds(0, 0, 1) },
		"no sets, so no systems": func(m *sos.Model) { m.Sets = nil },
	}
	for name, change := range changes {
		m := copositive(seeded(1), 5).SOSForm()
		require.NotNil(t, Find(m))
		change(m)
		require.Nil(t, Find(m), name)
	}
}

func TestGivesUpAtOnceOnAnEquationTooMany(t *testing.T) {
	m := monotone(seeded(1), 200)
	whole := solve(t.Context(), m, ample)
	m.AddEqual("more", sos.Var(0).Plus(1, 1), 100)
	more := solve(t.Context(), m, ample)
	require.Empty(t, more.method)
	require.Less(t, more.work, whole.work/3)
}

func TestRankShowsWhatCountingHides(t *testing.T) {
	m := pool(seeded(1), 6)
	require.Empty(t, Find(m.SOSForm()).Flaw(t.Context(), 0))
	m.Pairs[1].G = m.Pairs[1].G.Plus(1, m.AddVar("offer", 0, 10))
	m.AddEqual("again", sos.Expr{Terms: m.Rows[0].Terms}, 0)
	require.Contains(t, Find(m.SOSForm()).Flaw(t.Context(), 0), "too few")
}

// A stock's rent grows by 10% a period, so the weights that make the system monotone span 1e25.
func TestFindsTheWeightsOfADiscountedSystem(t *testing.T) {
	const periods = 600
	m, stock := new(sos.Model), sos.Const(20*periods)
	for i := range 3 * periods {
		m.AddVar(fmt.Sprint("x", i), 0, sos.Inf())
	}
	for k := range sos.Var(periods) {
		sold, rent, left := 3*k, 3*k+1, 3*k+2
		holding := rent.Times(1.1)
		if k < periods-1 {
			holding = holding.Plus(-1, rent+3)
		}
		m.AddPair("", sold.Expr(), rent.Plus(2, sold).PlusConst(-100))
		m.AddPair("", rent.Expr(), stock.Plus(-1, sold).Plus(-1, left))
		m.AddPair("", left.Expr(), holding)
		stock = left.Expr()
	}
	o := ample
	o.Accept = func(x []float64) bool { return m.Feasible(x[:len(m.Vars)]) }
	method, _ := Find(m.SOSForm()).Solve(t.Context(), o)
	require.Equal(t, Interior, method)
}
