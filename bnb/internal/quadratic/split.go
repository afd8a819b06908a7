package quadratic

import (
	"math"

	"gonum.org/v1/gonum/mat"

	"github.com/sosbb/sosbb/sos"
)

const (
	// maxBlock bounds the order of a matrix whose eigenvalues are computed.
	maxBlock = 500
	// overshoot makes the convex part curve up along each bend, rather than be singular there.
	overshoot = 1.01
	// maxDeepening is how much deeper the pairs' products may make a split for having fewer bends.
	// Beyond it they are in other units than the objective, and drown it.
	maxDeepening = 1e3
)

// Split writes an objective as a convex one less the squares of a few bounded affine
// expressions, its bends.
type Split struct {
	model *sos.Model
	bends []bend
}

// bend is an expression that runs from 0 to width over the relaxation.
type bend struct {
	sos.Expr
	width float64
}

// NewSplit returns false if the objective curves down along an unbounded direction of the
// relaxation. It adds the products of the pairs if that leaves fewer bends, and not much deeper ones.
func NewSplit(m *sos.Model, r *Ranger) (*Split, bool) {
	best, ok := splitAlongEigenvectors(m, r)
	products, pairs := minimized(m), pairProducts(m)
	if line, found := weightLine(newNullSpace(m, r.stop, products, pairs), products, pairs); found && len(pairs) > 0 {
		if s, found := splitAlongEigenvectors(withProducts(m, line.at(1)), r); found && (!ok || s.easierThan(best)) {
			return s, true
		}
	}
	return best, ok
}

func (s *Split) easierThan(other *Split) bool {
	return len(s.bends) < len(other.bends) && s.Depth() <= maxDeepening*other.Depth()
}

func splitAlongEigenvectors(m *sos.Model, r *Ranger) (*Split, bool) {
	products := minimized(m)
	q := newNullSpace(m, r.stop, products).restrict(products)
	s := &Split{model: m}
	for _, block := range q.blocks() {
		if q.dominant(block) {
			continue
		}
		directions, ok := concaveDirections(q, block, r)
		if !ok {
			return nil, false
		}
		for _, e := range directions {
			lower, upper := r.of(e)
			e.Constant = sos.Num(-lower)
			s.bends = append(s.bends, bend{e, max(0, upper-lower)})
		}
	}
	return s, !math.IsInf(s.Depth(), 0) && ConvexUntil(s.Below(math.Inf(1)), r.stop)
}

// concaveDirections returns expressions in the bounded variables whose squares make the block
// of q semidefinite, if any do. Measuring each variable by its range keeps them short.
func concaveDirections(q matrix, block []int, r *Ranger) ([]sos.Expr, bool) {
	if len(block) > maxBlock || isSet(r.stop) {
		return nil, false
	}
	var bounded, open []int
	unit := map[int]float64{}
	for _, j := range block {
		if lower, upper := r.ofVar(sos.Var(j)); math.IsInf(upper-lower, 0) {
			open, unit[j] = append(open, j), 1
		} else {
			const leastWidth = 1e-3
			bounded, unit[j] = append(bounded, j), max(upper-lower, leastWidth*max(1, math.Abs(lower)))
		}
	}
	if len(bounded) == 0 {
		return nil, true
	}
	rest := q.dense(bounded, bounded, unit)
	size := mat.Norm(rest, math.Inf(1))
	if len(open) > 0 && !minimizeOut(rest, q.dense(bounded, open, unit), q.dense(open, open, unit)) {
		return nil, false
	}
	values, vectors, ok := eigen(rest)
	var directions []sos.Expr
	for k, value := range values {
		if value >= -zeroEigenvalue*max(size, -values[0]) {
			break
		}
		var e sos.Expr
		for i, j := range bounded {
			if x := vectors.At(i, k); math.Abs(x) > cancellation {
				e.Terms = append(e.Terms, sos.Term{Var: sos.Var(j), Coef: sos.Num(x * math.Sqrt(-overshoot*value) / unit[j])})
			}
		}
		directions = append(directions, e)
	}
	return directions, ok
}

// minimizeOut makes a the Schur complement a − b·c⁺·bᵀ, over the positive part of c.
func minimizeOut(a, b, c *mat.Dense) bool {
	values, vectors, ok := eigen(c)
	var column mat.VecDense
	for k, value := range values {
		if value > flatness*values[len(values)-1] && value > 0 {
			column.MulVec(b, vectors.ColView(k))
			a.RankOne(a, -1/value, &column, &column)
		}
	}
	return ok
}

// eigen returns the rising eigenvalues of a symmetric matrix, and its eigenvectors.
func eigen(a *mat.Dense) (values []float64, vectors *mat.Dense, ok bool) {
	var decomposition mat.EigenSym
	if !decomposition.Factorize(mat.NewSymDense(a.RawMatrix().Rows, a.RawMatrix().Data), true) {
		return nil, nil, false
	}
	vectors = &mat.Dense{}
	decomposition.VectorsTo(vectors)
	return decomposition.Values(nil), vectors, true
}

// dense returns a part of m, for variables in the given units.
func (m matrix) dense(rows, columns []int, unit map[int]float64) *mat.Dense {
	position := make(map[int]int, len(columns))
	for k, j := range columns {
		position[j] = k
	}
	d := mat.NewDense(len(rows), len(columns), nil)
	for k, i := range rows {
		for _, e := range m[i] {
			if l, ok := position[e.index]; ok {
				d.Set(k, l, unit[i]*e.value*unit[e.index])
			}
		}
	}
	return d
}
