package certify

import (
	"math"
	"math/big"
	"slices"

	"github.com/sosbb/sosbb/sos/proof"
)

// roundRows rounds inwards the bounds of each row that has only integer columns, and so is whole.
// For the objective's row that is the step by which a better point must be better.
func (m *prover) roundRows() {
	for i, r := range m.Rows {
		v := int32(m.Cols + i)
		if len(r.Index) == 0 || slices.ContainsFunc(r.Index, func(j int32) bool { return !m.Integer[j] }) {
			continue
		}
		if v == m.Objective.Var {
			m.roundObjective()
			continue
		}
		if up := m.Upper[v]; up != nil && !up.IsInt() {
			m.round(v, true, floor(up))
		}
		if lo := m.Lower[v]; lo != nil && !lo.IsInt() {
			above := floor(lo)
			m.round(v, false, above.Add(above, big.NewInt(1)))
		}
	}
}

// roundObjective bounds the objective's row by the greatest whole number that is strictly below the aim.
func (m *prover) roundObjective() {
	if m.aim == nil || m.convex != nil {
		return
	}
	negated := floor(new(big.Rat).Neg(m.Objective.Of(m.aim)))
	m.round(m.Objective.Var, true, negated.Not(negated)) // ⌈a⌉ − 1 is −⌊−a⌋ − 1
}

// round proves a whole bound on a whole row, given that the next whole value is beyond its range.
func (m *prover) round(v int32, upper bool, value *big.Int) {
	if value.BitLen() > mantissaBits || m.crossed {
		return
	}
	m.lemma(v, upper, math.Ldexp(float64(value.Int64()), -m.bits(v)), func() bool {
		m.out.SplitInteger(proof.Limit{Col: v, Upper: upper, Value: value.Int64()})
		m.out.Crossed()
		m.out.Crossed()
		return true
	})
}
