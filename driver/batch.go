package driver

import (
	"context"
	"errors"

	"github.com/perigee-hdl/perigee/driver/internal/transport"
	"github.com/perigee-hdl/perigee/model/block"
	"github.com/perigee-hdl/perigee/model/status"
)

// Batch is a list of requests, for any blocks, that run in order. Add requests,
// run it once, get the results, and Clear it to use its memory again. The zero
// value is an empty batch. One goroutine uses it at a time.
//
// A batch refers to the packets that it is given. Leave them unchanged until Run
// or Wait returns; the driver does not touch them after that.
type Batch struct {
	requests []request
	in, out  []byte   // encoded requests; responses
	values   []uint64 // decoded responses
	round    uint64   // tells results from those before a Clear

	// control takes the place of requests, and runs when none is in flight.
	control func(context.Context, transport.Transport) error

	device  *Device // set by submission
	pending bool    // the worker shares the batch, under the device's mutex
	sent    int     // requests before this one have left the queue
	owed    int     // one for each request in flight, and one while in the queue
	err     error
	done    chan struct{} // gets a token when owed reaches zero
}

type request struct {
	block.Request
	block  *block.Block
	handle *handle
	raw    bool // its answer is not checked, and an error status is no error
	onlyOK bool // its outcomes carry nothing, and so are given as errors

	settled  bool
	err      error
	response Response
}

// changesState reports whether it matters that r has reached the card.
func (r *request) changesState() bool {
	return r.block.HasContexts && (!r.block.HasRanges || r.Op != block.OpReport)
}

func (r *request) refuse(err error) { r.settled, r.err = true, err }

// Response is a block's answer.
type Response struct {
	Data   []byte // empty with an error status
	Status status.Status
}

// Result stands for the answer to one request of a batch.
type Result[T any] struct {
	batch  *Batch
	index  int
	round  uint64
	decode func(*Batch, Response) T
}

// Get returns the answer, once Run or Wait has returned. The error is the block's
// error status, or the reason why there is no answer. Slices in the answer are
// valid until the batch is cleared.
func (r Result[T]) Get() (v T, err error) {
	b := r.batch
	switch {
	case r.index < 0:
		return v, errUsed
	case b == nil || b.round != r.round || b.device == nil || b.pending:
		return v, errNoResult
	}
	q := &b.requests[r.index]
	switch {
	case q.err != nil:
		return v, q.err
	case !q.raw && q.response.Status.IsError(), q.onlyOK && q.response.Status != status.OK:
		return v, q.response.Status
	}
	return r.decode(b, q.response), nil
}

func add[T any](b *Batch, to *block.Block, h *handle, r block.Request, decode func(*Batch, Response) T) Result[T] {
	if b.device != nil {
		return Result[T]{index: -1}
	}
	b.requests = append(b.requests, request{Request: r, block: to, handle: h})
	return Result[T]{b, len(b.requests) - 1, b.round, decode}
}

// keep copies a request's data into the batch's memory, so that building it allocates nothing.
func (b *Batch) keep(r block.Request) block.Request {
	start := len(b.in)
	b.in = append(b.in, r.Data...)
	return block.Request{Op: r.Op, Flags: r.Flags, Arg: r.Arg, Data: b.in[start:]}
}

func whole(_ *Batch, r Response) Response { return r }

// Raw adds a request as docs/blocks.md defines it. Its answer is not checked, and
// an error status is an answer like any other.
//
// The caller chooses the slots. So from one reset to the next, a block with
// contexts serves either handles or raw requests, whichever came first, and the
// other kind gets ErrSlotsTaken.
func (b *Batch) Raw(to *block.Block, r block.Request) Result[Response] {
	result := add(b, to, nil, r, whole)
	if result.index >= 0 {
		b.requests[result.index].raw = true
	}
	return result
}

// Len returns the number of requests.
func (b *Batch) Len() int { return len(b.requests) }

// Clear empties the batch and keeps its memory. If it is under way it is given up,
// as when Wait's context ends.
func (b *Batch) Clear() {
	if b.pending {
		b.device.withdraw(b, errors.New("the batch was cleared"))
	}
	clear(b.requests)
	*b = Batch{requests: b.requests[:0], in: b.in[:0], out: b.out[:0], values: b.values[:0], round: b.round + 1, done: b.done}
}

// Done reports whether Wait would return at once.
func (b *Batch) Done() bool { return !b.pending || len(b.done) > 0 }

// Wait waits for a submitted batch, and returns what Run would have.
func (b *Batch) Wait(ctx context.Context) error {
	if b.device == nil {
		return errUnstarted
	}
	if b.pending {
		select {
		case <-b.done:
			if b.err != nil {
				b.device.awaitAbort()
			}
			b.pending = false
		case <-ctx.Done():
			b.device.withdraw(b, ctx.Err())
		}
	}
	return b.err
}

// answer records the response that has been appended to b.out from start.
func (b *Batch) answer(r *request, start int, s status.Status) {
	r.settled, r.response = true, Response{b.out[start:len(b.out):len(b.out)], s}
}

// repay takes one from b.owed.
func (b *Batch) repay() {
	b.owed--
	if b.owed == 0 {
		b.done <- struct{}{}
	}
}

// abort ends the batch with err, and its unsettled requests with cause.
func (b *Batch) abort(err, cause error) {
	for i := range b.requests {
		if r := &b.requests[i]; !r.settled {
			r.refuse(cause)
		}
	}
	b.err = err
	if b.owed > 0 {
		b.owed = 0
		b.done <- struct{}{}
	}
}
