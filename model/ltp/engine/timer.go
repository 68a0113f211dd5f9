package engine

import (
	"container/heap"
	"time"
)

// endOfTime leaves room to add any timeout.
const endOfTime = time.Duration(1 << 62)

// A timer waits for the answer to a segment or, without one, for its session to fall idle.
type timer struct {
	session *session
	segment *awaited

	due, nominal time.Duration // nominal is when the peer should send its answer (6.5)
	suspended    bool
	order        uint64 // of starting, which breaks ties
	place        int    // in the heap, from 1; zero if it is not running
}

type timerHeap []*timer

func (h timerHeap) Len() int { return len(h) }

func (h timerHeap) Less(i, j int) bool {
	a, b := h[i], h[j]
	if a.suspended != b.suspended {
		return b.suspended
	}
	return a.due < b.due || a.due == b.due && a.order < b.order
}

func (h timerHeap) Swap(i, j int) {
	h[i], h[j] = h[j], h[i]
	h[i].place, h[j].place = i+1, j+1
}

func (h *timerHeap) Push(v any) {
	*h = append(*h, v.(*timer))
	v.(*timer).place = len(*h)
}

func (h *timerHeap) Pop() any {
	last := len(*h) - 1
	t := (*h)[last]
	(*h)[last] = nil
	*h = (*h)[:last]
	t.place = 0
	return t
}

type timers struct {
	heap    timerHeap
	started uint64
}

func (ts *timers) start(t *timer, due time.Duration, suspended bool) {
	ts.stop(t)
	ts.started++
	t.due, t.suspended = due, suspended
	t.order = ts.started
	heap.Push(&ts.heap, t)
}

func (ts *timers) stop(t *timer) {
	if t.place != 0 {
		heap.Remove(&ts.heap, t.place-1)
	}
}

// Deadline returns when the next timer is due, if any is running. Call Transmit or Advance
// by then.
func (e *Engine) Deadline() (at time.Duration, ok bool) {
	if h := e.timers.heap; len(h) > 0 && !h[0].suspended {
		return h[0].due, true
	}
	return 0, false
}

// Advance runs the timers that are due.
func (e *Engine) Advance(now time.Duration) {
	e.setTime(now)
	e.runTimers()
	_ = e.settle() // the notices carry it
}

func (e *Engine) setTime(now time.Duration) { e.now = max(e.now, min(now, endOfTime)) }

func (e *Engine) runTimers() {
	for at, ok := e.Deadline(); ok && at <= e.now; at, ok = e.Deadline() {
		t := heap.Pop(&e.timers.heap).(*timer)
		if t.segment != nil {
			e.retransmit(t.segment)
		} else {
			e.checkIdle(t.session)
		}
	}
}

// oneWay is half of a timeout.
func (e *Engine) oneWay() time.Duration { return e.config.LightTime + e.config.Margin }
