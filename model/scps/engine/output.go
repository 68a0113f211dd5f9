package engine

import "github.com/perigee-hdl/perigee/model/scps"

// header starts any segment after the handshake.
func (c *Conn) header(at int64, space []byte) scps.TCP {
	h := scps.TCP{
		Seq: c.sndBase + uint32(at), Ack: c.rcvBase + uint32(c.rcvNxt), Flags: scps.ACK | c.echoMark(),
		Window: c.advertise(), Options: space,
	}
	if c.has(Timestamps) {
		h.Options = c.appendStamp(append(space, scps.KindNOP, scps.KindNOP))
	}
	c.lastAckSent = c.rcvNxt
	return h
}

// sendPiece sends data or the FIN. It carries no SNACK or SACK, so that the unit stays fixed.
func (c *Conn) sendPiece(dst []byte, start, end int64, fresh bool) []byte {
	var space [scps.MaxOptions]byte
	e, h, class := c.engine, c.header(start, space[:0]), c.trafficClass()
	if end = min(end, c.written); start == end {
		h.Flags |= scps.FIN
	} else if h.Options = c.appendRecordBoundary(h.Options, end); end == c.written {
		h.Flags |= scps.PSH
	}
	if c.countSegment(!fresh); fresh {
		e.stats.FirstOctets += uint64(end - start)
		class |= c.markCapable(&h, end > start)
	} else {
		e.stats.ResentOctets += uint64(end - start)
	}
	if len(c.holes) == 0 && !c.tellDue {
		c.acknowledged(c.acksOwed)
	}
	c.lastDataAt = c.now()
	e.begin(c.pair, class, &h, int(end-start))
	e.packet = c.out.appendTo(e.packet, start, end)
	return c.finish(dst, int(end-start), true)
}

// sendControl sends what goes ahead of data: a SYN, a probe or an ACK.
func (c *Conn) sendControl(dst []byte) []byte {
	switch {
	case !c.hasControl():
		return dst
	case c.synDue:
		return c.sendSYN(dst)
	case c.linkProbeDue:
		return c.sendLinkProbe(dst)
	case c.probeDue:
		return c.sendProbe(dst)
	}
	var space [scps.MaxOptions]byte
	h := c.header(c.bareSeq(), space[:0])
	h.Options = c.appendSACK(c.appendSNACKs(c.appendCorruption(h.Options)))
	for len(h.Options)%4 != 0 {
		h.Options = append(h.Options, scps.KindNOP)
	}
	c.countSegment(false)
	c.acknowledged(1)
	c.engine.begin(c.pair, c.trafficClass(), &h, 0)
	return c.finish(dst, 0, false)
}

func (c *Conn) hasControl() bool {
	if c.phase == Established {
		return c.acksOwed > 0 || c.probeDue || c.linkProbeDue
	}
	return c.phase == TimeWait && c.acksOwed > 0 || c.phase != Closed && c.synDue && c.mayShake()
}

func (c *Conn) countSegment(again bool) {
	if again {
		c.engine.stats.RetransSegs++
	} else {
		c.engine.stats.OutSegs++
	}
}

// finishPlain appends e.packet with its checksums.
func (e *Engine) finishPlain(dst []byte) []byte {
	if !e.blocks.fill(e.packet) {
		return dst
	}
	return append(dst, e.packet...)
}
