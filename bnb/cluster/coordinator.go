package cluster

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"math"
	"sync"
	"time"

	"github.com/nats-io/nats.go/jetstream"

	"github.com/sosbb/sosbb/bnb/internal/runner"
	"github.com/sosbb/sosbb/bnb/internal/search"
	"github.com/sosbb/sosbb/bnb/internal/tree"
)

const (
	// resultBatch is how many results the coordinator asks the server for at a time.
	resultBatch = 64
	// loanBits is the room in a search's task number for the count within a loan.
	loanBits = 20
	// sameValue is the relative difference that another processor's rounding can make.
	sameValue = 1e-9
)

// coordinator runs one search on the workers. Its id is new on every run, so the messages of
// an earlier one, whose loans the checkpoint holds as open nodes, can never be mistaken.
type coordinator struct {
	*Cluster
	id      string
	tree    *tree.Tree
	job     runner.Remote
	workers *roster
	out     map[uint64]*loan
	// promised is the part of the node limit that the loans may use.
	promised int64
	// local does the tasks whose results cannot be used.
	local *executor
}

type loan struct {
	task
	// sequence is its place in the stream, or 0 if sending it failed.
	sequence uint64
	sent     time.Time
}

type delivery struct {
	msg jetstream.Msg
	result
}

func (c *coordinator) run(ctx context.Context) error {
	if err := c.tree.Run(ctx, soloWork); err != nil || c.over() || ctx.Err() != nil {
		return err
	}
	c.out = map[uint64]*loan{}
	defer c.tree.Recall()
	defer c.leave(ctx)
	var receiver sync.WaitGroup
	defer receiver.Wait()
	ctx, stop := withoutDeadline(ctx)
	defer stop()

	results, points := make(chan delivery), make(chan []float64)
	if err := listen(ctx, c.Cluster, c.subject(foundTopic, c.id), func(_ string, v []float64) { pass(ctx, points, v) }); err != nil {
		return err
	}
	if err := c.announce(ctx); err != nil && ctx.Err() == nil {
		c.logf("warning: cannot set up the search, and will try again: %v", err)
	}
	receiver.Go(func() { c.receiveResults(ctx, results) })
	return c.loop(ctx, results, points)
}

// withoutDeadline returns a context that ends with ctx but shows no deadline. JetStream gives a
// request its own timeout only then; otherwise one lost reply blocks until the solve's time limit.
func withoutDeadline(ctx context.Context) (context.Context, context.CancelFunc) {
	hidden, cancel := context.WithCancel(context.WithoutCancel(ctx))
	release := context.AfterFunc(ctx, cancel)
	return hidden, func() { release(); cancel() }
}

func (c *coordinator) loop(ctx context.Context, results <-chan delivery, points <-chan []float64) error {
	review := time.NewTicker(c.config.Patience / 2)
	defer review.Stop()
	for {
		if err := c.issue(ctx); err != nil || len(c.out) == 0 {
			return err
		}
		select {
		case d := <-results:
			if err := c.settle(ctx, loanOf(d.msg.Headers()), d.result); err != nil {
				return err
			}
			c.finish(ctx, d.msg)
		case v := <-points:
			c.offer(v)
		case <-review.C:
			if c.over() {
				return nil
			}
			c.resendLost(ctx)
		case <-c.workers.changed:
		case <-c.closed:
			return c.explain(c.conn.LastError())
		case <-ctx.Done():
			return nil
		}
	}
}

func pass[T any](ctx context.Context, to chan<- T, value T) {
	select {
	case to <- value:
	case <-ctx.Done():
	}
}

// over reports whether nothing that is waiting or lent can change the answer, or may be solved.
func (c *coordinator) over() bool {
	sum := c.tree.Summary()
	return sum.Open == 0 || sum.Unbounded || c.tree.Closes(sum) || c.tree.Quota() <= 0
}

// announce makes sure that the server has the search's problem and a consumer for its results.
func (c *coordinator) announce(ctx context.Context) error {
	_, err := c.js.CreateOrUpdateConsumer(ctx, c.stream(resultsTopic), jetstream.ConsumerConfig{
		Durable: c.id, FilterSubject: c.subject(resultsTopic, c.id), InactiveThreshold: litterAge,
		AckPolicy: jetstream.AckExplicitPolicy, AckWait: c.config.Patience, MaxAckPending: -1,
	})
	if err != nil {
		return err
	}
	store, err := c.js.ObjectStore(ctx, c.payloadBucket())
	if err != nil {
		return err
	}
	if _, err := store.GetInfo(ctx, c.id); !errors.Is(err, jetstream.ErrObjectNotFound) {
		return err
	}
	job, err := encode(c.job)
	if err != nil {
		return err
	}
	return c.put(ctx, c.payloadBucket(), c.id, bytes.NewReader(job))
}

// leave takes the search off the server. What it cannot remove ages out.
func (c *coordinator) leave(ctx context.Context) {
	if !c.conn.IsConnected() {
		return
	}
	ctx, cancel := context.WithTimeout(context.WithoutCancel(ctx), partingTime)
	defer cancel()
	c.discard(ctx, c.payloadBucket(), c.id)
	_ = c.js.DeleteConsumer(ctx, c.stream(resultsTopic), c.id)
	for _, topic := range []string{tasksTopic, resultsTopic} {
		if stream, err := c.js.Stream(ctx, c.stream(topic)); err == nil {
			_ = stream.Purge(ctx, jetstream.WithPurgeSubject(c.subject(topic, c.id)))
		}
	}
}

// issue lends nodes until enough tasks are out.
func (c *coordinator) issue(ctx context.Context) error {
	for ctx.Err() == nil {
		sum, quota := c.tree.Queued(), c.tree.Quota()-c.promised
		s := situation{c.workers.threadCount(), len(c.out), sum.Open, sum.Work, sum.Loads}
		if s.vacancies() <= 0 || quota <= 0 {
			break
		}
		work, nodes := s.nextTask()
		t := task{Work: work, Memory: resultBytes, Heartbeat: c.config.Patience / 4}
		if c.tree.Full() {
			t.Memory = 1
		}
		id, state, err := c.tree.Lend(nodes, taskBytes)
		if err != nil || len(state.Open) == 0 {
			return err
		}
		t.State, t.State.NextTask = state, id<<loanBits
		if c.tree.Config.NodeLimit > 0 {
			t.Nodes = (quota-1)/int64(s.vacancies()) + 1
		}
		c.promised += t.Nodes
		c.out[id] = &loan{task: t}
		c.post(ctx, id)
	}
	return nil
}

// post leaves a failure to resendLost.
func (c *coordinator) post(ctx context.Context, id uint64) {
	l := c.out[id]
	l.sequence, _ = c.send(ctx, c.subject(tasksTopic, c.id), id, l.task)
	l.sent = time.Now()
}

// resendLost sends again each overdue task that the server no longer has. JetStream sees to
// lost workers; this is for a server that has lost its storage, or its last unsynced writes:
// by default it syncs its files every two minutes.
func (c *coordinator) resendLost(ctx context.Context) {
	var overdue []uint64
	for id, l := range c.out {
		if l.sequence == 0 || time.Since(l.sent) > c.config.Patience {
			overdue = append(overdue, id)
		}
	}
	if len(overdue) == 0 || !c.conn.IsConnected() {
		return
	}
	err := errors.Join(c.createStreams(ctx), c.announce(ctx))
	var stream jetstream.Stream
	if err == nil {
		stream, err = c.js.Stream(ctx, c.stream(tasksTopic))
	}
	if err != nil {
		if ctx.Err() == nil {
			c.logf("warning: cannot use the server, and will try again: %v", err)
		}
		return
	}
	for _, id := range overdue {
		if l := c.out[id]; l.sequence != 0 && c.holds(ctx, stream, l.sequence, id) {
			l.sent = time.Now()
		} else {
			c.post(ctx, id)
		}
	}
}

func (c *coordinator) holds(ctx context.Context, stream jetstream.Stream, sequence, id uint64) bool {
	msg, err := stream.GetMsg(ctx, sequence)
	return err == nil && msg.Subject == c.subject(tasksTopic, c.id) && loanOf(msg.Header) == id
}

func (c *coordinator) receiveResults(ctx context.Context, results chan<- delivery) {
	c.consume(ctx, resultsTopic, c.id, resultBatch, func(msg jetstream.Msg) {
		d := delivery{msg: msg}
		if err := c.receive(ctx, msg, &d.result); err != nil {
			d.Failure = err.Error()
		}
		pass(ctx, results, d)
	})
}

// settle takes a loan's first result, and ignores any other. JetStream's own check for
// duplicates would not do: it looks back only over a window, two minutes by default.
func (c *coordinator) settle(ctx context.Context, id uint64, r result) error {
	l := c.out[id]
	if l == nil || ctx.Err() != nil {
		return nil
	}
	if err := c.accept(&r); err != nil {
		c.logf("warning: doing a task here, as a worker's result is of no use: %v", err)
		if r.Outcome, err = c.redo(ctx, l.task); err != nil {
			return err
		}
	}
	if v := r.Outcome.Incumbent; !r.Outcome.Unbounded {
		c.offer(v)
		r.Outcome.Incumbent, r.Outcome.Objective = nil, math.Inf(1)
	}
	c.tree.Settle(id, r.Outcome)
	c.promised -= l.Nodes
	delete(c.out, id)
	return nil
}

// accept checks a result. A worker knows only the presolved problem, so the user's model may
// reject its point, and then all that it closed against that point is in doubt.
func (c *coordinator) accept(r *result) error {
	o, problem := &r.Outcome, c.tree.Config.Problem
	if r.Failure != "" {
		return errors.New(r.Failure)
	}
	if err := o.Check(problem); err != nil {
		return err
	}
	switch {
	case math.IsNaN(o.Closed) || !math.IsInf(o.Abandoned, 1):
		return errors.New("it lost accuracy")
	case o.Incumbent == nil && (o.Unbounded || !math.IsInf(o.Objective, 1)):
		return errors.New("its point is missing")
	case o.Incumbent == nil || (!o.Unbounded && o.Objective >= c.tree.Queued().Objective):
		return nil
	case !(math.Abs(problem.Value(o.Incumbent)-o.Objective) <= sameValue*max(1, math.Abs(o.Objective))):
		return fmt.Errorf("its point does not have the objective %g", o.Objective)
	case !c.tree.Config.Feasible(o.Incumbent):
		return errors.New("the model rejects its point")
	}
	return nil
}

func (c *coordinator) redo(ctx context.Context, t task) (search.State, error) {
	if c.local == nil {
		config := c.tree.Config
		config.Threads, config.OnIncumbent = 1, nil
		c.local = newExecutor(config)
	}
	return c.local.run(ctx, t, nil)
}

// offer passes a point on to all workers if the user's model accepts it and it is the best.
func (c *coordinator) offer(v []float64) {
	if v != nil && c.tree.Offer(v) {
		c.broadcast(c.subject(bestTopic, c.id), v)
	}
}
