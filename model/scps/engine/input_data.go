package engine

import "github.com/perigee-hdl/perigee/model/scps"

// onData takes a segment's data and FIN.
func (c *Conn) onData(s *segment, start int64) {
	dataEnd := start + int64(len(s.data))
	oldNxt, hadHoles := c.rcv.nxt, c.rcv.hasHoles()
	if c.has(BestEffortService) {
		c.makeRoom(start, dataEnd)
	}
	end := min(dataEnd, c.rcvWindow.promised, c.rcv.finAt)
	if start > end || !c.rcv.mayStoreAt(start) {
		c.delayedAck.ackNow()
		return
	}
	from := max(start, c.rcv.nxt)
	stored, isNew := c.store(s, start, from, end)

	oldHoles := len(c.rcv.holes)
	if stored > from {
		c.rcv.add(from, stored, c.now()+c.route.SNACKDelay)
		c.deliver()
		if sendsSACK(c.features) {
			c.sack.onData(&c.rcv, from)
		}
	}
	madeHole := len(c.rcv.holes) > oldHoles
	cutShort, filledHole := stored < dataEnd, hadHoles && c.rcv.nxt > oldNxt
	switch {
	case cutShort || filledHole || s.is(scps.FIN):
		c.delayedAck.ackNow()
	case isNew:
		c.delayedAck.onSegment(c.now(), c.rcv.hasHoles(), c.features, madeHole && sendsSACK(c.features))
	default:
		c.delayedAck.onDuplicate(c.now(), c.rcv.hasHoles(), c.features)
	}
	if madeHole || c.snack.paused { // last, so that the segment's own ACK carries the SNACK
		c.planSNACK()
	}
}

// store keeps what lies between two offsets of a segment that begins at start. It returns the
// offset after what it has kept, which counts a FIN, and whether any of the data was new.
func (c *Conn) store(s *segment, start, from, to int64) (stored int64, isNew bool) {
	stored, isNew = c.rcv.store(from, to, s.data, start)
	if stored < to {
		c.engine.stats.NoRoom++
		c.rcvWindow.retract(stored, c.rcv.nxt)
	}
	if stored != start+int64(len(s.data)) { // a record's end and a FIN belong to the last octet
		return stored, isNew
	}
	if isNew && s.endsRecord && c.has(SCPS) { // 3.3.1.3.6
		c.rcv.markRecordEnd(stored)
	}
	if s.is(scps.FIN) {
		stored = c.rcv.takeFIN(stored)
	}
	return stored, isNew
}

// deliver offers the reader all that is now in order.
func (c *Conn) deliver() {
	octets, advanced := c.rcv.advanceNxt()
	if advanced {
		c.engine.stats.ReceivedOctets += uint64(octets)
		c.bestEffort.stopWait()
		c.notify()
	}
}

// planSNACK asks for an ACK if a hole is due to be reported, or else sets the timer for the next.
func (c *Conn) planSNACK() {
	if !c.has(SNACK) {
		return
	}
	due := c.snack.plan(c.rcv.holes, c.snackTiming())
	if due {
		c.delayedAck.ackNow()
	}
}

func (c *Conn) snackTiming() snackTiming {
	return snackTiming{now: c.now(), heardAt: c.heardAt, roundTrip: c.rto.roundTrip(), routeIsUp: c.route.Availability == Up}
}
