package presolve

import "slices"

const (
	// Probing ends after this many failures, and each success buys some more.
	probePatience, probeReward = 24, 8
	// Its work is limited to a fixed allowance and so much for each entry, and that of the
	// propagation before it to a few passes over the model.
	probeWork, probeWorkPerEntry, firstWorkPerEntry = 1e6, 100, 80
)

// strengthen tightens the relaxation of a model that will be searched. It comes after
// substitution, which the bounds that it adds would hinder.
func (p *presolver) strengthen() {
	if p.stopped() || !p.branches() {
		return
	}
	// Coefficient tightening and the cuts on integers feed on the bounds of all columns.
	// Sets alone gain nothing from them, and a loose bound where there was none is a vertex
	// for the LP to stop at, and a wide range in which propagation sees no progress.
	for j := range p.columns {
		p.tightenAll = p.tightenAll || (p.columns[j].integer && !p.columns[j].gone)
	}
	for i := 0; i < len(p.rows) && p.tightenAll; i++ {
		p.rowQueue.push(int32(i))
	}
	p.settle()
	if !p.stopped() && p.probe() {
		p.repeat()
	}
	p.tightenAll = false
}

// prober tries both cases of a member or a binary, and keeps what holds in both
// (Savelsbergh 1994).
type prober struct {
	propagator
	// learned has the bounds that the model is to get. The others that hold everywhere are
	// in force only while probing lasts, since they would burden the LP.
	learned []inference
	// proved counts the steps that the proof has been told of.
	proved int
	probe  probe
	// latest is scratch space for each end of each column, all zero between uses.
	latest []int32
}

// probe is a split and what follows from it. A member's cases are that it is zero, and
// that its rivals are. A binary, which has no rivals here, is at one bound or the other.
type probe struct {
	column int32
	rivals []int32
	cases  [2]outcome
}

// outcome is what follows in one case of a probe.
type outcome struct {
	// bounds has the assumptions first. If the case is infeasible, the last one crosses
	// the other bound of its column.
	bounds   []inference
	feasible bool
}

// probe reports whether it changed the model.
func (p *presolver) probe() bool {
	p.tidySets()
	var entries int64
	b := prober{propagator: propagator{presolver: p}, latest: make([]int32, 2*len(p.columns))}
	for i := range p.rows {
		if !p.rows[i].gone {
			entries += int64(len(p.rows[i].entries))
			b.waiting.push(int32(i))
		}
	}
	feasible := b.establish(nil, firstWorkPerEntry*entries)
	budget := probeWork + probeWorkPerEntry*entries
	stop, patience := p.work+budget, probePatience
	for _, j := range b.candidates() {
		if !feasible || patience == 0 || p.work > stop || p.stopped() {
			break
		}
		before := len(b.learned)
		feasible = b.try(j, budget/probePatience)
		if len(b.learned) > before {
			patience += probeReward
		} else {
			patience--
		}
	}
	return b.finish(feasible)
}

// establish propagates bounds that hold everywhere. The model is to get those that decide
// something, and a member's bound that a probe led to, which may be news to the relaxation.
func (b *prober) establish(probed []inference, work int64) (feasible bool) {
	start := len(b.steps)
	feasible = b.propagate(probed, work)
	for _, s := range b.steps[start:] {
		if c := &b.columns[s.column]; c.integer || (c.member() && (probed != nil || s.value.IsZero())) {
			b.learned = append(b.learned, s.inference)
		}
	}
	return feasible
}

// finish takes back all bounds, and gives the model those that were learned.
func (b *prober) finish(feasible bool) (changed bool) {
	if !feasible || len(b.learned) > 0 {
		b.proveSteps()
	}
	b.undo(0)
	if !feasible {
		b.verdict = Infeasible
		b.proof.refute(none)
		return false
	}
	for i := range b.rows {
		b.rows[i].stale += int32(len(b.rows[i].entries))
	}
	for _, bound := range b.learned {
		bound.reason = known
		b.tighten(bound, 1)
	}
	return len(b.learned) > 0
}

// proveSteps tells the proof of the bounds that hold everywhere. That waits until they are
// needed, which in many models is never.
func (b *prober) proveSteps() {
	for _, s := range b.steps[b.proved:] {
		b.proof.bound(s.inference)
	}
	b.proved = len(b.steps)
}

// candidates returns the members and binaries, in an order that samples them all early.
func (b *prober) candidates() []int32 {
	var all []int32
	for j := range b.columns {
		if c := &b.columns[j]; !c.gone && (c.member() || c.binary()) {
			all = append(all, int32(j))
		}
	}
	const scramble = 0x9e3779b1
	slices.SortFunc(all, func(x, y int32) int { return int(uint32(x)*scramble>>1) - int(uint32(y)*scramble>>1) })
	return all
}

// try probes column j, and reports whether the model may still be feasible.
func (b *prober) try(j int32, work int64) bool {
	if b.columns[j].fixed() {
		return true
	}
	assumptions := b.split(j)
	first, second := &b.probe.cases[0], &b.probe.cases[1]
	b.explore(first, assumptions[0], work)
	b.explore(second, assumptions[1], work)
	var news []inference
	switch {
	case first.feasible && second.feasible:
		news = b.hull(first.bounds, second.bounds)
	case first.feasible:
		news = assumptions[0]
	default:
		news = assumptions[1]
	}
	if len(news) == 0 {
		return true
	}
	b.proveSteps()
	for _, bound := range news {
		b.proof.probed(bound, &b.probe)
	}
	return b.establish(news, work)
}

// split starts the probe of column j, and returns what each case assumes.
func (b *prober) split(j int32) (assumptions [2][]inference) {
	c := &b.columns[j]
	b.probe.column, b.probe.rivals = j, b.probe.rivals[:0]
	if c.binary() {
		return [2][]inference{{{j, 1, c.lower, known}}, {{j, -1, c.upper, known}}}
	}
	b.probe.rivals = slices.AppendSeq(b.probe.rivals, b.rivals(j))
	for k, off := range [2][]int32{{j}, b.probe.rivals} {
		for _, member := range off {
			for _, direction := range directions {
				if bound := (inference{member, direction, zero, known}); b.narrows(bound) {
					assumptions[k] = append(assumptions[k], bound)
				}
			}
		}
	}
	return assumptions
}

// explore propagates the assumptions, and takes them back.
func (b *prober) explore(o *outcome, assumptions []inference, work int64) {
	start := len(b.steps)
	o.feasible, o.bounds = b.propagate(assumptions, work), o.bounds[:0]
	for _, s := range b.steps[start:] {
		o.bounds = append(o.bounds, s.inference)
	}
	b.undo(start)
}

// hull returns the bounds on integers and members that hold in both cases, if they are
// worth having. In a list, the latest bound on a column is its tightest.
func (b *prober) hull(first, second []inference) (both []inference) {
	for k, bound := range first {
		b.latest[bound.end()] = int32(k + 1)
	}
	for _, bound := range slices.Backward(second) {
		k := b.latest[bound.end()]
		if k == 0 {
			continue
		}
		b.latest[bound.end()] = 0
		if other := first[k-1]; tighter(bound.value, other.value, bound.direction) {
			bound = other
		}
		c, direction := &b.columns[bound.column], bound.direction
		narrows := worthwhile(direction*c.bound(-direction).Float(), direction*bound.value.Float(), direction*c.bound(direction).Float())
		if c.integer || (c.member() && narrows) {
			bound.reason = known
			both = append(both, bound)
		}
	}
	for _, bound := range first {
		b.latest[bound.end()] = 0
	}
	return both
}
