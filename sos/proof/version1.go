package proof

import (
	"bufio"
	"errors"
	"fmt"
	"math/big"
	"slices"

	"github.com/klauspost/compress/zstd"

	"github.com/sosbb/sosbb/sos"
)

// Limits of version 1 alone.
const (
	maxWindow = 1 << 24 // bytes of Zstandard history
	maxWeight = 1000    // bits in a vanishing product's numerator or denominator
)

// version1 checks a file that is compressed, holds no model, and has searches as its only arguments.
func (c *checker) version1(m *sos.Model) (*Claim, error) {
	frames, err := zstd.NewReader(c.plain, zstd.WithDecoderConcurrency(1), zstd.WithDecoderMaxWindow(maxWindow), zstd.WithDecoderMaxMemory(maxWindow))
	if err != nil {
		return nil, err
	}
	defer frames.Close()
	c.plain = bufio.NewReader(frames)

	d, err := c.next(tagClaim)
	if err != nil {
		return nil, err
	}
	form, err := sosForm(m)
	if err != nil {
		return nil, err
	}
	claim := &Claim{Method: Method(d.below(int(KKT)+1, "the method")), Bound: d.optionalRational()}
	claim.Vanishing = d.vanishing(len(form.Vars))
	if err := claim.readWitnesses(d, form); err != nil {
		return nil, err
	}
	if form, err = claim.withVanishing(form); err != nil {
		return nil, fmt.Errorf("claim: %w", err)
	}
	switch claim.Method {
	case Direct:
		err = c.nextSearch(form, claim.minimised(form))
	case KKT:
		err = c.byKKT(form, claim.minimised(form), c.nextSearch)
	case None:
	}
	if err != nil {
		return nil, err
	}
	return claim, c.finish()
}

func (c *checker) nextSearch(m *sos.Model, bound *big.Rat) error {
	d, err := c.next(tagSetup)
	if err != nil {
		return err
	}
	return c.search(m, bound, d)
}

func (d *decoder) vanishing(vars int) (products []sos.Product) {
	for n := d.count(); n > 0 && d.err == nil; n-- {
		x, y, coef := d.below(vars, "variable"), d.below(vars, "variable"), d.rational()
		if max(coef.Num().BitLen(), coef.Denom().BitLen()) > maxWeight {
			d.failf("the weight of a product is too long")
			break
		}
		products = append(products, sos.Product{X: sos.Var(x), Y: sos.Var(y), Coef: sos.NumberOf(coef)})
	}
	return products
}

// withVanishing returns m with the claim's products added to its objective.
func (c *Claim) withVanishing(m *sos.Model) (*sos.Model, error) {
	if len(c.Vanishing) == 0 {
		return m, nil
	}
	if c.Method != Direct {
		return nil, errors.New("only a direct argument may add products")
	}
	sets := newConflicts(m)
	for _, q := range c.Vanishing {
		if !conflict(sets[q.X], sets[q.Y]) {
			return nil, fmt.Errorf("the product of %q and %q need not be 0", m.Vars[q.X].Name, m.Vars[q.Y].Name)
		}
	}
	sum := *m
	sum.Objective.Products = slices.Concat(m.Objective.Products, c.Vanishing)
	return &sum, nil
}
