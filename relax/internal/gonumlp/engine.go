// Package gonumlp puts gonum's lp.Simplex behind the engine contract. It is slow, and
// shares no pivoting code with the other engines, which makes it their oracle.
//
// Gonum only proposes a basis. The point, the multipliers and the ray are computed from
// that basis and checked, so a failure inside gonum is never a wrong status.
package gonumlp

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/mat"

	"github.com/sosbb/sosbb/relax/internal/evidence"
	"github.com/sosbb/sosbb/relax/internal/lp"
	"github.com/sosbb/sosbb/sos/flat"
)

// Engine solves each relaxation from scratch. It allocates, and of the limits it heeds
// only Stop, since a solve that ended early could not be resumed.
type Engine struct {
	problem *flat.Problem
	// matrix is [A −I] in scaled units: variable j is scale[j] times its scaled self.
	matrix           [][]float64
	scale, tolerance []float64
	checks           *evidence.Problem

	lower, upper, cost []float64
	offset             float64
	last               answer
	effort             lp.Effort
}

// answer is the unscaled outcome of a solve. It is never changed, so clones share it.
type answer struct {
	objective                  float64
	point, ray, reduced, duals []float64
	places                     []lp.Place
	vertex                     *vertex
}

// New returns an engine for p, which must have a linear objective.
func New(p *flat.Problem, _ lp.Options) *Engine {
	e := &Engine{problem: p, scale: p.Units()}
	e.matrix, e.tolerance, e.checks = scaledMatrix(p, e.scale), lp.PrimalTolerances(p, e.scale), evidence.New(p, e.scale)
	e.Load(p.Lower, p.Upper, nil)
	return e
}

// Tighten implements [lp.Engine].
func (e *Engine) Tighten(j int32, lower, upper float64) {
	e.lower[j], e.upper[j] = max(e.lower[j], lower), min(e.upper[j], upper)
}

// Bounds implements [lp.Engine].
func (e *Engine) Bounds() (lower, upper []float64) { return e.lower, e.upper }

// SetCost implements [lp.Engine].
func (e *Engine) SetCost(cost []float64, offset float64) {
	e.cost, e.offset = slices.Clone(cost), offset
}

// Objective implements [lp.Engine].
func (e *Engine) Objective() float64 { return e.last.objective }

// Point implements [lp.Engine].
func (e *Engine) Point() []float64 { return e.last.point }

// Ray implements [lp.Engine].
func (e *Engine) Ray() []float64 { return e.last.ray }

// ReducedCosts implements [lp.Engine].
func (e *Engine) ReducedCosts() []float64 { return e.last.reduced }

// Duals implements [lp.Engine].
func (e *Engine) Duals() []float64 { return e.last.duals }

// Basis implements [lp.Engine].
func (e *Engine) Basis() []lp.Place { return e.last.places }

// Penalty implements [lp.Engine], and always returns 0.
func (e *Engine) Penalty(int32, float64) float64 { return 0 }

// Effort implements [lp.Engine].
func (e *Engine) Effort() lp.Effort { return e.effort }

// TableauRow implements [lp.Engine].
func (e *Engine) TableauRow(j int32) flat.Row {
	var row flat.Row
	if e.last.vertex == nil {
		return row
	}
	// Variable j is the objective whose cost is unit(j): its row is the reduced costs.
	unit := make([]float64, len(e.scale))
	unit[j] = e.scale[j]
	_, reduced := e.last.vertex.prices(unit)
	for k, d := range reduced {
		if e.lower[k] < e.upper[k] && math.Abs(d) > lp.Noise*e.scale[j] {
			row.Index, row.Value = append(row.Index, int32(k)), append(row.Value, d/e.scale[k])
		}
	}
	return row
}

// Load implements [lp.Engine]. It ignores the basis.
func (e *Engine) Load(lower, upper []float64, _ []lp.Place) {
	e.lower, e.upper = slices.Clone(lower), slices.Clone(upper)
	e.cost, e.offset = e.problem.Cost, e.problem.Offset
	e.last = e.blankAnswer()
}

// CopyFrom implements [lp.Engine].
func (e *Engine) CopyFrom(other lp.Engine) {
	effort := e.effort
	*e = *other.(*Engine)
	e.lower, e.upper, e.effort = slices.Clone(e.lower), slices.Clone(e.upper), effort
}

// Clone implements [lp.Engine].
func (e *Engine) Clone() lp.Engine {
	clone := new(Engine)
	clone.CopyFrom(e)
	return clone
}

// dense returns the rows as a gonum matrix of the given width.
func dense(rows [][]float64, width int) *mat.Dense {
	m := mat.NewDense(len(rows), width, nil)
	for i, row := range rows {
		copy(m.RawRowView(i), row)
	}
	return m
}
