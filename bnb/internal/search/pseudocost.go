package search

import (
	"math"

	"github.com/sosbb/sosbb/relax"
	"github.com/sosbb/sosbb/sos/flat"
)

// Pseudocost is the rise of the objective seen for one side of a split, for each unit by
// which the side moved the point (Bénichou et al. 1971).
type Pseudocost struct {
	// Mean follows recent observations more than old ones.
	Mean  float32
	Count float32
}

// Key 0 is the mean of all. Then each member has a key for "off" and one for "its
// neighbours off", and each integer one for down and one for up.
func keyCount(p *flat.Problem) int { return 1 + 2*len(p.Members) + 2*len(p.Integers) }

func memberKey(k int32) int32 { return 1 + 2*k }

func integerKey(p *flat.Problem, i int) int32 { return int32(1 + 2*len(p.Members) + 2*i) }

// observation is the rate at which one side raised the objective.
type observation struct {
	key  int32
	rate float32
}

// memory is the number of observations that a pseudocost averages over.
const memory = 50

func learn(table []Pseudocost, l observation) {
	for _, key := range [2]int32{0, l.key} {
		p := &table[key]
		p.Count++
		p.Mean += (l.rate - p.Mean) / min(p.Count, memory)
	}
}

// gain returns by how much a solve raised the objective, if it says.
func (w *worker) gain(lp relax.Engine, status relax.Status, parent float64) (float64, bool) {
	switch status {
	case relax.Infeasible:
		return w.cutoff - parent, !math.IsInf(w.cutoff, 1)
	case relax.Optimal, relax.CutOff, relax.Unfinished:
		return lp.Objective() - parent, !math.IsInf(lp.Objective(), 0)
	case relax.Unbounded, relax.Trouble:
	}
	return 0, false
}

// observe notes that the side raised the objective by gain.
func (w *worker) observe(key int32, amount, gain float64) {
	if rate := max(0, gain) / amount; amount > leastAmount && rate < greatestRate {
		l := observation{key, float32(rate)}
		learn(w.task.pseudocosts, l)
		w.task.observations = append(w.task.observations, l)
	}
}

// expect returns the likely gain of a side, and how often it was observed.
func (w *worker) expect(key int32, amount float64) (gain, count float64) {
	p := w.task.pseudocosts[key]
	if p.Count == 0 {
		p.Mean = w.task.pseudocosts[0].Mean
	}
	return float64(p.Mean) * amount, float64(p.Count)
}
