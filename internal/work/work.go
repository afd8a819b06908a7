// Package work puts a budget of counted work on a context, as a deadline puts one of time on it.
// A count repeats from run to run, where a clock does not. The unit is about a nanosecond.
package work

import (
	"context"
	"errors"
	"math"
	"sync/atomic"
)

// ErrSpent is the cause of a context that has ended because its budget is spent.
var ErrSpent = errors.New("the budget of work is spent")

// Budget is the work that may be done under a context.
type Budget struct {
	limit  int64
	spent  atomic.Int64
	cancel context.CancelCauseFunc
}

type key struct{}

// WithBudget returns a context that ends once more than limit has been spent under it. Threads
// may spend in any order: whether it ends depends on their sum alone. What is spent does not count
// against a budget that ctx had before. The caller must close the budget.
func WithBudget(ctx context.Context, limit int64) (context.Context, *Budget) {
	b := &Budget{limit: limit}
	ctx, b.cancel = context.WithCancelCause(ctx)
	return context.WithValue(ctx, key{}, b), b
}

// Close ends the budget's context.
func (b *Budget) Close() { b.cancel(nil) }

// Exceeded reports whether more than the limit was spent.
func (b *Budget) Exceeded() bool { return b.spent.Load() > b.limit }

// Spent returns the work done. It is capped at the limit, since how far threads overshoot does not repeat.
func (b *Budget) Spent() int64 { return min(b.spent.Load(), b.limit) }

// Spend counts work against the budget of ctx, if it has one, and returns ctx.Err().
func Spend(ctx context.Context, amount int64) error {
	if b, ok := ctx.Value(key{}).(*Budget); ok && b.spent.Add(amount) > b.limit {
		b.cancel(ErrSpent)
	}
	return ctx.Err()
}

// Left returns the work that may still be spent under ctx, which is math.MaxInt64 without a budget.
func Left(ctx context.Context) int64 {
	if b, ok := ctx.Value(key{}).(*Budget); ok {
		return b.limit - b.Spent()
	}
	return math.MaxInt64
}

// Meter gathers one goroutine's small amounts, and spends them in batches.
type Meter struct {
	ctx     context.Context
	pending int64
}

// NewMeter returns a meter that spends under ctx.
func NewMeter(ctx context.Context) Meter { return Meter{ctx: ctx} }

// Add counts work. At the end of a batch it returns the context's error.
func (m *Meter) Add(amount int) error {
	const batch = 50_000
	m.pending += int64(amount)
	if m.pending < batch {
		return nil
	}
	return m.Flush()
}

// Flush spends what has been gathered, and returns the context's error.
func (m *Meter) Flush() error {
	amount := m.pending
	m.pending = 0
	return Spend(m.ctx, amount)
}

// Product returns the work of multiplying two big integers of the given lengths in bits.
func Product(a, b int) int { return 25 + (1+a/64)*(1+b/64) }

// GCD returns the work of reducing a fraction of the given length in bits.
func GCD(bits int) int {
	words := 1 + bits/64
	return 100 + 250*words + 3*words*words
}
