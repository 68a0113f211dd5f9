package engine

import "math"

const maxScale = 14 // RFC 7323 2.3

// window is flow control, in both directions.
type window struct {
	rcvScale, sndScale uint8

	edge     int64 // of the window that this end last advertised
	promised int64 // the highest that edge has been

	sndEdge  int64 // of the peer's window
	widest   int64 // that the peer's window has been
	windowAt int64 // the start of the segment that last set sndEdge
}

func scaleFor(buffer int) (scale uint8) {
	for buffer>>scale > math.MaxUint16 {
		scale++
	}
	return scale
}

// receiveRoom is the window to offer. Memory is taken only as data arrives, so each connection
// may offer a quarter of what is free, and idle ones cost the others nothing.
func (c *Conn) receiveRoom() int64 {
	memory := c.in.ownEnd()
	if free := c.in.pool.free; free > 0 {
		memory += int64(c.in.shared+free/4) * pageSize
	}
	limit := min(c.in.first+int64(c.route.ReceiveBuffer), memory) + c.gapOctets
	return min(max(limit-c.rcvNxt, 0), math.MaxUint16<<c.rcvScale)
}

// gain is how far the edge could move, if that is worth telling (RFC 9293 3.8.6.2.2).
func (c *Conn) gain() int64 {
	limit, seen := c.rcvNxt+c.receiveRoom(), c.edge
	if c.looksShut() {
		seen = c.rcvNxt
	}
	if limit-seen < max(min(c.unit, int64(c.route.ReceiveBuffer)/2), 1<<c.rcvScale) {
		return 0
	}
	return limit - c.edge
}

// looksShut says that what is left of the window is too little for its scale to show.
func (c *Conn) looksShut() bool { return c.edge-c.rcvNxt < 1<<c.rcvScale }

func (c *Conn) advertise() uint16 {
	c.edge = max(c.edge+c.gain(), c.rcvNxt)
	c.promised = max(c.promised, c.edge)
	return uint16(min((c.edge-c.rcvNxt)>>c.rcvScale, math.MaxUint16))
}

// announceRoom follows a read. It spends an ACK only if the peer may soon be held up.
func (c *Conn) announceRoom() {
	if gain := c.gain(); gain > 0 && (gain >= c.edge-c.highest || c.looksShut()) && c.phase == Established && c.highest <= c.finAt {
		c.owe()
	}
}

// retract shrinks the window when the memory that it counted on has gone to other connections.
func (c *Conn) retract(edge int64) { c.edge = max(min(c.edge, edge), c.rcvNxt) }

// takeWindow ignores the window of old data. A bare ACK's always counts, since its number goes
// back when this end's window has shrunk.
func (c *Conn) takeWindow(s *segment, start int64, advanced bool) {
	if !advanced && !s.noSeq && s.length() > 0 && start < c.windowAt {
		return
	}
	size, was, shut := int64(s.Window)<<c.sndScale, c.sndEdge, c.windowShut()
	c.sndEdge, c.widest, c.windowAt = c.una+size, max(c.widest, size), start
	if c.sndEdge+1<<c.sndScale <= was && !c.has(BestEffortService) { // more than rounding
		for p := c.pieceAbove(c.sndEdge); p != nil && !c.isFIN(p); p = c.after(p) {
			c.resend(p)
		}
	}
	c.onWindow(shut)
}
