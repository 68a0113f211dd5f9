package engine

import (
	"container/heap"
	"time"
)

// Cue is a link state cue (5).
type Cue uint8

// The cues. An engine starts with both directions up.
const (
	StartTransmission Cue = iota // 6.1
	StopTransmission             // 6.4
	PeerStopped                  // 6.5
	PeerStarted                  // 6.6
)

// Cue takes a link state cue. Those about the peer are given at the time that it stops or
// starts, not a light time later.
func (e *Engine) Cue(now time.Duration, c Cue) {
	e.Advance(now)
	stopped, peerStopped := e.stopped, e.peerStopped
	switch c {
	case StartTransmission, StopTransmission:
		e.stopped = c == StopTransmission
	case PeerStopped, PeerStarted:
		e.peerStopped = c == PeerStopped
	}
	if stopped == e.stopped && peerStopped == e.peerStopped {
		return
	}
	for _, t := range e.timers.heap {
		switch {
		case t.segment == nil:
			t.due, t.suspended = e.now+e.idleTime(), e.linkDown()
		case c == PeerStopped:
			t.suspended = t.nominal >= e.now
		case c == PeerStarted && t.suspended:
			delay := max(0, e.now-t.nominal)
			t.due += delay
			t.nominal += delay
			t.suspended = false
		}
	}
	heap.Init(&e.timers.heap)
}

func (e *Engine) linkDown() bool { return e.stopped || e.peerStopped }

// SetLightTime changes the light time of the timers that start from now on.
func (e *Engine) SetLightTime(d time.Duration) error {
	err := within("the light time", d, 0, maxDelay)
	if err == nil {
		e.config.LightTime = d
	}
	return err
}
