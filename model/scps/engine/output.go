package engine

import (
	"github.com/perigee-hdl/perigee/model/compress"
	"github.com/perigee-hdl/perigee/model/scps"
)

// recordOption is the Record Boundary option with its padding.
var recordOption = [...]byte{scps.KindNOP, scps.KindNOP, scps.KindRecordBoundary, scps.RecordBoundaryLen}

// hasControl says whether a SYN, a probe or an ACK waits. These go ahead of data.
func (c *Conn) hasControl() bool {
	switch c.phase {
	case Established:
		return c.delayedAck.pending > 0 || c.persist.probeDue || c.linkProbe.due || c.compression.trialDue
	case TimeWait:
		return c.delayedAck.pending > 0
	case Closed:
		return false
	}
	return c.handshake.synDue && c.linkProbe.allowsSYN(c.route.Availability, c.handshake.passive)
}

func (c *Conn) sendControl(dst []byte) []byte {
	switch {
	case !c.hasControl():
		return dst
	case c.handshake.synDue:
		return c.sendSYN(dst)
	case c.linkProbe.due:
		return c.sendLinkProbe(dst)
	case c.persist.probeDue:
		return c.sendProbe(dst)
	case c.delayedAck.pending == 0:
		return c.sendTrial(dst)
	}
	return c.sendAck(dst)
}

// sendAck sends a bare ACK, the one segment that carries reports to the peer.
func (c *Conn) sendAck(dst []byte) []byte {
	var space [scps.MaxOptions]byte
	h := c.header(c.bareOffset(), space[:0])
	if c.corruption.optionDue && c.phase == Established {
		h.Options = c.corruption.appendOption(h.Options, c.now(), c.rto.roundTrip())
	}
	if c.snack.due {
		h.Options = c.appendSNACKs(h.Options)
	}
	h.Options = c.sack.appendOption(h.Options, &c.rcv)
	for len(h.Options)%4 != 0 {
		h.Options = append(h.Options, scps.KindNOP)
	}
	c.delayedAck.onAckSent(c.rcv.hasHoles())
	if c.snack.due && c.rcv.hasHoles() { // more were due than one ACK could name
		c.delayedAck.ackNow()
	}
	c.engine.stats.OutSegs++
	c.engine.begin(c.pair, c.class(), &h, 0)
	return c.finish(dst, false)
}

// appendSNACKs reports the holes that are due, and plans the next report.
func (c *Conn) appendSNACKs(options []byte) []byte {
	report := snackReport{
		blocks:      &c.engine.blocks,
		rcv:         &c.rcv,
		timing:      c.snackTiming(),
		space:       scps.MaxOptions - len(options),
		unit:        c.unit,
		optionUnit:  c.snackUnit(c.handshake.peer.mss),
		hasLongForm: c.has(LongSNACK),
	}
	snacks, count := report.build()
	c.engine.stats.SNACKsSent += uint64(count)
	c.planSNACK()
	return append(options, snacks...)
}

// sendProbe sends an octet that the peer has had already, which it must answer with an ACK
// (6.2.4.2.11). It goes uncompressed, since the peer or the path may have changed in the silence.
func (c *Conn) sendProbe(dst []byte) []byte {
	var space [timestampSpace]byte
	e := c.engine
	h := c.header(c.snd.acked-1, space[:0])
	c.persist.onProbeSent()
	c.compression.skipNext()
	e.stats.OutSegs++
	e.begin(c.pair, c.class(), &h, 1)
	e.packet = append(e.packet, 0)
	return c.finish(dst, true)
}

// sendLinkProbe sends the first octet that is not acknowledged. It is not counted as a
// retransmission (3.4.3 d, e).
func (c *Conn) sendLinkProbe(dst []byte) []byte {
	c.linkProbe.clear()
	if p := c.flight.head(); p != nil {
		if c.bestEffort.sendsOnce() && !c.snd.isFIN(p) { // 3.3.2.2.7 b
			return c.sendProbe(dst)
		}
		return c.sendPiece(dst, p.start, p.start+1, false)
	}
	if !c.hasNewSegment() {
		return c.sendProbe(dst)
	}
	p := c.addPiece(c.snd.nxt + 1)
	c.noteSent(p)
	return c.sendPiece(dst, p.start, p.end, true)
}

// sendPiece sends data or the FIN. It carries no SNACK or SACK, so that the unit stays fixed.
func (c *Conn) sendPiece(dst []byte, start, end int64, isNew bool) []byte {
	var space [scps.MaxOptions]byte
	e := c.engine
	h := c.header(start, space[:0])
	end = min(end, c.snd.written)
	octets := int(end - start)
	if octets == 0 {
		h.Flags |= scps.FIN
	} else {
		if c.has(SCPS) && c.snd.endsRecord(end) {
			h.Options = append(h.Options, recordOption[:]...)
		}
		if end == c.snd.written {
			h.Flags |= scps.PSH
		}
	}
	class := c.class()
	// ECN is for new data only. Rate control has no window to cut, so it invites no marks.
	if c.has(ECN) && isNew && octets > 0 && c.congestion.hasWindow() {
		class |= ecnCapable
		h.Flags |= c.ecn.takeCWRFlag()
	}
	if isNew {
		e.stats.OutSegs++
		e.stats.FirstOctets += uint64(octets)
	} else {
		e.stats.RetransSegs++
		e.stats.ResentOctets += uint64(octets)
	}
	needsBareAck := c.rcv.hasHoles() || c.corruption.optionDue
	if !needsBareAck {
		c.delayedAck.onAckSent(false)
	}
	c.snd.onDataSent(c.now())
	e.begin(c.pair, class, &h, octets)
	e.packet = c.snd.appendData(e.packet, start, end)
	return c.finish(dst, true)
}

// header starts any segment after the handshake. Its options are built in space.
func (c *Conn) header(at int64, space []byte) scps.TCP {
	h := scps.TCP{
		Seq:     c.snd.seq(at),
		Ack:     c.rcv.seq(c.rcv.nxt),
		Flags:   scps.ACK | c.ecn.echoFlag(),
		Window:  c.rcvWindow.advertise(c.rcv.nxt, c.receiveRoom(), c.unit),
		Options: space,
	}
	if c.has(Timestamps) {
		h.Options = append(h.Options, scps.KindNOP, scps.KindNOP)
		h.Options = c.timestamps.appendOption(h.Options, c.now())
	}
	c.timestamps.onAckSent(c.rcv.nxt)
	return h
}

// bareOffset places a segment with no data.
func (c *Conn) bareOffset() int64 { return c.sndWindow.bareOffset(c.snd.una, c.snd.nxt) }

// finish appends e.packet, and compresses it if it may.
func (c *Conn) finish(dst []byte, takesSpace bool) []byte {
	if c.compressesBothWays() && c.route.headers.trust != headersPass {
		c.compression.skipNext()
	}
	mode, mayCompress := c.compression.nextMode(takesSpace, c.retry.timeouts)
	if !mayCompress {
		return c.engine.finishPlain(dst)
	}
	return c.finishCompressed(dst, mode)
}

func (c *Conn) finishCompressed(dst []byte, mode compress.Mode) []byte {
	e := c.engine
	filled := e.blocks.fill(e.packet)
	if !filled {
		return dst
	}
	dst, compressed := e.blocks.compress(dst, c.compression.slot, mode, e.packet)
	if compressed {
		e.stats.HeadersSent++
	}
	return dst
}

// finishPlain appends e.packet with its checksums.
func (e *Engine) finishPlain(dst []byte) []byte {
	filled := e.blocks.fill(e.packet)
	if !filled {
		return dst
	}
	return append(dst, e.packet...)
}
