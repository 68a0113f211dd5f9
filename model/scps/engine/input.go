package engine

import (
	"slices"

	"github.com/perigee-hdl/perigee/model/ip"
	"github.com/perigee-hdl/perigee/model/scps"
	"github.com/perigee-hdl/perigee/model/status"
)

// input finds a packet's connection, and has the blocks check it.
func (e *Engine) input(packet []byte) {
	p, err := ip.Parse(packet)
	if err != nil || p.Transport() != status.OK {
		e.stats.Foreign++
		return
	}
	src, dst := p.Endpoints()
	r := e.route(src)
	switch {
	case !slices.Contains(e.config.Addresses, dst):
		e.stats.Foreign++
	case p.Protocol() == icmpFor(p):
		e.onICMP(p)
	case r == nil || p.Protocol() != ip.TCP && p.Protocol() != ip.Compressed:
		e.stats.Foreign++
	default:
		e.stats.InSegs++
		e.stats.InOctets += uint64(len(p))
		if !e.inputSegment(r, p) {
			e.stats.InErrs++
		}
	}
}

func (e *Engine) inputSegment(r *route, p ip.Packet) bool {
	var s segment
	var c *Conn
	if p.Protocol() == ip.Compressed {
		c = e.restore(p, &s)
		if c == nil {
			return false
		}
	} else {
		if !s.parse(p) {
			return false
		}
		if c = e.conns[s.pair]; !e.verify(c, p) {
			return false
		}
	}
	if s.is(scps.SYN) && !s.is(scps.RST) {
		return e.onSYN(r, c, &s, p.Payload())
	}
	switch {
	case c == nil:
		e.refuse(r, &s)
	case c.phase == SynSent:
		c.onAnswer(&s)
	default:
		c.onSegment(&s)
		c.update()
	}
	return true
}

// onSegment follows RFC 9293 3.10.7.4, with the checks of RFC 5961.
func (c *Conn) onSegment(s *segment) {
	start := offsetOf(s.Seq, c.rcvBase, c.rcvNxt)
	if s.length() == 0 && (s.noSeq || c.repeatsSYNNumber(s, start)) {
		start = c.rcvNxt
	}
	switch {
	case s.is(scps.RST):
		c.onReset(s, start)
	case c.phase == Requested || !s.is(scps.ACK):
	case c.isStale(s):
		c.answerUnacceptable(s)
	case !c.acceptable(start, s.length()):
		c.salvageAck(s, start)
		c.answerUnacceptable(s)
	case c.phase == SynReceived && !c.completeHandshake(s):
	case !s.noAck && !c.couldAcknowledge(s.Ack):
		c.challenge()
	case c.phase == Established:
		c.heardAt = c.now()
		c.noteStamp(s, start)
		c.noteMark(s)
		if s.corrupts && c.has(SCPS) {
			c.onCorruptionOption()
		}
		if !s.noAck {
			c.onAck(s, start)
		}
		if s.length() > 0 {
			c.onData(s, start)
		} else if c.asleep {
			c.planSNACK()
		}
	}
}

// acceptable lets in a segment that starts at the window's edge, so that its ACK and FIN count
// when the window is shut. A best-effort sender moves on without waiting for the window.
func (c *Conn) acceptable(start, length int64) bool {
	limit := c.promised + 1
	if c.has(BestEffortService) {
		limit = c.rcvNxt + maxAhead
	}
	return start+max(length, 1) > c.rcvNxt && start <= limit
}

// salvageAck takes news from a segment that is merely old. After both windows have shrunk, each
// end may number its ACKs too low for the other, and neither would ever learn better.
func (c *Conn) salvageAck(s *segment, start int64) {
	old := start < c.rcvNxt && c.rcvNxt-start <= int64(c.route.ReceiveBuffer)
	if old && c.phase == Established && !s.noAck && c.couldAcknowledge(s.Ack) && offsetOf(s.Ack, c.sndBase, c.acked) > c.acked {
		c.onAck(s, start)
	}
}

func (c *Conn) answerUnacceptable(s *segment) {
	switch {
	case s.length() == 0 || c.phase == SynReceived:
		c.challenge()
	case c.phase == TimeWait:
		if c.owe(); s.is(scps.FIN) {
			c.heardAt = c.now()
		}
	default:
		c.onDuplicate()
	}
}
