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
	if !p.wentPlain {
		c.route.headers.onArrival(c.now())
	}
	switch {
	case p.sends == 1:
		c.timeArrival(p, certain)
	case p.sends == 2 && p.judgedLost && elapsed >= c.rto.minRTT:
		c.timeArrival(p, ofRepair)
	default: // it may have caused the ACK, which would then be late news of any sent before it
		c.flight.noteArrival(p, ambiguous)
	}
}

// onHoleMade takes the piece whose arrival has shown a new hole, which a SNACK ends at that offset.
func (c *Conn) onHoleMade(p *piece, holeEnd int64) {
	c.notePathTook(p)
	if p.start == holeEnd && c.flight.piece(p.number-1).length() == c.unit {
		c.timeArrival(p, certain)
	} else {
		c.timeArrival(p, counted)
	}
}

func (c *Conn) timeArrival(p *piece, e evidence) {
	c.duplicates.onKnownArrival(p)
	c.flight.noteArrival(p, e)
}

// timeReturn comes before measureRoute.
func (c *Conn) timeReturn(s *segment) {
	if s.hasTimestamp && c.returnPath.isKnown() {
		c.returnPath.onTimestamp(c.now(), s.tsVal)
		c.route.returnQueue.note(c.now(), c.returnPath.delay(c.now()))
	}
}

// measureRoute ends the handling of an ACK, with the latest piece that it has shown to arrive.
func (c *Conn) measureRoute(advanced bool) {
	c.route.onAck(c.now(), c.flight.confirmed, c.flight.late)
	latest := c.flight.arrived
	if latest.tally.all != 0 && latest.evidence != ambiguous {
		lone := advanced && c.flight.arrivals == 1 && latest.evidence == certain
		if latest.evidence == certain {
			c.returnPath.limit(c.now(), c.now()-latest.at-c.route.adaptive.link.rtts.least())
		}
		c.route.onArrival(c.now(), latest, lone, c.returnPath.delay(c.now()))
	}
}
