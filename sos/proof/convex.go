package proof

import (
	"context"
	"errors"
	"math/big"
	"slices"

	"github.com/sosbb/sosbb/internal/work"
	"github.com/sosbb/sosbb/sos"
)

// ErrNotConvex means that an objective is not convex, even on the model's equalities.
var ErrNotConvex = errors.New("the objective is not convex")

// Convex is a quadratic objective, as it is minimised, over the columns of a system:
// Constant + (Cost·x + x·Hessian·x/2) / Scale.
type Convex struct {
	// Hessian is symmetric, with a row for each column.
	Hessian         []Row
	Cost            Row
	Constant, Scale *big.Rat
	// Equalities, with their Values, are those on which the objective is convex. There
	// are none if it is convex everywhere.
	Equalities []Row
	Values     []*big.Rat
}

// NewConvex returns the objective of m in s, its new system, or [ErrNotConvex].
func NewConvex(ctx context.Context, m *sos.Model, s *System) (*Convex, error) {
	const perProduct = 500
	if err := work.Spend(ctx, perProduct*int64(len(m.Objective.Products))); err != nil {
		return nil, err
	}
	c := newQuadratic(m.Objective, s)
	if semidefinite(ctx, slices.Clone(c.Hessian)) {
		return c, nil
	}
	for v, lo := range s.Lower {
		if lo == nil || s.Upper[v] == nil || lo.Cmp(s.Upper[v]) != 0 {
			continue
		}
		row := Row{[]int32{int32(v)}, []big.Int{*big.NewInt(1)}}
		if v >= s.Cols {
			row = s.Rows[v-s.Cols]
		}
		c.Equalities, c.Values = append(c.Equalities, row), append(c.Values, lo)
	}
	if len(c.Equalities) > 0 && semidefinite(ctx, c.project(ctx, nullSpace(ctx, c.Equalities, s.Cols))) {
		return c, nil
	}
	return nil, errors.Join(ErrNotConvex, ctx.Err())
}

func newQuadratic(o sos.Objective, s *System) *Convex {
	terms := make([]sos.Term, len(o.Products))
	for k, q := range o.Products {
		if terms[k].Coef = q.Coef; o.Maximize {
			terms[k].Coef = q.Coef.Neg()
		}
	}
	coefs, scale := sos.WholeCoefs(terms)
	// The affine part is (row·x − At) / Scale; bring both parts over one denominator.
	ratio := new(big.Rat).Quo(scale, s.Objective.Scale)
	c := &Convex{
		Hessian:  make([]Row, s.Cols),
		Cost:     combine(ratio.Num(), s.Rows[int(s.Objective.Var)-s.Cols], nil, Row{}),
		Constant: s.Objective.Invert(new(big.Rat)),
		Scale:    scale.Mul(scale, new(big.Rat).SetInt(ratio.Denom())),
	}
	for k, q := range o.Products {
		i, j := s.Vars[q.X].Var, s.Vars[q.Y].Var
		coefs[k].Mul(&coefs[k], ratio.Denom())
		c.Hessian[i].add(j, &coefs[k])
		c.Hessian[j].add(i, &coefs[k])
	}
	return c
}

// Tangent returns the objective's tangent plane at the point top/bottom, as a row and
// the plane's image in it. The point must be on the equalities.
func (c *Convex) Tangent(top []big.Int, bottom *big.Int) (Row, Image, error) {
	for i, e := range c.Equalities {
		if new(big.Rat).SetFrac(e.Dot(top), bottom).Cmp(c.Values[i]) != 0 {
			return Row{}, Image{}, errors.New("the tangent's point is off the equalities")
		}
	}
	// The plane is Constant + ((Cost + Hessian·p)·x − p·Hessian·p/2) / Scale.
	var curve Row
	for j, h := range c.Hessian {
		curve.add(int32(j), h.Dot(top))
	}
	gradient := combine(bottom, c.Cost, big.NewInt(1), curve)
	denominator := new(big.Rat).SetInt(bottom)
	row, scale := newRow(gradient.Index, gradient.Coef, new(big.Rat).Mul(denominator, c.Scale))
	at := new(big.Rat).SetFrac(curve.Dot(top), new(big.Int).Lsh(bottom, 1))
	at.Sub(at.Quo(at, denominator.Mul(denominator, c.Scale)), c.Constant)
	return row, Image{At: at.Mul(at, scale), Scale: scale}, nil
}

// tangentWork estimates the work of [Convex.Tangent] at a point of the given length in bits.
func (c *Convex) tangentWork(bits int) int {
	entries := 8 * len(c.Hessian)
	for _, r := range slices.Concat(c.Hessian, c.Equalities) {
		entries += len(r.Index)
	}
	return entries*work.Product(bits, 128) + 10*work.GCD(2*bits)
}

// project returns the Hessian in the coordinates of the given directions.
func (c *Convex) project(ctx context.Context, directions []Row) []Row {
	projected := make([]Row, len(directions))
	entries := 0
	for _, r := range slices.Concat(c.Hessian, directions) {
		entries += 1 + len(r.Index)
	}
	for k, z := range directions {
		if work.Spend(ctx, int64(entries*work.Product(z.Bits(), z.Bits()))) != nil {
			break
		}
		image, t := make([]big.Int, len(c.Hessian)), new(big.Int)
		for n, i := range z.Index {
			for h, j := range c.Hessian[i].Index {
				image[j].Add(&image[j], t.Mul(&z.Coef[n], &c.Hessian[i].Coef[h]))
			}
		}
		for l, other := range directions {
			projected[k].add(int32(l), other.Dot(image))
		}
	}
	return projected
}
