package engine

import "github.com/perigee-hdl/perigee/model/scps"

// couldAcknowledge applies RFC 5961 5.2.
func (c *Conn) couldAcknowledge(ack uint32) bool {
	at := offsetOf(ack, c.sndBase, c.acked)
	return at <= c.nxt && at >= max(c.acked-c.widest, 0)
}

// onAck takes the acknowledgment in a segment that starts at that offset.
func (c *Conn) onAck(s *segment, start int64) {
	ack := offsetOf(s.Ack, c.sndBase, c.acked)
	if ack < c.acked {
		return
	}
	c.noteLinkUp()
	advanced, edge, finWasAcked := ack > c.acked, c.sndEdge, c.finAcked()
	c.acked, c.stalled, c.delivered = ack, false, 0
	if ack > c.una {
		c.measureAck(s, ack)
		c.noteAcked(ack)
		c.advanceTo(ack)
	}
	if advanced {
		c.trouble, c.timeouts, c.duplicates = nil, 0, 0
	}
	if p := c.head(); p != nil && c.isFIN(p) && c.has(BestEffortService) {
		c.waitAfresh() // the peer gives a hole up only when its reader gets there (3.3.2.4.7)
	}
	c.takeWindow(s, start, advanced)
	duplicate := !advanced && s.length() == 0 && c.sndEdge <= edge && c.pieces.Len() > 0

	switch {
	case s.hasSNACK && c.has(SNACK):
		c.obeySNACKs(s, ack)
		fallthrough
	case c.usesSACK(s):
		c.takeSACK(s)
	case duplicate:
		c.onDuplicateAck()
	case advanced:
		c.onPartialAck()
	}
	if s.is(scps.ECE) && c.has(ECN) {
		c.onEcho()
	}
	c.grow()
	if c.finAcked() && !finWasAcked {
		c.notify()
	}
}
