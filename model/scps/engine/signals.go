package engine

import (
	"cmp"
	"net/netip"
	"time"
)

// corruptionRoundTrips is how long a report of corruption lasts, unless the route says otherwise.
const corruptionRoundTrips = 2

// congestionRoundTrips is the least that a report of congestion lasts.
const congestionRoundTrips = 2

// Congested reports congestion on the route to a peer, as a Source Quench would (3.4.2.8.4). Even
// with LossIsCorruption, a connection then takes loss as congestion, until two round trips have
// passed and new data is acknowledged (5.2.2.10).
func (e *Engine) Congested(peer netip.Addr) error {
	r := e.routeInUse(peer)
	if r == nil {
		return ErrNoRoute
	}
	r.Congested = e.now
	r.adaptive.onMark(e.now)
	e.signal(r, (*Conn).onRouteCongested)
	return nil
}

// Corrupted reports that a link on the route to a peer is damaging packets, as its modem may
// know. For its CorruptionAge, loss does not slow the route's connections. Each tells its peer,
// for two round trips at most.
func (e *Engine) Corrupted(peer netip.Addr) error {
	r := e.routeInUse(peer)
	if r == nil {
		return ErrNoRoute
	}
	r.Corrupted = e.now
	e.signal(r, (*Conn).onRouteCorrupted)
	return nil
}

// signal gives an event to a route's established connections.
func (e *Engine) signal(r *route, event func(*Conn)) {
	for _, c := range e.Connections() {
		if c.route == r && c.phase == Established {
			event(c)
			c.update()
		}
	}
}

func (c *Conn) onRouteCongested() {
	c.congestion.quench(c.now(), c.unit)
	c.corruption.onCongestion(c.routeCongestedUntil())
}

func (c *Conn) onRouteCorrupted() {
	c.corruption.onReport(c.routeCorruptedUntil())
	if c.has(SCPS) && c.corruption.needsOption(c.now()) {
		c.corruption.planOption(c.now(), c.rto.roundTrip(), c.onCorruptionTimer)
	}
}

func (c *Conn) routeCongestedUntil() time.Duration {
	return c.route.Congested + congestionRoundTrips*c.rto.roundTrip()
}

// tellsCorruptionUntil is when the Corruption Experienced option must stop (3.4.2.6 b).
func (c *Conn) tellsCorruptionUntil() time.Duration {
	return min(c.routeCorruptedUntil(), c.route.Corrupted+corruptionRoundTrips*c.rto.roundTrip())
}

// routeCorruptedUntil is when the route's last report of corruption ages out (5.2.2.9).
func (c *Conn) routeCorruptedUntil() time.Duration {
	return c.route.Corrupted + cmp.Or(c.route.CorruptionAge, corruptionRoundTrips*c.rto.roundTrip())
}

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
	r := e.routeInUse(peer)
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
	r.Availability = a
	r.changedAt = e.now
	for _, c := range e.Connections() {
		if c.route != r || c.phase == TimeWait || c.phase == Requested {
			continue
		}
		if a == Up {
			c.resume()
		} else {
			c.retry.stop() // update starts it afresh, for link probes
		}
		if c != busy {
			c.update()
		}
	}
}

// resume sends again what the outage may have taken. That is not congestion, so the window stays.
func (c *Conn) resume() {
	c.restartRetries()
	c.linkProbe.clear()
	c.recovery.resume()
	if c.phase != Established {
		c.handshake.queueSYN()
		return
	}
	if !c.flight.isEmpty() {
		c.resendOverdue()
	}
	c.planSNACK()
}

// noteLinkUp ends an outage on an ACK that cannot have been sent before it began (3.4.3 f 3).
func (c *Conn) noteLinkUp() {
	r := c.route
	if r.Availability == Out && c.now()-r.changedAt >= c.rto.roundTrip() {
		c.engine.setAvailability(r, Up, c)
	}
}
