package family

import (
	"math/rand/v2"
	"strconv"

	"github.com/sosbb/sosbb/sos"
)

var inf = sos.Inf()

// builder is a model in the making, with the habits of its author.
type builder struct {
	*sos.Model
	rand *rand.Rand
	// size is about how many pairs to make.
	size int
	// digits is how many significant digits the data have.
	digits int
	// form is how complementarity is written.
	form form
	bigM float64
}

type form int

const (
	asPairs form = iota
	asSets
	asBigM
)

func (b *builder) variable(name string, lower, upper float64) sos.Var {
	return b.AddVar(name+strconv.Itoa(len(b.Vars)), lower, upper)
}

func (b *builder) variables(name string, n int, lower, upper float64) []sos.Var {
	vars := make([]sos.Var, n)
	for i := range vars {
		vars[i] = b.variable(name, lower, upper)
	}
	return vars
}

func (b *builder) positive(name string) sos.Var { return b.variable(name, 0, inf) }

func (b *builder) free(name string) sos.Var { return b.variable(name, -inf, inf) }

func (b *builder) integer(name string, upper float64) sos.Var {
	return b.AddInteger(name+strconv.Itoa(len(b.Vars)), 0, upper)
}

func (b *builder) binary(name string) sos.Var { return b.integer(name, 1) }

func (b *builder) row(lower float64, e sos.Expr, upper float64) {
	b.AddRow("r"+strconv.Itoa(len(b.Rows)), lower, e, upper)
}

func (b *builder) atMost(e sos.Expr, upper float64) { b.row(-inf, e, upper) }

func (b *builder) atLeast(e sos.Expr, lower float64) { b.row(lower, e, inf) }

func (b *builder) equal(e sos.Expr, value float64) { b.row(value, e, value) }

func (b *builder) set(kind sos.SetType, members ...sos.Var) {
	b.AddSet("s"+strconv.Itoa(len(b.Sets)), kind, members...)
}

// mixed adds lower ≤ y ≤ upper ⊥ g.
func (b *builder) mixed(lower float64, y sos.Var, upper float64, g sos.Expr) {
	b.AddMixedPair("c"+strconv.Itoa(len(b.Pairs)), lower, y.Expr(), upper, g)
}

// complement adds y ⊥ g ≥ 0 for a positive y, in the builder's form.
func (b *builder) complement(y sos.Var, g sos.Expr) {
	switch b.form {
	case asPairs:
		b.mixed(0, y, inf, g)
	case asSets:
		slack := b.positive("slack")
		b.equal(g.Plus(-1, slack), 0)
		b.set(sos.SOS1, y, slack)
	case asBigM:
		on := b.binary("z")
		b.atLeast(g, 0)
		b.atMost(y.Plus(-b.bigM, on), 0)
		b.atMost(g.Plus(b.bigM, on), b.bigM)
	}
}

// multiplier returns a new variable that is complementary to g ≥ 0.
func (b *builder) multiplier(name string, g sos.Expr) sos.Var {
	y := b.positive(name)
	b.complement(y, g)
	return y
}

// add adds to the objective.
func (b *builder) add(parts ...sos.Expr) {
	b.Objective.Expr = sos.Sum(append(parts, b.Objective.Expr)...)
}

// addSquare adds e² to the objective, multiplied out exactly.
func (b *builder) addSquare(e sos.Expr) {
	o, c := &b.Objective, e.Constant
	for k, t := range e.Terms {
		o.Products = append(o.Products, sos.Product{X: t.Var, Y: t.Var, Coef: t.Coef.Mul(t.Coef)})
		twice := t.Coef.Add(t.Coef)
		for _, u := range e.Terms[:k] {
			o.Products = append(o.Products, sos.Product{X: u.Var, Y: t.Var, Coef: twice.Mul(u.Coef)})
		}
	}
	b.add(sos.Expr{Terms: e.Terms}.Scale(c.Add(c)), sos.Expr{Constant: c.Mul(c)})
}

func total(vars []sos.Var) sos.Expr {
	var e sos.Expr
	for _, v := range vars {
		e.Terms = append(e.Terms, sos.Term{Var: v, Coef: sos.Num(1)})
	}
	return e
}

// times returns factor·e, exactly.
func times(factor float64, e sos.Expr) sos.Expr { return e.Scale(sos.Num(factor)) }

// below returns limit − v.
func below(limit float64, v sos.Var) sos.Expr { return v.Times(-1).PlusConst(limit) }
