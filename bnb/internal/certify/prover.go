package certify

import (
	"cmp"
	"context"
	"math"
	"math/big"
	"slices"

	"github.com/sosbb/sosbb/bnb/internal/lemma"
	"github.com/sosbb/sosbb/internal/work"
	"github.com/sosbb/sosbb/sos"
	"github.com/sosbb/sosbb/sos/proof"
)

// prover writes trees that the checker will accept. It follows the checker's bounds in
// floating point as it goes. Each worker has its own.
type prover struct {
	*searchProof
	ctx   context.Context //nolint:containedctx // a prover lives as long as one call
	meter work.Meter
	// target is the prover's own, so that its work depends on no other's.
	target *target
	out    *lemma.Block
	// err ends the work: each step returns at once.
	err error

	// rows is the float system's, but for a tangent in place of the objective.
	rows         []floatRow
	lower, upper []float64
	trail        []change
	// crossed says that some variable's range is empty.
	crossed bool
	// off and limits are the decisions that lead to the current step.
	off    []sos.Var
	limits []proof.Limit
	// aim is the target's bound, as the objective's variable has it now.
	aim *big.Rat

	latest combination
	// engine is made when it is first needed.
	engine *relaxation
	// nodes is how many more regions may be solved anew.
	nodes int
	// repairs counts those that were.
	repairs int64

	// Scratch.
	whole        []proof.Multiplier
	original     []multiplier
	tight, place []int32
	matrix       []float64
	sums         []big.Int
	lists        []sos.Var
}

type change struct {
	v            int32
	lower, upper float64
	crossed      bool
}

func (p *searchProof) newProver(ctx context.Context, t *target, out *lemma.Block) *prover {
	m := &prover{
		searchProof: p, ctx: ctx, meter: work.NewMeter(ctx), target: t, out: out, nodes: math.MaxInt, place: make([]int32, p.Cols),
		rows: slices.Clone(p.rows), lower: slices.Clone(p.lower), upper: slices.Clone(p.upper),
	}
	m.spend(50 * len(m.lower))
	for v := range m.lower {
		m.crossed = m.crossed || m.lower[v] > m.upper[v]
	}
	m.takeAim()
	return m
}

// spend counts work, and ends it all once the context has.
func (m *prover) spend(amount int) {
	if err := m.meter.Add(amount); err != nil && m.err == nil {
		m.err = err
	}
}

// finish returns the error that has ended the work, if there is one.
func (m *prover) finish() error { return cmp.Or(m.meter.Flush(), m.err) }

// takeAim supposes a point below the target's bound.
func (m *prover) takeAim() {
	if m.aim == m.target.bound {
		return
	}
	m.aim = m.target.bound
	if v := m.Objective.Var; m.convex == nil {
		m.set(v, m.lower[v], min(m.upper[v], m.bound(v, m.Objective.Of(m.aim), 0)))
	}
}

func (m *prover) set(v int32, lower, upper float64) {
	if c := &m.latest; c.e > 0 {
		c.count(int(v), m.lower[v], m.upper[v], -1)
		c.count(int(v), lower, upper, 1)
	}
	m.lower[v], m.upper[v] = lower, upper
}

// tighten relies on rounding being monotone: bounds that cross here cross exactly.
func (m *prover) tighten(v int32, lower, upper float64) {
	if lower > m.lower[v] || upper < m.upper[v] {
		m.trail = append(m.trail, change{v, m.lower[v], m.upper[v], m.crossed})
		m.set(v, max(lower, m.lower[v]), min(upper, m.upper[v]))
		m.crossed = m.crossed || m.lower[v] > m.upper[v]
	}
}

// confine tightens one end of variable v.
func (m *prover) confine(v int32, upper bool, value float64) {
	if upper {
		m.tighten(v, math.Inf(-1), value)
	} else {
		m.tighten(v, value, math.Inf(1))
	}
}

func (m *prover) undo(length int) {
	for _, c := range slices.Backward(m.trail[length:]) {
		m.set(c.v, c.lower, c.upper)
		m.crossed = c.crossed
	}
	m.trail = m.trail[:length]
}

// within runs tree under further decisions.
func (m *prover) within(off []sos.Var, limits []proof.Limit, tree func()) {
	if m.err != nil {
		return
	}
	trail, offs, limited := len(m.trail), len(m.off), len(m.limits)
	m.off, m.limits = append(m.off, off...), append(m.limits, limits...)
	for _, j := range off {
		m.tighten(m.Vars[j].Var, m.at[j], m.at[j])
	}
	for _, l := range limits {
		m.confine(l.Col, l.Upper, math.Ldexp(float64(l.Value), -m.bits(l.Col)))
	}
	m.spend(40 + 30*(len(off)+len(limits)))
	tree()
	m.undo(trail)
	m.off, m.limits = m.off[:offs], m.limits[:limited]
}

func (m *prover) splitSets(first, second []sos.Var, tree func()) {
	m.out.SplitSets(first, second)
	m.within(first, nil, tree)
	m.within(second, nil, tree)
}

func (m *prover) splitInteger(first proof.Limit, tree func()) {
	m.out.SplitInteger(first)
	m.within(nil, []proof.Limit{first}, tree)
	m.within(nil, []proof.Limit{first.Opposite()}, tree)
}

// limit returns the limit with a whole value.
func (m *prover) limit(col int32, upper bool, value float64) proof.Limit {
	if !(math.Abs(value) < 1<<53) {
		m.err = errHugeInteger
	}
	return proof.Limit{Col: col, Upper: upper, Value: int64(value)}
}

// obvious writes a leaf that needs no new multipliers, if there is one.
func (m *prover) obvious() bool {
	switch m.takeAim(); {
	case m.crossed:
		m.out.Crossed()
	case m.latest.holds():
		m.out.Again()
	default:
		return false
	}
	return true
}

// refuteWithObjective is refute for duals that also weigh the objective, by 1. For a
// quadratic one, point is where they hold.
func (m *prover) refuteWithObjective(point []float64) bool {
	switch {
	case m.aim == nil:
		return false
	case m.convex == nil:
		m.weighObjective(m.objectiveScale)
		return m.refute()
	}
	p, ok := m.ontoEqualities(point)
	return ok && m.underTangent(p, func(image proof.Image) bool {
		m.weighObjective(ratFloat(image.Scale, m.rows[m.objectiveRow()].bits))
		return m.refute()
	})
}

// weighObjective adds the objective, whose row is scale times it, to the multipliers.
func (m *prover) weighObjective(scale float64) {
	c, row := &m.latest, m.objectiveRow()
	i, found := slices.BinarySearchFunc(c.multipliers, row, func(y multiplier, row int32) int { return int(y.row - row) })
	if !found {
		c.multipliers = slices.Insert(c.multipliers, i, multiplier{row: row})
	}
	c.multipliers[i].value = -1 / scale
}
