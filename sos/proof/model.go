package proof

import "github.com/sosbb/sosbb/sos"

// plainModel reads a model without pairs or names, whose objective is minimised. It is yet to be validated.
func (d *decoder) plainModel() *sos.Model {
	m := &sos.Model{}
	for n := d.count(); n > 0 && d.err == nil; n-- {
		var v sos.Variable
		v.Lower, v.Upper = d.modelRange()
		v.Integer = d.flag()
		m.Vars = append(m.Vars, v)
	}
	for n := d.count(); n > 0 && d.err == nil; n-- {
		r := sos.Row{Terms: d.form(len(m.Vars))}
		r.Lower, r.Upper = d.modelRange()
		m.Rows = append(m.Rows, r)
	}
	for n := d.count(); n > 0 && d.err == nil; n-- {
		s := sos.Set{Type: sos.SetType(d.below(int(sos.SOS2)+1, "the type"))}
		for k := d.count(); k > 0 && d.err == nil; k-- {
			s.Members = append(s.Members, d.variable(m))
		}
		m.Sets = append(m.Sets, s)
	}
	m.Objective.Expr = d.expr(len(m.Vars))
	for n := d.count(); n > 0 && d.err == nil; n-- {
		m.Objective.Products = append(m.Objective.Products, sos.Product{X: d.variable(m), Y: d.variable(m), Coef: d.modelNumber()})
	}
	return m
}

// namedModel reads the user's model.
func (d *decoder) namedModel() *sos.Model {
	m := d.plainModel()
	m.Objective.Maximize = d.flag()
	for n := d.count(); n > 0 && d.err == nil; n-- {
		p := sos.Pair{Y: d.expr(len(m.Vars))}
		p.Lower, p.Upper = d.modelRange()
		p.G = d.expr(len(m.Vars))
		m.Pairs = append(m.Pairs, p)
	}
	m.Name, m.Objective.Name = d.text(), d.text()
	for j := range m.Vars {
		m.Vars[j].Name, m.Vars[j].Auxiliary = d.text(), d.flag()
	}
	for i := range m.Rows {
		m.Rows[i].Name = d.text()
	}
	for i := range m.Sets {
		m.Sets[i].Name = d.text()
	}
	for i := range m.Pairs {
		m.Pairs[i].Name = d.text()
	}
	return m
}

func (d *decoder) variable(m *sos.Model) sos.Var { return sos.Var(d.below(len(m.Vars), "variable")) }

func (d *decoder) modelRange() (least, most sos.Number) {
	least, most = sos.Num(-sos.Inf()), sos.Num(sos.Inf())
	if d.flag() {
		least = d.modelNumber()
	}
	if d.flag() {
		most = d.modelNumber()
	}
	return least, most
}

func (d *decoder) expr(vars int) sos.Expr {
	return sos.Expr{Terms: d.form(vars), Constant: d.modelNumber()}
}

// form reads terms by rising variable.
func (d *decoder) form(vars int) []sos.Term {
	n := d.count()
	terms, next := make([]sos.Term, 0, n), 0
	for ; n > 0 && d.err == nil; n-- {
		j := next + d.below(vars-next, "the step to variable")
		coef := d.modelNumber()
		if coef.IsZero() {
			d.failf("a coefficient is 0")
		}
		terms, next = append(terms, sos.Term{Var: sos.Var(j), Coef: coef}), j+1
	}
	return terms
}

// modelNumber reads a rational as a model holds it. One beyond 1e308 makes the model invalid.
func (d *decoder) modelNumber() sos.Number {
	const decimalWork, fractionWork = 60, 3000
	q := d.numerals()
	if q.isDecimal() {
		d.spend(decimalWork)
		return sos.Decimal(q.top, int(q.scale))
	}
	f := d.fractionOf(q)
	d.spend(fractionWork + 10*f.bits())
	return sos.NumberOf(f.rat())
}
