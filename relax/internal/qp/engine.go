// Package qp is the relaxation engine for convex quadratic objectives. The Hessian may be
// singular, and need be semidefinite only on the null space of the problem's equalities.
//
// Each variable j has a value v and a reduced cost d, and is held or free. Of a held one
// v is given and d follows; of a free one d is given and v follows. With z for what is
// given, (v or −d), and w for what follows, (d or v), the optimality conditions are
// w = T·z + q, where the tableau T is symmetric, positive semidefinite on the held
// variables and negative semidefinite on the free ones.
//
// The primal and the dual active-set methods of Forsgren, Gill and Wong, "Primal and
// dual active-set methods for convex quadratic programming" (2016), are then one method
// with the two classes exchanged, and each change of the working set is a principal pivot
// of order one or two. For a linear objective they are the two simplex methods.
package qp

import (
	"math"

	"github.com/sosbb/sosbb/internal/lu"
	"github.com/sosbb/sosbb/relax/internal/evidence"
	"github.com/sosbb/sosbb/relax/internal/kernel"
	"github.com/sosbb/sosbb/relax/internal/lp"
	"github.com/sosbb/sosbb/sos/flat"
)

const (
	// A dense tableau is the cheaper up to smallOrder variables, and up to largeOrder if
	// the problem's own matrix is dense.
	smallOrder, largeOrder = 700, 2500
	// maxDenseOrder keeps a dense tableau under 300 MB.
	maxDenseOrder = 6000
)

// Engine implements [lp.Engine]. Its Basis calls every free variable Basic, so there may
// be more of those than rows.
type Engine struct {
	tableau
	state
	// anchor is the base from which Load starts.
	anchor  *base
	careful bool

	// The rest is scratch, which no solve reads before it has written it.
	run
	floor, ceiling        []float64
	guarded               class
	column, spareColumn   []float64
	given, image, operand []float64
	drivers, errors       []lu.Entry
	nonzeros              []lu.Entry
	candidates            []int
	wanted                []bool
	checker               evidence.Checker
	farkas                []lu.Entry
	out                   results
}

// state is what a copy takes on besides the tableau. It is scaled unless said otherwise.
type state struct {
	place []lp.Place
	z, w  []float64
	// least and most are where an optimal w lies.
	least, most        []float64
	lower, upper, cost []float64
	// The bounds and the offset as they were given.
	rawLower, rawUpper                []float64
	offset                            float64
	dualTolerance, leastDualTolerance float64
	crossed                           bool
	// loaded says that some equalities may not be held yet.
	loaded    bool
	status    lp.Status
	objective float64
	// certificate is a ray, or has a Farkas ray in the places of the rows. It is unscaled.
	certificate []float64
}

func (s *state) vectors() [10]*[]float64 {
	return [...]*[]float64{&s.z, &s.w, &s.least, &s.most, &s.lower, &s.upper, &s.cost, &s.rawLower, &s.rawUpper, &s.certificate}
}

// New returns the engine that is predicted to be cheaper for p.
func New(p *flat.Problem, o lp.Options) *Engine {
	nonzeros := 2 * len(p.Products)
	for _, row := range p.Rows {
		nonzeros += 2 * len(row.Index)
	}
	n := p.Vars()
	return newEngine(p, o, n <= smallOrder || n <= largeOrder && float64(nonzeros) > denseShare*float64(n*n))
}

// FitsDense reports whether p is small enough for [NewDense].
func FitsDense(p *flat.Problem) bool { return p.Vars() <= maxDenseOrder }

// NewDense returns an engine whose base is a full tableau.
func NewDense(p *flat.Problem, o lp.Options) *Engine { return newEngine(p, o, true) }

// NewSparse returns an engine whose base is a sparse factorisation. It allocates each time
// that it factorises.
func NewSparse(p *flat.Problem, o lp.Options) *Engine { return newEngine(p, o, false) }

func newEngine(p *flat.Problem, o lp.Options, dense bool) *Engine {
	e := allocate(newSystem(p.Clone(), dense))
	e.careful = o.Careful
	if e.anchor = e.system.newBase(e.workingSet(o.Basis), e.scratch); e.anchor == nil {
		e.anchor = e.system.initialBase()
	}
	e.Load(p.Lower, p.Upper, o.Basis)
	return e
}

func allocate(s *system) *Engine {
	n := s.vars
	e := &Engine{tableau: newTableau(s), wanted: make([]bool, n), out: newResults(n)}
	e.place, e.checker = make([]lp.Place, n), s.checks.Checker(&e.scratch.Effort)
	for _, v := range e.vectors() {
		*v = kernel.Make(n)
	}
	for _, v := range []*[]float64{&e.floor, &e.ceiling, &e.column, &e.spareColumn, &e.given, &e.image, &e.operand} {
		*v = kernel.Make(n)
	}
	return e
}

// Clone implements [lp.Engine].
func (e *Engine) Clone() lp.Engine {
	c := allocate(e.system)
	c.anchor, c.careful = e.anchor, e.careful
	c.CopyFrom(e)
	return c
}

// CopyFrom implements [lp.Engine].
func (e *Engine) CopyFrom(other lp.Engine) {
	from := other.(*Engine)
	if from == e {
		return
	}
	e.copyFrom(&from.tableau)
	own := e.state
	e.state = from.state
	e.place = append(own.place[:0], from.place...)
	buffers := own.vectors()
	for k, v := range e.vectors() {
		*v = append((*buffers[k])[:0], *v...)
	}
	e.guarded = neither
	e.Work += int64(2 * e.system.vars)
}

// Effort implements [lp.Engine].
func (e *Engine) Effort() lp.Effort { return e.scratch.Effort }

// Bounds implements [lp.Engine].
func (e *Engine) Bounds() (lower, upper []float64) {
	return e.rawLower[:e.system.vars], e.rawUpper[:e.system.vars]
}

// Tighten implements [lp.Engine].
func (e *Engine) Tighten(variable int32, lower, upper float64) {
	j := int(variable)
	e.setBounds(j, max(lower, e.rawLower[j]), min(upper, e.rawUpper[j]))
	switch place := e.place[j]; {
	case place == lp.Between && e.z[j] <= e.lower[j]:
		e.setPlace(j, lp.AtLower)
	case place == lp.Between && e.z[j] >= e.upper[j]:
		e.setPlace(j, lp.AtUpper)
	default:
		e.setPlace(j, place)
	}
	e.guarded = neither
}

func (e *Engine) setBounds(j int, lower, upper float64) {
	e.rawLower[j], e.rawUpper[j] = lower, upper
	e.lower[j], e.upper[j] = lower/e.system.unit[j], upper/e.system.unit[j]
	e.crossed = e.crossed || lp.Crossed(lower, upper)
}

func (e *Engine) setPlace(j int, place lp.Place) {
	e.place[j] = place
	least, most := math.Inf(-1), math.Inf(1)
	switch {
	case place == lp.Basic:
		least, most = e.lower[j], e.upper[j]
	case e.lower[j] == e.upper[j]:
	case place == lp.AtLower:
		least = 0
	case place == lp.AtUpper:
		most = 0
	default:
		least, most = 0, 0
	}
	e.least[j], e.most[j] = least, most
}

// target is where z[j] belongs.
func (e *Engine) target(j int) float64 {
	switch e.place[j] {
	case lp.AtLower:
		return e.lower[j]
	case lp.AtUpper:
		return e.upper[j]
	case lp.Between:
		return e.z[j]
	default:
		return 0
	}
}

// at returns the value and the reduced cost of variable j.
func (e *Engine) at(j int) (v, d float64) {
	if e.place[j] == lp.Basic {
		return e.w[j], -e.z[j]
	}
	return e.z[j], e.w[j]
}

// SetCost implements [lp.Engine].
func (e *Engine) SetCost(cost []float64, offset float64) {
	e.offset = offset
	e.setLeastDualTolerance(cost)
	for j, c := range cost {
		c *= e.system.unit[j] / e.system.costUnit
		if e.held[j] {
			e.w[j] += c - e.cost[j]
		} else {
			e.z[j] -= c - e.cost[j]
		}
		e.cost[j] = c
	}
	e.guarded = neither
	e.rebuild()
}

// Load implements [lp.Engine].
func (e *Engine) Load(lower, upper []float64, basis []lp.Place) {
	s := e.system
	e.crossed, e.loaded, e.guarded = false, true, neither
	e.status, e.objective, e.offset = lp.Unfinished, math.Inf(-1), s.problem.Offset
	e.setLeastDualTolerance(s.problem.Cost)
	e.moveTo(e.anchor, e.workingSet(basis))
	clear(e.w)
	clear(e.z)
	for j := range s.vars {
		e.setBounds(j, lower[j], upper[j])
		e.cost[j] = s.problem.Cost[j] * s.unit[j] / s.costUnit
		e.setPlace(j, e.startingPlace(j, lp.Hinted(basis, j, s.cols) == lp.AtUpper))
		if !e.crossed {
			e.z[j] = e.target(j)
		}
	}
	e.Work += int64(6 * s.vars)
	e.rebuild()
}

// workingSet returns which variables the basis holds.
func (e *Engine) workingSet(basis []lp.Place) []bool {
	for j := range e.wanted {
		e.wanted[j] = lp.Hinted(basis, j, e.system.cols) != lp.Basic
	}
	return e.wanted
}

func (e *Engine) startingPlace(j int, preferUpper bool) lp.Place {
	if !e.held[j] {
		return lp.Basic
	}
	return lp.NonbasicPlace(e.lower[j], e.upper[j], preferUpper)
}

// Basis implements [lp.Engine].
func (e *Engine) Basis() []lp.Place {
	e.out.places = append(e.out.places[:0], e.place...)
	return e.out.places
}
