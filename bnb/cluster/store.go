package cluster

import (
	"context"
	"errors"
	"io"
	"io/fs"

	"github.com/nats-io/nats.go"
	"github.com/nats-io/nats.go/jetstream"
)

// objectCheckpoint keeps a checkpoint in the server's object store.
type objectCheckpoint struct {
	*Cluster
	name string
	// ctx is never cancelled, since the last save comes after Ctrl-C. Each request to the
	// server has its own timeout.
	ctx context.Context
}

func (objectCheckpoint) String() string { return "the cluster's server" }

func (o objectCheckpoint) Open() (io.ReadCloser, error) {
	store, err := o.js.ObjectStore(o.ctx, o.checkpointBucket())
	if err != nil {
		return nil, err
	}
	object, err := store.Get(o.ctx, o.name)
	if errors.Is(err, jetstream.ErrObjectNotFound) {
		return nil, fs.ErrNotExist
	}
	return object, err
}

// Replace relies on Put, which drops the old chunks only after it has stored the new ones.
func (o objectCheckpoint) Replace(write func(io.Writer) error) error {
	if !o.conn.IsConnected() {
		return nats.ErrDisconnected
	}
	reader, writer := io.Pipe()
	stored := make(chan error, 1)
	go func() {
		err := o.put(o.ctx, o.checkpointBucket(), o.name, reader)
		reader.CloseWithError(err)
		stored <- err
	}()
	writer.CloseWithError(write(writer))
	return <-stored
}

// noCheckpoint stands in where the server's storage would not outlive the solve.
type noCheckpoint struct{}

func (noCheckpoint) String() string                      { return "no checkpoint" }
func (noCheckpoint) Open() (io.ReadCloser, error)        { return nil, fs.ErrNotExist }
func (noCheckpoint) Replace(func(io.Writer) error) error { return nil }
