package engine

import "time"

// adaptivePhase is what the adaptive algorithm is doing with its route.
//
//	searching ──> holding <──> checking ──> claiming
//	                 ^            ^            │
//	                 │            v            │
//	                 └──────── contending <────┘
type adaptivePhase uint8

const (
	// searching sends faster than the link is known to go, until the link falls behind.
	searching adaptivePhase = iota
	// holding keeps a short queue at the link, which then shows its rate.
	holding
	// checking empties this route's part of the queue. Any delay that remains is not its doing.
	checking
	// claiming takes a share back, in steps, from traffic that keeps a queue.
	claiming
	// contending competes with that traffic, as one CUBIC flow would.
	contending
)

// Paces, as multiples of the link's rate.
const (
	searchGain  = 2
	openingGain = 3    // to search a pipe of under smallPipe packets, when too much does little harm
	firstGain   = 2.5  // of the first window over a round trip, so that its ACKs prove that much
	fillGain    = 1.25 // the most, to fill the queue
	drainGain   = 0.5  // the least, to empty it
	restGain    = 0.95 // to keep it empty
	contendGain = 2    // the most, however long CUBIC's curve has run
	markGain    = 0.85 // what an ECN mark leaves
)

const (
	smallPipe = 300
	// With an empty queue the pace is raised by firstGrowth, and each round trip by growthGain
	// times as much.
	firstGrowth = 1.0 / 16
	growthGain  = 3
	mostGrowth  = 1

	// checkEvery is the longest that a queue stands unchecked. A route that may have been pushed
	// aside, or whose rival may have gone, waits only briefly.
	checkEvery = 10 * time.Second
	briefWait  = checkEvery / 3
	// A check drains for this fraction of a round trip longer than should be needed.
	drainMarginsPerRoundTrip = 8

	// blindRoundTrips is how long a connection may send with no word of what has arrived. A SNACK
	// peer may give none between a loss and its repair.
	blindRoundTrips = 2.5
)

// adaptive paces all of a route's data at the rate that its link is measured to carry (I-PEP 5.1.4).
// It steers by the queue at the link, which it sees as delay. Loss alone is taken for noise, unless
// it falls when the rate does. Its rates are in octets a second.
type adaptive struct {
	link estimate
	last reading

	phase adaptivePhase
	// changedAt is the last change of course. Only packets sent since can show its effect.
	changedAt time.Duration
	markedAt  time.Duration // the last response to ECN
	growth    float64       // above the rate, while the queue is empty

	// queue is this route's octets at the link at queueAt. The last interval tells of a round trip
	// ago, so what has been sent since is added.
	queue   float64
	queueAt time.Duration
	// When the link's queue was last seen to be so.
	emptyAt, shortAt, busyAt time.Duration

	check queueCheck
	claim claim
	cubic cubic
	spell spell
}

// queueCheck is the last spell of checking.
type queueCheck struct {
	drainedAt, endedAt time.Duration
	baseRTT            time.Duration // at its start
	contended          bool          // it interrupted contending
}

// configure takes a route's settings. A guess at the rate makes a search needless.
func (a *adaptive) configure(r *Route) {
	guessed := a.link.configure(r)
	if guessed {
		a.enter(holding, a.queueAt)
	}
}

// begin comes before a connection's first data.
func (a *adaptive) begin(window int64, roundTrip time.Duration) {
	a.link.guess(float64(window)*firstGain/openingGain, roundTrip)
}

func (a *adaptive) hasBegun() bool { return a.link.rate != 0 && a.link.baseRTT != 0 }

func (a *adaptive) isContended() bool {
	return a.phase == claiming || a.phase == contending || a.phase == checking && a.check.contended
}

func (a *adaptive) enter(phase adaptivePhase, now time.Duration) {
	a.phase = phase
	a.changedAt = now
	a.growth = 0
}

// pace is the rate at which to send now.
func (a *adaptive) pace(now time.Duration) float64 {
	link := &a.link
	switch {
	case a.phase == searching:
		smallPipeRate := perSecond(smallPipe*link.packet, link.baseRTT)
		return min(max(smallPipeRate, link.rate*searchGain), link.rate*openingGain)
	case a.phase == checking && now < a.check.drainedAt:
		return link.rate * drainGain
	case a.phase == checking:
		return link.rate * restGain
	case a.phase == claiming:
		return a.claim.pace
	case a.phase == contending:
		return min(perSecond(a.cubic.window(now, link.rtt)*link.packet, link.rtt), link.rate*contendGain)
	case a.growth > 0:
		return link.rate * (1 + a.growth)
	}
	settlingTime := max(link.baseRTT/2, minInterval)
	pace := link.rate + perSecond(link.shortQueue(link.rate)-a.queue, settlingTime)
	return min(max(pace, link.rate*drainGain), link.rate*fillGain)
}

// window bounds what one connection has in flight, for when the peer falls silent.
func (a *adaptive) window(now, ackDelay time.Duration) int64 {
	pace := max(a.pace(now), a.link.rate)
	octets := blindRoundTrips * pace * (a.link.roundTrip() + ackDelay).Seconds()
	rateIsAGuess := a.link.rtt == 0 && a.link.ceiling == 0
	if rateIsAGuess {
		octets = pace * a.link.roundTrip().Seconds() / firstGain
	}
	return int64(min(octets+leastQueue*a.link.packet, MaxBuffer))
}

// onSent returns how long the packet takes at the present pace.
func (a *adaptive) onSent(now time.Duration, octets int64) time.Duration {
	sinceLast := now - a.queueAt
	if sinceLast > a.link.roundTrip() { // the link has not been seen to have room lately
		a.growth = 0
	}
	a.queue = max(a.queue-a.link.rate*sinceLast.Seconds(), 0) + float64(octets)
	a.queueAt = now
	return seconds(float64(octets) / a.pace(now))
}

// onMark takes an ECN mark, or a report of congestion. There is one response to the packets of a
// round trip.
func (a *adaptive) onMark(now time.Duration) {
	answeredUntil := a.markedAt + a.link.roundTrip() + a.link.baseRTT/intervalsPerRoundTrip
	if !a.hasBegun() || a.markedAt != 0 && now < answeredUntil {
		return
	}
	a.markedAt = now
	if a.phase == contending {
		a.cutWindow(now)
		return
	}
	a.link.setRate(now, a.link.rate*markGain)
	a.enter(holding, now)
}

// onInterval takes the octets that have been sent since the interval's last packet.
func (a *adaptive) onInterval(now time.Duration, i interval, sentSince int64) {
	a.link.onIntervalEnd(i.to.rtt())
	r := newReading(&a.link, i, a.last.lossy)
	if a.phase == searching {
		r.overrun = r.swamped
	}
	lowersRate := r.overrun && r.carried < a.link.rate
	wouldUndoMark := i.from.sentAt < a.markedAt && !lowersRate
	if !wouldUndoMark {
		a.link.measureRate(now, r, a.phase == holding || a.phase == contending)
	}
	sentAtRest := i.from.sentAt >= a.check.drainedAt && i.to.sentAt <= a.check.endedAt
	if sentAtRest && i.showsLoss() && !r.overrun {
		a.link.measureNoise(i)
	}
	a.watchQueue(now, r, sentSince)
	a.steer(now, r)
	a.last = r
	a.spell.measured = true
}

func (a *adaptive) watchQueue(now time.Duration, r reading, sentSince int64) {
	carriedSince := a.link.rate * (now - r.to.sentAt - r.delay).Seconds()
	a.queue = max(float64(sentSince)-carriedSince, 0)
	if r.lossy { // the queue is full, and has dropped the rest
		a.queue = min(a.queue, a.link.rate*r.delay.Seconds())
	}
	a.queueAt = now

	// Loss that is not known to be noise needs a check too, in which the noise is measured.
	isEmpty := r.delay < a.link.shortDelay()/4 && r.dropped < heavyLossShare
	isShort := r.delay < a.link.shortDelay()*3/2
	if isEmpty || !r.used {
		a.emptyAt = now
	}
	if isShort || !r.used {
		a.shortAt = now
	}
	if r.busy {
		a.busyAt = now
	}
}

// isFresh says that an interval's last packet was sent after the last change of course.
func (a *adaptive) isFresh(r reading) bool { return r.to.sentAt >= a.changedAt }

func (a *adaptive) steer(now time.Duration, r reading) {
	// A link with a policer, or with a very short queue, shows its limit by loss alone.
	droppedWithNoQueue := r.lossy && a.last.lossy && a.isFresh(r) && r.delay < a.link.shortDelay()
	switch {
	case a.phase == checking:
		a.steerCheck(now, r)
	case a.phase == claiming:
		a.steerClaim(now, r)
	case droppedWithNoQueue:
		a.link.setRate(now, min(max(r.carried, a.link.rate*drainGain), a.link.rate))
		a.queue = 0
		a.beginCheck(now)
	case a.phase == searching && r.overrun:
		a.restartWatch(now)
		a.enter(holding, now)
	case a.phase == holding:
		a.steerHolding(now, r)
	case a.phase == contending:
		a.steerContending(now, r)
	}
}

// restartWatch allows the queue its full time before the next check.
func (a *adaptive) restartWatch(now time.Duration) {
	a.emptyAt = now
	a.shortAt = now
}

func (a *adaptive) steerHolding(now time.Duration, r reading) {
	wait := checkEvery
	if a.link.rate < a.link.fairRate()/2 {
		wait = briefWait
	}
	staysLong := now-a.shortAt > 2*a.link.roundTrip()
	mayBeHidden := r.used && a.link.baseMayHideQueue() && now-a.check.endedAt > checkEvery
	switch {
	case staysLong || mayBeHidden || now-a.emptyAt > wait:
		a.beginCheck(now)
	case r.busy || r.lossy || !r.used: // growth must wait for half a round trip of room
		a.growth = 0
		a.changedAt = max(a.changedAt, now-a.link.baseRTT/2)
	case a.isFresh(r):
		a.growth = min(max(growthGain*a.growth, firstGrowth), mostGrowth)
		a.changedAt = now
	}
}

func (a *adaptive) beginCheck(now time.Duration) {
	a.check = queueCheck{endedAt: endOfTime, baseRTT: a.link.baseRTT, contended: a.phase == contending}
	a.planDrain(now)
	a.enter(checking, now)
}

func (a *adaptive) planDrain(now time.Duration) {
	draining := seconds(a.queue / (a.link.rate * (1 - drainGain)))
	a.check.drainedAt = now + draining + a.link.baseRTT/drainMarginsPerRoundTrip
}

// steerCheck waits for a packet that was sent after the draining, or that met no queue.
func (a *adaptive) steerCheck(now time.Duration, r reading) {
	switch {
	case a.isFresh(r) && (r.to.sentAt >= a.check.drainedAt || !r.busy):
		a.endCheck(now, r)
	case !a.isFresh(r) && a.queue > a.link.shortQueue(a.link.rate): // there is more to drain than was known
		a.planDrain(now)
	}
}

func (a *adaptive) endCheck(now time.Duration, r reading) {
	a.check.endedAt = now
	a.restartWatch(now)
	linkHasSlowed := r.overrun && !a.check.contended
	foundHiddenQueue := a.link.baseRTT < a.check.baseRTT-a.link.shortDelay()/2 && a.link.baseMayHideQueue()
	switch {
	case linkHasSlowed:
		a.enter(holding, now)
	case foundHiddenQueue && !a.check.contended:
		a.beginCheck(now)
	case !a.link.hasForeignQueue():
		a.link.onQueueEmpty()
		a.enter(holding, now)
	case a.check.contended:
		a.enter(contending, now)
	default:
		a.beginClaim(now, a.link.fairRate())
	}
}
