package exact

import (
	"math/big"
	"math/bits"
	"slices"

	"github.com/sosbb/sosbb/sos/proof"
)

// modulus is a prime below 2^63.
type modulus uint64

// The greatest primes below 2^62.
const firstPrime, secondPrime modulus = 1<<62 - 57, 1<<62 - 87

// The work of a product and of an inverse, modulo a prime.
const modularWork, inverseWork = 15, 500

// previous returns the next smaller prime.
func (p modulus) previous() modulus {
	for p -= 2; !new(big.Int).SetUint64(uint64(p)).ProbablyPrime(0); {
		p -= 2
	}
	return p
}

// mulAdd returns a·b + c.
func (p modulus) mulAdd(a, b, c uint64) uint64 {
	hi, lo := bits.Mul64(a, b)
	lo, carry := bits.Add64(lo, c, 0)
	_, rest := bits.Div64(hi+carry, lo, uint64(p))
	return rest
}

// fold reduces a number below 2p. If it is below p, the difference wraps round to more.
func (p modulus) fold(a uint64) uint64 { return min(a, a-uint64(p)) }

func (p modulus) neg(a uint64) uint64 { return p.fold(uint64(p) - a) }

func (p modulus) inverse(a uint64) uint64 {
	t, next, r, rest := int64(0), int64(1), int64(p), int64(a)
	for rest != 0 {
		q := r / rest
		t, next, r, rest = next, t-q*next, rest, r-q*rest
	}
	return uint64(t+int64(p)) % uint64(p)
}

func (p modulus) reduce(x *big.Int) uint64 {
	var rest uint64
	for _, w := range slices.Backward(x.Bits()) {
		hi, lo := rest>>(64-bits.UintSize), rest<<(bits.UintSize-1)<<1|uint64(w)
		_, rest = bits.Div64(hi, lo, uint64(p))
	}
	if x.Sign() < 0 {
		return p.neg(rest)
	}
	return rest
}

type entry struct {
	at    int32
	value uint64
}

// pivot is one step of Gaussian elimination.
type pivot struct {
	row, col int32
	inverse  uint64
	// upper is the rest of the pivot row; lower is the multiple of it that each other row got.
	upper, lower []entry
}

// factors is the LU factorisation, modulo a prime, of a largest nonsingular part of a
// sparse matrix. What is nonsingular modulo a prime is so over the rationals too.
type factors struct {
	*meter
	p      modulus
	rows   []proof.Row
	cols   int
	pivots []pivot
	// solveWork is the work of a solve with the factors.
	solveWork int
}

// elimination is the part of the matrix that has no pivot yet.
type elimination struct {
	p    modulus
	rows [][]entry
	// inColumn lists the rows that have, or once had, an entry in each column.
	inColumn [][]int32
	count    []int32
	place    []int32 // scratch: one more than a column's place in the pivot row
	seen     []bool  // scratch, by place in the pivot row
	// singletons has the columns with one entry, and shortest the rows with any.
	singletons, shortest tournament
}

func (m *meter) factorise(rows []proof.Row, cols int, p modulus) *factors {
	e := elimination{
		p: p, rows: make([][]entry, len(rows)), inColumn: make([][]int32, cols),
		count: make([]int32, cols), place: make([]int32, cols), seen: make([]bool, cols),
	}
	for i, r := range rows {
		m.spend(callWork * (1 + len(r.Index)))
		e.rows[i] = make([]entry, 0, len(r.Index))
		for k, j := range r.Index {
			if value := p.reduce(&r.Coef[k]); value != 0 {
				e.insert(int32(i), entry{j, value})
			}
		}
	}
	e.singletons, e.shortest = newTournament(cols), newTournament(len(rows))
	for j := range int32(cols) {
		e.rankColumn(j)
	}
	for i := range int32(len(rows)) {
		e.rankRow(i)
	}
	f := &factors{meter: m, p: p, rows: rows, cols: cols}
	for i, k := e.choose(); i >= 0; i, k = e.choose() {
		step := e.eliminate(i, k)
		f.pivots = append(f.pivots, step)
		f.solveWork += 2*modularWork + 2*(len(step.lower)+len(step.upper))
		m.spend(inverseWork + modularWork*len(step.lower)*(1+len(step.upper)))
	}
	return f
}

func (e *elimination) insert(i int32, x entry) {
	e.rows[i], e.inColumn[x.at] = append(e.rows[i], x), append(e.inColumn[x.at], i)
	e.count[x.at]++
}

// choose returns a row and a place in it, or -1: a column singleton, else the
// emptiest column of the shortest row. No pivot is too small, so only fill matters.
func (e *elimination) choose() (row int32, place int) {
	if j := e.singletons.winner(); j >= 0 {
		for _, i := range e.inColumn[j] {
			if k := e.find(i, j); k >= 0 {
				return i, k
			}
		}
	}
	row = e.shortest.winner()
	if row >= 0 {
		for k, x := range e.rows[row] {
			if e.count[x.at] < e.count[e.rows[row][place].at] {
				place = k
			}
		}
	}
	return row, place
}

func (e *elimination) rankRow(i int32) { e.shortest.enter(i, len(e.rows[i]), len(e.rows[i]) > 0) }

func (e *elimination) rankColumn(j int32) { e.singletons.enter(j, 0, e.count[j] == 1) }

func (e *elimination) find(i, j int32) int {
	return slices.IndexFunc(e.rows[i], func(x entry) bool { return x.at == j })
}

// take removes an entry from its row.
func (e *elimination) take(i int32, k int) entry {
	r := e.rows[i]
	x := r[k]
	r[k] = r[len(r)-1]
	e.rows[i] = r[:len(r)-1]
	e.count[x.at]--
	return x
}

func (e *elimination) eliminate(row int32, place int) pivot {
	x := e.take(row, place)
	step := pivot{row: row, col: x.at, inverse: e.p.inverse(x.value), upper: e.rows[row]}
	e.rows[row] = nil
	for k, u := range step.upper {
		e.place[u.at] = int32(k + 1)
		e.count[u.at]--
	}
	for _, i := range e.inColumn[step.col] {
		if k := e.find(i, step.col); k >= 0 {
			multiple := e.p.neg(e.p.mulAdd(e.take(i, k).value, step.inverse, 0))
			step.lower = append(step.lower, entry{i, multiple})
			e.addMultiple(i, multiple, step.upper)
			e.rankRow(i)
		}
	}
	for _, u := range step.upper {
		e.place[u.at] = 0
		e.rankColumn(u.at)
	}
	e.rankColumn(step.col)
	e.rankRow(row)
	return step
}

func (e *elimination) addMultiple(i int32, multiple uint64, upper []entry) {
	kept := e.rows[i][:0]
	for _, x := range e.rows[i] {
		if k := e.place[x.at] - 1; k >= 0 {
			x.value, e.seen[k] = e.p.mulAdd(multiple, upper[k].value, x.value), true
		}
		if x.value != 0 {
			kept = append(kept, x)
		} else {
			e.count[x.at]--
		}
	}
	e.rows[i] = kept
	for k, u := range upper {
		if !e.seen[k] {
			e.insert(i, entry{u.at, e.p.mulAdd(multiple, u.value, 0)})
		}
		e.seen[k] = false
	}
}

// solveMod solves the pivot rows of A·x = b, with x zero off the pivot columns. It spoils b.
func (f *factors) solveMod(b, x []uint64) {
	f.spend(f.solveWork)
	for _, s := range f.pivots {
		f.scatter(b, b[s.row], s.lower)
	}
	for _, s := range slices.Backward(f.pivots) {
		x[s.col] = f.p.mulAdd(b[s.row]+f.p.neg(f.gather(x, s.upper)), s.inverse, 0)
	}
}

// solveTransposedMod is solveMod for the transposed matrix.
func (f *factors) solveTransposedMod(c, y []uint64) {
	f.spend(f.solveWork)
	for _, s := range f.pivots {
		y[s.row] = f.p.mulAdd(c[s.col], s.inverse, 0)
		f.scatter(c, f.p.neg(y[s.row]), s.upper)
	}
	for _, s := range slices.Backward(f.pivots) {
		y[s.row] = (y[s.row] + f.gather(y, s.lower)) % uint64(f.p)
	}
}

// scatter adds a multiple of the entries to v. One division serves all products (Shoup's method).
func (f *factors) scatter(v []uint64, multiple uint64, entries []entry) {
	if multiple == 0 || len(entries) == 0 {
		return
	}
	p := uint64(f.p)
	share, _ := bits.Div64(multiple, 0, p)
	for _, x := range entries {
		quotient, _ := bits.Mul64(share, x.value)
		v[x.at] = f.p.fold(v[x.at] + f.p.fold(multiple*x.value-quotient*p))
	}
}

// gather returns the product of the entries with v. It sums in two words, and divides once.
func (f *factors) gather(v []uint64, entries []entry) uint64 {
	var high, low uint64
	for _, x := range entries {
		hi, lo := bits.Mul64(x.value, v[x.at])
		var carry uint64
		low, carry = bits.Add64(low, lo, 0)
		high = f.p.fold(high + hi + carry)
	}
	_, sum := bits.Div64(high, low, uint64(f.p))
	return sum
}
