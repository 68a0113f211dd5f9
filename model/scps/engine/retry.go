package engine

import (
	"cmp"
	"time"

	"github.com/perigee-hdl/perigee/model/internal/timer"
)

// softLimit is RFC 1122's R1: the timeouts in a row after which the application is told.
const softLimit = 3

// retry is the one timer that runs while an answer is awaited. It serves the handshake,
// retransmission, a shut window and a link outage.
type retry struct {
	retryTimer   timer.Timer
	waitingSince time.Duration
	timeouts     int // in a row
	// After a timeout only the forced segments go, until the peer is heard again.
	stalled bool
	forced  int // retransmissions that may pass the congestion window

	persist
	linkProbeDue bool
}

func (c *Conn) awaitsAnswer() bool {
	return c.phase != Established || c.pieces.Len() > 0 || c.windowShut() ||
		c.route.Availability == Out && (c.nxt < c.written || c.closing && !c.finAcked())
}

func (c *Conn) armRetry() {
	switch {
	case !c.awaitsAnswer():
		c.stop(&c.retryTimer)
	case c.retryTimer.Running():
	case c.route.Availability != Up:
		c.start(&c.retryTimer, probeRTOs*c.rto())
	case c.phase == Established && c.windowShut():
		c.start(&c.retryTimer, doubled(c.rto(), c.probes))
	default:
		c.start(&c.retryTimer, doubled(c.rto(), c.backoff))
	}
}

func (c *Conn) onRetry() {
	switch {
	case c.route.Availability != Up && c.phase != Requested:
		c.probeLink()
	case c.now()-c.waitingSince >= c.options.GiveUp:
		c.abort(cmp.Or(c.trouble, ErrTimeout))
		return
	case c.phase != Established:
		c.backOff()
		c.retryHandshake()
	case c.windowShut():
		c.onPersist()
	case c.head().state != lost || c.nextAction() == nothing: // else it only waits its turn
		c.onTimeout()
	}
	if c.timeouts == softLimit && c.trouble == nil && c.phase != Requested {
		c.trouble = ErrTimeout
		c.notify()
	}
	c.update()
}

// backOff is left out where loss does not mean congestion (3.4.2.1, 3.4.2.4), once the round
// trip is known: until then the timeout may simply be too short.
func (c *Conn) backOff() {
	if !c.measured || c.route.Congestion != RateControl && c.lossIsCongestion() {
		c.backoff++
	}
}

func (c *Conn) onTimeout() {
	c.engine.stats.Timeouts++
	c.timeouts++
	c.backOff()
	c.onTimeoutLoss()
	c.resendOverdue()
	c.stalled = !c.has(BestEffortService)
}

// resendOverdue restarts a flight that has gone unanswered. A peer with SNACK needs only the
// first and last pieces, and will then name the holes between.
func (c *Conn) resendOverdue() {
	head, tail := c.head(), c.tail()
	if head.state == sacked {
		c.forgetSACKs()
	}
	c.recoverTo, c.forced = c.nxt, 1
	for p := head; p != nil; p = c.after(p) {
		switch overdue := c.now()-p.sentAt >= c.rtt(); {
		case p != head && !overdue:
		case p == head || !c.has(SNACK) || c.sawSACK || c.exhausted(p):
			c.resend(p)
		case p == tail && c.inWindow(p):
			c.resend(p)
			c.forced++
		case p.state == flying:
			c.set(p, departed)
		}
	}
}
