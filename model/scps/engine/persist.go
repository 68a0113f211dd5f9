package engine

// persist keeps asking a peer whose window is shut (RFC 9293 3.8.6.1).
type persist struct {
	probes   int
	probeDue bool
	probed   bool // the wait for an answer has begun
	override bool // a short segment may fill what window there is
}

// windowShut says whether only the peer's window keeps the next octet from being sent.
func (c *Conn) windowShut() bool {
	if p := c.head(); p != nil {
		return !c.inWindow(p)
	}
	return c.nxt < c.written && c.freshEnd() == c.nxt
}

func (c *Conn) onPersist() {
	if c.pieces.Len() == 0 && c.sndEdge > c.nxt {
		c.override = true
		return
	}
	if !c.probed {
		c.waitAfresh()
	}
	c.probes++
	c.probeDue, c.probed = true, true
	c.plainNext = c.plainNext || c.now()-c.heardAt > 2*doubled(c.rto(), c.probes)
}

// onWindow follows each window that the peer sends. A peer that answers may keep it shut for ever.
func (c *Conn) onWindow(wasShut bool) {
	if wasShut || c.pieces.Len() == 0 {
		c.waitAfresh()
	}
	if wasShut && !c.windowShut() {
		c.probes = 0
		c.stop(&c.retryTimer)
		if p := c.head(); p != nil {
			c.resend(p)
		}
	}
}

// sendProbe sends an octet that the peer has had already, which it must answer with an ACK. With
// no octet, a compressed header could lose its sequence number (6.2.4.2.11).
func (c *Conn) sendProbe(dst []byte) []byte {
	var space [stampSpace]byte
	h := c.header(c.acked-1, space[:0])
	c.probeDue = false
	c.countSegment(false)
	c.engine.begin(c.pair, c.trafficClass(), &h, 1)
	c.engine.packet = append(c.engine.packet, 0)
	return c.finish(dst, 1, true)
}
