package flat

import "github.com/sosbb/sosbb/internal/scaling"

// Units returns a power of two for each variable. Measured in these, the entries of the rows
// and of the Hessian are near 1, by least squares on their logarithms (Curtis and Reid 1972).
// Unlike equilibration, that undoes whatever units the variables were given in.
func (p *Problem) Units() []float64 {
	return scaling.New(p.Rows, p.Products, p.Cost, p.Lower, p.Upper).Fit().Level().Units()
}
