// Package lemma writes proofs in format 2, which docs/proof-format.md defines. It checks
// nothing: that is for package proof.
//
// An [Argument] shows that no point of a model is below a bound, on the objective as it is
// minimised. Arguments compose from the bottom up. A search yields one for the model that it
// searched, and a stage logs a [Derivation] that leads from its own model to its children, and
// wraps their arguments in it. [File] puts the user's model and the point in front.
package lemma
