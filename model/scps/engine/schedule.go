package engine

import (
	"math/bits"
	"time"

	"github.com/perigee-hdl/perigee/model/internal/fifo"
)

// schedule shares a route among its connections, and keeps it to its rate. Nothing is built
// until its turn comes, so a packet is never stale, and waiting does not count against a timeout.
type schedule struct {
	resets  fifo.Queue[reset]
	control fifo.Queue[*Conn]
	data    [maxPrecedence + 1]fifo.Queue[*Conn] // strictly by precedence (3.2.2.2.3 f), and then in turn
	levels  uint16                               // a bit for each of data that is not empty
	// lead is the octets of control that have gone ahead of data. While both wait, each gets
	// half, so that neither direction of a connection can starve the other on a narrow link.
	lead int

	freeAt     time.Duration // when the route's Rate lets the next packet go
	dataFreeAt time.Duration // when the adaptive pace lets the next data go
}

// joinSchedule asks the route for a turn for each kind of segment that waits.
func (c *Conn) joinSchedule() {
	if !c.queued.isIn(controlQueue) && c.hasControl() {
		c.queued.join(controlQueue)
		c.route.control.Push(c)
	}
	if !c.queued.isIn(dataQueue) && c.hasData() {
		c.queued.join(dataQueue)
		c.route.pushData(c, c.options.Precedence)
	}
}

func (s *schedule) pushData(c *Conn, precedence uint8) {
	s.data[precedence].Push(c)
	s.levels |= 1 << precedence
}

// popData needs some connection to be waiting.
func (s *schedule) popData() *Conn {
	highest := bits.Len16(s.levels) - 1
	c, _ := s.data[highest].Pop()
	if s.data[highest].Len() == 0 {
		s.levels &^= 1 << highest
	}
	return c
}

func (s *schedule) hasControl() bool { return s.resets.Len() > 0 || s.control.Len() > 0 }

func (s *schedule) hasData(now time.Duration) bool { return s.levels != 0 && s.dataFreeAt <= now }

// urgency is zero if nothing may go now, and else grows with the precedence of what may.
func (s *schedule) urgency(now time.Duration) int {
	switch {
	case s.freeAt > now:
		return 0
	case s.hasControl():
		return maxPrecedence + 2
	case s.hasData(now):
		return bits.Len16(s.levels)
	}
	return 0
}

// heldUntil is when the next packet that waits may go, or never if none waits.
func (s *schedule) heldUntil() time.Duration {
	switch {
	case s.hasControl():
		return s.freeAt
	case s.levels != 0:
		return max(s.freeAt, s.dataFreeAt)
	}
	return never
}

// nextRoute returns the most urgent route that may send now, or nil. Equals take turns.
func (e *Engine) nextRoute() (best *route) {
	most, first := 0, e.turn
	for i := range e.routes {
		at := (first + i) % len(e.routes)
		r := e.routes[at]
		if urgency := r.urgency(e.now); urgency > most {
			best, most = r, urgency
			e.turn = at + 1
		}
	}
	return best
}

// serve gives one turn. It appends nothing if the need has passed.
func (e *Engine) serve(r *route, dst []byte) []byte {
	start := len(dst)
	if !r.hasData(e.now) || r.hasControl() && r.lead <= 0 {
		dst = e.serveControl(r, dst)
		r.lead = min(r.lead+len(dst)-start, r.MTU)
	} else {
		dst = e.serveData(r, dst)
		r.lead = max(r.lead-(len(dst)-start), -r.MTU)
	}
	if n := len(dst) - start; n > 0 {
		e.stats.OutOctets += uint64(n)
		r.charge(e.now, n)
	}
	return dst
}

func (e *Engine) serveControl(r *route, dst []byte) []byte {
	// With both waiting they alternate, so that strays to refuse cannot silence the connections.
	if r.resets.Len() > 0 && (r.control.Len() == 0 || e.stats.OutSegs%2 == 0) {
		rst, _ := r.resets.Pop()
		return e.sendReset(dst, rst)
	}
	c, _ := r.control.Pop()
	c.queued.leave(controlQueue)
	dst = c.sendControl(dst)
	c.update()
	return dst
}

func (e *Engine) serveData(r *route, dst []byte) []byte {
	c := r.popData()
	c.queued.leave(dataQueue)
	dst = c.sendData(dst)
	c.update()
	return dst
}

// charge is rate control (5.2.2.2).
func (r *route) charge(now time.Duration, octets int) {
	if r.Rate != 0 {
		bitCount := uint64(octets+r.Overhead) * 8
		sendingTime := time.Duration((bitCount*uint64(time.Second) + r.Rate - 1) / r.Rate) // rounded up
		r.freeAt = max(r.freeAt, now-r.Burst) + sendingTime
	}
}
