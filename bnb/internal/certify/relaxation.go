package certify

import (
	"cmp"
	"math"
	"math/big"
	"slices"

	"github.com/sosbb/sosbb/bnb/internal/exact"
	"github.com/sosbb/sosbb/relax"
	"github.com/sosbb/sosbb/sos"
	"github.com/sosbb/sosbb/sos/flat"
	"github.com/sosbb/sosbb/sos/proof"
)

// relaxation is a floating-point engine on some rows of the float system.
type relaxation struct {
	relax.Engine
	// vars has the float system's variable for each of the engine's.
	vars         []int32
	lower, upper []float64
	basis        []relax.Place
	// counted is the engine's work that has been spent.
	counted int64
}

// newRelaxation returns an engine on the active rows. It minimises the objective if priced is
// set, and otherwise supposes that it is below the target's bound.
func (m *prover) newRelaxation(priced bool) *relaxation {
	r, p := &relaxation{basis: m.rootBasis()}, &flat.Problem{Cols: m.Cols}
	m.spend(50*m.entries + 500*len(m.lower))
	for j := range m.Cols {
		r.vars = append(r.vars, int32(j))
	}
	for _, i := range m.active {
		r.vars, p.Rows = append(r.vars, int32(m.Cols)+i), append(p.Rows, m.floatSystem.rows[i].Row)
	}
	for _, v := range r.vars {
		p.Cost, p.Lower, p.Upper = append(p.Cost, 0), append(p.Lower, m.floatSystem.lower[v]), append(p.Upper, m.floatSystem.upper[v])
	}
	switch objective := m.floatSystem.rows[m.objectiveRow()]; {
	case !priced:
	case m.convex != nil:
		setQuadratic(p, m.convex)
	default:
		addRow(p.Cost, objective.Index, objective.Value, 1/m.objectiveScale)
		p.Offset = ratFloat(m.Objective.Invert(new(big.Rat)), 0)
	}
	r.Engine, m.err = relax.New(p, relax.Auto, relax.Options{Duals: true, Basis: r.basis})
	return r
}

// rootBasis returns the basis with which the search began, on the active rows, or nil.
func (p *searchProof) rootBasis() []relax.Place {
	root := p.search.Root.Basis
	if len(root) != p.Cols+len(p.images) {
		return nil
	}
	places := make([]relax.Place, len(p.rows)) // a row that the search did not have is basic
	for i, im := range p.images {
		if im.row >= 0 {
			places[im.row] = root[p.Cols+i]
		} else if root[p.Cols+i] != relax.Basic {
			return nil
		}
	}
	basis := slices.Clone(root[:p.Cols])
	for _, i := range p.active {
		basis = append(basis, places[i])
	}
	return basis
}

// load gives the engine the prover's bounds. Variable free, unless -1, has none.
func (r *relaxation) load(m *prover, free int32) {
	r.lower, r.upper = r.lower[:0], r.upper[:0]
	for _, v := range r.vars {
		if v == free {
			r.lower, r.upper = append(r.lower, math.Inf(-1)), append(r.upper, math.Inf(1))
		} else {
			r.lower, r.upper = append(r.lower, m.lower[v]), append(r.upper, m.upper[v])
		}
	}
	r.Load(r.lower, r.upper, r.basis)
}

// solve counts its work as it goes, and gives up after many more pivots than it should take.
func (r *relaxation) solve(m *prover) relax.Status {
	const pivotsAtATime = 500
	status := relax.Unfinished
	for left := 1000 + 50*len(r.vars); left > 0 && status == relax.Unfinished && m.err == nil; left -= pivotsAtATime {
		status = r.Solve(relax.Limits{Cutoff: math.Inf(1), Pivots: pivotsAtATime, Stop: &m.stop})
		m.spend(int(r.Effort().Work - r.counted))
		r.counted = r.Effort().Work
		m.err = cmp.Or(m.err, m.ctx.Err())
	}
	return status
}

// takeDuals makes the engine's duals the prover's multipliers.
func (r *relaxation) takeDuals(m *prover) {
	c := &m.latest
	c.multipliers = c.multipliers[:0]
	for i, y := range r.Duals() {
		if y != 0 {
			c.multipliers = append(c.multipliers, multiplier{r.vars[m.Cols+i] - int32(m.Cols), y})
		}
	}
}

// exactProblem returns the relaxation of the current region, with the objective's row free.
func (r *relaxation) exactProblem(m *prover) *exact.Problem {
	lower, upper := slices.Clone(m.Lower), slices.Clone(m.Upper)
	upper[m.Objective.Var] = nil
	confine := func(v int32, lo, up *big.Rat) {
		if lo != nil && (lower[v] == nil || lo.Cmp(lower[v]) > 0) {
			lower[v] = lo
		}
		if up != nil && (upper[v] == nil || up.Cmp(upper[v]) < 0) {
			upper[v] = up
		}
	}
	for _, j := range m.off {
		confine(m.Vars[j].Var, m.Vars[j].At, m.Vars[j].At)
	}
	for _, l := range m.limits {
		if value := new(big.Rat).SetInt64(l.Value); l.Upper {
			confine(l.Col, nil, value)
		} else {
			confine(l.Col, value, nil)
		}
	}
	p := &exact.Problem{Cols: m.Cols}
	for k, v := range r.vars {
		if p.Lower, p.Upper = append(p.Lower, lower[v]), append(p.Upper, upper[v]); k >= m.Cols {
			p.Rows = append(p.Rows, m.Rows[int(v)-m.Cols])
		}
	}
	return p
}

// wholeMultipliers returns exact duals as a proof has them. The objective's row, times
// weight, takes the place of the cost, unless weight is nil.
func (r *relaxation) wholeMultipliers(m *prover, duals exact.Vector, weight *big.Rat) []proof.Multiplier {
	var list []proof.Multiplier
	for i := range duals.Top {
		row, y := r.vars[m.Cols+i]-int32(m.Cols), new(big.Int).Set(&duals.Top[i])
		if weight != nil {
			if y.Mul(y, weight.Denom()); row == m.objectiveRow() {
				y.Mul(weight.Num(), duals.Bottom).Neg(y)
			}
		}
		if y.Sign() != 0 {
			list = append(list, proof.Multiplier{Row: row, Big: y.Lsh(y, uint(m.rows[row].bits))})
		}
	}
	return shortened(list)
}

// distance returns how far member j is from off at a point of an engine. Every relaxation
// starts with the model's rows, so the float system's index serves.
func (m *prover) distance(point []float64, j sos.Var) float64 {
	v := m.Vars[j].Var
	if m.lower[v] == m.at[j] && m.upper[v] == m.at[j] {
		return 0
	}
	return math.Abs(point[v] - m.at[j])
}
