// Package driver runs Perigee's blocks on a device: in software, in simulation, or
// on a card. Only the URI given to Open differs, and the results are the same.
// docs/driver.md is the guide.
//
// Each operation is a method of Device or of a context's handle, which waits for
// the answer, and a method of Batch, which lets many requests be in flight.
package driver

import (
	"context"
	"fmt"
	"sync"

	"github.com/perigee-hdl/perigee/driver/internal/model"
	"github.com/perigee-hdl/perigee/driver/internal/transport"
)

// Device is an open card. It is safe for concurrent use.
type Device struct {
	info      Info
	present   uint32 // bit n: block n is built
	transport transport.Transport
	software  *model.Card // the transport, if requests run on the caller's goroutine
	singles   sync.Pool   // of batches

	stopped  chan struct{} // closed once the worker has left the transport
	shutDown func() error

	mutex   sync.Mutex
	work    sync.Cond
	closed  bool
	era     *era
	queue   fifo[*Batch] // with requests still to be sent
	flights fifo[flight] // sent and not answered
}

// An era lasts from one reset to the next. Contexts do not outlive it.
type era struct {
	ctx   context.Context // the transport's, so that no caller's deadline disturbs it
	end   context.CancelFunc
	ready bool // the card has been reset for it
	slots [maxBlocks]slots
}

func newEra(ready bool) *era {
	ctx, end := context.WithCancel(context.Background())
	return &era{ctx: ctx, end: end, ready: ready}
}

// Open resets and identifies the device that uri names, such as "model", "sim",
// "serial:/dev/ttyUSB0?baud=3000000" or "pci:0000:03:00.0". It never gives another
// device instead. ctx bounds only the opening.
func Open(ctx context.Context, uri string) (*Device, error) {
	u, err := parseURI(uri)
	if err != nil {
		return nil, err
	}
	t, err := transports[u.Scheme](ctx, u)
	if err != nil {
		return nil, fmt.Errorf("device %s: %w", uri, err)
	}
	d, err := attach(ctx, u.Scheme, t)
	if err != nil {
		return nil, fmt.Errorf("device %s: %w", uri, err)
	}
	return d, nil
}

// attach takes over t, and closes it on an error.
func attach(ctx context.Context, scheme string, t transport.Transport) (*Device, error) {
	id, err := identify(ctx, t)
	if err != nil {
		_ = t.Close() // the first error says more
		return nil, err
	}
	d := &Device{info: id.info(scheme), present: id.blocks, transport: t, era: newEra(true), stopped: make(chan struct{})}
	d.work.L, d.shutDown = &d.mutex, sync.OnceValue(t.Close)
	d.software, _ = t.(*model.Card)
	if d.software != nil {
		close(d.stopped)
	} else {
		go (&worker{Device: d, identity: id}).run()
	}
	return d, nil
}

// Reset closes every context and clears the counters. Batches under way fail with
// ErrReset, and earlier handles give ErrContextLost. There is no need to call it
// after a failure, since the next request resets the card first.
func (d *Device) Reset(ctx context.Context) error {
	if err := ctx.Err(); err != nil {
		return err
	}
	d.mutex.Lock()
	d.fail(ErrReset)
	d.mutex.Unlock()
	return d.Run(ctx, &Batch{control: func(context.Context, transport.Transport) error { return nil }})
}

// Close releases the device. Batches under way, and all later calls but Close,
// fail with ErrClosed.
func (d *Device) Close() error {
	d.mutex.Lock()
	d.closed = true
	d.abortAll(ErrClosed)
	d.work.Signal()
	d.mutex.Unlock()
	<-d.stopped
	return d.shutDown()
}

// fail ends the era. The caller holds the mutex.
func (d *Device) fail(cause error) {
	d.abortAll(fmt.Errorf("%w; %w", cause, ErrContextLost))
	d.era = newEra(false)
}

// awaitAbort returns once abortAll, which may look at a batch again after waking
// its caller, is over.
func (d *Device) awaitAbort() {
	d.mutex.Lock()
	defer d.mutex.Unlock()
}

func (d *Device) abortAll(cause error) {
	d.era.end()
	for _, f := range d.flights.all() {
		if f.batch != nil && f.batch.owed > 0 {
			f.batch.abort(cause, cause)
		}
	}
	for _, b := range d.queue.all() {
		if b.owed > 0 {
			b.abort(cause, cause)
		}
	}
	d.flights, d.queue = fifo[flight]{}, fifo[*Batch]{}
}
