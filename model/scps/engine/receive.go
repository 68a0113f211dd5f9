package engine

import (
	"slices"
	"sort"
	"time"

	"github.com/perigee-hdl/perigee/model/scps"
)

// hole is a run of octets that has not arrived, below some that have.
type hole struct {
	start, end int64
	dueAt      time.Duration // when a SNACK should next name it
	asks       int
}

type receiver struct {
	in      buffer // in.first is the next octet to be read
	rcvBase uint32 // the sequence number of offset zero

	rcvNxt, highest int64
	holes           []hole // ascending, the first at rcvNxt
	missing         int64  // octets in them
	finAt           int64  // far away until the FIN has been seen
	discarded       bool
}

func (c *Conn) holeAbove(offset int64) int {
	return sort.Search(len(c.holes), func(i int) bool { return c.holes[i].end > offset })
}

// runAt returns the bounds of the out-of-order run that holds an offset.
func (c *Conn) runAt(offset int64) (start, end int64) {
	i := c.holeAbove(offset)
	if start, end = c.holes[i-1].end, c.highest; i < len(c.holes) {
		end = c.holes[i].start
	}
	return start, end
}

// onData takes a segment's data and FIN. Octets that have arrived once are never overwritten.
func (c *Conn) onData(s *segment, start int64) {
	dataEnd, was, hadHoles := start+int64(len(s.data)), c.rcvNxt, len(c.holes) > 0
	if c.has(BestEffortService) {
		c.makeRoom(start, dataEnd)
	}
	end := min(dataEnd, c.promised, c.finAt)
	if start > end || !c.mayAddHole(start) {
		c.owe()
		return
	}
	from := max(start, c.rcvNxt)
	stored, isNew := c.store(from, end, s.data, start)
	if stored < end {
		c.engine.stats.NoRoom++
		c.retract(stored)
	}
	if stored == dataEnd && isNew && s.endsRecord && c.has(SCPS) { // 3.3.1.3.6
		c.in.mark(stored)
	}
	// A FIN below data that has arrived cannot be the stream's end.
	if s.is(scps.FIN) && stored == dataEnd && (c.highest <= dataEnd || c.finAt == dataEnd) {
		c.finAt, isNew = dataEnd, c.finAt != dataEnd || isNew
		stored++
	}
	holes := len(c.holes)
	if stored > from {
		c.record(from, stored)
		c.noteOutOfOrder(from)
	}
	if c.asleep || len(c.holes) > holes {
		c.planSNACK()
	}
	switch {
	case stored < dataEnd || s.is(scps.FIN) || c.rcvNxt > was && hadHoles:
		c.owe()
	case !isNew:
		c.onDuplicate()
	default:
		c.onSegmentToAck(len(c.holes) > holes)
	}
}

// mayAddHole bounds the bookkeeping for tiny segments by the memory that their data takes.
func (c *Conn) mayAddHole(start int64) bool {
	if len(c.holes) < 256+4*len(c.in.pages) || start == c.highest {
		return true
	}
	i := c.holeAbove(start)
	return i < len(c.holes) && start <= c.holes[i].start
}

// store writes what is new between two offsets, from data that starts at origin. It returns
// how far there was memory for.
func (c *Conn) store(from, to int64, data []byte, origin int64) (end int64, isNew bool) {
	for i := c.holeAbove(from); i <= len(c.holes); i++ {
		start, end := max(from, c.highest), to
		if i < len(c.holes) {
			start, end = max(from, c.holes[i].start), min(to, c.holes[i].end)
		}
		if start >= to {
			break
		}
		n := c.in.write(start, data[start-origin:end-origin])
		if isNew = isNew || n > 0; start+n < end {
			return start + n, isNew
		}
	}
	return to, isNew
}

// record notes that a range has arrived.
func (c *Conn) record(start, end int64) {
	fresh := hole{dueAt: c.now() + c.route.SNACKDelay}
	if start > c.highest {
		fresh.start, fresh.end = c.highest, start
		c.holes = append(c.holes, fresh)
		c.missing += start - c.highest
	}
	c.highest = max(c.highest, end)
	for i := c.holeAbove(start); i < len(c.holes) && c.holes[i].start < end; {
		h := &c.holes[i]
		c.missing -= min(h.end, end) - max(h.start, start)
		switch {
		case h.start < start && h.end > end: // repairs come in order, so the lower part was lost again
			fresh.start, fresh.end, h.start = h.start, start, end
			c.holes = slices.Insert(c.holes, i, fresh)
			i += 2
		case h.start < start:
			h.end = start
			i++
		case h.end > end:
			h.start = end
		default:
			c.holes = slices.Delete(c.holes, i, i+1)
		}
	}
	c.deliver()
}

// deliver moves rcvNxt up to the first hole.
func (c *Conn) deliver() {
	next := c.highest
	if len(c.holes) > 0 {
		next = c.holes[0].start
	}
	if next > c.rcvNxt {
		c.engine.stats.ReceivedOctets += uint64(min(next, c.finAt) - c.rcvNxt)
		c.rcvNxt = next
		c.stop(&c.gapTimer)
		c.notify()
	}
}
