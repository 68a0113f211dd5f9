package node

import (
	"container/heap"
	"time"
)

// timer's zero value is stopped.
type timer struct {
	at       time.Duration
	serial   uint64 // timers that are due together fire in the order of their starts
	position int    // in the heap, from 1
	fire     func()
}

type timers struct {
	heap   timerHeap
	serial uint64
}

func (ts *timers) start(t *timer, at time.Duration, fire func()) {
	ts.stop(t)
	ts.serial++
	*t = timer{at: at, serial: ts.serial, fire: fire}
	heap.Push(&ts.heap, t)
}

func (ts *timers) stop(t *timer) {
	if t.position != 0 {
		heap.Remove(&ts.heap, t.position-1)
	}
}

func (ts *timers) next() (time.Duration, bool) {
	if len(ts.heap) == 0 {
		return 0, false
	}
	return ts.heap[0].at, true
}

func (ts *timers) run(now time.Duration) {
	for len(ts.heap) > 0 && ts.heap[0].at <= now {
		t := ts.heap[0]
		ts.stop(t)
		t.fire()
	}
}

type timerHeap []*timer

func (h timerHeap) Len() int { return len(h) }

func (h timerHeap) Less(i, j int) bool {
	return h[i].at < h[j].at || h[i].at == h[j].at && h[i].serial < h[j].serial
}

func (h timerHeap) Swap(i, j int) {
	h[i], h[j] = h[j], h[i]
	h[i].position, h[j].position = i+1, j+1
}

func (h *timerHeap) Push(x any) {
	t := x.(*timer)
	*h = append(*h, t)
	t.position = len(*h)
}

func (h *timerHeap) Pop() any {
	last := len(*h) - 1
	t := (*h)[last]
	(*h)[last], t.position = nil, 0
	*h = (*h)[:last]
	return t
}
