package dense

import (
	"math"

	"github.com/sosbb/sosbb/relax/internal/kernel"
	"github.com/sosbb/sosbb/relax/internal/lp"
)

// dropped is the slot of a fixed group whose column is gone.
const dropped = math.MinInt32

// state is a basis with its tableau and its bounds: all that a copy needs.
// The sum of row i changes by tableau[i][q] for each unit of that of column q.
type state struct {
	tableau *tableau

	// By variable, unscaled.
	lower, upper []float64
	at           []lp.Place
	// By group: a row, ^column or dropped.
	slot []int32

	// By row, padded: its basic variable, its group's sum, the part of that sum that is
	// nonbasic, the range in which it is feasible, and the row's squared norm.
	basic                          []int32
	xB, xRest, xLow, xHigh, weight []float64

	// By column, padded: its group and that group's sum, what a unit more of it costs through
	// the basic variables, and the range in which that cost is dual feasible.
	nonbasic           []int32
	xN, d, dLow, dHigh []float64

	// custom replaces the problem's objective if isCustom is set.
	custom   objective
	isCustom bool
	// value is the objective without its offset, over its unit.
	value float64

	crossed bool
	// groupsStale says that a variable may be cheaper than the basic one of its group.
	groupsStale bool
	// age counts the pivots since the tableau was last loaded.
	age int
}

func (s *shared) newState() state {
	vars, rows, cols := s.problem.Vars(), len(s.problem.Rows), s.columns+1
	return state{
		lower: make([]float64, vars), upper: make([]float64, vars), at: make([]lp.Place, vars),
		slot: make([]int32, s.count()), basic: make([]int32, rows), nonbasic: make([]int32, 0, cols),
		xB: kernel.Make(rows), xRest: kernel.Make(rows), xLow: kernel.Make(rows), xHigh: kernel.Make(rows), weight: kernel.Make(rows),
		xN: kernel.Make(cols), d: kernel.Make(cols), dLow: kernel.Make(cols), dHigh: kernel.Make(cols),
	}
}

// width is the padded number of columns.
func (s *state) width() int { return kernel.Pad(len(s.nonbasic)) }

func (s *state) copyFrom(from *state, p *pool) {
	from.tableau.retain()
	p.release(s.tableau)
	s.tableau = from.tableau
	copy(s.lower, from.lower)
	copy(s.upper, from.upper)
	copy(s.at, from.at)
	copy(s.slot, from.slot)
	copy(s.basic, from.basic)
	copy(s.xB, from.xB)
	copy(s.xRest, from.xRest)
	copy(s.xLow, from.xLow)
	copy(s.xHigh, from.xHigh)
	copy(s.weight, from.weight)
	s.nonbasic = append(s.nonbasic[:0], from.nonbasic...)
	width := from.width()
	copy(s.xN, from.xN[:width])
	copy(s.d, from.d[:width])
	copy(s.dLow, from.dLow[:width])
	copy(s.dHigh, from.dHigh[:width])
	if s.isCustom = from.isCustom; s.isCustom {
		s.custom.copyFrom(&from.custom)
	}
	s.value, s.crossed, s.groupsStale, s.age = from.value, from.crossed, from.groupsStale, from.age
}

// tableau is a matrix, by rows, that engines on one goroutine share until one changes it.
type tableau struct {
	cells  []float64
	stride int
	users  int
	// frozen tableaus are shared between goroutines, and never change again.
	frozen bool
}

// strideFor returns an odd number of cache lines, so that a column spreads over the cache.
func strideFor(cols int) int { return kernel.Pad(cols) | kernel.Lanes }

func (t *tableau) retain() {
	if !t.frozen {
		t.users++
	}
}

// pool recycles tableaus, the most recently used first, since it is likeliest in cache.
type pool struct{ spare []*tableau }

func (p *pool) get(s *shared) *tableau {
	if last := len(p.spare) - 1; last >= 0 {
		t := p.spare[last]
		p.spare, t.users = p.spare[:last], 1
		return t
	}
	return &tableau{cells: kernel.Make(kernel.Pad(len(s.problem.Rows)) * strideFor(s.columns+1)), users: 1}
}

func (p *pool) release(t *tableau) {
	if t == nil || t.frozen {
		return
	}
	if t.users--; t.users == 0 {
		p.spare = append(p.spare, t)
	}
}

// freeze makes the tableau safe to share with other goroutines.
func (e *Engine) freeze() {
	e.flush()
	if !e.tableau.frozen { // other goroutines may be reading a frozen one
		e.tableau.frozen = true
	}
}

// The work of each step, in about nanoseconds, as measured on AVX-512.

func copyWork(s *state) int64 { return int64(60 + len(s.at)/3 + len(s.xB)/2 + len(s.nonbasic)/3) }

func combineWork(length, terms int) int64 { return int64(10 + terms + length*(terms+4)/48) }

func scanWork(length int) int64 { return int64(10 + length/5) }
