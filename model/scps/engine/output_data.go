package engine

// dataAction is what a connection would do with its turn at the link.
type dataAction uint8

const (
	sendNothing dataAction = iota
	sendRest
	sendCopy
	sendAgain
	sendNew
)

// nextDataAction also returns where the segment ends, if it is a new one.
func (c *Conn) nextDataAction() (_ dataAction, newEnd int64) {
	switch {
	case c.phase != Established || c.route.Availability != Up:
		return sendNothing, 0
	case c.remainder.due(&c.flight) != nil:
		return sendRest, 0
	case c.copies.isDue(&c.flight):
		return sendCopy, 0
	case !c.recovery.allowsSending(c.windowAllows()):
		return sendNothing, 0
	case c.flight.lost > 0 && c.inWindow(c.flight.firstLost()):
		return sendAgain, 0
	}
	if end := c.newSegmentEnd(); end > c.snd.nxt {
		return sendNew, end
	}
	return sendNothing, 0
}

// windowAllows says whether a full segment may join those in flight.
func (c *Conn) windowAllows() bool {
	if c.congestion.algorithm == Adaptive {
		return c.flight.pipe < c.adaptiveWindow()
	}
	return c.congestion.allows(c.flight.pipe, c.unit)
}

func (c *Conn) adaptiveWindow() int64 {
	if !c.route.isAdapting() {
		return 0
	}
	return c.route.adaptive.window(c.now(), c.route.AckDelay+c.route.returnDelay(c.now()))
}

// followAlgorithm takes the route's algorithm. Adaptive cannot measure a peer that names no losses.
func (c *Conn) followAlgorithm() {
	algorithm := c.route.Congestion
	if algorithm == Adaptive && c.phase == Established {
		c.route.adaptive.begin(initialWindow(c.unit), c.rto.roundTrip())
		if !c.has(SNACK | SACK) {
			algorithm = VanJacobson
		}
	}
	c.congestion.switchTo(algorithm)
}

// copiesOfEach is one if a change of the route has brought congestion control (6.2.2.14).
func (c *Conn) copiesOfEach() int {
	if c.congestion.hasWindow() {
		return 1
	}
	return c.options.Copies
}

// hasData says whether data or the FIN may go now.
func (c *Conn) hasData() bool {
	action, _ := c.nextDataAction()
	return action != sendNothing
}

func (c *Conn) sendData(dst []byte) []byte {
	action, newEnd := c.nextDataAction()
	var p *piece
	switch action {
	case sendNothing:
		return dst
	case sendRest:
		p = c.remainder.due(&c.flight)
		return c.sendPart(dst, p, max(c.remainder.from, p.start), action)
	case sendCopy:
		p = c.copies.take(&c.flight)
	case sendAgain:
		c.checkBlackHole(c.flight.firstLost())
		p = c.flight.firstLost()
		c.noteSent(p)
	case sendNew:
		wasIdle := c.flight.isEmpty() && c.now()-c.snd.lastDataAt > c.rto.timeout()
		if wasIdle {
			c.congestion.restartAfterIdle(c.unit)
		}
		if end := c.probeEnd(); end != 0 {
			p = c.addProbe(end)
		} else {
			p = c.addPiece(newEnd)
		}
		c.noteSent(p)
	}
	return c.sendPart(dst, p, p.start, action)
}

// sendPart sends as much of a piece, from an offset on, as the path takes in one packet.
func (c *Conn) sendPart(dst []byte, p *piece, from int64, action dataAction) []byte {
	end := c.packetEnd(p, from)
	c.remainder.leave(p, end)
	if p.sends > plainAfter {
		c.compression.skipNext()
	}
	dst = c.sendPiece(dst, from, end, action == sendNew)
	if c.compression.wentPlain {
		c.flight.noteWentPlain(p)
	}
	return dst
}

// wholeSegmentEnd returns where the next new segment would end if the peer's window allowed, or
// SND.NXT if there is none.
func (c *Conn) wholeSegmentEnd() int64 {
	if !c.snd.hasUnsent() || c.flight.isFull(c.snd.outstanding()) {
		return c.snd.nxt
	}
	return c.snd.segmentEnd(c.segmentSize(), c.options.NoDelay)
}

// newSegmentEnd returns where the next new segment ends, or SND.NXT if none may go.
func (c *Conn) newSegmentEnd() int64 {
	if c.snd.finIsNext() {
		return c.snd.nxt + 1 // the FIN needs no window
	}
	return c.sndWindow.fit(c.snd.nxt, c.wholeSegmentEnd(), c.persist.overrideSWS)
}

func (c *Conn) hasNewSegment() bool { return c.newSegmentEnd() > c.snd.nxt }

func (c *Conn) inWindow(p *piece) bool { return p.start < c.sndWindow.edge || c.snd.isFIN(p) }

// windowShut says whether only the peer's window keeps the next octet from being sent.
func (c *Conn) windowShut() bool {
	if p := c.flight.head(); p != nil {
		return !c.inWindow(p)
	}
	return c.snd.hasUnsent() && !c.hasNewSegment()
}

// addPiece makes a new segment of the sequence space up to an offset.
func (c *Conn) addPiece(end int64) *piece {
	if c.flight.isEmpty() {
		c.restartWait()
	}
	p := c.flight.add(c.snd.nxt, end)
	c.snd.advanceNxt(end, c.segmentSize(), c.rcv.finReceived())
	c.persist.onNewData()
	return p
}

// noteSent tells the mechanisms of a piece's transmission.
func (c *Conn) noteSent(p *piece) {
	sent := c.route.onSent(c.now(), c.packetLength(p), p.sends == 0)
	c.flight.onSent(p, c.now(), sent)
	c.recovery.onSent()
	if p.number == c.flight.first {
		c.retry.onHeadSent(c.now(), c.options.GiveUp)
	}
	if c.has(SACK) {
		c.sendOrder.onSent(&c.flight, p)
	}
	c.copies.start(p, c.copiesOfEach())
	c.congestion.onSent(c.flight.pipe, c.snd.nxt, c.unit)
}
