package engine

import "time"

// Traffic that slows down only for loss fills the link's queue. A route that went on steering by
// delay would yield everything to it. So it takes a share back, and then slows down for loss too.

const (
	// claimGain is the pace of each step over that of the last.
	claimGain = 2
	// The further the link falls behind a step, the greater a part of its rate the step has been.
	// One of which it carries less than claimedShare has been a third, or more.
	claimedShare = 0.75
	// leastCarried is the least share of what is sent that the link is taken to carry, since other
	// traffic's bursts upset the measurement.
	leastCarried = 1.0 / 3
	// windowSlack is how far the window may stand above what the link carries.
	windowSlack = 1.25
)

// claim is a step of claiming.
type claim struct {
	pace  float64
	first arrival // of a packet that was sent at that pace; zero until there is one
}

func (a *adaptive) beginClaim(now time.Duration, pace float64) {
	a.claim = claim{pace: pace}
	a.enter(claiming, now)
}

// steerClaim judges a step over half a round trip, since other traffic comes in bursts.
func (a *adaptive) steerClaim(now time.Duration, r reading) {
	if !a.isFresh(r) {
		return
	}
	if a.claim.first == (arrival{}) {
		a.claim.first = r.to
	}
	step := interval{from: a.claim.first, to: r.to}
	if step.to.sentAt-step.from.sentAt < a.link.baseRTT/2 {
		return
	}
	carried := step.leavingRate() * (1 - step.lostShare())
	if !step.showsLoss() || step.lostShare() > 1-overrunShare {
		carried = step.arrivalRate()
	}
	hasHalfOfCeiling := a.link.ceiling != 0 && a.claim.pace >= a.link.ceiling*usedShare
	if carried >= claimedShare*a.claim.pace && !hasHalfOfCeiling {
		a.beginClaim(now, claimGain*a.claim.pace)
		return
	}
	rate := max(carried, leastCarried*step.sendingRate())
	if a.claim.pace <= a.link.rates.most()/2 { // it is no more than the route's share
		rate = min(a.claim.pace, claimGain*rate)
	}
	a.cubic = startCubic(now, a.packetsInFlight(rate))
	a.enter(contending, now)
	a.changedAt = now + a.link.rtt // until then, loss is the step's own
}

func (a *adaptive) steerContending(now time.Duration, r reading) {
	packet := a.link.packet
	overflowed := r.busy && !a.link.noise.explains(r.sentFirst()/packet, r.lost()/packet)
	switch {
	case !r.used || now-a.busyAt > briefWait:
		a.enter(holding, now)
	case overflowed && r.from.sentAt >= a.changedAt:
		a.cutWindow(now)
	case now-a.check.endedAt > checkEvery:
		a.beginCheck(now)
	}
}

// cutWindow cuts from what the link has been carrying, if that is well below the window.
func (a *adaptive) cutWindow(now time.Duration) {
	sending := a.last.sendingRate()
	carried := min(max(a.link.rate, leastCarried*sending), sending)
	window := min(a.cubic.window(now, a.link.rtt), windowSlack*a.packetsInFlight(carried))
	a.cubic.cut(now, max(window, leastPipe/cubicBeta))
	a.changedAt = now
}

func (a *adaptive) packetsInFlight(rate float64) float64 {
	return max(rate*a.link.rtt.Seconds()/a.link.packet, leastPipe)
}
