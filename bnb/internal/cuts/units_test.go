package cuts_test

import (
	"math"
	"math/big"
	"math/rand/v2"
	"os"
	"slices"
	"strconv"
	"sync/atomic"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/sosbb/sosbb/bnb/internal/cuts"
	"github.com/sosbb/sosbb/bnb/internal/oracle"
	"github.com/sosbb/sosbb/relax"
	"github.com/sosbb/sosbb/sos"
	"github.com/sosbb/sosbb/sos/flat"
)

// decimal returns a number of four digits, between low and high on a log scale.
func decimal(r *rand.Rand, low, high float64) float64 {
	x, _ := strconv.ParseFloat(strconv.FormatFloat(low*math.Pow(high/low, r.Float64()), 'g', 4, 64), 64)
	return x
}

// minimumTakes has contracts that supply nothing or at least a minimum, by big-Ms up to 1e9.
func minimumTakes(r *rand.Rand) *sos.Model {
	var m sos.Model
	bigM, short := math.Pow10(3+r.IntN(7)), m.AddVar("short", 0, 1e5)
	supply, cost, total := short.Times(1), short.Times(1e4), 0.0
	for range 3 + r.IntN(3) {
		most := decimal(r, 1, 1e4)
		x, z := m.AddVar("", 0, most), m.AddInteger("", 0, 1)
		m.AddRow("", -sos.Inf(), x.Times(1).Plus(-bigM, z), 0)
		m.AddRow("", min(most, decimal(r, most/3, 2*most))-bigM, x.Times(1).Plus(-bigM, z), sos.Inf())
		supply, cost, total = supply.Plus(1, x), cost.Plus(decimal(r, 10, 300), x).Plus(decimal(r, 10, 1e5), z), total+most
	}
	demand := decimal(r, total/5, total)
	m.AddRow("", demand, supply, demand)
	m.Minimize(cost)
	return &m
}

// subsetRegression has free coefficients on features of very different sizes.
func subsetRegression(r *rand.Rand) *sos.Model {
	var m sos.Model
	var chosen, loss sos.Expr
	bigM, fits := math.Pow10(2+r.IntN(4)), make([]sos.Expr, 4)
	for range 3 {
		b, z, size := m.AddVar("", -sos.Inf(), sos.Inf()), m.AddInteger("", 0, 1), decimal(r, 1e-2, 1e4)
		m.AddRow("", -sos.Inf(), b.Times(1).Plus(-bigM, z), 0)
		m.AddRow("", 0, b.Times(1).Plus(bigM, z), sos.Inf())
		chosen = chosen.Plus(1, z)
		for i := range fits {
			fits[i] = fits[i].Plus(decimal(r, size/3, size), b)
		}
	}
	for _, fit := range fits {
		miss, y := m.AddVar("", 0, 1e3), decimal(r, 5, 20)
		m.AddRow("", y, fit.Plus(1, miss), sos.Inf())
		m.AddRow("", -sos.Inf(), fit.Plus(-1, miss), y)
		loss = loss.Plus(1, miss)
	}
	m.AddRow("", 0, chosen, 1)
	m.Minimize(loss)
	return &m
}

// investment buys whole units of up to 1e9 from a budget.
func investment(r *rand.Rand) *sos.Model {
	var m sos.Model
	var spent, value sos.Expr
	for range 4 + r.IntN(3) {
		n, price := m.AddInteger("", 0, float64(1+r.IntN(2)*r.IntN(3))), decimal(r, 1e7, 1e9)
		spent, value = spent.Plus(price, n), value.Plus(decimal(r, price/20, price/10), n)
	}
	m.AddRow("", -sos.Inf(), spent, decimal(r, 3e8, 1e9))
	m.Maximize(value)
	return &m
}

// dispatch is the KKT system of a market, with the price times the demand to be maximised.
func dispatch(r *rand.Rand) *sos.Model {
	var m sos.Model
	price := m.AddVar("price", 0, decimal(r, 1e3, 1e5))
	supply, rent, total := sos.Expr{}, price.Times(1), 0.0
	for range 2 + r.IntN(2) {
		most := decimal(r, 10, 1e4)
		q, scarcity := m.AddVar("", 0, most), m.AddVar("", 0, decimal(r, 1e3, 1e5))
		m.AddPair("", q.Times(1), sos.Const(decimal(r, 5, 300)).Plus(decimal(r, 1e-3, 1), q).Plus(1, scarcity).Plus(-1, price))
		m.AddPair("", scarcity.Times(1), sos.Const(most).Plus(-1, q))
		supply, rent, total = supply.Plus(1, q), rent.Plus(decimal(r, 0.1, 10), scarcity), total+most
	}
	m.AddRow("", 0, supply, decimal(r, total/3, total))
	m.Maximize(rent)
	return m.SOSForm()
}

var families = map[string]func(*rand.Rand) *sos.Model{
	"minimum takes": minimumTakes, "subset regression": subsetRegression, "investment": investment, "dispatch": dispatch,
}

// requireExactlyValid has the oracle minimise the cut's row over the whole model. It allows no tolerance.
func requireExactlyValid(t *testing.T, seed uint64, to *flat.Map, cut cuts.Cut) {
	t.Helper()
	probe := to.Model.Clone()
	probe.Minimize(overModel(to, cut.Row))
	answer, err := oracle.Solve(probe)
	require.NoError(t, err)
	require.Equal(t, oracle.Optimal, answer.Status, "seed %d", seed)
	require.GreaterOrEqual(t, answer.Objective.Cmp(new(big.Rat).SetFloat64(cut.Lower)), 0, "seed %d: %v", seed, cut)
}

func TestCutsHoldExactlyInRealUnits(t *testing.T) {
	seeds := uint64(16)
	if os.Getenv("SOSBB_LONG") != "" {
		seeds *= 30
	}
	for name, generate := range families {
		t.Run(name, func(t *testing.T) {
			checked := 0
			for seed := range seeds {
				p, to := flat.Flatten(generate(rand.New(rand.NewPCG(seed, 1))))
				kind := [...]relax.Kind{relax.Dense, relax.Sparse}[seed%2]
				root, err := cuts.Strengthen(p, cuts.Config{Separators: cuts.Separators(p), Kind: kind, Stop: new(atomic.Bool)})
				require.NoError(t, err)
				for _, cut := range root.Derived {
					requireExactlyValid(t, seed, to, cut)
				}
				checked += len(root.Derived)
			}
			require.Greater(t, checked, int(seeds)/2)
		})
	}
}

// careless offers the cuts of a first round again, with errors in their terms and multipliers.
type careless struct {
	random *rand.Rand
	cuts   []cuts.Cut
}

func (*careless) Name() string { return "careless" }

func (s *careless) Separate(r *cuts.Round) {
	spoil := func(row flat.Row) flat.Row {
		row = flat.Row{Index: slices.Clone(row.Index), Value: slices.Clone(row.Value)}
		for k := range row.Value {
			row.Value[k] *= 1 + s.random.NormFloat64()*math.Pow10(-2-s.random.IntN(14))
		}
		return row
	}
	later := func(v int32) bool { return int(v) >= r.Problem.Cols+r.Rows }
	for _, cut := range s.cuts {
		if d := cut.Derivation; !slices.ContainsFunc(d.Aggregation.Index, later) {
			d.Terms, d.Aggregation = spoil(d.Terms), spoil(d.Aggregation)
			r.Add(d)
		}
	}
	s.cuts = nil
}

func TestWrongMultipliersOnlyWeakenACut(t *testing.T) {
	checked := 0
	for _, generate := range families {
		for seed := range uint64(20) {
			random := rand.New(rand.NewPCG(seed, 2))
			p, to := flat.Flatten(generate(random))
			again := []cuts.Separator{&careless{random, strengthen(t, p).Derived}}
			root, err := cuts.Strengthen(p, cuts.Config{Separators: again, Stop: new(atomic.Bool)})
			require.NoError(t, err)
			for _, cut := range root.Derived {
				requireExactlyValid(t, seed, to, cut)
			}
			checked += len(root.Derived)
		}
	}
	require.Greater(t, checked, 40)
}

func TestTheScaleOfTheObjectiveChangesNoCut(t *testing.T) {
	for name, generate := range families {
		for seed := range uint64(20) {
			p, _ := flat.Flatten(generate(rand.New(rand.NewPCG(seed, 3))))
			want := len(strengthen(t, p).Derived)
			for _, scale := range []float64{0x1p-40, 0x1p20} {
				scaled := p.Clone()
				scaled.Offset *= scale
				for j := range scaled.Cost {
					scaled.Cost[j] *= scale
				}
				require.Len(t, strengthen(t, scaled).Derived, want, "%s, seed %d, scale %g", name, seed, scale)
			}
		}
	}
}
