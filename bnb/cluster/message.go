package cluster

import (
	"bytes"
	"context"
	"crypto/rand"
	"encoding/gob"
	"errors"
	"fmt"
	"io"
	"strconv"
	"time"

	"github.com/nats-io/nats.go"
	"github.com/nats-io/nats.go/jetstream"

	"github.com/sosbb/sosbb/bnb/internal/search"
)

// protocol changes with the meaning or the fields of any message: gob drops a field that it
// does not know, and a task that has lost its nodes would pass for a finished one.
const protocol = "2"

// Headers of tasks and results.
const (
	protocolHeader = "Sosbb-Protocol"
	loanHeader     = "Sosbb-Loan"
	// payloadHeader names the object that holds a body too large for a message.
	payloadHeader = "Sosbb-Parcel"
	// headerRoom is set aside for them: headers count towards the server's max_payload,
	// which is 1 MB by default.
	headerRoom = 512
)

// task is a batch of subtrees, with all that the search knew when it was lent.
type task struct {
	State search.State
	// Work and Nodes end it. Beyond Memory bytes of waiting nodes it goes depth-first.
	Work, Nodes, Memory int64
	// Heartbeat is how often the worker must show that it is alive. JetStream's deadline
	// runs from delivery, and each heartbeat restarts it; four are sent in a deadline.
	Heartbeat time.Duration
}

// result is what became of a task.
type result struct {
	// Outcome has the nodes that are still open. Its counters, pseudocosts and incumbent are
	// only what is new.
	Outcome search.State
	// Failure, if not empty, says why the worker could not do the task.
	Failure string
}

// hello says that a worker is there, or with no threads that it is leaving.
type hello struct {
	Worker  string
	Threads int
}

func encode(value any) ([]byte, error) {
	var data bytes.Buffer
	err := gob.NewEncoder(&data).Encode(value)
	return data.Bytes(), err
}

func decode(data []byte, value any) error { return gob.NewDecoder(bytes.NewReader(data)).Decode(value) }

func (c *Cluster) bodyRoom() int { return max(1, int(c.conn.MaxPayload())-headerRoom) }

// send returns once the server has stored the message, and gives its place in the stream.
func (c *Cluster) send(ctx context.Context, subject string, loan uint64, value any) (sequence uint64, err error) {
	if !c.conn.IsConnected() {
		return 0, nats.ErrDisconnected
	}
	msg := nats.NewMsg(subject)
	msg.Header.Set(protocolHeader, protocol)
	msg.Header.Set(loanHeader, strconv.FormatUint(loan, 10))
	if msg.Data, err = encode(value); err != nil {
		return 0, err
	}
	if len(msg.Data) > c.bodyRoom() {
		object := rand.Text()
		if err := c.put(ctx, c.payloadBucket(), object, bytes.NewReader(msg.Data)); err != nil {
			return 0, err
		}
		msg.Header.Set(payloadHeader, object)
		msg.Data = nil
	}
	ack, err := c.js.PublishMsg(ctx, msg)
	if err != nil {
		return 0, err
	}
	return ack.Sequence, nil
}

// receive decodes the body of a message from send.
func (c *Cluster) receive(ctx context.Context, msg jetstream.Msg, value any) error {
	if object := msg.Headers().Get(payloadHeader); object != "" {
		return c.get(ctx, object, value)
	}
	return decode(msg.Data(), value)
}

// finish acknowledges a message, which takes it off its queue. If that is lost, the message
// comes again, which does no harm.
func (c *Cluster) finish(ctx context.Context, msg jetstream.Msg) {
	_ = msg.Ack()
	if object := msg.Headers().Get(payloadHeader); object != "" {
		c.discard(ctx, c.payloadBucket(), object)
	}
}

// loanOf returns 0, the number of no loan, for a message that names none.
func loanOf(header nats.Header) uint64 {
	loan, _ := strconv.ParseUint(header.Get(loanHeader), 10, 64)
	return loan
}

func (c *Cluster) put(ctx context.Context, bucket, name string, content io.Reader) error {
	const usualChunk = 128 << 10
	store, err := c.js.ObjectStore(ctx, bucket)
	if err == nil {
		options := &jetstream.ObjectMetaOptions{ChunkSize: uint32(min(usualChunk, c.bodyRoom()))}
		_, err = store.Put(ctx, jetstream.ObjectMeta{Name: name, Opts: options}, content)
	}
	return err
}

func (c *Cluster) get(ctx context.Context, object string, value any) error {
	store, err := c.js.ObjectStore(ctx, c.payloadBucket())
	if err != nil {
		return err
	}
	data, err := store.GetBytes(ctx, object)
	if err != nil {
		return fmt.Errorf("fetching an object: %w", err)
	}
	return decode(data, value)
}

// discard deletes an object if it can.
func (c *Cluster) discard(ctx context.Context, bucket, name string) {
	if store, err := c.js.ObjectStore(ctx, bucket); err == nil {
		_ = store.Delete(ctx, name)
	}
}

// broadcast sends a value that may be lost, and is if it is too large.
func (c *Cluster) broadcast(subject string, value any) {
	if data, err := encode(value); err == nil {
		_ = c.conn.Publish(subject, data)
	}
}

// listen calls hear with each well-formed broadcast until ctx ends.
func listen[T any](ctx context.Context, c *Cluster, subject string, hear func(subject string, value T)) error {
	subscription, err := c.conn.Subscribe(subject, func(msg *nats.Msg) {
		var value T
		if decode(msg.Data, &value) == nil {
			hear(msg.Subject, value)
		}
	})
	if errors.Is(err, nats.ErrConnectionClosed) {
		return c.explain(c.conn.LastError())
	} else if err != nil {
		return err
	}
	context.AfterFunc(ctx, func() { _ = subscription.Unsubscribe() })
	return nil
}
