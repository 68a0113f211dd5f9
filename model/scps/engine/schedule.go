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
	lead   int
	freeAt time.Duration
}

// turn is a connection's place in the schedule.
type turn struct{ inControl, inData bool }

func (c *Conn) queue() {
	r := c.route
	if !c.inControl && c.hasControl() {
		c.inControl = true
		r.control.Push(c)
	}
	if !c.inData && c.nextAction() != nothing {
		c.inData = true
		r.data[c.options.Precedence].Push(c)
		r.levels |= 1 << c.options.Precedence
	}
}

func (s *schedule) hasControl() bool { return s.resets.Len() > 0 || s.control.Len() > 0 }

// urgency is zero if nothing waits, and else grows with the precedence of what does.
func (s *schedule) urgency() int {
	if s.hasControl() {
		return maxPrecedence + 2
	}
	return bits.Len16(s.levels)
}

// nextRoute returns the most urgent route that may send now, or nil. Equals take turns.
func (e *Engine) nextRoute() (best *route) {
	most, first := 0, e.turn
	for i := range e.routes {
		at := (first + i) % len(e.routes)
		if r := e.routes[at]; r.freeAt <= e.now && r.urgency() > most {
			best, most, e.turn = r, r.urgency(), at+1
		}
	}
	return best
}

// serve gives one turn. It appends nothing if the need has passed.
func (e *Engine) serve(r *route, dst []byte) []byte {
	start := len(dst)
	if r.levels == 0 || r.hasControl() && r.lead <= 0 {
		dst = e.serveControl(r, dst)
		r.lead = min(r.lead+len(dst)-start, r.MTU)
	} else {
		level := bits.Len16(r.levels) - 1
		c, _ := r.data[level].Pop()
		if r.data[level].Len() == 0 {
			r.levels &^= 1 << level
		}
		c.inData = false
		dst = c.sendData(dst)
		c.update()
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
	c.inControl = false
	dst = c.sendControl(dst)
	c.update()
	return dst
}

// charge is rate control (5.2.2.2).
func (r *route) charge(now time.Duration, octets int) {
	if r.Rate != 0 {
		size := uint64(octets+r.Overhead) * 8 * uint64(time.Second)
		r.freeAt = max(r.freeAt, now-r.Burst) + time.Duration((size+r.Rate-1)/r.Rate)
	}
}
