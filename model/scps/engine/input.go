package engine

import (
	"github.com/perigee-hdl/perigee/model/compress"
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
	c := e.connOf(p)
	switch {
	case !e.claims(p, c):
		e.stats.Foreign++
	case p.Protocol() == icmpFor(p):
		e.onICMP(p)
	case c != nil:
		e.countSegment(c.route, c, p)
	default:
		e.inputStray(p)
	}
}

// inputStray takes a packet that belongs to no connection.
func (e *Engine) inputStray(p ip.Packet) {
	src, dst := p.Endpoints()
	r := e.route(src)
	isSegment := p.Protocol() == ip.TCP || p.Protocol() == ip.Compressed
	if r == nil || !isSegment || !e.mayUse(dst) {
		e.stats.Foreign++
		return
	}
	e.countSegment(r, nil, p)
}

// countSegment is inputSegment with its statistics.
func (e *Engine) countSegment(r *route, c *Conn, p ip.Packet) {
	e.stats.InSegs++
	e.stats.InOctets += uint64(len(p))
	wellFormed := e.inputSegment(r, c, p)
	if !wellFormed {
		e.stats.InErrs++
	}
}

// inputSegment takes a packet with its connection, which may be nil.
func (e *Engine) inputSegment(r *route, c *Conn, p ip.Packet) (wellFormed bool) {
	var s segment
	ok := e.readSegment(c, p, &s)
	switch {
	case !ok:
		if p.Protocol() == ip.Compressed {
			r.onUnreadableHeader(c)
		}
		return false
	case s.is(scps.SYN) && !s.is(scps.RST):
		return e.onSYN(r, c, &s, p.Payload())
	case c == nil:
		e.refuse(r, &s, 0)
	case c.phase == SynSent:
		c.onAnswer(&s)
	default:
		c.onSegment(&s)
		c.update()
	}
	return true
}

// readSegment checks a packet and reads it into s.
func (e *Engine) readSegment(c *Conn, p ip.Packet, s *segment) (ok bool) {
	if p.Protocol() == ip.Compressed {
		e.stats.HeadersReceived++
		ok = c != nil && c.restore(p, s)
		if !ok {
			e.stats.HeadersFailed++
		}
		return ok
	}
	ok = s.parse(p)
	if !ok {
		return false
	}
	if c != nil && c.compression.decompresses { // its context must see every segment
		return e.blocks.decompress(c.compression.slot, c.settings.Dialect, p) != nil
	}
	return e.blocks.verify(p)
}

// restore reads a compressed segment into s (3.6.4).
func (c *Conn) restore(p ip.Packet, s *segment) (ok bool) {
	header := p.Payload()
	if len(header) < 2 {
		return false
	}
	restored := c.engine.blocks.decompress(c.compression.slot, c.settings.Dialect, p)
	if restored == nil {
		return false
	}
	ok = s.parse(restored)
	if !ok || s.is(scps.SYN) {
		return false
	}
	s.compressed = true
	firstBits := header[1]
	s.noSeq = firstBits&(scps.BitS>>8) == 0
	s.noAck = firstBits&(scps.BitA>>8) == 0
	return true
}

// onSegment follows RFC 9293 3.10.7.4, with the checks of RFC 5961.
func (c *Conn) onSegment(s *segment) {
	start := c.startOf(s)
	c.watchHeaders(s, start)
	switch {
	case s.is(scps.RST):
		c.onReset(s, start)
		return
	case c.phase == Requested || !s.is(scps.ACK):
		return
	case c.has(Timestamps) && c.timestamps.isStale(s, c.now()):
		c.answerUnacceptable(s)
		return
	case !c.isAcceptable(start, s.length()):
		c.salvageAck(s, start)
		c.answerUnacceptable(s)
		return
	}
	if c.phase == SynReceived {
		c.completeHandshake(s)
	}
	switch {
	case c.phase == SynReceived: // the segment has not completed the handshake
	case !s.noAck && !c.isAcceptableAck(s.Ack):
		c.challenge()
	case c.phase == Established:
		c.onAcceptedSegment(s, start)
	}
}

// onAcceptedSegment gives a segment that has passed every check to the mechanisms.
func (c *Conn) onAcceptedSegment(s *segment, start int64) {
	c.noteHeard()
	c.timestamps.onSegment(s, start, c.now())
	c.timeReturn(s)
	if c.has(ECN) {
		newMark := c.ecn.onSegment(s)
		if newMark {
			c.delayedAck.ackNow()
		}
	}
	if s.hasCorruption && c.has(SCPS) {
		c.onCorruptionOption()
	}
	if !s.noAck {
		c.onAck(s, start)
	}
	if s.length() > 0 {
		c.onData(s, start)
	} else if c.snack.paused {
		c.planSNACK()
	}
}

// startOf returns a segment's offset. An empty one with no true number is taken to be in order.
func (c *Conn) startOf(s *segment) int64 {
	start := c.rcv.offset(s.Seq)
	if s.length() > 0 {
		return start
	}
	if s.noSeq || c.settings.Dialect == compress.MITRE && mitreRepeatsSYNNumber(s, start, c.rcv.nxt) {
		return c.rcv.nxt
	}
	return start
}

// isAcceptable lets in a segment that starts at the window's edge, so that its ACK and FIN count
// when the window is shut. A best-effort sender moves on without waiting for the window.
func (c *Conn) isAcceptable(start, length int64) bool {
	limit := c.rcvWindow.promised + 1
	if c.has(BestEffortService) {
		limit = c.rcv.nxt + maxAhead
	}
	return start+max(length, 1) > c.rcv.nxt && start <= limit
}

// isAcceptableAck applies RFC 5961 5.2.
func (c *Conn) isAcceptableAck(ack uint32) bool {
	at, oldest := c.snd.offset(ack), max(c.snd.acked-c.sndWindow.widest, 0)
	return at >= oldest && at <= c.snd.nxt
}

// salvageAck takes a new ACK from a segment that is merely old. After both windows have shrunk,
// each end may number its ACKs too low for the other, and neither would ever learn better.
func (c *Conn) salvageAck(s *segment, start int64) {
	merelyOld := start < c.rcv.nxt && c.rcv.nxt-start <= c.rcv.capacity
	hasNewAck := !s.noAck && c.isAcceptableAck(s.Ack) && c.snd.offset(s.Ack) > c.snd.acked
	if c.phase == Established && merelyOld && hasNewAck {
		c.onAck(s, start)
	}
}

func (c *Conn) answerUnacceptable(s *segment) {
	switch {
	case s.length() == 0 || c.phase == SynReceived:
		c.challenge()
	case c.phase == TimeWait:
		c.delayedAck.ackNow()
		if s.is(scps.FIN) {
			c.noteHeard()
		}
	default:
		c.delayedAck.onDuplicate(c.now(), c.rcv.hasHoles(), c.features)
	}
}

// challenge answers a doubtful segment with an ACK (RFC 5961). It goes uncompressed, so that a
// peer which has forgotten the connection can reply with a reset.
func (c *Conn) challenge() {
	allowed := c.challenges.take(c.now())
	if !allowed {
		return
	}
	if c.phase == SynReceived {
		c.handshake.queueSYN()
		return
	}
	c.compression.skipNext()
	c.delayedAck.ackNow()
}
