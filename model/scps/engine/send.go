package engine

import "time"

const (
	// minBacklog is the least that a connection queues unsent. It is kept small, since the memory
	// is better spent on data in flight, and the writer feels the link's rate sooner.
	minBacklog = 64 << 10
	// On a faster route the backlog is what the link takes in 20 ms.
	backlogsPerSecond = 50
)

// sendSpace is the send sequence space (RFC 9293 3.3.1), and the data in it.
type sendSpace struct {
	buffer   buffer
	capacity int64  // the most that is written and not acknowledged
	backlog  int64  // the most that is written and not sent
	base     uint32 // the sequence number of offset zero

	acked   int64 // by the peer
	una     int64 // the same, or more once the best-effort service has given data up
	nxt     int64
	written int64

	closing     bool  // CloseWrite has been called
	closedFirst bool  // the FIN left before the peer's came
	writerWaits bool  // for Ready to tell of more room
	shortEnd    int64 // of the last segment that was not full
	lastDataAt  time.Duration
}

func newSendSpace(base uint32, p *pool, r *Route) sendSpace {
	return sendSpace{
		buffer:   newBuffer(p),
		capacity: int64(r.SendBuffer),
		backlog:  max(minBacklog, int64(r.Rate/8/backlogsPerSecond)),
		base:     base,
	}
}

// seq returns an offset's sequence number.
func (s *sendSpace) seq(offset int64) uint32 { return s.base + uint32(offset) }

// offset is the inverse of seq.
func (s *sendSpace) offset(seq uint32) int64 { return offsetOf(seq, s.base, s.acked) }

func (s *sendSpace) hasUnsent() bool { return s.nxt < s.written }

func (s *sendSpace) outstanding() int64 { return s.nxt - s.una }

func (s *sendSpace) finIsNext() bool { return s.closing && s.nxt == s.written }

func (s *sendSpace) finAcked() bool { return s.closing && s.una > s.written }

func (s *sendSpace) isFIN(p *piece) bool { return p.start == s.written }

func (s *sendSpace) room() int64 {
	limit := min(s.una+s.capacity, s.nxt+s.backlog, s.buffer.appendLimit(s.written))
	return max(limit-s.written, 0)
}

// enoughRoom is worth waking the writer for. A connection's own pages can always give it.
func (s *sendSpace) enoughRoom() int64 { return min(2*pageSize, s.capacity/2) }

// offerRoom returns the room to the writer, who is taken to wait if that is not enough.
func (s *sendSpace) offerRoom() int64 {
	room := s.room()
	s.writerWaits = room < s.enoughRoom()
	return room
}

// wakeWriter reports, once, that a waiting writer has enough room.
func (s *sendSpace) wakeWriter() bool {
	if !s.writerWaits || s.room() < s.enoughRoom() {
		return false
	}
	s.writerWaits = false
	return true
}

// write returns how much of p there was room for. A record ends only if that is all of it.
func (s *sendSpace) write(p []byte, endsRecord bool) int {
	n := s.buffer.write(s.written, p[:min(int64(len(p)), s.room())])
	s.written += n
	if endsRecord && n == int64(len(p)) {
		s.buffer.mark(s.written)
	}
	s.writerWaits = s.room() < s.enoughRoom()
	return int(n)
}

func (s *sendSpace) close() { s.closing = true }

// segmentEnd returns where a segment of the unsent data would end, or nxt if Nagle's algorithm
// holds it back. That is in Minshall's form: one short segment may be in flight.
func (s *sendSpace) segmentEnd(unit int64, noDelay bool) int64 {
	// A record's last octet can only be a segment's last (3.3.1.3.4), with room left for the option.
	end, endsRecord := s.buffer.recordEnd(s.nxt, min(s.nxt+unit, s.written))
	if endsRecord {
		return min(end, s.nxt+unit-int64(len(recordOption)))
	}
	isShort := end-s.nxt < unit
	shortInFlight := s.shortEnd > s.una
	if isShort && shortInFlight && !s.closing && !noDelay {
		return s.nxt
	}
	return end
}

// endsRecord says whether a record ends just below an offset.
func (s *sendSpace) endsRecord(end int64) bool {
	_, found := s.buffer.recordEnd(end-1, end)
	return found
}

func (s *sendSpace) appendData(dst []byte, start, end int64) []byte {
	return s.buffer.appendTo(dst, start, end)
}

// advanceNxt takes a new segment, which may be the FIN.
func (s *sendSpace) advanceNxt(end, unit int64, finReceived bool) {
	if end-s.nxt < unit {
		s.shortEnd = end
	}
	s.closedFirst = end > s.written && !finReceived
	s.nxt = end
}

func (s *sendSpace) onDataSent(now time.Duration) { s.lastDataAt = now }

// onAck takes an ACK that is no older than the last, and says if it is newer.
func (s *sendSpace) onAck(ack int64) (advanced bool) {
	advanced = ack > s.acked
	s.acked = ack
	return advanced
}

// advanceUna frees the data below an offset.
func (s *sendSpace) advanceUna(una int64) {
	s.una = una
	s.buffer.release(min(una, s.written), una >= s.written)
}

// discard frees all of the data.
func (s *sendSpace) discard() {
	s.buffer.clear()
	s.writerWaits = false
}
