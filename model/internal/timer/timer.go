// Package timer keeps the deadlines of a protocol engine, in the time that its caller gives.
package timer

import (
	"container/heap"
	"time"
)

// Timer calls Fire when it is due. Its zero value is stopped.
type Timer struct {
	Fire func()

	at       time.Duration
	serial   uint64 // timers that are due together fire in the order of their starts
	position int    // in the heap, from 1
}

// Running reports whether the timer has been started, and has neither fired nor been stopped.
func (t *Timer) Running() bool { return t.position != 0 }

// Set holds the timers that are running.
type Set struct {
	heap   timerHeap
	serial uint64
}

// Start starts a timer, or moves it if it is running.
func (s *Set) Start(t *Timer, at time.Duration) {
	s.serial++
	t.at, t.serial = at, s.serial
	if t.Running() {
		heap.Fix(&s.heap, t.position-1)
	} else {
		heap.Push(&s.heap, t)
	}
}

// Stop stops a timer if it is running.
func (s *Set) Stop(t *Timer) {
	if t.Running() {
		heap.Remove(&s.heap, t.position-1)
	}
}

// Len returns the number of timers that are running.
func (s *Set) Len() int { return len(s.heap) }

// Next returns when the first timer is due.
func (s *Set) Next() (at time.Duration, ok bool) {
	if len(s.heap) == 0 {
		return 0, false
	}
	return s.heap[0].at, true
}

// Run fires the timers that are due.
func (s *Set) Run(now time.Duration) {
	for len(s.heap) > 0 && s.heap[0].at <= now {
		t := s.heap[0]
		s.Stop(t)
		t.Fire()
	}
}

type timerHeap []*Timer

func (h timerHeap) Len() int { return len(h) }

func (h timerHeap) Less(i, j int) bool {
	return h[i].at < h[j].at || h[i].at == h[j].at && h[i].serial < h[j].serial
}

func (h timerHeap) Swap(i, j int) {
	h[i], h[j] = h[j], h[i]
	h[i].position, h[j].position = i+1, j+1
}

func (h *timerHeap) Push(x any) {
	t := x.(*Timer)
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
