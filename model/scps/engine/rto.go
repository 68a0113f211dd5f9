package engine

import (
	"cmp"
	"time"
)

const (
	// initialRTO applies while nothing is known of the round trip (RFC 6298 2.1).
	initialRTO = time.Second
	// minMargin is the least by which the timeout exceeds the round trip and the ACK delay.
	minMargin = 200 * time.Millisecond
	// maxBackoff is where doubling stops, unless the timeout itself is longer.
	maxBackoff = time.Minute
	// adaptiveDoublings is where it stops on an Adaptive route.
	adaptiveDoublings = 2
)

// rtoEstimator keeps the round-trip time and the retransmission timeout (3.4.1, RFC 6298).
type rtoEstimator struct {
	fixed  time.Duration // the route's timeout, or zero
	margin time.Duration // the least by which the timeout exceeds srtt

	srtt, rttvar, minRTT time.Duration
	measured             bool
	backoff              int // doublings of the timeout
	// ambiguousAcks counts the ACKs in a row that have followed a timeout and may answer either
	// transmission. Each doubles the next first timeout, or a sender that does not back off could
	// never learn a longer round trip.
	ambiguousAcks int
}

func newRTOEstimator(r *Route) rtoEstimator {
	return rtoEstimator{fixed: r.RTO, margin: minMargin + r.AckDelay, srtt: r.RTT, rttvar: r.RTTVar}
}

// roundTrip is the best guess, which is never zero.
func (r *rtoEstimator) roundTrip() time.Duration { return cmp.Or(r.srtt, initialRTO) }

// timeout is the RTO before any backoff.
func (r *rtoEstimator) timeout() time.Duration {
	switch {
	case r.fixed != 0:
		return r.fixed
	case r.srtt == 0:
		return initialRTO
	}
	return r.srtt + max(4*r.rttvar, r.margin)
}

// doublings says how far to back off after that many timeouts in a row.
func (r *rtoEstimator) doublings(timeouts int) int {
	if timeouts == 0 {
		return max(r.backoff, r.ambiguousAcks)
	}
	return r.backoff
}

func doubled(t time.Duration, times int) time.Duration {
	limit := max(t, maxBackoff)
	for ; times > 0 && t < limit; times-- {
		t = min(2*t, limit)
	}
	return t
}

// addSample follows RFC 6298 2.2 and 2.3.
func (r *rtoEstimator) addSample(rtt time.Duration) {
	if r.measured {
		r.rttvar += ((r.srtt - rtt).Abs() - r.rttvar) / 4
		r.srtt += (rtt - r.srtt) / 8
		r.minRTT = min(r.minRTT, rtt)
	} else {
		r.srtt, r.rttvar = rtt, rtt/2
		r.minRTT = rtt
		r.measured = true
	}
	r.backoff = 0
	r.ambiguousAcks = 0
}

// onSYNRetransmitted makes the timeout 3 s if the round trip is still unknown (RFC 6298 5.7).
func (r *rtoEstimator) onSYNRetransmitted() {
	if !r.measured && r.srtt == 0 {
		r.srtt, r.rttvar = initialRTO, initialRTO/2
	}
}

// onAmbiguousAck takes an ACK of data that was sent more than once (Karn's rule).
func (r *rtoEstimator) onAmbiguousAck(afterTimeout bool) {
	if afterTimeout {
		r.ambiguousAcks++
	} else {
		r.ambiguousAcks = 0
	}
}

// backOff does nothing where loss does not mean congestion (3.4.2.1, 3.4.2.4), once the round
// trip is known: until then the timeout may simply be too short.
func (r *rtoEstimator) backOff(congested bool) {
	if congested || !r.measured {
		r.backoff++
	}
}

func (r *rtoEstimator) resetBackoff() { r.backoff = 0 }
