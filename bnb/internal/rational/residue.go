package rational

import (
	"math/big"
	"math/bits"
)

// prime is far from any round number, so that data are unlikely to be its multiples.
const prime = 0x3c6ef372fe94f82d

// Residue is a rational modulo a large prime. A computation on residues gives zero if
// the exact one does, and otherwise hardly ever.
type Residue uint64

// Residues finds the residues of numbers. It remembers their denominators, which repeat.
type Residues struct{ inverses map[Residue]Residue }

// Of returns the residue of a finite x.
func (t *Residues) Of(x Number) Residue {
	var num, den Residue
	if n, d, ok := x.Fraction(); ok {
		num, den = Residue((n+prime)%prime), Residue(d)
	} else {
		modulus := new(big.Int).SetUint64(prime)
		reduce := func(z *big.Int) Residue { return Residue(new(big.Int).Mod(z, modulus).Uint64()) }
		r := x.Rat()
		num, den = reduce(r.Num()), reduce(r.Denom())
	}
	if t.inverses == nil {
		t.inverses = map[Residue]Residue{}
	}
	inverse, ok := t.inverses[den]
	if !ok {
		inverse = den.Inverse()
		t.inverses[den] = inverse
	}
	return num.Mul(inverse)
}

// Sub returns a - b.
func (a Residue) Sub(b Residue) Residue { return (a + prime - b) % prime }

// Mul returns a·b.
func (a Residue) Mul(b Residue) Residue {
	high, low := bits.Mul64(uint64(a), uint64(b))
	return Residue(bits.Rem64(high, low, prime))
}

// Inverse returns 1/a, or 0 for 0, by the extended algorithm of Euclid.
func (a Residue) Inverse() Residue {
	var x, nextX int64 = 0, 1
	for r, nextR := int64(prime), int64(a); nextR != 0; {
		quotient := r / nextR
		r, nextR, x, nextX = nextR, r-quotient*nextR, nextX, x-quotient*nextX
	}
	return Residue((x + prime) % prime)
}
