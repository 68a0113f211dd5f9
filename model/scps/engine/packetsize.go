package engine

import "github.com/perigee-hdl/perigee/model/scps"

const (
	// sendsBeforeFallback of a long piece must be lost before shorter packets are tried, and as
	// many again before the shortest.
	sendsBeforeFallback = 2
	// stuckRTOs must also pass with no progress, if the path has taken such packets before. A path
	// seldom changes, while noise and overload are common.
	stuckRTOs = 3
	// segmentsAfterProbe must be ready to follow a probe, so that its loss is soon seen.
	segmentsAfterProbe = duplicateThreshold + 1
	// probeRTOs is how long a probe's fate is awaited.
	probeRTOs = 4
)

// headerLength is that of a segment of data, with its IP header and without compression.
func (c *Conn) headerLength() int64 {
	length := int64(ipHeaderLen(c.pair.remote.Addr()) + scps.TCPHeaderLen)
	if c.has(Timestamps) {
		length += timestampSpace
	}
	return length
}

// packetLength is that of a piece in one packet.
func (c *Conn) packetLength(p *piece) int64 { return c.headerLength() + p.length() }

// segmentSize is the data that the path takes in one packet. SNACKs go on counting in the unit,
// which the two ends have agreed.
func (c *Conn) segmentSize() int64 {
	mtu := c.route.mtu.size
	if c.pair.remote.Addr().Is6() { // the route may have learnt less from IPv4
		mtu = max(mtu, min(safeMTU6, c.route.mtu.most))
	}
	return min(c.unit, int64(mtu)-c.headerLength())
}

// packetEnd returns where the packet ends that carries a piece from an offset on.
func (c *Conn) packetEnd(p *piece, from int64) int64 {
	size := c.segmentSize()
	if size == c.unit || p.probesMTU && p.sends == 1 || c.snd.isFIN(p) {
		return p.end
	}
	if c.snd.endsRecord(p.end) {
		size -= int64(len(recordOption))
	}
	return min(p.end, from+size)
}

// probeEnd returns where a new segment that probes the path would end, or zero if none is due.
func (c *Conn) probeEnd() int64 {
	length := int64(c.route.mtu.probeLength(c.now()))
	if length == 0 || c.options.Copies > 1 || c.has(BestEffortService) {
		return 0
	}
	size := min(length-c.headerLength(), c.unit)
	end := c.snd.segmentEnd(size, c.options.NoDelay)
	followersEnd := end + segmentsAfterProbe*c.segmentSize()
	isWhole := end == c.snd.nxt+size && !c.snd.endsRecord(end)
	if size <= c.segmentSize() || !isWhole || followersEnd > min(c.snd.written, c.sndWindow.edge) {
		return 0
	}
	return end
}

// addProbe makes a new segment that is longer than the path is known to take (RFC 4821 7.4). It
// goes uncompressed, since that is the length to be proved.
func (c *Conn) addProbe(end int64) *piece {
	p := c.addPiece(end)
	c.flight.noteProbe(p)
	c.compression.skipNext()
	c.route.mtu.onProbeSent(c.now() + probeRTOs*c.rto.timeout())
	return p
}

// notePathTook takes a piece that has arrived.
func (c *Conn) notePathTook(p *piece) {
	length := c.packetLength(p)
	switch {
	case p.probesMTU && p.sends == 1:
		c.route.mtu.onProbeArrived(c.now(), int(length))
	case p.sends > 1: // it may have gone in parts
		length = min(length, c.headerLength()+c.segmentSize())
	}
	c.route.mtu.onArrival(c.now(), c.rto.timeout(), int(length))
}

// onProbeLost blames the probe's length (RFC 4821 7.6.2), unless it may have met an outage.
func (c *Conn) onProbeLost(p *piece) {
	if c.now()-p.sentAt < c.rto.timeout()+c.rto.roundTrip() {
		c.route.mtu.onProbeLost(c.now(), int(c.packetLength(p)))
	}
	c.resend(p)
	c.recovery.forceOne()
}

// checkBlackHole comes before a piece is sent again.
func (c *Conn) checkBlackHole(p *piece) {
	length := int(c.headerLength() + min(p.length(), c.segmentSize()))
	fallback := fallbackSize(length, c.pair.remote.Addr())
	patience := sendsBeforeFallback
	if fallback < safeMTU6 {
		patience *= 2
	}
	isStuck := c.now()-c.retry.waitingSince >= stuckRTOs*c.rto.timeout()
	if fallback == 0 || p.sends < patience || c.route.mtu.hasTaken(length) && !isStuck {
		return
	}
	lowered := c.route.mtu.onVanishing(c.now(), p.sentAt, length, fallback)
	if lowered {
		c.resendTooLong()
	}
}

// onTooBig takes a router's word of the longest packet that it passes.
func (c *Conn) onTooBig(mtu int) {
	lowered := c.route.mtu.onTooBig(c.now(), mtu)
	if lowered {
		c.engine.signal(c.route, (*Conn).resendTooLong)
	}
}

// resendTooLong queues each piece that cannot have crossed. That is not congestion.
func (c *Conn) resendTooLong() {
	c.route.excuseLosses(c.now())
	for p := c.flight.head(); p != nil; p = c.flight.after(p) {
		if c.flight.isUnheardOf(p) && p.length() > c.segmentSize() {
			c.resend(p)
		}
	}
}
