package propagate

import "slices"

// Inference is one step of a Run, with its reason.
type Inference struct {
	// Variable Var is at most Value if Upper is set, else at least Value. Var is -1 where a row
	// leaves no point at all.
	Var   int32
	Upper bool
	Value float64
	// Beyond that bound, Weight·(activity − terms) of the row Row would be positive.
	Row    int32
	Weight float64
	// If Row is -1, the member On cannot be off, and so the member Off is: Var equals Value.
	On, Off int32
}

func (g *Propagator) note(step Inference) {
	if g.Tracing {
		g.trace = append(g.trace, step)
	}
}

// Trace returns, in order, the inferences of the last Run that matter: those that switch a member
// off or bound an integer, or else the one that left no point, and all that they rest on. It
// needs Tracing, and may be called once for each Run.
func (g *Propagator) Trace(feasible bool) []Inference {
	if g.needed == nil {
		g.needed = make([][2]bool, len(g.slot))
	}
	kept := len(g.trace)
	for k, step := range slices.Backward(g.trace) {
		last := !feasible && k == len(g.trace)-1
		decides := feasible && (step.Row < 0 || g.integer[step.Var])
		if last || decides || g.isNeeded(step) {
			g.needReasons(step)
			kept--
			g.trace[kept] = step
		}
	}
	clear(g.needed)
	return g.trace[kept:]
}

func (g *Propagator) isNeeded(step Inference) bool {
	if step.Row < 0 {
		return g.needed[step.Var] != [2]bool{}
	}
	return g.needed[step.Var][end(step.Upper)]
}

// end returns 0 for a lower bound and 1 for an upper.
func end(upper bool) int {
	if upper {
		return 1
	}
	return 0
}

// needReasons marks the bounds that an inference uses. An earlier value of its own is not one of them.
func (g *Propagator) needReasons(step Inference) {
	if step.Row < 0 {
		g.needed[g.problem.Members[step.On].Var], g.needed[step.Var] = [2]bool{true, true}, [2]bool{true, true}
		return
	}
	row := &g.problem.Rows[step.Row]
	g.work += entryWork * int64(len(row.Index))
	g.needed[g.problem.Cols+int(step.Row)][end(step.Weight < 0)] = true
	for k, j := range row.Index {
		g.needed[j][end(step.Weight*row.Value[k] > 0)] = true
	}
	if step.Var >= 0 {
		g.needed[step.Var][end(step.Upper)] = false
	}
}
