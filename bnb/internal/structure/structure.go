// Package structure finds the equilibria among a model's pairs, from its numbers alone.
//
// It first brings the model to the form of a mixed complementarity problem: a list of couples,
// each a variable times an affine function, whose product is zero at every feasible point. A pair
// is a couple, and so is an equality with its multiplier. Couples that refer to each other make up
// a follower, and the variables that are in no couple are the leader's.
//
// The weighted sum of a follower's products is its gap. The weights undo the units in which the
// conditions were written, so that most products of variables cancel. Couples and weights are
// found by rules of thumb. What is derived from them is multiplied out in exact arithmetic, so a
// wrong guess can only make the package find less.
package structure

import (
	"context"
	"slices"

	"github.com/sosbb/sosbb/bnb/internal/rational"
	"github.com/sosbb/sosbb/sos"
)

const (
	// none stands for a missing index.
	none = -1
	// cancelled is the share of its terms under which a sum may be zero, and is worth an exact look.
	cancelled = 1e-9
	// The work of visiting a term, and of a step in exact arithmetic or with a map.
	termWork, exactWork = 8, 150
)

// Structure is what was found in a model. Its methods must not be called concurrently.
type Structure struct {
	model     *sos.Model
	equations []equation
	// separated lists the equations that are plainer than the rows whose place they take.
	separated []*equation
	// definition has, for each variable, the equation by which it is substituted, or nil.
	definition []*equation
	pairs      []pair
	couples    []couple
	// coupleOf has, for each variable, the couple whose variable it is.
	coupleOf  []int32
	followers []follower
	// switches is filled on first use.
	switches map[sos.Var][]onOff
	work     int64
}

// Find looks at a model in SOS form. Once ctx has ended it finds nothing.
func Find(ctx context.Context, m *sos.Model) *Structure {
	s := &Structure{model: m}
	if !slices.ContainsFunc(m.Sets, func(set sos.Set) bool { return s.sign(set) != 0 }) {
		return s
	}
	for _, step := range []func(){s.readEquations, s.undoSchur, s.couplePairs, s.coupleEquations, s.findMirrors, s.findFollowers} {
		if ctx.Err() != nil {
			return &Structure{model: m, work: s.work}
		}
		step()
	}
	return s
}

// Work returns the work done so far, in units of roughly a nanosecond.
func (s *Structure) Work() int64 { return s.work }

func (s *Structure) visit(terms int) { s.work += termWork * int64(terms) }

var one = rational.Decimal(1)

func filled[T any](n int, value T) []T { return slices.Repeat([]T{value}, n) }
