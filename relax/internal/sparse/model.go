package sparse

import (
	"github.com/sosbb/sosbb/internal/lu"
	"github.com/sosbb/sosbb/internal/scaling"
	"github.com/sosbb/sosbb/relax/internal/evidence"
	"github.com/sosbb/sosbb/relax/internal/lp"
	"github.com/sosbb/sosbb/sos/flat"
)

// model is the scaled problem. It never changes, and clones share it.
type model struct {
	problem *flat.Problem
	options lp.Options
	// columns and rows both hold [A −I].
	columns, rows lu.Matrix
	// scale has the unit of each variable. Units are powers of two, and add no rounding.
	unit, tolerance []float64
	checks          *evidence.Problem
	// ownCost is the problem's objective, scaled, in units of ownCostUnit.
	ownCost     []float64
	ownCostUnit float64
	ownStamp    uint64
}

func newModel(p *flat.Problem, o lp.Options) *model {
	m := &model{problem: p, options: o, ownCost: make([]float64, p.Vars()), ownStamp: new(lu.Stamper).Next()}
	// Equilibration alone takes fewer pivots.
	scaler := scaling.New(p.Rows, p.Products, p.Cost, p.Lower, p.Upper)
	if o.Careful || scaler.IsWide() {
		scaler.Fit()
	}
	m.unit = scaler.Equilibrate().Level().Units()
	m.tolerance, m.checks = lp.PrimalTolerances(p, m.unit), evidence.New(p, m.unit)
	entries := len(p.Rows)
	for _, row := range p.Rows {
		entries += len(row.Index)
	}
	m.rows = lu.Matrix{Start: make([]int32, 1, len(p.Rows)+1), Entries: make([]lu.Entry, 0, entries)}
	for i, row := range p.Rows {
		for k, j := range row.Index {
			if row.Value[k] != 0 {
				m.rows.Entries = append(m.rows.Entries, lu.Entry{Index: j, Value: row.Value[k] * m.unit[j] / m.unit[p.Cols+i]})
			}
		}
		m.rows.Entries = append(m.rows.Entries, lu.Entry{Index: int32(p.Cols + i), Value: -1})
		m.rows.EndLine()
	}
	m.columns.Transpose(&m.rows, p.Vars())
	m.ownCostUnit = m.scaleCost(m.ownCost, p.Cost)
	return m
}

// primalTolerance returns how far variable j, with the given scaled bounds, may pass them.
func (m *model) primalTolerance(j int, lower, upper float64) float32 {
	return float32(m.tolerance[j] + lp.Rounding*max(0, lower, -upper))
}

// scaleCost writes the scaled costs and returns their unit.
func (m *model) scaleCost(scaled, cost []float64) float64 {
	unit := scaling.CostUnit(cost, m.unit)
	for j, c := range cost {
		scaled[j] = c * m.unit[j] / unit
	}
	return unit
}
