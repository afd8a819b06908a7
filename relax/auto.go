package relax

import (
	"github.com/sosbb/sosbb/relax/internal/blocks"
	"github.com/sosbb/sosbb/relax/internal/dense"
	"github.com/sosbb/sosbb/relax/internal/sparse"
	"github.com/sosbb/sosbb/sos/flat"
)

// newAuto gives each independent block of p the engine that is predicted to be cheaper.
func newAuto(p *flat.Problem, o Options) Engine {
	searched := len(p.Sets)+len(p.Integers) > 0
	newBlock := func(block *flat.Problem, o Options) Engine {
		if cheaper(block, searched) == Dense {
			return dense.New(block, o)
		}
		return sparse.New(block, o)
	}
	split := blocks.Split(p)
	if len(split) == 1 {
		return newBlock(p, o)
	}
	return blocks.New(p, split, o, newBlock)
}

// CopyBytes estimates the memory that a copy of an engine for p takes, once it has pivoted away
// from its original.
func CopyBytes(p *flat.Problem, kind Kind) int64 {
	const bytesPerVariable = 200
	tableau := func(p *flat.Problem) int64 { return 8 * int64(len(p.Rows)) * int64(dense.Width(p)) }
	var largest int64
	switch kind {
	case Sparse, Gonum:
	case Dense:
		largest = tableau(p)
	default:
		for _, block := range blocks.Split(p) {
			if cheaper(block.Problem, true) == Dense {
				largest = max(largest, tableau(block.Problem))
			}
		}
	}
	// A branch changes a block on either side.
	return 2*largest + bytesPerVariable*int64(1+p.Vars())
}

// cheaper returns the engine with less work for a pivot. The formulas are fitted to
// dives with strong branching on LPCCs, MIPLIB 3 and netlib.
func cheaper(p *flat.Problem, searched bool) Kind {
	const sparsePivot, workPerEntry, densePivot, cellsPerWork, cachedCells = 700, 2, 300, 70, 5e5
	if !dense.Fits(p) {
		return Sparse
	}
	entries, cells := p.Vars(), float64(len(p.Rows))*float64(dense.Width(p))
	for _, row := range p.Rows {
		entries += len(row.Index)
	}
	byDense := densePivot + cells/cellsPerWork*(1+cells/cachedCells)
	if !searched { // from a cold start its pivots follow the columns, not just the rows
		byDense *= 2 * float64(p.Vars()) / float64(1+len(p.Rows))
	}
	if cells <= dense.MaxCells/2 && byDense <= float64(sparsePivot+workPerEntry*entries) {
		return Dense
	}
	return Sparse
}
