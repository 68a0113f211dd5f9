package engine

import (
	"time"

	"github.com/perigee-hdl/perigee/model/block"
	"github.com/perigee-hdl/perigee/model/internal/timer"
	"github.com/perigee-hdl/perigee/model/scps"
	"github.com/perigee-hdl/perigee/model/snack"
)

// maxUnanswered is how often a hole is asked for while the peer is silent.
const maxUnanswered = 3

type negativeAck struct {
	snackTimer timer.Timer
	snackDue   bool
	asleep     bool // some hole waits for a sign of life from the peer
}

// askAgainAfter leaves time for the SNACK to cross and for the data to come back (3.5.3.2).
func (c *Conn) askAgainAfter() time.Duration { return c.rtt() + c.rtt()/4 + 20*time.Millisecond }

func (c *Conn) waitsForPeer(h *hole) bool {
	return h.asks >= maxUnanswered && h.dueAt > c.heardAt+c.askAgainAfter() || c.route.Availability != Up
}

func (c *Conn) isDue(h *hole) bool { return h.dueAt <= c.now() && !c.waitsForPeer(h) }

// planSNACK asks for an ACK if a hole is due to be reported, or else sets the timer for the next.
func (c *Conn) planSNACK() {
	if !c.has(SNACK) {
		return
	}
	next := endOfTime
	c.asleep = false
	for i := range c.holes {
		if h := &c.holes[i]; c.waitsForPeer(h) {
			c.asleep = true
		} else {
			next = min(next, h.dueAt)
		}
	}
	c.stop(&c.snackTimer)
	if c.snackDue = next <= c.now(); c.snackDue {
		c.owe()
	} else if next < endOfTime {
		c.engine.timers.Start(&c.snackTimer, next)
	}
}

func (c *Conn) onSNACKDue() {
	c.planSNACK()
	c.update()
}

// appendSNACKs has the snack block report the holes that are due. Its one context is loaded
// afresh with just the ranges around them, so neither its contexts nor its table limit how many
// connections or holes there are.
func (c *Conn) appendSNACKs(options []byte) []byte {
	if !c.snackDue {
		return options
	}
	space := scps.MaxOptions - len(options)
	var room [scps.MaxOptions / scps.ShortSNACKLen]int
	due := room[:0]
	for i := 0; i < len(c.holes) && len(due) < space/scps.ShortSNACKLen; i++ {
		if c.isDue(&c.holes[i]) {
			due = append(due, i)
		}
	}
	if len(due) > 0 {
		c.engine.blocks.set(block.SNACK, block.SNACKOpen(0, c.rcvBase+uint32(c.rcvNxt), uint16(c.snackUnit(c.offer.mss))))
		if c.suitsLongForm(due, space) {
			options = append(options, c.reportLong(due[len(due)-1], space)...)
		} else {
			options = append(options, c.reportShort(due, space)...)
		}
	}
	c.planSNACK()
	return options
}

// suitsLongForm is for new holes only: one that the bit-vector cannot show is later named by itself.
func (c *Conn) suitsLongForm(due []int, space int) bool {
	last := &c.holes[due[len(due)-1]]
	return c.has(LongSNACK) && len(due) > 1 && c.holes[due[0]].asks == 0 &&
		last.end < c.holes[0].end+8*int64(space-scps.ShortSNACKLen-1)*c.unit
}

func (c *Conn) reportLong(last, space int) []byte {
	for i := 0; i <= last; i++ {
		start, end := c.runAt(c.holes[i].end)
		if c.load(start, end) || c.isDue(&c.holes[i]) && i == last {
			c.asked(i)
		}
	}
	c.engine.stats.SNACKsSent++
	return c.engine.blocks.report(c.rcvBase+uint32(c.rcvNxt), true, space)
}

func (c *Conn) reportShort(due []int, space int) []byte {
	// All below the first hole that is due appears to the block as one more hole, whose option is dropped.
	extra := 0
	if due[0] > 0 {
		extra = scps.ShortSNACKLen
		c.load(c.holes[due[0]].start-1, c.holes[due[0]].start)
	}
	for k, i := range due {
		end := c.holes[i].end + 1
		if k+1 < len(due) {
			end = c.holes[due[k+1]].start
		}
		if !c.load(c.holes[i].end, end) && k > 0 {
			break
		}
		c.asked(i)
	}
	options := c.engine.blocks.report(c.rcvBase+uint32(c.rcvNxt), false, space+extra)
	options = options[min(extra, len(options)):]
	c.engine.stats.SNACKsSent += uint64(len(options) / scps.ShortSNACKLen)
	return options
}

func (c *Conn) load(start, end int64) bool {
	return c.engine.blocks.received(c.rcvBase+uint32(start), c.rcvBase+uint32(end))
}

func (c *Conn) asked(i int) {
	c.holes[i].asks++
	c.holes[i].dueAt = c.now() + c.askAgainAfter()
}

// obeySNACKs queues what the options ask for (3.5.3.3).
func (c *Conn) obeySNACKs(s *segment, ack int64) {
	var room [8]snack.Range
	unit := c.snackUnit(c.mss())
	for option, rest, _ := scps.NextOption(s.Options); option != nil; option, rest, _ = scps.NextOption(rest) {
		if option[0] != scps.KindSNACK {
			continue
		}
		c.engine.stats.SNACKsReceived++
		holes, _ := snack.AppendHoles(room[:0], option, s.Ack, uint16(unit)) // a bad option asks for nothing
		for _, h := range holes {
			c.repair(c.placeHole(ack+int64(h.Start-s.Ack), ack+int64(h.End-s.Ack), ack, unit))
		}
	}
}

// repair takes a hole that has been rounded out to whole units. What is lost is whole pieces, so
// only those wholly inside it are sent, if there are any.
func (c *Conn) repair(start, end int64) {
	first := c.pieceAbove(start)
	if first == nil || first.start >= end {
		return
	}
	if next := c.after(first); first.start < start && next != nil && next.end <= end {
		first = next
	}
	p := first
	for ; p != nil && (p.end <= end || p == first); p = c.after(p) {
		// A SNACK that comes within a round trip of a retransmission left before that could arrive.
		if p.sends == 1 || c.now()-p.sentAt >= max(c.minRTT, c.srtt*3/4) {
			c.lose(p)
		}
	}
	if p != nil && !c.sawSACK {
		c.departThrough(p)
	}
}
