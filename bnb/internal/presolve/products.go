package presolve

// product is the term coefficient·x·y of the objective. It is gone once that is zero.
type product struct {
	x, y        int32
	coefficient number
}

func (q *product) partner(j int32) int32 { return q.x + q.y - j }

// linearize turns the products of the fixed column j into costs. It takes all or none, which
// keeps the objective convex: none if a cost would be too long, or all but cancel.
func (p *presolver) linearize(j int32) {
	c := &p.columns[j]
	newCost := func(q *product) number { return p.addProduct(p.columns[q.partner(j)].cost, q.coefficient, c.lower) }
	for _, k := range c.products {
		if q := &p.products[k]; !q.coefficient.IsZero() && !usable(newCost(q), costCancellation) {
			return
		}
	}
	for _, k := range c.products {
		q := &p.products[k]
		if q.coefficient.IsZero() {
			continue
		}
		other := &p.columns[q.partner(j)]
		p.proof.linearize(j, q.partner(j), q.coefficient)
		other.cost, q.coefficient = newCost(q), zero
		other.factorIn--
		p.touchColumn(q.partner(j))
	}
	c.products, c.factorIn = nil, 0
}
