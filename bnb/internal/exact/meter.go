package exact

import (
	"context"
	"math/big"

	"github.com/sosbb/sosbb/internal/work"
	"github.com/sosbb/sosbb/sos/proof"
)

const (
	// pollWork is the work between two looks at whether to stop: about a tenth of a millisecond.
	pollWork = 100_000
	// callWork is the cost of an operation on big numbers, beside that of their words.
	callWork = 40
)

// meter counts work, in the units of relax.Effort, and ends a computation that must stop. Numbers
// can grow until one pivot takes minutes, so every loop over them pays the meter.
type meter struct {
	// check hears of the work since its last call, and returns the reason to stop, if there is one.
	check        func(news int64) error
	work, polled int64
}

// newMeter returns a meter that spends the budget of ctx, if it has one.
func newMeter(ctx context.Context) *meter {
	return &meter{check: func(news int64) error { return work.Spend(ctx, news) }}
}

// halt unwinds the arithmetic from spend to run.
type halt struct{ reason error }

// run calls f, and returns the reason if it was stopped.
func (m *meter) run(f func()) (err error) {
	defer func() {
		switch cause := recover().(type) {
		case nil:
		case halt:
			err = cause.reason
		default:
			panic(cause)
		}
	}()
	m.poll()
	f()
	m.poll()
	return nil
}

// spend counts work. A nil meter counts nothing.
func (m *meter) spend(amount int) {
	if m == nil {
		return
	}
	m.work += int64(amount)
	if m.work-m.polled >= pollWork {
		m.poll()
	}
}

func (m *meter) poll() {
	news := m.work - m.polled
	m.polled = m.work
	if err := m.check(news); err != nil {
		panic(halt{err})
	}
}

// pay counts a product or a quotient of a and b.
func (m *meter) pay(a, b *big.Int) { m.spend(callWork + len(a.Bits())*len(b.Bits())) }

func (m *meter) mul(z, a, b *big.Int) *big.Int {
	m.pay(a, b)
	return z.Mul(a, b)
}

func (m *meter) dot(r proof.Row, x []big.Int) *big.Int {
	sum, t := new(big.Int), new(big.Int)
	for k, j := range r.Index {
		if x[j].Sign() != 0 {
			sum.Add(sum, m.mul(t, &r.Coef[k], &x[j]))
		}
	}
	m.spend(callWork + len(r.Index))
	return sum
}
