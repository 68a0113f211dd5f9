package driver

import (
	"fmt"

	"github.com/perigee-hdl/perigee/driver/internal/transport"
	"github.com/perigee-hdl/perigee/model/status"
)

// flight is a request that the card has. It is zero once its batch is withdrawn.
type flight struct {
	batch   *Batch
	request *request
}

// worker is the one goroutine that uses a transport. It touches a batch only under
// the mutex, so a caller can take one back at any moment.
type worker struct {
	*Device
	identity identity
	serving  *era   // of the call into the transport that is under way
	data     []byte // the request that the transport holds
}

func (w *worker) run() {
	defer close(w.stopped)
	next, deliver := w.next, w.deliver
	exchange := func() error { return w.transport.Exchange(w.serving.ctx, next, deliver) }

	w.mutex.Lock()
	defer w.mutex.Unlock()
	for !w.closed {
		if w.queue.empty() {
			w.work.Wait()
			continue
		}
		w.serving = w.era
		b := w.queue.first()
		switch {
		case !w.serving.ready:
			w.serving.ready = w.call(w.restart)
		case b.control != nil:
			control := b.control
			if w.call(func() error { return control(w.serving.ctx, w.transport) }) && b.owed > 0 {
				w.queue.pop().repay()
			}
		case w.call(exchange) && !w.flights.empty():
			w.fail(fmt.Errorf("%w: it left %d requests unanswered", ErrFault, len(w.flights.all())))
		}
	}
}

// current is false once the call under way has been overtaken by a reset, a
// failure or Close.
func (w *worker) current() bool { return w.serving == w.era && !w.closed }

// call runs f without the mutex, and reports whether the era goes on.
func (w *worker) call(f func() error) bool {
	w.mutex.Unlock()
	err := f()
	w.mutex.Lock()
	if err != nil && w.current() {
		w.fail(err)
	}
	return w.current()
}

// restart resets the card, which may have been reprogrammed or replaced.
func (w *worker) restart() error {
	if err := w.transport.Reset(w.serving.ctx); err != nil {
		return err
	}
	id, err := identify(w.serving.ctx, w.transport)
	if err == nil && id != w.identity {
		return fmt.Errorf("%w: one with another version, other blocks or other limits is in its place; open it again", ErrGone)
	}
	return err
}

func (w *worker) next() (transport.Request, bool) {
	w.mutex.Lock()
	defer w.mutex.Unlock()
	for w.current() && !w.queue.empty() && w.queue.first().control == nil {
		b := w.queue.first()
		if b.sent == len(b.requests) {
			w.queue.pop().repay()
			continue
		}
		r := &b.requests[b.sent]
		b.sent++
		if r.settled {
			continue
		}
		b.owed++
		w.flights.push(flight{b, r})
		// The transport may hold the octets past the caller's deadline.
		w.data = append(w.data[:0], r.Data...)
		sending := transport.Request{Block: r.block.ID, Request: r.Request}
		sending.Data = w.data
		if b.sent == len(b.requests) {
			w.queue.pop().repay()
		}
		return sending, true
	}
	return transport.Request{}, false
}

func (w *worker) deliver(s status.Status, data []byte) {
	w.mutex.Lock()
	defer w.mutex.Unlock()
	if !w.current() {
		return
	}
	if w.flights.empty() {
		w.fail(fmt.Errorf("%w: it gave a response to no request", ErrFault))
		return
	}
	if s.IsError() {
		data = nil
	}
	if f := w.flights.first(); f.batch != nil {
		b, r := f.batch, f.request
		if err := r.judge(Response{data, s}); err != nil {
			w.fail(err)
			return
		}
		if r.handle != nil && r.handle.spoiled {
			r.refuse(errSpoiled)
		} else {
			start := len(b.out)
			b.out = append(b.out, data...)
			b.answer(r, start, s)
		}
		b.repay()
	}
	w.flights.pop()
}
