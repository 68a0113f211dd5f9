package engine

import (
	"cmp"
	"fmt"
	"time"

	"github.com/perigee-hdl/perigee/model/internal/fifo"
	"github.com/perigee-hdl/perigee/model/internal/timer"
)

const (
	// maxAhead is how far a best-effort sender may get beyond the last ACK, so that sequence
	// numbers stay comparable.
	maxAhead = 1 << 29
	maxGaps  = 1024
)

// BestEffort sets up the best-effort service (3.3.2). A zero field takes the default in brackets.
type BestEffort struct {
	// Transmissions is R2: how many times a segment is sent before it is given up [for ever].
	Transmissions int
	// Threshold is BE1: the percentage of the receive buffer that out-of-order data may fill
	// before the first hole is given up [50].
	Threshold int
	// Wait is BE2: how long a hole may keep the reader waiting [four timeouts].
	Wait time.Duration
}

func (b BestEffort) withDefaults() (BestEffort, error) {
	b.Threshold = cmp.Or(b.Threshold, 50)
	return b, cmp.Or(
		within("the number of transmissions", b.Transmissions, 0, 1<<16),
		within("the best-effort threshold", b.Threshold, 1, 100),
		within("the best-effort wait", b.Wait, 0, maxDelay),
	)
}

// Gap is a run of octets that the best-effort service has given up, by the offsets of its first
// and last from the start of the stream.
type Gap struct{ First, Last int64 }

func (g *Gap) Error() string { return fmt.Sprintf("octets %d to %d are missing", g.First, g.Last) }

type bestEffort struct {
	unconfirmed []Gap

	gaps      fifo.Queue[Gap] // that the reader has yet to reach
	gapOctets int64
	gapTimer  timer.Timer
}

// Unconfirmed returns, and forgets, what the sender has given up without an acknowledgment
// (3.3.2.3). Some of it may have arrived. Past 1,024 runs, the last grows to cover the rest.
func (c *Conn) Unconfirmed() []Gap {
	all := c.unconfirmed
	c.unconfirmed = nil
	return all
}

func (c *Conn) givesUp() bool {
	return c.has(BestEffortService) && c.options.BestEffort.Transmissions > 0
}

// exhausted never applies to the FIN, from which the receiver learns of a gap at the very end.
func (c *Conn) exhausted(p *piece) bool {
	return c.givesUp() && p.sends >= c.options.BestEffort.Transmissions && p.state != sacked && !c.isFIN(p)
}

func (c *Conn) updateBestEffort() {
	if !c.has(BestEffortService) {
		return
	}
	for c.givesUp() && c.mayAbandonHead() {
		c.abandonHead()
	}
	b := c.options.BestEffort
	for c.highest-c.rcvNxt-c.missing >= max(int64(c.route.ReceiveBuffer)*int64(b.Threshold)/100, 1) && c.skipHole() {
		c.owe()
	}
	if len(c.holes) > 0 && c.in.first == c.rcvNxt && !c.gapTimer.Running() { // 3.3.2.4.7
		c.gapTimer.Fire = c.onGapTimeout
		c.start(&c.gapTimer, cmp.Or(b.Wait, 4*c.rto()))
	}
}

// mayAbandonHead applies 3.3.2.2.7 and 3.3.2.2.8.
func (c *Conn) mayAbandonHead() bool {
	p := c.head()
	if p == nil || c.isFIN(p) || c.hasCopy() || p.end-c.acked > maxAhead/2 {
		return false
	}
	windowFull := c.wholeEnd() > c.nxt && c.freshEnd() == c.nxt && c.sndEdge > c.una && c.route.Availability == Up
	return p.state == abandoned || c.options.BestEffort.Transmissions == 1 && c.route.Congestion == RateControl || windowFull
}

// abandonHead acts as if the peer had acknowledged the first piece, and left its window the same.
func (c *Conn) abandonHead() {
	p := *c.head()
	if last := len(c.unconfirmed) - 1; last >= 0 && (c.unconfirmed[last].Last+1 == p.start || last+1 == maxGaps) {
		c.unconfirmed[last].Last = p.end - 1
	} else {
		c.unconfirmed = append(c.unconfirmed, Gap{p.start, p.end - 1})
	}
	if c.options.BestEffort.Transmissions > 1 { // 5.3.2.3
		c.engine.stats.BestEffortSends++
	}
	c.sndEdge += p.end - c.una
	c.advanceTo(p.end)
}

// skipHole gives up the first hole (3.3.2.4.6), unless the reader has too many gaps yet to hear of.
func (c *Conn) skipHole() bool {
	if len(c.holes) == 0 || c.gaps.Len() >= maxGaps {
		return false
	}
	h := c.holes[0]
	c.holes, c.missing = c.holes[1:], c.missing-(h.end-h.start)
	c.skipTo(h.end)
	c.deliver()
	return true
}

func (c *Conn) skipTo(end int64) {
	c.gaps.Push(Gap{c.rcvNxt, end - 1})
	c.gapOctets += end - c.rcvNxt
	c.rcvNxt, c.highest = end, max(c.highest, end)
	c.engine.stats.BestEffortReceives++
	c.notify()
}

func (c *Conn) onGapTimeout() {
	c.skipHole()
	c.owe()
	c.update()
}

// makeRoom moves the window up to a segment beyond it, whose sender has given up what lies below.
func (c *Conn) makeRoom(start, end int64) {
	beyond := func() bool { return end > max(c.promised, c.rcvNxt+c.receiveRoom()) && end <= c.finAt }
	for beyond() && c.skipHole() {
		c.owe()
	}
	if beyond() && len(c.holes) == 0 && start > c.rcvNxt && c.receiveRoom() >= end-start && c.gaps.Len() < maxGaps {
		c.skipTo(start)
		c.owe()
	}
	c.promised = max(c.promised, c.rcvNxt+c.receiveRoom())
}

// takeGap returns the offset after the gap that the reader has reached, and its report.
func (c *Conn) takeGap() (end int64, report error) {
	g, _ := c.gaps.Pop()
	c.gapOctets -= g.Last + 1 - g.First
	return g.Last + 1, &g
}
