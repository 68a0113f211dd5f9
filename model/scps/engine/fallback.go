package engine

import (
	"time"

	"github.com/perigee-hdl/perigee/model/scps"
)

// compressesBothWays says that the connection can tell, by what it hears, whether compressed
// headers cross the route.
func (c *Conn) compressesBothWays() bool {
	return c.compression.compresses && c.compression.decompresses
}

// blameHeaders follows a retransmission timeout.
func (c *Conn) blameHeaders() {
	head := c.flight.head()
	if c.compressesBothWays() && c.retry.timeouts == 1 && !head.wentPlain {
		length := int(c.packetLength(head))
		mayBeTooLong := length > safeMTU6 && !c.route.mtu.hasTaken(length)
		c.route.headers.onRelapse(c.now(), head.sentAt, mayBeTooLong)
	}
	c.doubtHeaders(head.sentAt + c.rto.roundTrip())
}

// doubtHeaders takes a sign that a segment did not arrive, from which time on the peer was due to
// be heard.
func (c *Conn) doubtHeaders(since time.Duration) {
	if c.compressesBothWays() {
		c.route.headers.onMiss(c.now(), since)
	}
}

// watchHeaders learns from the form of a segment that starts at that offset.
func (c *Conn) watchHeaders(s *segment, start int64) {
	if !c.compressesBothWays() {
		return
	}
	if s.compressed {
		restored := c.route.headers.onCompressed(c.now())
		if restored { // the peer may be in doubt too
			c.compression.queueTrial()
		}
		return
	}
	end := start + s.length()
	bringsData := s.length() > 0 && end > c.rcv.nxt
	bringsAck := s.is(scps.ACK) && c.snd.offset(s.Ack) > c.snd.acked
	switch {
	case s.is(scps.RST):
	case bringsData || bringsAck:
		if c.route.headers.wantsTrial(c.now()) {
			c.compression.queueTrial()
		}
	case s.length() == 1: // a probe of the window, or a keep-alive, from a peer that may be in doubt
		c.compression.skipNext()
	case s.length() > 1: // the peer has missed the ACK for this data
		c.doubtHeaders(c.now() - c.rto.roundTrip())
	}
}

// onUnreadableHeader takes a compressed header that has failed its checks. Noise damages a few, but
// a NAT or a peer with another dialect spoils them all. So it counts as a trial.
//
// Its connection is nil if its ID is unknown. That may be for a connection which has ended, so it
// counts only on a route that awaits its first good one.
func (r *route) onUnreadableHeader(c *Conn) {
	if c == nil && len(r.conns) > 0 && r.headers.heardAt == never {
		c = r.conns[len(r.conns)-1]
	}
	if c == nil || !c.compressesBothWays() {
		return
	}
	r.headers.onMiss(c.now(), c.now()-c.rto.timeout())
	if r.headers.wantsTrial(c.now()) {
		r.headers.onTrial(c.now(), c.rto.roundTrip())
	}
}

// sendTrial repeats the last ACK, compressed. Nothing is lost if it is dropped.
func (c *Conn) sendTrial(dst []byte) []byte {
	var space [timestampSpace]byte
	h := c.header(c.bareOffset(), space[:0])
	c.route.headers.onTrial(c.now(), c.rto.roundTrip())
	c.engine.stats.OutSegs++
	c.engine.begin(c.pair, c.class(), &h, 0)
	return c.finishCompressed(dst, c.compression.takeTrial())
}
