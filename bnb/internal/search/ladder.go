package search

import "github.com/sosbb/sosbb/relax"

// maxRetries is how many safer engines a node may try after numerical trouble. The last is exact.
const maxRetries = 4

// engines is a worker's clones of one engine.
type engines struct {
	// lp holds the current node. The next three are for trials.
	lp, trial, spare, polisher relax.Engine
	// saved holds the state of each frame of the stack.
	saved []relax.Engine
	// blank is never used, so that cloning it costs the same whenever that happens.
	blank relax.Engine
	// exact engines are too slow for heuristics and strong branching.
	exact bool
}

func newEngines(e relax.Engine) *engines {
	blank := e.Clone()
	return &engines{lp: blank.Clone(), trial: blank.Clone(), spare: blank.Clone(), polisher: blank.Clone(), blank: blank}
}

// effort leaves out the saved engines, which only copy.
func (e *engines) effort() relax.Effort {
	a, b, c, d := e.lp.Effort(), e.trial.Effort(), e.spare.Effort(), e.polisher.Effort()
	return relax.Effort{Pivots: a.Pivots + b.Pivots + c.Pivots + d.Pivots, Work: a.Work + b.Work + c.Work + d.Work}
}

// useRung switches to the engines for a node that has been retried so often. It reports whether there are any.
func (w *worker) useRung(retries uint8) bool {
	if retries > maxRetries {
		return false
	}
	if w.ladder[retries] == nil {
		e := w.saferEngine(retries)
		if e == nil {
			return false
		}
		w.ladder[retries] = newEngines(e)
		w.ladder[retries].exact = retries == maxRetries
	}
	w.engines = w.ladder[retries]
	return true
}

// saferEngine returns a rung of the ladder, or nil: a careful engine of the search's own kind,
// then of the others, then the exact one.
func (w *worker) saferEngine(retries uint8) relax.Engine {
	if retries == maxRetries {
		if e := w.exactEngine(); e != nil {
			return e
		}
		return nil
	}
	kind := [...]relax.Kind{1: w.Kind, 2: relax.Sparse, 3: relax.Dense}[retries]
	if retries > 1 && kind == w.Kind {
		return nil
	}
	e, err := relax.New(w.Problem, kind, relax.Options{Careful: true, Duals: w.Recorder != nil})
	if err != nil {
		return nil
	}
	return e
}

// effort returns all that the worker has done since it was made.
func (w *worker) effort() relax.Effort {
	sum := relax.Effort{Work: w.ownWork + w.propagator.Work()}
	for _, e := range w.ladder {
		if e != nil {
			effort := e.effort()
			sum.Pivots += effort.Pivots
			sum.Work += effort.Work
		}
	}
	return sum
}

// spent returns the work of the task so far.
func (w *worker) spent() int64 { return w.effort().Work - w.start.Work }

// charge books a call of a part, which began when the task had spent since.
func (w *worker) charge(part int, since int64, found int) {
	p := &w.task.spent.Parts[part]
	p.Calls++
	p.Found += int64(found)
	p.Work += w.spent() - since
}

// affords reports whether a part is within its share of the work. What it had in hand when the
// task was issued is shared with the other tasks that are out.
func (w *worker) affords(part int, share float64) bool {
	t := w.task
	inHand := share*float64(t.before.Work) - float64(t.before.Parts[part].Work)
	return inHand/float64(w.windowSize())+share*float64(w.spent())-float64(t.spent.Parts[part].Work) >= 0
}

// success is the share of a part's calls that found something, and a little less while they are few.
func success(p Part) float64 { return float64(p.Found) / float64(p.Calls+1) }
