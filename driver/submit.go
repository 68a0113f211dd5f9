package driver

import (
	"context"
	"fmt"

	"github.com/perigee-hdl/perigee/model/block"
	"github.com/perigee-hdl/perigee/model/ip"
	"github.com/perigee-hdl/perigee/model/status"
)

// Run runs a batch and waits for it. An error means that it was cut short, by ctx
// or by the device; the results that had come by then are still good. A request
// that is refused affects only its own result.
//
// When ctx ends, the requests not yet sent are dropped, and no other batch is
// disturbed. If one that changes state had been sent, the error wraps ErrUncertain,
// and so does that request's if its answer had not come.
func (d *Device) Run(ctx context.Context, b *Batch) error {
	if err := d.submit(ctx, b); err != nil {
		return err
	}
	return b.Wait(ctx)
}

// Submit starts a batch, for Wait to finish. Batches run in the order of their
// submission, with no gap between them. On model, the work is done before Submit
// returns.
func (d *Device) Submit(b *Batch) error { return d.submit(context.Background(), b) }

func (d *Device) submit(ctx context.Context, b *Batch) error {
	if b.device != nil {
		return errUsed
	}
	b.device = d
	d.mutex.Lock()
	defer d.mutex.Unlock()
	err := ctx.Err()
	if d.closed {
		err = ErrClosed
	}
	if err != nil {
		b.abort(err, err)
		return err
	}
	for i := range b.requests {
		d.admit(&b.requests[i])
	}
	if d.software != nil {
		d.compute(ctx, b)
		return nil
	}
	if b.done == nil {
		b.done = make(chan struct{}, 1)
	}
	b.pending, b.owed = true, 1
	d.queue.push(b)
	d.work.Signal()
	return nil
}

// admit settles a request that must not reach the card.
func (d *Device) admit(r *request) {
	err := d.require(r.block)
	switch {
	case err != nil:
	case r.handle != nil:
		err = r.handle.usableOn(d)
	case r.block.HasContexts:
		err = d.era.slots[r.block.ID].claim(r.block, byRaw)
	}
	if err != nil {
		r.refuse(err)
	} else if len(r.Data) > ip.MaxPacket {
		r.settled, r.response.Status = true, status.TooLong
	}
}

func (d *Device) require(b *block.Block) error {
	switch {
	case b == nil:
		return fmt.Errorf("%w: the request names none", ErrNoBlock)
	case d.present>>b.ID&1 == 0:
		return fmt.Errorf("%w %s", ErrNoBlock, b.Name)
	}
	return nil
}

// compute runs a batch on the software card, straight into the batch's memory.
func (d *Device) compute(ctx context.Context, b *Batch) {
	const betweenChecks = 64
	if !d.era.ready {
		d.software.Clear()
		d.era.ready = true
	}
	if b.control != nil {
		b.err = b.control(ctx, d.software)
	}
	for ; b.sent < len(b.requests); b.sent++ {
		if b.sent%betweenChecks == betweenChecks-1 && ctx.Err() != nil {
			b.giveUp(ctx.Err())
			return
		}
		if r := &b.requests[b.sent]; !r.settled {
			start := len(b.out)
			var s status.Status
			b.out, s = d.software.Process(b.out, r.block.ID, r.Request)
			b.answer(r, start, s)
		}
	}
}

// withdraw takes a batch back from the worker, which will drop its responses.
func (d *Device) withdraw(b *Batch, cause error) {
	d.mutex.Lock()
	defer d.mutex.Unlock()
	if b.owed > 0 {
		d.queue.remove(func(other *Batch) bool { return other == b })
		flights := d.flights.all()
		for i := range flights {
			if flights[i].batch == b {
				flights[i] = flight{}
			}
		}
		b.giveUp(cause)
	}
	<-b.done
	b.pending = false
}

// giveUp ends a batch while the card carries on.
func (b *Batch) giveUp(cause error) {
	err, uncertain := cause, fmt.Errorf("%w; %w", cause, ErrUncertain)
	for i := range b.requests[:b.sent] {
		r := &b.requests[i]
		if r.err != nil || !r.changesState() {
			continue
		}
		err = uncertain
		if r.settled {
			continue
		}
		r.refuse(uncertain)
		// A range can be recorded again. A header's context has moved on by a
		// packet that nobody will see, and the next header would depend on it.
		if r.handle != nil && !r.block.HasRanges {
			r.handle.spoiled = true
		}
	}
	b.abort(err, cause)
}
