package engine

import (
	"cmp"
	"net/netip"
)

// Algorithm is a kind of congestion control (3.4.2).
type Algorithm uint8

// The algorithms. A route's Rate limits the first two as well.
const (
	VanJacobson Algorithm = iota
	Vegas
	RateControl // no congestion control: only for a link that is this route's alone (6.2.2.12)
)

// String returns the algorithm's name.
func (a Algorithm) String() string {
	switch a {
	case VanJacobson:
		return "van-jacobson"
	case Vegas:
		return "vegas"
	case RateControl:
		return "rate"
	}
	return "unknown"
}

// congestion is what the algorithms with a window share.
type congestion struct {
	cwnd, ssthresh int64
	cutTo          int64 // the window has been cut once for all data below this
	limitedTo      int64 // the window was full when data up to this was sent
	credit         int64 // octets delivered towards the next increase

	recoverTo  int64 // all data sent when the last loss was found
	duplicates int
	departedTo int64 // a piece's number

	vegas
}

func (c *Conn) initialWindow() int64 { return min(10*c.unit, max(2*c.unit, 14600)) } // RFC 6928

func (c *Conn) startCongestionControl() {
	c.cwnd, c.ssthresh = c.initialWindow(), cmp.Or(int64(c.route.Threshold), MaxBuffer)
	if c.syns > 2 && c.lossIsCongestion() { // RFC 6928 2
		c.cwnd = c.unit
	}
	c.prevCwnd, c.prevSsthresh = c.unit, c.ssthresh // 3.4.2.8.1
}

func (c *Conn) congestionAllows() bool {
	return c.route.Congestion == RateControl || c.pipe+c.unit <= c.cwnd
}

func (c *Conn) noteLimited() {
	if !c.congestionAllows() {
		c.limitedTo = c.nxt
	}
}

// restartIfIdle follows RFC 5681 4.1.
func (c *Conn) restartIfIdle() {
	if c.pieces.Len() == 0 && c.now()-c.lastDataAt > c.rto() {
		c.cwnd = min(c.cwnd, c.initialWindow())
	}
}

// grow follows each ACK. It counts octets, so that fewer ACKs do not slow it (RFC 3465). A window
// that the sender is not using does not grow (RFC 7661).
func (c *Conn) grow() {
	recovering := c.una < c.cutTo && c.cwnd >= c.ssthresh
	if c.una-c.delivered >= c.limitedTo || recovering {
		c.delivered = 0
	}
	switch c.route.Congestion {
	case VanJacobson:
		c.growVanJacobson()
	case Vegas:
		c.growVegas()
	}
	c.cwnd = min(c.cwnd, max(int64(c.route.SendBuffer), c.unit))
}

// cut is the response to congestion. It applies once for each window of data.
func (c *Conn) cut() {
	if used := min(c.cwnd, c.nxt-c.una); c.route.Congestion == Vegas {
		c.ssthresh = max(used*3/4, 2*c.unit)
	} else {
		c.ssthresh = max(used/2, 2*c.unit)
	}
	c.cwnd, c.cutTo, c.credit = c.ssthresh, c.nxt, 0
	c.reduced = true
}

func (c *Conn) onLoss(p *piece) {
	if p.start < c.recoverTo {
		return
	}
	c.recoverTo, c.forced = c.nxt, max(c.forced, 1)
	if c.lossIsCongestion() && p.start >= c.cutTo {
		c.saveWindow()
		c.cut()
	}
}

func (c *Conn) onTimeoutLoss() {
	if !c.lossIsCongestion() {
		return
	}
	if c.timeouts == 1 && c.una >= c.cutTo { // RFC 5681 3.1
		c.saveWindow()
		c.cut()
	}
	c.cwnd, c.cutTo = c.unit, c.nxt
}

// Congested reports congestion on the route to a peer, as a Source Quench would (3.4.2.8.4).
func (e *Engine) Congested(peer netip.Addr) error {
	return e.signal(peer, func(r *route) { r.Congested = e.now }, func(c *Conn) {
		c.commitAt, c.corruptedUntil, c.cwnd = e.now, never, c.unit
	})
}

// signal applies news of a route to it, and then to its established connections.
func (e *Engine) signal(peer netip.Addr, toRoute func(*route), toConn func(*Conn)) error {
	r := e.route(peer)
	if r == nil {
		return ErrNoRoute
	}
	toRoute(r)
	for _, c := range e.Connections() {
		if c.route == r && c.phase == Established {
			toConn(c)
			c.update()
		}
	}
	return nil
}
