package engine

import "time"

// A route measures itself by what its connections send and learn. It counts a packet as its length
// with a plain header, and the link's overhead.

func (r *route) isAdapting() bool { return r.Congestion == Adaptive && r.adaptive.hasBegun() }

// onSent takes a packet of data, and returns the tally that its arrival must bring.
func (r *route) onSent(now time.Duration, length int64, first bool) tally {
	octets := length + int64(r.Overhead)
	if r.isAdapting() {
		r.dataFreeAt = max(r.dataFreeAt, now-r.Burst) + r.adaptive.onSent(now, octets)
	}
	return r.delivery.onSent(octets, first)
}

// onMissing takes a packet that was sent at that tally.
func (r *route) onMissing(sent tally, length int64) {
	r.delivery.onMissing(sent, length+int64(r.Overhead))
}

// onArrival takes the latest transmission that an ACK has shown to arrive. If it is the only one,
// the peer may have waited for a second before it answered. The ACK's delay on its way is left out.
func (r *route) onArrival(now time.Duration, s sending, lone bool, returnDelay time.Duration) {
	link := &r.adaptive.link
	a := arrival{at: now - returnDelay, sentAt: s.at, sent: s.tally}
	switch {
	case s.evidence == certain:
		link.onRTTSample(now, a.rtt())
	case a.rtt() < link.rtts.least()*3/4: // it has been mistaken for another
		return
	}
	var ackDelay time.Duration
	if excess := a.rtt() - link.baseRTT; lone && excess > r.AckDelay*9/10 {
		ackDelay = min(excess, r.AckDelay)
	}
	a, usable := r.delivery.discount(a, ackDelay)
	if !usable {
		return
	}
	whole, complete := r.delivery.onArrival(a, link.baseRTT)
	if complete && r.isAdapting() {
		r.adaptive.onInterval(now, whole, r.delivery.sent.all-whole.to.sent.all)
	}
}

// returnDelay is how long the peer's packets have waited in queues, in the last round trip.
func (r *route) returnDelay(now time.Duration) time.Duration {
	return r.returnQueue.since(now - r.adaptive.link.roundTrip())
}

// excuseLosses keeps those so far from being taken for an overload. It follows a lower MTU, or a
// silence, which an outage or a filter causes.
func (r *route) excuseLosses(now time.Duration) {
	r.adaptive.beginSpell(now, r.delivery.sent, r.delivery.allArrived())
}

// onAck takes the octets that an ACK has shown to arrive: all that are confirmed, and the repairs
// that had been given up for lost again.
func (r *route) onAck(now time.Duration, confirmed, late int64) {
	r.delivery.onDelivered(confirmed, late)
	if r.isAdapting() {
		r.adaptive.backstop(now, r.delivery.sent, r.delivery.allArrived())
	}
}
