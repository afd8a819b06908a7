package cluster

import (
	"context"
	"errors"
	"fmt"
	"time"

	"github.com/nats-io/nats.go"
	"github.com/nats-io/nats.go/jetstream"
)

// What this package says of the server's defaults and rules is from the source of
// nats-server 2.15.3 and nats.go 1.56.0.

// The second token of each subject, after the cluster's name. Tasks, results and points have
// the search's id as a third.
const (
	// Stored by JetStream, each in a work queue.
	tasksTopic   = "tasks"
	resultsTopic = "results"
	// Broadcast. Losing one of these costs time, and nothing else.
	foundTopic    = "found" // a worker's new point
	bestTopic     = "best"  // a point that the coordinator has accepted
	helloTopic    = "hello"
	rollCallTopic = "rollcall"
	dismissTopic  = "dismiss"
)

const (
	// workersConsumer is shared by all workers, since the consumers of a work queue may not
	// overlap in subject. For results, each search has its own subject and consumer.
	workersConsumer = "workers"
	// litterAge is when the server drops what a killed coordinator left behind. A living one
	// sends again whatever it still needs.
	litterAge = 24 * time.Hour
	// maxThreads is how many worker threads may wait for a task; the server's default is 512.
	maxThreads = 1 << 16
	// pollTime ends a wait for messages, since a server that restarts forgets the request.
	pollTime = time.Second
)

func (c *Cluster) subject(tokens ...string) string {
	subject := c.config.Name
	for _, token := range tokens {
		subject += "." + token
	}
	return subject
}

func (c *Cluster) stream(topic string) string { return c.config.Name + "_" + topic }
func (c *Cluster) payloadBucket() string      { return c.config.Name + "_parcels" }
func (c *Cluster) checkpointBucket() string   { return c.config.Name + "_checkpoints" }

// createStreams creates what is missing on the server. It leaves existing streams as they are, so
// an operator may have given them replicas or limits.
func (c *Cluster) createStreams(ctx context.Context) error {
	for _, topic := range []string{tasksTopic, resultsTopic} {
		_, err := c.js.CreateStream(ctx, jetstream.StreamConfig{
			Name: c.stream(topic), Subjects: []string{c.subject(topic, "*")},
			Retention: jetstream.WorkQueuePolicy, Storage: jetstream.FileStorage, MaxAge: litterAge,
		})
		if errors.Is(err, nats.ErrNoResponders) || errors.Is(err, jetstream.ErrJetStreamNotEnabled) {
			return fmt.Errorf("the server has no JetStream; start it with -js: %w", err)
		} else if err != nil && !errors.Is(err, jetstream.ErrStreamNameAlreadyInUse) {
			return fmt.Errorf("creating the stream %s: %w", c.stream(topic), err)
		}
	}
	for _, bucket := range []jetstream.ObjectStoreConfig{{Bucket: c.payloadBucket(), TTL: litterAge}, {Bucket: c.checkpointBucket()}} {
		if _, err := c.js.CreateObjectStore(ctx, bucket); err != nil && !errors.Is(err, jetstream.ErrBucketExists) {
			return fmt.Errorf("creating the bucket %s: %w", bucket.Bucket, err)
		}
	}
	_, err := c.js.CreateOrUpdateConsumer(ctx, c.stream(tasksTopic), jetstream.ConsumerConfig{
		Durable: workersConsumer, AckPolicy: jetstream.AckExplicitPolicy, AckWait: c.config.Patience,
		// The default of 1,000 unacknowledged messages would idle a larger pool.
		MaxDeliver: -1, MaxAckPending: -1, MaxWaiting: maxThreads,
	})
	return err
}

// consume hands each message of a consumer to handle until ctx ends, through any outage. It
// asks for no more than batch at a time, since the deadline of each runs from its delivery.
func (c *Cluster) consume(ctx context.Context, topic, name string, batch int, handle func(jetstream.Msg)) {
	var consumer jetstream.Consumer
	for ctx.Err() == nil {
		poll, cancel := context.WithTimeout(ctx, pollTime)
		var err error
		if consumer == nil {
			consumer, err = c.js.Consumer(poll, c.stream(topic), name)
		}
		if err == nil {
			err = fetch(poll, consumer, batch, handle)
		}
		cancel()
		if err != nil && !errors.Is(err, context.DeadlineExceeded) {
			consumer = nil
			pause(ctx, retryPause)
		}
	}
}

func fetch(ctx context.Context, consumer jetstream.Consumer, batch int, handle func(jetstream.Msg)) error {
	messages, err := consumer.Fetch(batch, jetstream.FetchContext(ctx))
	if err != nil {
		return err
	}
	for msg := range messages.Messages() {
		handle(msg)
	}
	return messages.Error()
}
