package engine

import (
	"github.com/perigee-hdl/perigee/model/compress"
	"github.com/perigee-hdl/perigee/model/scps"
	"github.com/perigee-hdl/perigee/model/snack"
)

// findLosses uses the best evidence that an ACK holds: SNACK or SACK, or else its number alone.
func (c *Conn) findLosses(s *segment, advanced, duplicate bool) {
	hasSNACK := s.hasSNACK && c.has(SNACK)
	if hasSNACK {
		c.onSNACKs(s)
	}
	switch {
	case c.sack.peerReportsAll(s, c.features):
		c.onSACK(s)
	case hasSNACK: // it has named the losses
	case duplicate:
		c.onDuplicateAck()
	case advanced:
		c.onPartialAck()
	}
	c.judgeSuspects()
}

// suspect takes a piece that is missing, and may only be late.
func (c *Conn) suspect(p *piece, g grounds) {
	if p.suspected {
		return
	}
	c.flight.noteSuspected(p)
	c.sendOrder.suspect(p, c.now(), g)
	if p.sends == 1 && !p.probesMTU && c.lossIsCongestion() {
		c.route.onMissing(p.tally, c.packetLength(p))
	}
}

// judgeSuspects takes as lost each piece whose reordering window has closed.
func (c *Conn) judgeSuspects() {
	for {
		p := c.sendOrder.takeLost(&c.flight, &c.route.reordering, c.now(), c.rto.minRTT)
		if p == nil {
			return
		}
		c.onLoss(p)
	}
}

func (c *Conn) onReorderingTimer() {
	c.judgeSuspects()
	c.update()
}

// onSNACKs queues what the options ask for (3.5.3.3).
func (c *Conn) onSNACKs(s *segment) {
	var room [8]snack.Range
	ack, optionUnit := c.snd.acked, c.snackUnit(c.mss())
	for option, rest, _ := scps.NextOption(s.Options); option != nil; option, rest, _ = scps.NextOption(rest) {
		if option[0] != scps.KindSNACK {
			continue
		}
		c.engine.stats.SNACKsReceived++
		holes, _ := snack.AppendHoles(room[:0], option, s.Ack, uint16(optionUnit)) // a bad option asks for nothing
		for _, h := range holes {
			start, end := ack+int64(h.Start-s.Ack), ack+int64(h.End-s.Ack)
			if c.settings.Dialect == compress.MITRE && start != ack {
				end += mitreHoleShortfall(&c.flight, start, optionUnit, c.unit)
			}
			c.repair(start, end)
		}
	}
}

// snackUnit returns the unit of the SNACKs that travel to the end which announced that MSS.
func (c *Conn) snackUnit(mss int) int64 {
	if c.settings.Dialect == compress.MITRE {
		return mitreSNACKUnit(mss, c.features)
	}
	return c.unit
}

// repair takes a hole that has been rounded out to whole units. What is lost is whole pieces, so
// only those wholly inside it are sent, if there are any.
func (c *Conn) repair(start, end int64) {
	first := c.flight.pieceAbove(start)
	if first == nil || first.start >= end {
		return
	}
	next := c.flight.after(first)
	if first.start < start && next != nil && next.end <= end {
		first = next
	}
	// A SNACK that comes within a round trip of a retransmission left before that could arrive.
	roundTrip := max(c.rto.minRTT, c.rto.srtt*3/4, c.route.delivery.latest.rtt())
	isNewHole := first.sends == 1 && first.mayBeLost() && !first.suspected
	if isNewHole && first != c.flight.head() {
		c.duplicates.onNewHole(first)
	}
	p := first
	for ; p != nil && (p.end <= end || p == first); p = c.flight.after(p) {
		if p.mayBeLost() && (p.sends == 1 || c.now()-p.sentAt >= roundTrip) {
			c.suspect(p, namedByPeer)
		}
	}
	c.judgeSuspects()
	if p == nil || c.sack.seen {
		return
	}
	if isNewHole && p.sends == 1 {
		c.onHoleMade(p, end)
	}
	c.flight.departThrough(p)
}

// onSACK takes an ACK from a peer that tells of all that arrives, even if it has no blocks.
func (c *Conn) onSACK(s *segment) {
	for blocks := s.sack; len(blocks) > 0; {
		var left, right uint32
		left, right, blocks = c.sack.takeBlock(blocks)
		c.flight.markSACKed(c.snd.offset(left), c.snd.offset(right), c.onArrival)
	}
	for p := c.sendOrder.takeOvertaken(&c.flight); p != nil; p = c.sendOrder.takeOvertaken(&c.flight) {
		c.suspect(p, overtaken)
	}
}

// onDuplicateAck has no word of which segment arrived, only that one did. With a peer that has
// neither SNACK nor SACK, it starts fast recovery (RFC 6582).
func (c *Conn) onDuplicateAck() {
	c.flight.departNext()
	if p := c.duplicates.onDuplicate(&c.flight); p != nil {
		c.flight.noteArrival(p, counted)
	}
	retransmit := c.recovery.onDuplicateAck(c.snd.una, c.copiesOfEach())
	if retransmit && !c.has(SNACK) {
		c.suspect(c.flight.head(), namedByPeer)
		c.judgeSuspects()
		c.congestion.onFastRetransmit(c.unit)
	}
}

// onPartialAck finds the next hole, which a peer with SNACK would have reported.
func (c *Conn) onPartialAck() {
	if c.has(SNACK) || !c.recovery.covers(c.snd.una) {
		return
	}
	if p := c.flight.head(); p != nil && p.sends == 1 {
		c.onLoss(p)
		c.recovery.forceOne()
	}
}

// onLoss takes a piece that ACKs show the network to have dropped.
func (c *Conn) onLoss(p *piece) {
	if !p.mayBeLost() {
		return
	}
	if p.probesMTU && p.sends == 1 {
		c.onProbeLost(p)
		return
	}
	if !c.recovery.covers(p.start) {
		c.recovery.enter(c.snd.nxt)
		c.route.reordering.onRecovery()
		if c.lossIsCongestion() {
			c.cutForLoss(p.start)
		}
	}
	c.recovery.onLoss()
	c.flight.noteJudgedLost(p)
	c.resend(p)
}

// onFalseLoss takes a piece that was only late. If the whole recovery was for such pieces, its cut
// is taken back.
func (c *Conn) onFalseLoss() {
	c.route.reordering.onFalseLoss(c.now(), c.rto.roundTrip())
	wasNeedless := c.recovery.onFalseLoss()
	if wasNeedless {
		c.congestion.undoCut(c.now())
		c.congestion.forgetCut()
	}
}

// onRetransmissionTimeout follows RFC 5681 3.1.
func (c *Conn) onRetransmissionTimeout() {
	c.engine.stats.Timeouts++
	c.backOff()
	c.blameHeaders()
	c.route.excuseLosses(c.now())
	if c.lossIsCongestion() {
		if c.retry.timeouts == 1 {
			c.cutForLoss(c.snd.una)
		}
		c.congestion.onTimeout(c.snd.nxt, c.unit)
	}
	c.resendOverdue()
	if !c.has(BestEffortService) {
		c.recovery.stall()
	}
}

// resendOverdue restarts a flight that has gone unanswered. A peer with SNACK needs only the
// first and last pieces, and will then name the holes between.
func (c *Conn) resendOverdue() {
	head, tail := c.flight.head(), c.flight.tail()
	if head.state == sacked {
		c.flight.forgetSACKs()
	}
	c.resend(head)
	forced := 1
	peerNamesHoles := c.has(SNACK) && !c.sack.seen
	for p := c.flight.after(head); p != nil; p = c.flight.after(p) {
		switch {
		case c.now()-p.sentAt < c.rto.roundTrip(): // not overdue
		case !peerNamesHoles || c.isExhausted(p):
			c.resend(p)
		case p == tail && c.inWindow(p):
			c.resend(p)
			forced++
		case p.state == flying:
			c.flight.mark(p, departed)
		}
	}
	c.recovery.restart(c.snd.nxt, forced)
}

// resend queues a piece to be sent again, unless the best-effort service has had enough of it.
func (c *Conn) resend(p *piece) {
	if c.isExhausted(p) {
		c.flight.mark(p, abandoned)
	} else if p.state != sacked {
		c.flight.mark(p, lost)
	}
}

func (c *Conn) lossIsCongestion() bool { return !c.corruption.explainsLoss(c.now()) }

// cutForLoss cuts once for each window of data. The peer has a timeout in which to say that the
// loss at this offset was corruption.
func (c *Conn) cutForLoss(offset int64) {
	if c.congestion.algorithm != Adaptive && !c.congestion.hasCutFor(offset) {
		c.congestion.save(c.now() + c.rto.timeout())
		c.cutWindow()
	}
}

func (c *Conn) cutWindow() {
	c.congestion.cut(c.snd.una, c.snd.nxt, c.unit)
	c.ecn.onWindowCut()
}

// onCorruptionOption takes back a cut that is recent enough to have been for corruption.
func (c *Conn) onCorruptionOption() {
	if !c.corruption.isReported(c.now()) {
		c.congestion.undoCut(c.now())
	}
	c.corruption.onReport(c.now() + corruptionRoundTrips*c.rto.roundTrip())
}
