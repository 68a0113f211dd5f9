package engine

import (
	"cmp"
	"time"

	"github.com/perigee-hdl/perigee/model/internal/timer"
)

const (
	// softLimit is RFC 1122's R1: the timeouts in a row after which the application is told.
	softLimit = 3
	// finalTries are made once GiveUp has passed, so that any shorter outage is outlived.
	finalTries = 2
)

// retry is the one timer that runs while an answer is awaited. It serves the handshake,
// retransmission, a shut window and a link outage.
type retry struct {
	retryTimer   timer.Timer
	waitingSince time.Duration
	lateTries    int // since GiveUp passed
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
	default:
		c.start(&c.retryTimer, min(doubled(c.rto(), c.doublings()), max(c.patience(), c.rto())))
	}
}

func (c *Conn) doublings() int {
	switch {
	case c.phase == Established && c.windowShut():
		return c.probes
	case c.timeouts == 0:
		return max(c.backoff, c.doubt)
	}
	return c.backoff
}

func (c *Conn) waitAfresh() { c.waitingSince, c.lateTries, c.probed = c.now(), 0, false }

// patience is what is left of GiveUp.
func (c *Conn) patience() time.Duration { return c.waitingSince + c.options.GiveUp - c.now() }

// waitsItsTurn says that a retransmission has been queued, and the link has not yet taken it.
func (c *Conn) waitsItsTurn() bool {
	return c.phase == Established && !c.windowShut() && c.head().state == lost && c.nextAction() != nothing
}

func (c *Conn) onRetry() {
	switch {
	case c.route.Availability != Up && c.phase != Requested:
		c.probeLink()
	case c.waitsItsTurn():
	case c.lateTries == finalTries || c.phase == Requested && c.patience() <= 0:
		c.abort(cmp.Or(c.trouble, ErrTimeout))
		return
	default:
		c.tryAgain()
	}
	if c.timeouts == softLimit && c.trouble == nil && c.phase != Requested {
		c.trouble = ErrTimeout
		c.notify()
	}
	c.update()
}

func (c *Conn) tryAgain() {
	switch {
	case c.phase != Established:
		c.backOff()
		c.retryHandshake()
	case c.windowShut():
		c.onPersist()
	default:
		c.onTimeout()
	}
	if c.patience() <= 0 {
		c.lateTries++
	}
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
