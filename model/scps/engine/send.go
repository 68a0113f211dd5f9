package engine

import "time"

// minBacklog is the least that a connection queues unsent. It is kept small, since the memory
// is better spent on data in flight, and the writer feels the link's rate sooner.
const minBacklog = 64 << 10

type sender struct {
	out     buffer
	sndBase uint32 // the sequence number of offset zero

	acked   int64 // by the peer
	una     int64 // the same, or more once the best-effort service has given data up
	nxt     int64
	written int64

	closing     bool // CloseWrite has been called
	closedFirst bool // the FIN left before the peer's came
	wantsRoom   bool
	shortEnd    int64 // of the last segment that was not full
	lastDataAt  time.Duration
}

func (c *Conn) sendRoom() int64 {
	backlog := max(minBacklog, int64(c.route.Rate/8/50)) // 20 ms
	memory := max(c.out.ownEnd(), (c.written+pageSize-1)/pageSize*pageSize) + int64(c.out.pool.free)*pageSize
	return max(min(c.una+int64(c.route.SendBuffer), c.nxt+backlog, memory)-c.written, 0)
}

// enoughRoom is worth waking the writer for. A connection's own pages can always give it.
func (c *Conn) enoughRoom() int64 { return min(2*pageSize, int64(c.route.SendBuffer)/2) }

// wholeEnd returns where the next new segment would end if the window allowed, or c.nxt if
// Nagle's algorithm holds it back. That is in Minshall's form: one short segment may be in flight.
func (c *Conn) wholeEnd() int64 {
	if c.nxt >= c.written || c.flightFull() {
		return c.nxt
	}
	end, cut := c.cutAtRecord(min(c.nxt+c.unit, c.written))
	if end-c.nxt < c.unit && !cut && !c.closing && !c.options.NoDelay && c.shortEnd > c.una {
		return c.nxt
	}
	return end
}

// freshEnd returns where the next new segment ends, or c.nxt if none may go. It avoids the
// silly window syndrome (RFC 9293 3.8.6.2.1).
func (c *Conn) freshEnd() int64 {
	if c.closing && c.nxt == c.written {
		return c.nxt + 1 // the FIN, which needs no window
	}
	end := c.wholeEnd()
	if end <= c.sndEdge {
		return end
	}
	if usable := c.sndEdge - c.nxt; usable > 0 && (c.override || usable >= c.widest/2) {
		return c.sndEdge
	}
	return c.nxt
}

// nextAction is what a connection would do with its turn at the link.
type nextAction uint8

const (
	nothing nextAction = iota
	sendCopy
	sendAgain
	sendFresh
)

func (c *Conn) nextAction() nextAction {
	switch {
	case c.phase != Established || c.route.Availability != Up:
		return nothing
	case c.hasCopy():
		return sendCopy
	case c.forced == 0 && (c.stalled || !c.congestionAllows()):
		return nothing
	case c.lost > 0 && c.inWindow(c.firstLost()):
		return sendAgain
	case c.freshEnd() > c.nxt:
		return sendFresh
	}
	return nothing
}

func (c *Conn) sendData(dst []byte) []byte {
	action := c.nextAction()
	var p *piece
	switch action {
	case nothing:
		return dst
	case sendCopy:
		p = c.nextCopy()
	case sendAgain:
		p = c.firstLost()
		c.launch(p)
	case sendFresh:
		c.restartIfIdle()
		p = c.addPiece(c.freshEnd())
		c.launch(p)
	}
	return c.sendPiece(dst, p.start, p.end, action == sendFresh)
}

func (c *Conn) isFIN(p *piece) bool { return p.start == c.written }

func (c *Conn) inWindow(p *piece) bool { return p.start < c.sndEdge || c.isFIN(p) }

// bareSeq returns the sequence number of a segment with no data, kept within a window that
// has shrunk by more than its scale's rounding (RFC 7323 2.4).
func (c *Conn) bareSeq() int64 {
	if c.nxt > c.sndEdge+1<<c.sndScale {
		return max(c.sndEdge, c.una)
	}
	return c.nxt
}
