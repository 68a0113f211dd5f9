package engine

// updateBestEffort gives up, in each direction, what the best-effort service's limits say (3.3.2).
func (c *Conn) updateBestEffort() {
	for c.bestEffort.limitsTransmissions() && c.mayAbandonHead() {
		c.abandonHead()
	}
	for c.rcv.outOfOrder() >= c.bestEffort.maxOutOfOrder && c.maySkipHole() {
		c.skipHole()
	}
	readerIsAtHole := c.rcv.hasHoles() && c.rcv.readAt() == c.rcv.nxt
	if readerIsAtHole && !c.bestEffort.isWaiting() {
		c.bestEffort.startWait(c.now(), c.rto.timeout(), c.onHoleTimer)
	}
}

// isExhausted never applies to the FIN, from which the receiver learns of a gap at the very end.
func (c *Conn) isExhausted(p *piece) bool { return c.bestEffort.isExhausted(p) && !c.snd.isFIN(p) }

// mayAbandonHead applies 3.3.2.2.7 and 3.3.2.2.8.
func (c *Conn) mayAbandonHead() bool {
	p := c.flight.head()
	if p == nil || c.snd.isFIN(p) || c.copies.isDue(&c.flight) {
		return false
	}
	if p.end-c.snd.acked > maxAhead/2 {
		return false
	}
	// A congestion window must count a segment until its fate is known, or it would limit nothing.
	needsNoAck := c.bestEffort.sendsOnce() && !c.congestion.hasWindow()
	if p.state == abandoned || needsNoAck {
		return true
	}
	heldByWindow := c.wholeSegmentEnd() > c.snd.nxt && !c.hasNewSegment()
	windowIsOpen := c.sndWindow.edge > c.snd.una
	return heldByWindow && windowIsOpen && c.route.Availability == Up
}

// abandonHead acts as if the peer had acknowledged the first piece, and left its window the same.
func (c *Conn) abandonHead() {
	p := c.flight.head()
	c.bestEffort.addUnconfirmed(p)
	if c.bestEffort.transmissions > 1 { // 5.3.2.3
		c.engine.stats.BestEffortSends++
	}
	c.sndWindow.slide(p.end - c.snd.una)
	c.advanceUna(p.end)
}

func (c *Conn) maySkipHole() bool { return c.rcv.hasHoles() && c.bestEffort.mayAddGap() }

// skipHole gives up the first hole (3.3.2.4.6).
func (c *Conn) skipHole() {
	c.reportGap(c.rcv.skipFirstHole())
	c.deliver()
}

// reportGap tells the reader and the peer of octets that the receiver has given up.
func (c *Conn) reportGap(g Gap) {
	c.bestEffort.addGap(g)
	c.engine.stats.BestEffortReceives++
	c.notify()
	c.delayedAck.ackNow()
}

// makeRoom moves the window up to a segment beyond it, whose sender has given up what lies below.
func (c *Conn) makeRoom(start, end int64) {
	isBeyond := func() bool {
		edge := max(c.rcvWindow.promised, c.rcv.nxt+c.receiveRoom())
		return end > edge && end <= c.rcv.finAt
	}
	for isBeyond() && c.maySkipHole() {
		c.skipHole()
	}
	if isBeyond() && !c.rcv.hasHoles() && c.bestEffort.mayAddGap() {
		skippingHelps := start > c.rcv.nxt && c.receiveRoom() >= end-start
		if skippingHelps {
			c.reportGap(c.rcv.skipTo(start))
		}
	}
	c.rcvWindow.promise(c.rcv.nxt + c.receiveRoom())
}
