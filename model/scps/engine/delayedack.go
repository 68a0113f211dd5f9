package engine

import (
	"time"

	"github.com/perigee-hdl/perigee/model/internal/timer"
)

// maxOwed bounds the duplicate ACKs that wait for a slow link.
const maxOwed = 8

// delayedAck decides when to acknowledge (RFC 5681 4.2, and 6.2.2.10).
type delayedAck struct {
	acksOwed     int
	unacked      int // segments since the last ACK
	ackTimer     timer.Timer
	lastAckSent  int64
	challengedAt time.Duration
}

// owe asks for an ACK at once.
func (c *Conn) owe() { c.acksOwed = max(c.acksOwed, 1) }

// reducesAcks says whether ACK frequency is reduced. A peer without SNACK or SACK counts
// duplicate ACKs to find a loss, so it gets them all.
func (c *Conn) reducesAcks() bool {
	return c.route.AckEvery > 2 && (len(c.holes) == 0 || c.has(SNACK|SACK))
}

func (c *Conn) onSegmentToAck(newHole bool) {
	c.unacked++
	switch {
	case len(c.holes) > 0 && !c.reducesAcks():
		c.acksOwed = min(c.acksOwed+1, maxOwed)
	case c.unacked >= c.route.AckEvery || newHole && c.sendsSACK():
		c.owe()
	case !c.ackTimer.Running():
		c.start(&c.ackTimer, c.route.AckDelay)
	}
}

// onDuplicate answers data that brought nothing new: a probe, a copy or a needless retransmission.
func (c *Conn) onDuplicate() {
	if c.reducesAcks() {
		c.onSegmentToAck(false)
	} else {
		c.owe()
	}
}

func (c *Conn) onAckDelay() {
	c.owe()
	c.update()
}

// acknowledged records that a segment has carried that many of the ACKs owed.
func (c *Conn) acknowledged(n int) {
	if c.acksOwed, c.unacked = max(c.acksOwed-n, 0), 0; len(c.holes) == 0 {
		c.acksOwed = 0
	}
	if c.snackDue && len(c.holes) > 0 {
		c.owe()
	}
	c.stop(&c.ackTimer)
}
