package engine

import "time"

const (
	// maxUnanswered is how often a hole is asked for while the peer is silent.
	maxUnanswered = 3
	// snackMargin is added to the wait for an answer, for a very short round trip.
	snackMargin = 20 * time.Millisecond
)

// snackTiming is what decides, at one moment, whether a hole is to be asked for (3.5.3.2).
type snackTiming struct {
	now, heardAt, roundTrip time.Duration
	routeIsUp               bool
}

// interval leaves time for a SNACK to cross and for the data to come back.
func (t snackTiming) interval() time.Duration { return t.roundTrip + t.roundTrip/4 + snackMargin }

func (t snackTiming) waitsForPeer(h *hole) bool {
	peerIsSilent := h.requests >= maxUnanswered && h.dueAt > t.heardAt+t.interval()
	return peerIsSilent || !t.routeIsUp
}

func (t snackTiming) isDue(h *hole) bool { return h.dueAt <= t.now && !t.waitsForPeer(h) }

// negativeAck decides when to send a SNACK.
type negativeAck struct {
	alarm  alarm
	due    bool // the next bare ACK carries one
	paused bool // some hole waits for a sign of life from the peer
}

func newNegativeAck(a alarm) negativeAck { return negativeAck{alarm: a} }

// plan says whether a hole is due to be reported now, or else sets the timer for the next.
func (n *negativeAck) plan(holes []hole, t snackTiming) (due bool) {
	next := endOfTime
	n.paused = false
	for i := range holes {
		if t.waitsForPeer(&holes[i]) {
			n.paused = true
		} else {
			next = min(next, holes[i].dueAt)
		}
	}
	n.stop()
	n.due = next <= t.now
	if !n.due && next < endOfTime {
		n.alarm.start(next)
	}
	return n.due
}

func (n *negativeAck) stop() { n.alarm.stop() }
