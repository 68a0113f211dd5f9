package engine

import (
	"errors"
	"io"
)

// Writable returns how many octets Write would take now. If that is little or none, Ready
// gives the connection when it has grown. Writes to other connections can lower it.
func (c *Conn) Writable() int {
	if c.writeError() != nil {
		return 0
	}
	return int(c.snd.offerRoom())
}

// Write queues as much of p as there is room for, which may be none: that is no error. It may
// be called before the handshake ends.
func (c *Conn) Write(p []byte) (int, error) { return c.write(p, false) }

// WriteRecord is Write, and if it takes all of p, p's last octet ends a record (3.3.1). If it
// does not, call it again with the rest. A peer that has answered as plain TCP gives ErrNoSCPS.
func (c *Conn) WriteRecord(p []byte) (int, error) {
	switch {
	case len(p) == 0:
		return 0, errors.New("a record needs an octet to end in")
	case c.phase == Established && !c.has(SCPS):
		return 0, ErrNoSCPS
	}
	return c.write(p, true)
}

func (c *Conn) write(p []byte, endsRecord bool) (int, error) {
	if err := c.writeError(); err != nil {
		return 0, err
	}
	n := c.snd.write(p, endsRecord)
	c.update()
	return n, nil
}

func (c *Conn) writeError() error {
	if c.err == nil && (c.snd.closing || c.phase == Requested) {
		return ErrState
	}
	return c.err
}

// CloseWrite ends the stream that this end sends, after what has been written. Reading goes on.
func (c *Conn) CloseWrite() error {
	if err := c.writeError(); err != nil {
		return err
	}
	c.snd.close()
	c.update()
	return nil
}

// Unconfirmed returns, and forgets, what the sender has given up without an acknowledgment
// (3.3.2.3). Some of it may have arrived. Past 1,024 runs, the last grows to cover the rest.
func (c *Conn) Unconfirmed() []Gap { return c.bestEffort.takeUnconfirmed() }

// Read takes the octets that have arrived in order. With none yet it returns zero and no error.
// The error is io.EOF only after the whole stream, a *Gap once for each run of octets that the
// best-effort service has given up, or else that of Err.
func (c *Conn) Read(p []byte) (int, error) {
	n, _, err := c.read(p, false)
	return n, err
}

// ReadRecord is Read, but stops at the end of a record, and says if it did.
func (c *Conn) ReadRecord(p []byte) (n int, endsRecord bool, err error) { return c.read(p, true) }

func (c *Conn) read(p []byte, records bool) (n int, endsRecord bool, err error) {
	start, gapAt := c.rcv.readAt(), c.bestEffort.nextGapAt()
	switch {
	case c.discarded:
		return 0, false, c.err
	case c.rcv.finReceived() && c.rcv.readToFIN():
		return 0, false, io.EOF
	case start == gapAt:
		gap := c.bestEffort.takeGap()
		c.consume(gap.Last + 1)
		return 0, false, gap
	}
	n, endsRecord = c.rcv.peek(p, gapAt, records)
	if n > 0 {
		c.consume(start + int64(n))
	}
	return n, endsRecord, nil
}

// consume moves the reader up to an offset, and tells the peer of the room if it needs that.
func (c *Conn) consume(end int64) {
	c.rcv.consume(end)
	c.paceReader() // what has been read may earn more room
	if c.expectsData() && c.rcvWindow.needsUpdate(c.rcv.nxt, c.rcv.highest, c.receiveRoom(), c.unit) {
		c.delayedAck.ackNow()
	}
	c.update()
}

func (c *Conn) expectsData() bool { return c.phase == Established && !c.rcv.finSeen() }

func (c *Conn) isSlowReader() bool { return c.expectsData() && c.readerPace.isHeld(c.now()) }

// paceReader pulls the window back when the reader begins to lag. What was promised is still
// taken, so the data in flight is not lost. A best-effort sender does not wait for the window, so
// it is left alone.
func (c *Conn) paceReader() {
	if !c.expectsData() || c.has(BestEffortService) {
		return
	}
	began := c.readerPace.observe(c.now(), c.rcv.readAt(), c.rcv.nxt, c.rto.roundTrip())
	if !began {
		return
	}
	edge := max(c.rcv.nxt+c.receiveRoom(), c.rcv.highest) // holes must still be repaired
	if edge < c.rcvWindow.edge {
		c.rcvWindow.retract(edge, c.rcv.nxt)
		c.delayedAck.ackNow()
	}
	first := c.readerPace.countHold()
	if first {
		c.engine.stats.SlowReadersSeen++
		c.notify()
	}
}

// receiveRoom is the window to offer. A gap takes sequence space and no memory.
func (c *Conn) receiveRoom() int64 {
	limit := min(c.rcv.limit()+c.bestEffort.gapOctets, c.readerPace.limit(c.now(), c.rcv.readAt()))
	return min(max(limit-c.rcv.nxt, 0), c.rcvWindow.largest())
}
