package engine

import (
	"sort"
	"time"

	"github.com/perigee-hdl/perigee/model/internal/fifo"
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
	skip       int64 // if sacked, so is every piece up to this number
	sends      int
	state      pieceState
}

// flight is the retransmission queue.
type flight struct {
	pieces    fifo.Queue[piece]
	first     int64 // the number of the first piece
	pipe      int64 // octets flying
	lost      int
	lostFrom  int64 // no piece below this number is lost
	launches  int64
	delivered int64 // octets that the ACK in hand has taken out of the pipe
}

// flightFull bounds the bookkeeping for tiny segments by the memory that their data takes.
func (c *Conn) flightFull() bool { return int64(c.pieces.Len()) >= 1024+(c.nxt-c.una)/256 }

// piece returns nil for a number that is not in the queue.
func (f *flight) piece(number int64) *piece {
	if i := number - f.first; i >= 0 && i < int64(f.pieces.Len()) {
		return f.pieces.At(int(i))
	}
	return nil
}

func (f *flight) head() *piece { return f.piece(f.first) }

func (f *flight) tail() *piece { return f.piece(f.first + int64(f.pieces.Len()) - 1) }

func (f *flight) after(p *piece) *piece { return f.piece(p.number + 1) }

// pieceAbove returns the first piece that ends above an offset, or nil.
func (f *flight) pieceAbove(offset int64) *piece {
	return f.piece(f.first + int64(sort.Search(f.pieces.Len(), func(i int) bool { return f.pieces.At(i).end > offset })))
}

func (f *flight) firstLost() *piece {
	for f.lostFrom = max(f.lostFrom, f.first); f.piece(f.lostFrom).state != lost; {
		f.lostFrom++
	}
	return f.piece(f.lostFrom)
}

func (f *flight) set(p *piece, s pieceState) {
	switch p.state {
	case flying:
		f.pipe -= p.end - p.start
	case lost:
		f.lost--
	}
	switch p.state = s; s {
	case flying:
		f.pipe += p.end - p.start
	case lost:
		if f.lost++; f.lost == 1 || p.number < f.lostFrom {
			f.lostFrom = p.number
		}
	}
}

// arrive records that a piece has left the network without being known to be lost.
func (f *flight) arrive(p *piece, s pieceState) {
	if p.state == flying {
		f.delivered += p.end - p.start
	}
	f.set(p, s)
}

func (c *Conn) addPiece(end int64) *piece {
	if c.pieces.Len() == 0 {
		c.waitAfresh()
	}
	c.pieces.Push(piece{start: c.nxt, end: end, number: c.first + int64(c.pieces.Len())})
	if end-c.nxt < c.unit {
		c.shortEnd = end
	}
	c.closedFirst = end > c.written && !c.finReceived()
	c.nxt, c.override = end, false
	return c.tail()
}

// launch records a transmission.
func (c *Conn) launch(p *piece) {
	c.set(p, flying)
	c.launches++
	p.sends++
	p.sentAt, p.order = c.now(), c.launches
	c.forced = max(c.forced-1, 0)
	if p.number == c.first {
		c.stop(&c.retryTimer) // update starts it afresh
	}
	c.noteOrder(p)
	c.startCopies(p)
	c.noteLimited()
}

// resend queues a piece to be sent again, unless the best-effort service has had enough of it.
func (c *Conn) resend(p *piece) {
	if c.exhausted(p) {
		c.set(p, abandoned)
	} else if p.state != sacked {
		c.set(p, lost)
	}
}

// lose is resend for a piece that the network has dropped.
func (c *Conn) lose(p *piece) {
	if p.state == flying || p.state == departed {
		c.onLoss(p)
		c.resend(p)
	}
}

// advanceTo drops everything below an offset from the queue.
func (c *Conn) advanceTo(una int64) {
	for p := c.head(); p != nil && p.start < una; p = c.head() {
		if was := p.state; p.end > una {
			c.set(p, departed)
			p.start = una
			c.set(p, was)
			break
		}
		c.arrive(p, departed)
		c.pieces.Pop()
		c.first++
	}
	c.una = una
	c.waitAfresh()
	c.out.release(min(una, c.written), una >= c.written)
	c.stop(&c.retryTimer)
}
