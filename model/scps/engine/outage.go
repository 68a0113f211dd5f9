package engine

import "net/netip"

// probeRTOs is the time between link probes, in retransmission timeouts.
const probeRTOs = 2

// Availability is a route's routeAvail (5.2.2.8).
type Availability uint8

// On a route that is not Up, connections send no data, and neither retransmit nor give up.
const (
	Up Availability = iota
	Down
	Testing
	Out // a link outage, which connections probe, and which ends by itself once a peer answers
)

// SetAvailability reports the state of the route to a peer, as its modem or a contact plan
// may know it (3.4.3).
func (e *Engine) SetAvailability(peer netip.Addr, a Availability) error {
	r := e.route(peer)
	if r == nil {
		return ErrNoRoute
	}
	if err := within("the availability", a, Up, Out); err != nil {
		return err
	}
	e.setAvailability(r, a, nil)
	return nil
}

// setAvailability leaves it to the caller to update a connection that is in the midst of a segment.
func (e *Engine) setAvailability(r *route, a Availability, busy *Conn) {
	if a == r.Availability {
		return
	}
	r.Availability, r.changedAt = a, e.now
	for _, c := range e.Connections() {
		if c.route != r || c.phase == TimeWait || c.phase == Requested {
			continue
		}
		if c.stop(&c.retryTimer); a == Up {
			c.resume()
		}
		if c != busy {
			c.update()
		}
	}
}

// resume sends again what the outage may have taken. That is not congestion, so the window stays.
func (c *Conn) resume() {
	c.waitAfresh()
	c.linkProbeDue, c.stalled, c.timeouts, c.backoff = false, false, 0, 0
	if c.phase != Established {
		c.synDue = true
		return
	}
	if c.pieces.Len() > 0 {
		c.resendOverdue()
	}
	c.planSNACK()
}

// noteLinkUp ends an outage on an ACK that cannot have been sent before it began (3.4.3 f 3).
func (c *Conn) noteLinkUp() {
	if r := c.route; r.Availability == Out && c.now()-r.changedAt >= c.rtt() {
		c.engine.setAvailability(r, Up, c)
	}
}

func (c *Conn) probeLink() {
	if c.route.Availability == Out {
		c.linkProbeDue, c.synDue = true, c.phase != Established
	}
}

// mayShake lets a SYN go as a link probe, or in answer to the peer's.
func (c *Conn) mayShake() bool {
	return c.route.Availability == Up || c.linkProbeDue || c.route.Availability == Out && c.passive
}

// sendLinkProbe sends the first octet that is not acknowledged. It is not counted as a
// retransmission (3.4.3 d, e).
func (c *Conn) sendLinkProbe(dst []byte) []byte {
	c.linkProbeDue = false
	switch {
	case c.pieces.Len() > 0:
		p := c.head()
		return c.sendPiece(dst, p.start, p.start+1, false)
	case c.freshEnd() == c.nxt:
		return c.sendProbe(dst)
	}
	p := c.addPiece(c.nxt + 1)
	c.launch(p)
	return c.sendPiece(dst, p.start, p.end, true)
}
