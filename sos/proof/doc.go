// Package proof checks, in exact arithmetic, a proof that a model is infeasible or
// unbounded, or that its optimum lies between a bound and the value of a point.
//
// [Verify] and [VerifyAlone] are all that a reader of proofs needs. The other names are for
// programs that write them; [Block] and [Header] write version 1. docs/proof-format.md defines
// the format, and docs/proofs.md lists what a verdict rests on.
//
// The checker shares two packages with the solver: sos, for the model and the rewriting of pairs
// as sets, and sos/kkt, for a nonconvex objective. It imports nothing else of it, and decides
// nothing by a tolerance.
//
// A bound is proved by contradiction: suppose a point better than the bound. A derivation
// leads from the model to smaller ones, in steps that each keep such a point. A search splits
// its possible places on sets and integers, and gives for each place a combination of rows that
// no point within the bounds there can satisfy.
package proof
