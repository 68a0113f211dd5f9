package guard

import (
	"fmt"
	"time"

	"github.com/perigee-hdl/perigee/model/block"
	"github.com/perigee-hdl/perigee/model/status"
)

// worker calls a card from a goroutine of its own, which can be left behind if the call never
// returns. So it shares no memory with its caller.
type worker struct {
	card    Card
	timeout time.Duration
	timer   *time.Timer
	input   []byte
	jobs    chan job
	answers chan answer
	closed  chan error
}

type job struct {
	block   *block.Block
	request block.Request
}

// answer's data lasts until the next request.
type answer struct {
	data   []byte
	status status.Status
	err    error
}

func newWorker(card Card, timeout time.Duration) *worker {
	w := &worker{
		card: card, timeout: timeout, timer: time.NewTimer(timeout),
		jobs: make(chan job, 1), answers: make(chan answer, 1), closed: make(chan error, 1),
	}
	go func() {
		var a answer
		for j := range w.jobs {
			a.data, a.status, a.err = card.Process(j.block, a.data[:0], j.request)
			w.answers <- a
		}
	}()
	return w
}

// process must not be called again after an error.
func (w *worker) process(b *block.Block, r block.Request) answer {
	w.input = append(w.input[:0], r.Data...)
	r.Data = w.input
	w.jobs <- job{b, r}
	w.timer.Reset(w.timeout)
	select {
	case a := <-w.answers:
		return a
	case <-w.timer.C:
		return answer{err: fmt.Errorf("no answer came in %v", w.timeout)}
	}
}

// stop closes the card in the background, since that may hang too.
func (w *worker) stop() {
	close(w.jobs)
	go func() { w.closed <- w.card.Close() }()
}

func (w *worker) wait() error {
	select {
	case err := <-w.closed:
		return err
	case <-time.After(w.timeout):
		return fmt.Errorf("the card did not close in %v", w.timeout)
	}
}
