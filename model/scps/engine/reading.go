package engine

import "time"

const (
	// A route that sends less than usedShare of the rate learns little of the link.
	usedShare = 0.45
	// A link that carries less than overrunShare of what is sent has fallen behind.
	overrunShare = 0.85
	// overrunPackets, left behind in one interval, show that however little the route sends.
	overrunPackets = 8
)

// reading is what an interval says of a link, in the light of its estimate.
type reading struct {
	interval
	carried float64       // the rate at which the link took this route's packets
	dropped float64       // the share that was lost, beyond noise
	delay   time.Duration // in the queue, at the end
	busy    bool          // there was a queue at the end
	used    bool          // the route sent enough to load the link
	lossy   bool          // far beyond noise
	overrun bool          // the link fell behind
	swamped bool          // by more than jitter, or the overflow of another's traffic, could explain
}

// newReading takes whether the interval before was lossy.
func newReading(e *estimate, i interval, wasLossy bool) reading {
	sending := i.sendingRate()
	r := reading{
		interval: i,
		carried:  i.leavingRate(),
		delay:    e.delay(i.to.rtt()),
		busy:     e.isBusy(i.to.rtt()),
		used:     sending >= usedShare*e.rate,
		lossy:    i.showsLoss() && e.noise.isHeavy(i.sentFirst()/e.packet, i.lost()/e.packet),
	}
	switch {
	case !i.showsLoss():
	case r.busy && (r.lossy || wasLossy): // with many connections, news of loss comes late
		r.carried = i.arrivalRate()
	default:
		r.dropped = max(i.lostShare()-e.noise.share(), 0)
		r.carried *= 1 - r.dropped
	}

	fellBehind := r.busy && r.carried < overrunShare*sending
	leftBehind := i.sent() * (1 - r.carried/sending)
	r.overrun = fellBehind && (r.used || leftBehind >= overrunPackets*e.packet)

	queueShotUp := r.delay >= 2*e.shortDelay() && i.leavingRate() < overrunShare*sending
	mostWasLost := r.lossy && r.carried < sending/2
	r.swamped = r.overrun && (queueShotUp || mostWasLost)
	return r
}
