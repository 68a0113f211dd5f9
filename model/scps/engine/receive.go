package engine

import (
	"math"
	"slices"
	"sort"
	"time"
)

// These bound the bookkeeping for tiny segments by the memory that their data takes.
const (
	baseHoles    = 256
	holesPerPage = 4
)

// hole is a run of octets that has not arrived, below some that have.
type hole struct {
	start, end int64
	dueAt      time.Duration // when a SNACK should next name it
	requests   int           // the SNACKs that have
}

// receiveSpace is the receive sequence space (RFC 9293 3.3.1), and the data in it.
type receiveSpace struct {
	buffer   buffer
	capacity int64
	base     uint32 // the sequence number of offset zero

	nxt     int64
	highest int64  // the offset after the highest that has arrived
	holes   []hole // ascending, the first at nxt
	missing int64  // octets in them
	finAt   int64  // far away until the FIN has been seen
}

func newReceiveSpace(p *pool, r *Route) receiveSpace {
	return receiveSpace{buffer: newBuffer(p), capacity: int64(r.ReceiveBuffer), finAt: math.MaxInt64}
}

func (r *receiveSpace) onSYN(s *segment) { r.base = s.Seq + 1 }

// seq returns an offset's sequence number.
func (r *receiveSpace) seq(offset int64) uint32 { return r.base + uint32(offset) }

// offset is the inverse of seq.
func (r *receiveSpace) offset(seq uint32) int64 { return offsetOf(seq, r.base, r.nxt) }

// readAt is the offset of the next octet to be read.
func (r *receiveSpace) readAt() int64 { return r.buffer.first }

func (r *receiveSpace) hasHoles() bool { return len(r.holes) > 0 }

// outOfOrder is the octets that wait above the first hole.
func (r *receiveSpace) outOfOrder() int64 { return r.highest - r.nxt - r.missing }

// finSeen is true even if there are holes below the FIN.
func (r *receiveSpace) finSeen() bool { return r.highest > r.finAt }

// finReceived says that the whole stream has arrived.
func (r *receiveSpace) finReceived() bool { return r.nxt > r.finAt }

func (r *receiveSpace) readToFIN() bool { return r.readAt() == r.finAt }

// limit is the offset up to which data may be invited.
func (r *receiveSpace) limit() int64 {
	return min(r.readAt()+r.capacity, r.buffer.fairLimit(), r.buffer.earnedLimit())
}

// holeAbove returns the index of the first hole that ends above an offset.
func (r *receiveSpace) holeAbove(offset int64) int {
	return sort.Search(len(r.holes), func(i int) bool { return r.holes[i].end > offset })
}

// runAt returns the bounds of the out-of-order run that holds an offset.
func (r *receiveSpace) runAt(offset int64) (start, end int64) {
	i := r.holeAbove(offset)
	if i == len(r.holes) {
		return r.holes[i-1].end, r.highest
	}
	return r.holes[i-1].end, r.holes[i].start
}

// mayStoreAt refuses data that could make one hole too many.
func (r *receiveSpace) mayStoreAt(start int64) bool {
	if len(r.holes) < baseHoles+holesPerPage*len(r.buffer.pages) || start == r.highest {
		return true
	}
	i := r.holeAbove(start)
	return i < len(r.holes) && start <= r.holes[i].start
}

// store writes what is new between two offsets, from data that starts at origin. It returns how
// far there was memory for. Octets that have arrived once are never overwritten.
func (r *receiveSpace) store(from, to int64, data []byte, origin int64) (stored int64, isNew bool) {
	for i := r.holeAbove(from); i <= len(r.holes); i++ {
		start, end := max(from, r.highest), to // the space above the last hole
		if i < len(r.holes) {
			start, end = max(from, r.holes[i].start), min(to, r.holes[i].end)
		}
		if start >= to {
			break
		}
		n := r.buffer.write(start, data[start-origin:end-origin])
		isNew = isNew || n > 0
		if start+n < end {
			return start + n, isNew
		}
	}
	return to, isNew
}

func (r *receiveSpace) markRecordEnd(end int64) { r.buffer.mark(end) }

// takeFIN returns the offset after a FIN, or the FIN's own if it is refused: one below data that has
// arrived cannot be the stream's end.
func (r *receiveSpace) takeFIN(at int64) (end int64) {
	if at < r.highest && at != r.finAt {
		return at
	}
	r.finAt = at
	return at + 1
}

// add notes that a range has arrived. A SNACK for any hole that it makes is due at dueAt.
func (r *receiveSpace) add(start, end int64, dueAt time.Duration) {
	if start > r.highest {
		r.holes = append(r.holes, hole{start: r.highest, end: start, dueAt: dueAt})
		r.missing += start - r.highest
	}
	r.highest = max(r.highest, end)
	for i := r.holeAbove(start); i < len(r.holes) && r.holes[i].start < end; {
		h := &r.holes[i]
		r.missing -= min(h.end, end) - max(h.start, start)
		switch {
		case h.start < start && h.end > end: // repairs come in order, so the lower part was lost again
			lower := hole{start: h.start, end: start, dueAt: dueAt}
			h.start = end
			r.holes = slices.Insert(r.holes, i, lower)
			i += 2
		case h.start < start:
			h.end = start
			i++
		case h.end > end:
			h.start = end
		default:
			r.holes = slices.Delete(r.holes, i, i+1)
		}
	}
}

// advanceNxt moves nxt up to the first hole. The FIN is not among the octets that it counts.
func (r *receiveSpace) advanceNxt() (octets int64, advanced bool) {
	next := r.highest
	if r.hasHoles() {
		next = r.holes[0].start
	}
	if next <= r.nxt {
		return 0, false
	}
	octets = min(next, r.finAt) - r.nxt
	r.nxt = next
	return octets, true
}

// onHoleRequested counts a SNACK for the hole at an index.
func (r *receiveSpace) onHoleRequested(i int, againAt time.Duration) {
	r.holes[i].requests++
	r.holes[i].dueAt = againAt
}

// skipFirstHole gives that hole up.
func (r *receiveSpace) skipFirstHole() Gap {
	h := r.holes[0]
	r.holes = r.holes[1:]
	r.missing -= h.end - h.start
	return r.skipTo(h.end)
}

// skipTo gives up the octets from nxt to an offset. No hole may lie below it.
func (r *receiveSpace) skipTo(end int64) Gap {
	skipped := Gap{First: r.nxt, Last: end - 1}
	r.nxt = end
	r.highest = max(r.highest, end)
	return skipped
}

// peek copies to p the octets that have arrived in order below limit. With records, it stops at
// the end of one.
func (r *receiveSpace) peek(p []byte, limit int64, records bool) (n int, endsRecord bool) {
	start := r.readAt()
	end := min(r.nxt, r.finAt, limit, start+int64(len(p)))
	if records {
		end, endsRecord = r.buffer.recordEnd(start, end)
	}
	return len(r.buffer.appendTo(p[:0], start, end)), endsRecord
}

// consume frees what the reader has passed.
func (r *receiveSpace) consume(end int64) { r.buffer.release(end, end >= min(r.highest, r.finAt)) }

// forgetHoles is for a connection that takes no more data.
func (r *receiveSpace) forgetHoles() {
	r.holes = nil
	r.missing = 0
}

// discard frees all of the data.
func (r *receiveSpace) discard() { r.buffer.clear() }
