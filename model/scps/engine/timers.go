package engine

import (
	"cmp"
	"time"
)

// awaitsAnswer says whether the retry timer should run.
func (c *Conn) awaitsAnswer() bool {
	if c.phase != Established || !c.flight.isEmpty() || c.windowShut() {
		return true
	}
	if c.route.Availability != Out {
		return false
	}
	return c.snd.hasUnsent() || c.snd.closing && !c.snd.finAcked()
}

func (c *Conn) updateRetryTimer() {
	if !c.awaitsAnswer() {
		c.retry.stop()
	} else if !c.retry.running() {
		c.retry.start(c.now() + c.retryInterval())
	}
}

func (c *Conn) retryInterval() time.Duration {
	rto := c.rto.timeout()
	var backedOff time.Duration
	switch {
	case c.route.Availability != Up:
		return linkProbeRTOs * rto
	case c.phase == Established && c.windowShut():
		backedOff = c.persist.interval(rto)
	default:
		backedOff = doubled(rto, c.rto.doublings(c.retry.timeouts))
	}
	untilGiveUp := c.retry.timeLeft(c.now(), c.options.GiveUp)
	return min(backedOff, max(untilGiveUp, rto))
}

// restartWait gives the peer the whole of GiveUp again.
func (c *Conn) restartWait() {
	c.retry.restartWait(c.now())
	c.persist.endWait()
}

// restartRetries forgets the timeouts so far, which were not the peer's doing.
func (c *Conn) restartRetries() {
	c.restartWait()
	c.retry.resetTimeouts()
	c.retry.stop() // update starts it afresh
	c.rto.resetBackoff()
}

func (c *Conn) onRetryTimer() {
	requested := c.phase == Requested
	neverAccepted := requested && c.retry.timeLeft(c.now(), c.options.GiveUp) <= 0
	switch {
	case !c.awaitsAnswer(): // another connection has lowered the route's MTU, so that a segment fits the window
	case c.route.Availability != Up && !requested:
		c.probeLink()
	case c.retransmissionWaits(): // the peer has had no chance to answer
	case c.retry.outOfTries() && !c.owesSYN() || neverAccepted:
		c.abort(c.reasonToGiveUp())
		return
	default:
		c.tryAgain()
	}
	if c.retry.timeouts == softLimit && c.trouble == nil && !requested {
		c.warn(ErrTimeout)
	}
	c.update()
}

func (c *Conn) reasonToGiveUp() error {
	peerAnswers := c.phase == Established && c.heardAt > c.retry.waitingSince+c.options.GiveUp/2
	if peerAnswers {
		return ErrStalled
	}
	return cmp.Or(c.trouble, ErrTimeout)
}

// owesSYN says that the SYN has had fewer tries than the best-effort service gives data (3.3.2.2.11).
func (c *Conn) owesSYN() bool {
	tries, service := c.retry.timeouts+1, c.options.BestEffort
	return c.phase != Established && service != nil && tries < service.Transmissions
}

// retransmissionWaits says that one has been queued, and the link has not yet taken it.
func (c *Conn) retransmissionWaits() bool {
	if c.phase != Established || c.windowShut() {
		return false
	}
	return c.flight.head().state == lost && c.hasData()
}

func (c *Conn) probeLink() {
	queued := c.linkProbe.onTimeout(c.route.Availability)
	if queued && c.phase != Established {
		c.handshake.queueSYN()
	}
}

func (c *Conn) tryAgain() {
	switch {
	case c.phase == Requested:
		c.backOff()
	case c.phase != Established:
		c.backOff()
		c.handshake.queueSYN()
		c.doubtHeaders(c.handshake.sentAt)
	case c.windowShut():
		c.probeWindow()
	default:
		c.onRetransmissionTimeout()
	}
	c.retry.countTry(c.now(), c.options.GiveUp)
}

// backOff counts a timeout, and may double the next.
func (c *Conn) backOff() {
	c.retry.countTimeout()
	// An adaptive route's pace bounds its retransmissions, so they need not wait out a long outage twice.
	isLongEnough := c.congestion.algorithm == Adaptive && c.rto.backoff >= adaptiveDoublings
	c.rto.backOff(c.congestion.hasWindow() && c.lossIsCongestion() && !isLongEnough)
}

func (c *Conn) probeWindow() {
	windowIsMerelySmall := c.flight.isEmpty() && c.sndWindow.edge > c.snd.nxt
	if windowIsMerelySmall {
		c.persist.allowShortSegment()
		return
	}
	if !c.persist.unanswered {
		c.restartWait()
	}
	c.persist.backOff()
}

func (c *Conn) onKeepAliveTimer() {
	busy := c.awaitsAnswer() || c.route.Availability != Up
	action := c.keepAlive.onTimeout(c.now(), c.heardAt, c.rto.timeout(), busy)
	switch action {
	case probePeer:
		c.persist.queueProbe()
		c.update()
	case giveUpOnPeer:
		c.abort(ErrTimeout)
	}
}

func (c *Conn) onAckTimer() {
	c.delayedAck.ackNow()
	c.update()
}

func (c *Conn) onSNACKTimer() {
	c.planSNACK()
	c.update()
}

// onHoleTimer ends the best-effort service's wait at a hole.
func (c *Conn) onHoleTimer() {
	if c.maySkipHole() {
		c.skipHole()
	}
	c.delayedAck.ackNow()
	c.update()
}

// onCorruptionTimer tells the peer of the route's report, while that is recent.
func (c *Conn) onCorruptionTimer() {
	if c.now() < c.tellsCorruptionUntil() {
		c.corruption.queueOption()
		c.delayedAck.ackNow()
		c.update()
	}
}
