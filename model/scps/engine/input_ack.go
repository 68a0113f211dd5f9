package engine

import (
	"time"

	"github.com/perigee-hdl/perigee/model/scps"
)

// onAck takes the acknowledgment in a segment that starts at that offset.
func (c *Conn) onAck(s *segment, start int64) {
	ack := c.snd.offset(s.Ack)
	if ack < c.snd.acked {
		return
	}
	c.noteLinkUp()
	oldEdge, finWasAcked := c.sndWindow.edge, c.snd.finAcked()
	advanced := c.snd.onAck(ack)
	c.recovery.onAck(advanced)
	c.flight.beginAck()
	if ack > c.snd.una {
		c.timeAck(s, ack)
		c.noteAcked(ack)
		c.advanceUna(ack)
	}
	if advanced {
		c.noteProgress()
	}
	if c.has(BestEffortService) && !c.flight.isEmpty() && c.snd.isFIN(c.flight.head()) {
		c.restartWait() // the peer gives a hole up only when its reader gets there (3.3.2.4.7)
	}
	if advanced || !c.sndWindow.isOutdated(s, start) {
		c.onWindow(s, start)
	}
	// The window can grow as data is stored above a hole, which a SNACK has then told of.
	peerHasHole := c.has(SNACK) && c.recovery.covers(c.snd.una)
	isWindowUpdate := c.sndWindow.edge > oldEdge && !peerHasHole
	duplicate := !advanced && !isWindowUpdate && s.length() == 0 && !c.flight.isEmpty()
	c.findLosses(s, advanced, duplicate)
	c.measureRoute(advanced)
	c.adjustCongestionWindow(s)
	if c.snd.finAcked() && !finWasAcked {
		c.notify()
	}
}

// advanceUna drops everything below an offset from the sender.
func (c *Conn) advanceUna(una int64) {
	c.flight.dropBelow(una)
	c.snd.advanceUna(una)
	c.restartWait()
	c.retry.stop() // update starts it afresh
}

// timeAck times the newest piece that an ACK covers. If any was sent twice, only a timestamp
// tells which sending is answered (Karn's rule).
func (c *Conn) timeAck(s *segment, ack int64) {
	var newest *piece
	for p := c.flight.head(); p != nil && p.end <= ack; p = c.flight.after(p) {
		resent := p.sends > 1
		switch {
		case c.has(BestEffortService) && (resent || p.state != flying): // the receiver may have sat out a hole
			c.rto.resetBackoff()
			return
		case p.sentAt < c.route.changedAt: // it may have waited out an outage (3.4.3 e)
			return
		case resent:
			c.rto.onAmbiguousAck(c.retry.timeouts > 0)
			c.sampleEchoedRTT(s, p.sentAt)
			return
		}
		newest = p
	}
	if newest != nil && newest.state != sacked {
		c.sampleRTT(c.now() - newest.sentAt)
	}
}

func (c *Conn) sampleRTT(rtt time.Duration) {
	rtt = min(max(rtt, time.Microsecond), maxDelay)
	c.rto.addSample(rtt)
	c.congestion.onRTTSample(rtt)
}

// sampleEchoedRTT takes an ACK for what has been sent more than once, and last at sentAt.
func (c *Conn) sampleEchoedRTT(s *segment, sentAt time.Duration) {
	if !c.has(Timestamps) {
		return
	}
	if rtt, ok := c.timestamps.echoedRTT(s, c.now(), sentAt, c.rto.minRTT); ok {
		c.sampleRTT(rtt)
	}
}

// onWindow takes the peer's window. A peer that answers may keep it shut for ever.
func (c *Conn) onWindow(s *segment, start int64) {
	wasShut := c.windowShut()
	shrunk := c.sndWindow.update(s, start, c.snd.una)
	if shrunk && !c.has(BestEffortService) {
		for p := c.flight.pieceAbove(c.sndWindow.edge); p != nil && !c.snd.isFIN(p); p = c.flight.after(p) {
			c.resend(p)
		}
	}
	if wasShut || c.flight.isEmpty() {
		c.restartWait()
	}
	if wasShut && !c.windowShut() {
		c.persist.onWindowOpened()
		c.retry.stop()
		if p := c.flight.head(); p != nil {
			c.resend(p)
		}
	}
}

// adjustCongestionWindow ends the handling of an ACK. An ECN echo cuts the window whatever the
// default source of loss, and for good (3.4.2.5).
func (c *Conn) adjustCongestionWindow(s *segment) {
	delivered := c.flight.delivered
	if s.is(scps.ECE) && c.has(ECN) {
		delivered = 0 // nor does this ACK make it grow (RFC 3168 6.1.2)
		c.congestion.commit(c.now())
		if c.congestion.isNewEcho(c.snd.acked) {
			c.cutWindow()
			c.route.adaptive.onMark(c.now())
		}
	}
	c.congestion.onAck(ackEvent{
		delivered: delivered, acked: c.snd.acked, una: c.snd.una, nxt: c.snd.nxt, unit: c.unit, minRTT: c.rto.minRTT,
	})
}
