package node

import (
	"github.com/perigee-hdl/perigee/model/tcons"

	"github.com/perigee-hdl/perigee/model/internal/timer"
)

// awaited is a PDU that is sent until it is answered (TCONS 3.3.3.2).
type awaited struct {
	pdu     tcons.PDU
	entry   *entry // until the last frame of an attempt has gone
	timer   timer.Timer
	retries int
	// excused reports whether there is no point in a retry just now. It may be nil.
	excused func() bool
}

// attempt queues the PDU. The timer starts only as it leaves, so that waiting behind
// higher priorities costs no retry.
func (n *Node) attempt(c *connection, a *awaited) {
	n.timers.Stop(&a.timer)
	a.entry = &entry{pdu: a.pdu, class: windowed, sent: func() { n.await(c, a) }}
	if n.enqueue(a.entry) != nil {
		n.await(c, a) // there may be a route by the next attempt
	}
}

func (n *Node) await(c *connection, a *awaited) {
	a.entry = nil
	n.startTimer(&a.timer, n.now+c.qos.Timeout, func() {
		switch {
		case a.excused != nil && a.excused():
			n.await(c, a)
		case a.retries < max(c.qos.Retries, 0):
			n.hasten(c, a)
		default: // figure 3-14
			about := c.about(0)
			n.abort(c, ErrNoAnswer)
			n.notify(Unreachable, about, ErrNoAnswer)
		}
	})
}

// hasten retries at once, unless an attempt is under way or none is left.
func (n *Node) hasten(c *connection, a *awaited) {
	if a.entry == nil && a.retries < max(c.qos.Retries, 0) {
		a.retries++
		n.stats.Guaranteed.Retries++
		n.attempt(c, a)
	}
}

// settle stops the attempts. One that has begun to leave is finished.
func (n *Node) settle(a *awaited) {
	n.timers.Stop(&a.timer)
	if a.entry != nil {
		a.entry.leave()
		a.entry.sent, a.entry = nil, nil
	}
}
