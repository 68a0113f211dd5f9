package engine

import (
	"sort"
	"time"

	"github.com/perigee-hdl/perigee/model/internal/fifo"
)

// These bound the bookkeeping for tiny segments by the memory that their data takes.
const (
	basePieces     = 1024
	octetsPerPiece = 256
)

type pieceState uint8

const (
	departed  pieceState = iota // it has left the network, and may or may not have arrived
	flying                      // it counts against the congestion window
	lost                        // it waits to be sent again
	sacked                      // it has arrived
	abandoned                   // the best-effort service will not send it again
)

// piece is a segment that has been sent and not acknowledged. It is sent again with the same
// bounds, which keeps record boundaries and SNACK's units in place.
type piece struct {
	start, end int64
	number     int64 // pieces are numbered in order of offset
	sentAt     time.Duration
	order      int64 // of its last transmission among all of the connection's
	sackedTo   int64 // if sacked, so is every piece from it up to this number
	tally      tally // the route's, up to and with its last transmission
	sends      int
	state      pieceState
	suspected  bool // its last transmission has been overtaken
	probesMTU  bool
	wentPlain  bool // some transmission had a plain header
	judgedLost bool // ACKs have seemed to show that some transmission was lost
}

// mayBeLost says that the piece has neither arrived nor been judged since it was last sent.
func (p *piece) mayBeLost() bool { return p.state == flying || p.state == departed }

func (p *piece) length() int64 { return p.end - p.start }

// evidence is how far an ACK shows which transmission it answers.
type evidence uint8

const (
	certain   evidence = iota
	ofRepair           // the piece was sent twice, and the first is taken to have been lost
	counted            // from duplicate ACKs, or from a hole that was rounded
	ambiguous          // it could be any of several
)

// sending is a transmission that has arrived, placed among all of its route's.
type sending struct {
	at       time.Duration
	tally    tally
	evidence evidence
}

// flight is the retransmission queue.
type flight struct {
	pieces        fifo.Queue[piece]
	first         int64 // the number of the first piece
	pipe          int64 // octets flying (RFC 6675)
	lost          int   // pieces
	lostFrom      int64 // no piece below this number is lost
	departedTo    int64 // no piece below this number is flying for the first time
	transmissions int64

	// What the ACK in hand has shown.
	delivered int64   // octets taken out of the pipe
	confirmed int64   // octets that have arrived, less those that were wrongly thought to have
	late      int64   // octets of repairs that have arrived after they were given up
	arrivals  int     // pieces
	arrived   sending // the latest that has arrived; zero if there is none
}

func (f *flight) len() int { return f.pieces.Len() }

func (f *flight) isEmpty() bool { return f.pieces.Len() == 0 }

// isFull takes the octets that the pieces span.
func (f *flight) isFull(outstanding int64) bool {
	return int64(f.len()) >= basePieces+outstanding/octetsPerPiece
}

// piece returns nil for a number that is not in the queue.
func (f *flight) piece(number int64) *piece {
	i := number - f.first
	if i < 0 || i >= int64(f.pieces.Len()) {
		return nil
	}
	return f.pieces.At(int(i))
}

func (f *flight) head() *piece { return f.piece(f.first) }

func (f *flight) tail() *piece { return f.piece(f.first + int64(f.len()) - 1) }

func (f *flight) after(p *piece) *piece { return f.piece(p.number + 1) }

// pieceAbove returns the first piece that ends above an offset, or nil.
func (f *flight) pieceAbove(offset int64) *piece {
	i := sort.Search(f.len(), func(i int) bool { return f.pieces.At(i).end > offset })
	return f.piece(f.first + int64(i))
}

// firstLost needs some piece to be lost.
func (f *flight) firstLost() *piece {
	f.lostFrom = max(f.lostFrom, f.first)
	for f.piece(f.lostFrom).state != lost {
		f.lostFrom++
	}
	return f.piece(f.lostFrom)
}

// add queues a piece that is about to be sent for the first time.
func (f *flight) add(start, end int64) *piece {
	f.pieces.Push(piece{start: start, end: end, number: f.first + int64(f.len())})
	return f.tail()
}

// onSent records a transmission.
func (f *flight) onSent(p *piece, now time.Duration, t tally) {
	f.mark(p, flying)
	f.transmissions++
	p.sends++
	p.sentAt = now
	p.order = f.transmissions
	p.tally = t
	p.suspected = false
}

func (f *flight) noteSuspected(p *piece) {
	p.suspected = true
	if p.state == departed && p.number < f.departedTo && p.sends == 1 { // a duplicate ACK was taken for its own
		f.confirmed -= p.length()
	}
}

func (f *flight) noteWentPlain(p *piece) { p.wentPlain = true }

func (f *flight) noteProbe(p *piece) { p.probesMTU = true }

// isUnheardOf says that no ACK has told of a piece's last transmission, or of any after it.
func (f *flight) isUnheardOf(p *piece) bool {
	return p.state == flying || p.state == departed && p.number >= f.departedTo
}

func (f *flight) noteJudgedLost(p *piece) { p.judgedLost = true }

// mark changes a piece's state, and keeps the totals.
func (f *flight) mark(p *piece, s pieceState) {
	switch p.state {
	case flying:
		f.pipe -= p.length()
	case lost:
		f.lost--
	}
	p.state = s
	switch s {
	case flying:
		f.pipe += p.length()
	case lost:
		f.lost++
		if f.lost == 1 || p.number < f.lostFrom {
			f.lostFrom = p.number
		}
	}
}

// beginAck starts the count of what an ACK delivers.
func (f *flight) beginAck() {
	f.delivered = 0
	f.confirmed = 0
	f.late = 0
	f.arrivals = 0
	f.arrived = sending{}
}

// noteArrival takes a piece whose last transmission has arrived.
func (f *flight) noteArrival(p *piece, e evidence) {
	f.arrivals++
	if p.tally.all > f.arrived.tally.all {
		f.arrived = sending{at: p.sentAt, tally: p.tally, evidence: e}
	}
}

// markDelivered is mark for a piece that has left the network without being known to be lost.
func (f *flight) markDelivered(p *piece, s pieceState) {
	if p.state == flying {
		f.delivered += p.length()
	}
	f.countArrived(p, p.length(), s)
	f.mark(p, s)
}

// countArrived takes octets of a piece that is about to enter a state.
func (f *flight) countArrived(p *piece, octets int64, next pieceState) {
	switch {
	case p.state == flying && (!p.suspected || next == sacked):
		f.confirmed += octets
	case p.sends > 1 && p.state != sacked:
		f.late += octets
	}
}

// dropBelow removes everything below an offset.
func (f *flight) dropBelow(una int64) {
	for p := f.head(); p != nil && p.start < una; p = f.head() {
		if p.end > una {
			f.trim(p, una)
			return
		}
		f.markDelivered(p, departed)
		f.pieces.Pop()
		f.first++
	}
}

func (f *flight) trim(p *piece, start int64) {
	f.countArrived(p, start-p.start, departed)
	if p.state == flying {
		f.pipe -= start - p.start
	}
	p.start = start
}

// departThrough takes first transmissions out of the pipe, up to a piece that has arrived.
func (f *flight) departThrough(last *piece) {
	f.departedTo = max(f.departedTo, f.first)
	for ; f.departedTo <= last.number; f.departedTo++ {
		p := f.piece(f.departedTo)
		if p.state == flying && p.sends == 1 {
			f.markDelivered(p, departed)
		}
	}
}

// departNext is for a duplicate ACK, which says that some piece after the head has arrived.
func (f *flight) departNext() {
	if p := f.piece(max(f.departedTo, f.first+1)); p != nil {
		f.departThrough(p)
	}
}

// markSACKed takes a SACK block, and calls arrived for each whole piece in it that is new.
func (f *flight) markSACKed(start, end int64, arrived func(*piece)) {
	first := f.pieceAbove(start)
	if first != nil && first.start < start {
		first = f.after(first)
	}
	for p := first; p != nil && p.end <= end; p = f.piece(first.sackedTo) {
		if p.state != sacked {
			arrived(p)
			f.markDelivered(p, sacked)
			p.sackedTo = p.number + 1
		}
		first.sackedTo = p.sackedTo
	}
}

// forgetSACKs is for a peer that has dropped data after reporting it (RFC 2018 8).
func (f *flight) forgetSACKs() {
	for p := f.head(); p != nil; p = f.after(p) {
		if p.state == sacked {
			f.mark(p, departed)
		}
	}
}

func (f *flight) discard() { *f = flight{} }
