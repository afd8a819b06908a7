// Package cuts strengthens the root relaxation with inequalities that every feasible point
// satisfies.
//
// A separator is not trusted. It offers a [Derivation]: a left side, and multipliers of the rows
// for each case of a disjunction. [Round.Add] works out the right side that those justify, with
// all rounding errors taken off, and a proof repeats the same derivation in exact arithmetic.
package cuts

import "github.com/sosbb/sosbb/sos/flat"

// Separator finds cuts, and offers them to [Round.Add].
type Separator interface {
	Name() string
	Separate(r *Round)
}

// Separators returns a new separator of each kind that applies to p.
func Separators(p *flat.Problem) []Separator {
	var all []Separator
	if len(p.Sets) > 0 {
		all = append(all, new(clique), new(product))
	}
	if len(p.Integers) > 0 {
		all = append(all, new(cover), new(mir), new(gomory))
	}
	return all
}

// Cut is the inequality Row·x ≥ Lower, over columns. Its largest coefficient is between 1/2 and 1 in size.
type Cut struct {
	Row   flat.Row
	Lower float64
	// Row is Scale times the derivation's terms. The derivation numbers the variables as if
	// every cut of [Root.Derived] were a row.
	Scale float64
	Derivation

	efficacy, norm float64
	separator      int
}

// Derivation is the reason for a lower bound on Terms·v. Its rows are over variables: columns
// and the activities of rows.
type Derivation struct {
	Terms flat.Row
	// Aggregation has a multiplier y for some activities. It stands for the identity
	// Σ y·(activity − row) = 0.
	Aggregation flat.Row
	// Split has whole coefficients on whole variables, so it is at most Floor or at least Floor + 1.
	Split flat.Row
	Floor float64
	Case
}

// Case is a part of the feasible set.
type Case struct {
	// Off lists the members that are off in it.
	Off []int32
	// Cases has two that cover it, or none. Either their members conflict, or they have none and
	// are the lower and the upper side of the split.
	Cases []Case

	// The rest is for a case that has none. There, what is left of the terms, after Weight times the
	// aggregation and SplitWeight times the split, is least at the bounds of its variables.
	// SplitWeight is negative on the lower side.
	Weight, SplitWeight float64
	// Clique lists members that all conflict, so that all but one are off.
	Clique []int32
}

func appendTerm(row *flat.Row, j int32, value float64) {
	if value != 0 {
		row.Index, row.Value = append(row.Index, j), append(row.Value, value)
	}
}
