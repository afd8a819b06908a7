package exact

import (
	"context"
	"encoding/binary"
	"math/big"
	"math/bits"
	"slices"

	"github.com/sosbb/sosbb/sos/proof"
)

// SolveEquations returns an x with rows·x = b, and whether it found one. Unknowns that
// are left to choose are 0. It finds none once ctx has ended.
func SolveEquations(ctx context.Context, rows []proof.Row, unknowns int, b []big.Int) (x Vector, ok bool) {
	m := newMeter(ctx)
	if m.run(func() { x, ok = m.solveEquations(rows, unknowns, b) }) != nil {
		return Vector{make([]big.Int, unknowns), big.NewInt(1)}, false
	}
	return x, ok
}

func (m *meter) solveEquations(rows []proof.Row, unknowns int, b []big.Int) (x Vector, ok bool) {
	// A prime that divides a minor hides some rank, so a failure gets a second opinion.
	for _, p := range [2]modulus{firstPrime, secondPrime} {
		x, ok = m.factorise(rows, unknowns, p).solve(b), true
		for i := 0; ok && i < len(rows); i++ {
			ok = m.satisfies(x, rows[i], &b[i])
		}
		if ok {
			break
		}
	}
	return x, ok
}

func (f *factors) solve(b []big.Int) Vector {
	equations := make([]int32, len(f.pivots))
	for k, s := range f.pivots {
		equations[k] = s.row
	}
	return lifting{f.meter, f.p, f.rows, equations, f.cols, f.solveMod}.solve(b)
}

func (f *factors) solveTransposed(c []big.Int) Vector {
	equations := make([]int32, len(f.pivots))
	for k, s := range f.pivots {
		equations[k] = s.col
	}
	return lifting{f.meter, f.p, transpose(f.rows, f.cols), equations, len(f.rows), f.solveTransposedMod}.solve(c)
}

// transpose shares the digits of the coefficients with rows.
func transpose(rows []proof.Row, cols int) []proof.Row {
	columns := make([]proof.Row, cols)
	for i, r := range rows {
		for k, j := range r.Index {
			c := &columns[j]
			c.Index, c.Coef = append(c.Index, int32(i)), append(c.Coef, r.Coef[k])
		}
	}
	return columns
}

// lifting solves a nonsingular integer system one p-adic digit at a time (Dixon, "Exact
// solution of linear equations using p-adic expansions", 1982). It stops as soon as the
// digits give a rational solution, so small answers come cheaply.
type lifting struct {
	*meter
	p         modulus
	rows      []proof.Row
	equations []int32
	unknowns  int
	solveMod  func(b, x []uint64)
}

func (l lifting) solve(b []big.Int) Vector {
	residual, sum, digit := make([]big.Int, len(b)), make([]big.Int, l.unknowns), new(big.Int)
	for _, i := range l.equations {
		residual[i].Set(&b[i])
	}
	bMod, xMod := make([]uint64, len(b)), make([]uint64, l.unknowns)
	prime, power, t := new(big.Int).SetUint64(uint64(l.p)), big.NewInt(1), new(big.Int)
	for digits, nextTry := 1, 1; ; digits++ {
		for i := range bMod {
			bMod[i] = l.p.reduce(&residual[i])
		}
		l.solveMod(bMod, xMod)
		for j, d := range xMod {
			sum[j].Add(&sum[j], l.mul(t, digit.SetUint64(d), power))
		}
		power.Mul(power, prime)
		if digits == nextTry {
			if x, ok := l.reconstruct(sum, power); ok && l.solvedBy(x, b) {
				return x
			}
			nextTry += 1 + digits/3
		}
		for _, i := range l.equations {
			l.spend(4*callWork + modularWork*(len(l.rows[i].Index)+len(residual[i].Bits())))
			subtractDot(&residual[i], l.rows[i], xMod, t)
			residual[i].Quo(&residual[i], prime)
		}
	}
}

// subtractDot subtracts r·digits from sum, with t as scratch. Most of a solve is spent here, so
// coefficients of one word are summed in three words, the positive and the negative apart.
func subtractDot(sum *big.Int, r proof.Row, digits []uint64, t *big.Int) {
	var parts [2][3]uint64
	for k, j := range r.Index {
		c := &r.Coef[k]
		words := c.Bits()
		if len(words) != 1 {
			sum.Sub(sum, t.Mul(t.SetUint64(digits[j]), c))
			continue
		}
		part := &parts[(1-c.Sign())/2]
		hi, lo := bits.Mul64(uint64(words[0]), digits[j])
		var carry uint64
		part[2], carry = bits.Add64(part[2], lo, 0)
		part[1], carry = bits.Add64(part[1], hi, carry)
		part[0] += carry
	}
	var bytes [2][24]byte
	for side, part := range parts {
		for k, word := range part {
			binary.BigEndian.PutUint64(bytes[side][8*k:], word)
		}
	}
	sum.Sub(sum, t.SetBytes(bytes[0][:]))
	sum.Add(sum, t.SetBytes(bytes[1][:]))
}

func (l lifting) solvedBy(x Vector, b []big.Int) bool {
	return !slices.ContainsFunc(l.equations, func(i int32) bool { return !l.satisfies(x, l.rows[i], &b[i]) })
}

// reconstruct finds small fractions with the given residues. The denominator of one
// entry is nearly that of all, so few entries need Euclid's algorithm.
func (l lifting) reconstruct(residues []big.Int, m *big.Int) (Vector, bool) {
	x, limit := Vector{make([]big.Int, len(residues)), big.NewInt(1)}, m.BitLen()/2-1
	var t big.Int
	for j := range residues {
		top := x.Top[j].Mod(l.mul(&t, &residues[j], x.Bottom), m)
		if top.BitLen() <= limit {
			continue
		}
		if t.Sub(top, m).BitLen() <= limit {
			top.Set(&t)
			continue
		}
		factor := l.shorten(top, m, limit)
		if x.Bottom.Mul(x.Bottom, factor).BitLen() > limit {
			return x, false
		}
		for k := range j {
			l.mul(&x.Top[k], &x.Top[k], factor)
		}
	}
	return x, true
}

// shorten multiplies a, modulo m, by the least positive factor that brings it within
// limit bits, and returns that factor (Wang's rational reconstruction).
func (l lifting) shorten(a, m *big.Int, limit int) *big.Int {
	r0, r1, t0, t1 := new(big.Int).Set(m), new(big.Int).Set(a), new(big.Int), big.NewInt(1)
	q, rest, product := new(big.Int), new(big.Int), new(big.Int)
	for r1.BitLen() > limit {
		l.spend(3 * (callWork + len(m.Bits())))
		q.QuoRem(r0, r1, rest)
		r0, r1, rest = r1, rest, r0
		t0, t1 = t1, t0.Sub(t0, product.Mul(q, t1))
	}
	if a.Set(r1); t1.Sign() < 0 {
		a.Neg(a)
	}
	return t1.Abs(t1)
}
