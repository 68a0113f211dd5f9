package engine

import "time"

// A route counts a packet as its length with a plain header, and the link's overhead.

// onSent takes a packet of data, and returns the count that its arrival must bring.
func (r *route) onSent(now time.Duration, length int64, first bool) tally {
	octets := length + int64(r.Overhead)
	if r.Congestion == Adaptive && r.adaptive.rate != 0 {
		r.dataFreeAt = max(r.dataFreeAt, now-r.Burst) + r.adaptive.onSent(now, octets)
	}
	return r.delivery.onSent(octets, first)
}

// onMissing takes a packet that was sent at that count.
func (r *route) onMissing(sent tally, length int64) {
	r.delivery.onMissing(sent, length+int64(r.Overhead))
}

// onArrival takes whether the ACK was for a lone segment, for which a peer waits for a second.
func (r *route) onArrival(a arrival, lone bool) {
	now := a.at
	if a.rtt() < r.adaptive.rtts.least()*3/4 { // it has been mistaken for another
		return
	}
	var ackDelay time.Duration
	if excess := a.rtt() - r.adaptive.baseRTT; lone && excess > r.AckDelay*9/10 {
		ackDelay = min(excess, r.AckDelay)
	}
	a, usable := r.delivery.discount(a, ackDelay)
	if !usable {
		return
	}
	whole, complete := r.delivery.onArrival(a, r.adaptive.baseRTT)
	if complete && r.Congestion == Adaptive && r.adaptive.rate != 0 {
		r.adaptive.onInterval(now, whole, r.delivery.sent.all-whole.to.sent.all)
	}
}

// window is the most that an adaptive connection may have in flight.
func (r *route) window(now time.Duration, unit int64, roundTrip time.Duration) int64 {
	r.adaptive.begin(initialWindow(unit), roundTrip)
	return r.adaptive.window(now, r.AckDelay)
}
