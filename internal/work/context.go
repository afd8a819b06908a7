package work

import (
	"context"
	"sync/atomic"
	"time"
)

// StopFlag returns a flag that is set when ctx ends, for loops too tight to ask a context.
func StopFlag(ctx context.Context) (stop *atomic.Bool, release func() bool) {
	stop = new(atomic.Bool)
	stop.Store(ctx.Err() != nil)
	return stop, context.AfterFunc(ctx, func() { stop.Store(true) })
}

// WithTimeLimit returns a context that ends after the limit. A limit of 0 is none.
func WithTimeLimit(ctx context.Context, limit time.Duration) (context.Context, context.CancelFunc) {
	if limit == 0 {
		return context.WithCancel(ctx)
	}
	return context.WithTimeout(ctx, limit)
}

// WithTimeShare returns a context that ends after a share of the time that ctx has left.
func WithTimeShare(ctx context.Context, share float64) (context.Context, context.CancelFunc) {
	deadline, ok := ctx.Deadline()
	if !ok {
		return context.WithCancel(ctx)
	}
	return context.WithTimeout(ctx, time.Duration(share*float64(time.Until(deadline))))
}
