package proof

import (
	"context"
	"math/big"
	"slices"

	"github.com/sosbb/sosbb/internal/work"
	"github.com/sosbb/sosbb/sos"
)

// The rows in this file have rising columns and no zeros.

// semidefinite reports whether a symmetric matrix is positive semidefinite, by the signs
// of D in its factorisation LDLᵀ. Rows are scaled only by positive numbers, which keeps
// them whole and leaves those signs alone. It spoils its argument, and says no if ctx ends.
func semidefinite(ctx context.Context, rows []Row) bool {
	for k := range rows {
		r := rows[k]
		if len(r.Index) == 0 {
			continue
		}
		if r.Index[0] != int32(k) || r.Coef[0].Sign() < 0 {
			return false
		}
		for _, i := range r.Index[1:] {
			rows[i] = eliminate(ctx, rows[i], r)
			if ctx.Err() != nil {
				return false
			}
		}
	}
	return ctx.Err() == nil
}

// nullSpace returns directions that span those along which all the rows are constant.
func nullSpace(ctx context.Context, rows []Row, cols int) []Row {
	var pivots []Row // in reduced echelon form
	for _, unsorted := range rows {
		var r Row
		for k, j := range unsorted.Index {
			r.add(j, &unsorted.Coef[k])
		}
		for _, p := range pivots {
			r = eliminate(ctx, r, p)
		}
		if len(r.Index) > 0 {
			for i := range pivots {
				pivots[i] = eliminate(ctx, pivots[i], r)
			}
			pivots = append(pivots, r)
		}
		if ctx.Err() != nil {
			return nil
		}
	}
	index, rates, isPivot := make([][]int32, cols), make([][]*big.Rat, cols), make([]bool, cols)
	for _, p := range pivots {
		if work.Spend(ctx, int64(2*len(p.Index)*work.GCD(p.Bits()))) != nil {
			return nil
		}
		isPivot[p.Index[0]] = true
		for k, j := range p.Index {
			index[j], rates[j] = append(index[j], p.Index[0]), append(rates[j], new(big.Rat).SetFrac(&p.Coef[k], &p.Coef[0]))
		}
	}
	var directions []Row
	for j := range cols {
		if !isPivot[j] && ctx.Err() == nil {
			coefs, _ := sos.CommonDenominator(append(rates[j], big.NewRat(-1, 1)))
			directions = append(directions, Row{append(index[j], int32(j)), coefs})
		}
	}
	return directions
}

// eliminate returns a positive multiple of r, plus the multiple of pivot that clears
// pivot's first column. Once ctx has ended it does nothing.
func eliminate(ctx context.Context, r, pivot Row) Row {
	k, found := slices.BinarySearch(r.Index, pivot.Index[0])
	if !found {
		return r
	}
	bits := max(r.Coef[k].BitLen(), pivot.Coef[0].BitLen())
	if work.Spend(ctx, int64((len(r.Index)+len(pivot.Index))*(4*work.Product(bits, bits)+100)+2*work.GCD(bits))) != nil {
		return r
	}
	factor := new(big.Int).Mul(&r.Coef[k], big.NewInt(-int64(pivot.Coef[0].Sign())))
	sum := combine(new(big.Int).Abs(&pivot.Coef[0]), r, factor, pivot)
	reduced, _ := newRow(sum.Index, sum.Coef, new(big.Rat))
	return reduced
}

// combine returns a·r + b·s.
func combine(a *big.Int, r Row, b *big.Int, s Row) Row {
	var sum Row
	var t big.Int
	for i, k := 0, 0; i < len(r.Index) || k < len(s.Index); {
		if k == len(s.Index) || (i < len(r.Index) && r.Index[i] < s.Index[k]) {
			sum.add(r.Index[i], t.Mul(a, &r.Coef[i]))
			i++
		} else {
			sum.add(s.Index[k], t.Mul(b, &s.Coef[k]))
			k++
		}
	}
	return sum
}

// add adds value to the coefficient of column j.
func (r *Row) add(j int32, value *big.Int) {
	k, found := slices.BinarySearch(r.Index, j)
	if !found {
		r.Index, r.Coef = slices.Insert(r.Index, k, j), slices.Insert(r.Coef, k, big.Int{})
	}
	if r.Coef[k].Add(&r.Coef[k], value).Sign() == 0 {
		r.Index, r.Coef = slices.Delete(r.Index, k, k+1), slices.Delete(r.Coef, k, k+1)
	}
}
