package netlab

import (
	"cmp"
	"math/rand/v2"
	"slices"
	"sort"
	"time"
)

// Shape describes one direction of a link. Its zero value is perfect and instant.
type Shape struct {
	Rate     uint64 // bits a second; zero has no limit
	Overhead int    // octets that each IP packet costs beyond its own
	Delay    time.Duration
	// Queue is the most octets that may wait for the link, counting the packet that is being
	// sent. Zero has no limit.
	Queue int
	// MarkAbove is the length of the queue, in octets, past which ECN-capable packets are
	// marked. Zero marks none.
	MarkAbove int

	Loss    float64 // the chance for each packet. A lost packet still takes its time on the link
	Reorder float64 // the chance that a packet is late, by Lag and up to Jitter more
	Lag     time.Duration
	Jitter  time.Duration
}

// Tally counts IP packets, and their octets with the headers.
type Tally struct{ Packets, Octets uint64 }

func (t *Tally) add(packet []byte) {
	t.Packets++
	t.Octets += uint64(len(packet))
}

// Counts says what has become of one direction's packets.
type Counts struct {
	Offered    Tally
	ByProtocol [256]Tally // of those offered
	Delivered  Tally

	Lost, Overflowed, InOutage uint64 // the three ways to be dropped
	Marked                     uint64
	Reordered                  uint64 // packets that overtook another

	// The most, and the sum over all packets, by which the emulator missed the time of delivery.
	WorstLateness, Lateness time.Duration
}

type flying struct {
	sent   time.Duration // when its last octet leaves the queue
	due    time.Duration
	packet []byte
}

// channel is a Shape at work, in a time that its caller supplies. Each packet's time of delivery
// is worked out when it is offered, so a caller that runs late delays packets but costs no capacity.
type channel struct {
	Shape
	random *rand.Rand
	counts Counts
	down   bool
	freeAt time.Duration // when the queue will be empty
	flight []flying      // in order of delivery
}

func newChannel(s Shape, seed, stream uint64) *channel {
	return &channel{Shape: s, random: rand.New(rand.NewPCG(seed, stream))}
}

// queued returns the octets that have yet to be sent.
func (c *channel) queued(now time.Duration) int {
	return int(max(c.freeAt-now, 0).Seconds()*float64(c.Rate)/8 + 0.5)
}

// offer takes a packet, which it does not keep.
func (c *channel) offer(now time.Duration, packet []byte) {
	c.counts.Offered.add(packet)
	c.counts.ByProtocol[protocolOf(packet)].add(packet)
	queued := c.queued(now)
	switch {
	case c.down:
		c.counts.InOutage++
		return
	case c.Queue > 0 && queued+len(packet) > c.Queue:
		c.counts.Overflowed++
		return
	}
	c.freeAt = max(c.freeAt, now)
	if c.Rate > 0 {
		c.freeAt += time.Duration(uint64(len(packet)+c.Overhead) * 8 * uint64(time.Second) / c.Rate)
	}
	if c.random.Float64() < c.Loss {
		c.counts.Lost++
		return
	}
	f := flying{sent: c.freeAt, due: c.freeAt + c.Delay, packet: slices.Clone(packet)}
	if c.MarkAbove > 0 && queued > c.MarkAbove && markCongestion(f.packet) {
		c.counts.Marked++
	}
	if c.random.Float64() < c.Reorder {
		f.due += c.Lag + time.Duration(c.random.Int64N(int64(c.Jitter)+1))
	}
	place := sort.Search(len(c.flight), func(i int) bool { return c.flight[i].due > f.due })
	if place < len(c.flight) {
		c.counts.Reordered++
	}
	c.flight = slices.Insert(c.flight, place, f)
}

// next returns when a packet is next due.
func (c *channel) next() (at time.Duration, ok bool) {
	if len(c.flight) == 0 {
		return 0, false
	}
	return c.flight[0].due, true
}

// take returns a packet that is due, or nil.
func (c *channel) take(now time.Duration) []byte {
	if at, ok := c.next(); !ok || at > now {
		return nil
	}
	f := c.flight[0]
	c.flight[0], c.flight = flying{}, c.flight[1:]
	c.counts.Delivered.add(f.packet)
	c.counts.Lateness += now - f.due
	c.counts.WorstLateness = max(c.counts.WorstLateness, now-f.due)
	return f.packet
}

// setShape changes the shape. What is queued takes the new rate and delay, and stays even if the
// new queue is shorter. What has left the queue arrives when it would have.
func (c *channel) setShape(now time.Duration, s Shape) {
	stretch := 0.0
	if s.Rate > 0 {
		stretch = float64(c.Rate) / float64(s.Rate)
	}
	atNewRate := func(sent time.Duration) time.Duration {
		return now + time.Duration(stretch*float64(max(sent-now, 0)))
	}
	for i, f := range c.flight {
		if f.sent > now {
			lag := f.due - f.sent - c.Delay
			sent := atNewRate(f.sent)
			c.flight[i] = flying{sent: sent, due: sent + s.Delay + lag, packet: f.packet}
		}
	}
	slices.SortStableFunc(c.flight, func(a, b flying) int { return cmp.Compare(a.due, b.due) })
	c.freeAt = atNewRate(c.freeAt)
	c.Shape = s
}

// setDown starts an outage, which also loses all that is queued or in flight, or ends one.
func (c *channel) setDown(down bool) {
	c.down = down
	if down {
		c.counts.InOutage += uint64(len(c.flight))
		c.flight, c.freeAt = nil, 0
	}
}
