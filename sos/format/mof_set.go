package format

import (
	"slices"

	"github.com/sosbb/sosbb/sos"
	"github.com/sosbb/sosbb/sos/internal/text"
)

// mofBox is the lower and the upper bound on one value.
type mofBox [2]sos.Number

// bound reads one end of a range. Julia writes null for an infinity.
func (r *mofReader) bound(v jsonValue, missing sos.Number) sos.Number {
	if r.raw(v) == "null" {
		r.src.Warnf(r.at(v), "null is read as no bound")
		return missing
	}
	return asBound(r.src, r.at(v), r.number(v))
}

func (r *mofReader) interval(lower, upper jsonValue) mofBox {
	return mofBox{r.bound(lower, minusInf), r.bound(upper, plusInf)}
}

// boxes reads a set that only bounds each of n values. After an error it returns none.
func (r *mofReader) boxes(set jsonValue, n int) (boxes []mofBox) {
	each := func(lower, upper sos.Number) []mofBox {
		r.checkDimension(set, n)
		return slices.Repeat([]mofBox{{lower, upper}}, n)
	}
	var zero sos.Number
	switch kind := r.field(set, "type"); r.str(kind) {
	case "LessThan":
		boxes = []mofBox{{minusInf, r.bound(r.field(set, "upper"), plusInf)}}
	case "GreaterThan":
		boxes = []mofBox{{r.bound(r.field(set, "lower"), minusInf), plusInf}}
	case "EqualTo", "Parameter":
		value := r.coefficient(r.field(set, "value"))
		boxes = []mofBox{{value, value}}
	case "Interval":
		boxes = []mofBox{r.interval(r.field(set, "lower"), r.field(set, "upper"))}
	case "Reals":
		boxes = each(minusInf, plusInf)
	case "Zeros":
		boxes = each(zero, zero)
	case "Nonnegatives":
		boxes = each(zero, plusInf)
	case "Nonpositives":
		boxes = each(minusInf, zero)
	case "HyperRectangle":
		boxes = r.rectangle(set)
	default:
		r.failf(kind, "sosbb takes linear constraints, integers, SOS1, SOS2, Complements, Indicator and Semicontinuous",
			"the set %s is not supported", text.Quote(r.str(kind)))
	}
	r.checkLength(set, len(boxes), n)
	for _, box := range boxes {
		if r.err == nil {
			r.err = r.b.checkRange(r.at(set), box[0], box[1])
		}
	}
	if r.err != nil {
		return nil
	}
	return boxes
}

func (r *mofReader) rectangle(set jsonValue) (boxes []mofBox) {
	lowers, uppers := r.items(r.field(set, "lower")), r.items(r.field(set, "upper"))
	if len(lowers) != len(uppers) {
		r.failf(set, "", "there are %d lower and %d upper bounds", len(lowers), len(uppers))
		return nil
	}
	for i := range lowers {
		boxes = append(boxes, r.interval(lowers[i], uppers[i]))
	}
	return boxes
}

func (r *mofReader) checkLength(set jsonValue, dimension, values int) {
	if dimension != values {
		r.failf(set, "", "the set has dimension %d, but its function has %d", dimension, values)
	}
}

func (r *mofReader) checkDimension(set jsonValue, values int) {
	if d := r.number(r.field(set, "dimension")); d.Float() != float64(values) {
		r.failf(set, "", "the set has dimension %v, but its function has %d", d, values)
	}
}

// tighten intersects bounds, since each constraint on a variable holds.
func (r *mofReader) tighten(j sos.Var, box mofBox) {
	v := &r.b.model.Vars[j]
	if box[0].Cmp(v.Lower) > 0 {
		v.Lower = box[0]
	}
	if box[1].Cmp(v.Upper) < 0 {
		v.Upper = box[1]
	}
}

func (r *mofReader) rows(name string, values []sos.Expr, set jsonValue) {
	for i, box := range r.boxes(set, len(values)) {
		e := values[i]
		r.b.model.Rows = push(r.b.model.Rows,
			sos.Row{Name: numbered(name, i, len(values)), Terms: e.Terms, Lower: box[0].Sub(e.Constant), Upper: box[1].Sub(e.Constant)})
	}
}

// domain reads the sets that take values away from between a variable's bounds.
func (r *mofReader) domain(kind string, values []sos.Expr, set jsonValue) {
	if r.checkLength(set, 1, len(values)); r.err != nil {
		return
	}
	value := values[0]
	if kind != "Semicontinuous" {
		j := r.asVariable(set, value)
		r.b.model.Vars[j].Integer, value = true, j.Expr()
		r.b.columns[j].binary = r.b.columns[j].binary || kind == "ZeroOne"
	}
	if kind == "Semicontinuous" || kind == "Semiinteger" {
		box := r.interval(r.field(set, "lower"), r.field(set, "upper"))
		r.check(r.b.checkRange(r.at(set), box[0], box[1]))
		r.semis = append(r.semis, mofSemi{set, value, box[0], box[1]})
	}
}

func (r *mofReader) orderedSet(name string, kind sos.SetType, values []sos.Expr, set jsonValue) {
	weights := r.items(r.field(set, "weights"))
	r.checkLength(set, len(weights), len(values))
	draft := draftSet{at: r.at(set), name: name, kind: kind}
	for k := 0; k < len(weights) && r.err == nil; k++ {
		w := weights[k]
		draft.members = append(draft.members, member{at: r.at(w), v: r.asVariable(w, values[k]), weight: r.number(w), weighted: true})
	}
	if r.err == nil {
		r.err = r.b.addSet(draft)
	}
}

// complements pairs entry i with the variable in entry i + n. The pair's ends are that
// variable's bounds, which applyBounds fills in.
func (r *mofReader) complements(name string, values []sos.Expr, set jsonValue) {
	if r.checkDimension(set, len(values)); len(values)%2 != 0 {
		r.failf(set, "list the functions, then their variables", "Complements needs an even number of entries, not %d", len(values))
	}
	n := len(values) / 2
	for i, y := range values[n : 2*n] {
		if _, ok := loneVariable(y); !ok {
			r.failf(set, "list the functions, then their variables", "entry %d of Complements is not a single variable", n+i+1)
		}
		r.b.model.Pairs = push(r.b.model.Pairs, sos.Pair{Name: numbered(name, i, n), Y: y, G: values[i]})
	}
}

func (r *mofReader) indicator(name string, values []sos.Expr, set jsonValue) {
	if len(values) < 2 {
		r.failf(set, "", "an Indicator needs a binary variable and a function")
		return
	}
	z, ok := loneVariable(values[0])
	if !ok {
		r.failf(set, "", "the first entry of an Indicator is not a single variable")
	}
	activate := r.field(set, "activate_on")
	when := r.str(activate)
	if when != "one" && when != "zero" {
		r.failf(activate, `write "one" or "zero"`, "an Indicator cannot be activated on %s", text.Quote(when))
	}
	first := len(r.b.model.Rows)
	r.rows(name, values[1:], r.field(set, "set"))
	for row := first; row < len(r.b.model.Rows); row++ {
		r.b.indicators = append(r.b.indicators, indicator{at: r.at(set), row: row, v: z, whenOne: when == "one"})
	}
}
