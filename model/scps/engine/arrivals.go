package engine

// noteAcked must come before the pieces that an ACK covers leave the flight.
func (c *Conn) noteAcked(ack int64) {
	for p := c.flight.head(); p != nil && p.end <= ack; p = c.flight.after(p) {
		if p.state != sacked {
			c.onArrival(p)
		}
	}
}

// onArrival takes the first news that a piece has reached the peer.
func (c *Conn) onArrival(p *piece) {
	elapsed := c.now() - p.sentAt
	answersEarlierSending := p.sends > 1 && elapsed < c.rto.minRTT*3/4
	switch {
	case p.judgedLost && (p.sends == 1 || p.sends == 2 && answersEarlierSending):
		c.onFalseLoss()
	case p.suspected && p.sends == 1:
		c.route.reordering.onLateArrival()
	}
	if p.sends == 1 || elapsed >= c.rto.minRTT { // RFC 8985 6.2, step 2
		c.sendOrder.onArrival(p, c.now())
	}
	c.notePathTook(p)
	if p.sends == 1 {
		c.route.headers.onArrival(p.sentAt)
	}
	onlyOneCouldArrive := p.sends == 1 || p.sends == 2 && p.judgedLost && elapsed >= c.rto.minRTT
	if onlyOneCouldArrive {
		c.timeArrival(p)
	}
}

// timeArrival takes a piece whose last transmission has surely arrived.
func (c *Conn) timeArrival(p *piece) {
	c.duplicates.onKnownArrival(p)
	c.flight.noteArrival(p)
}

// measureRoute ends the handling of an ACK, with the latest piece that it has shown to arrive.
func (c *Conn) measureRoute(advanced bool) {
	c.route.delivery.onDelivered(c.flight.confirmed)
	lone := advanced && c.flight.arrivals == 1 && !c.flight.arrived.again
	if s := c.flight.arrived; s.tally.all != 0 {
		c.route.onArrival(arrival{at: c.now(), sentAt: s.at, sent: s.tally}, lone)
	}
}
