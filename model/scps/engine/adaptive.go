package engine

import (
	"math"
	"time"
)

// adaptivePhase is what the adaptive algorithm is doing with its route.
type adaptivePhase uint8

const (
	// searching sends faster than the link is known to go, until the link falls behind.
	searching adaptivePhase = iota
	// holding keeps a short queue at the link, which then shows its rate.
	holding
	// checking empties this route's part of the queue. Any delay that remains is not its doing.
	checking
	// claiming takes a share back from traffic that keeps a queue, in steps, until the link falls behind.
	claiming
	// contending competes with traffic that fills the queue, as one CUBIC flow would.
	contending
)

// Multiples of the link's rate.
const (
	searchGain  = 2
	openingGain = 3    // to search a pipe of under smallPipe packets, when too much does little harm
	fillGain    = 1.25 // the most, to fill the queue
	drainGain   = 0.5  // the least, to empty it
	restGain    = 0.95 // to keep it empty
	claimGain   = 2    // from one step to the next
	markGain    = 0.85 // what an ECN mark leaves
	// With an empty queue the rate is raised by firstGrowth, and each round trip by more.
	firstGrowth = 1.0 / 16
	growthGain  = 3
	// A route that sends less than usedShare of the rate learns little of the link.
	usedShare = 0.45
	// A link that carries less than overrunShare of what is sent has fallen behind.
	overrunShare = 0.85
	// A step that leaves the link carrying less than claimedShare is a third of its rate, or more.
	claimedShare = 0.75
	// While it sends less than yieldingShare of the rate, a round trip leaves yieldPerRoundTrip of it.
	yieldingShare     = 0.75
	yieldPerRoundTrip = 0.75
	// steepestFall is the least that is left of the rate that an interval was sent at, since a path that has grown longer looks
	// for a moment like a link that has stopped.
	steepestFall = 0.2
	// rateSmoothing is the weight of a new measurement.
	rateSmoothing = 0.25
)

// The queue to hold is a share of the pipe, and a term in its square root. That term gives a slower
// route a longer delay to aim at, so that routes which share a link come to equal rates.
const (
	queuePerPipe     = 1.0 / 32
	queuePerRootPipe = 2.0 / 3
	leastQueue       = 3 // packets
	leastQueueTime   = 10 * time.Millisecond
)

const (
	checkEvery = 10 * time.Second
	// overrunPackets, queued in one interval, show that the link has fallen behind, however
	// little the route sends.
	overrunPackets = 8
	smallPipe      = 300 // packets
	leastPipe      = 2   // packets
	// blindRoundTrips is how long a connection may send with no word of what has arrived. A SNACK
	// peer gives none between a loss and its repair.
	blindRoundTrips = 2.5
)

// adaptive paces all of a route's data at the rate that its link is measured to carry (I-PEP 5.1.4).
// It steers by the queue at the link, which it sees as delay. Loss alone is taken for noise, unless
// it falls when the rate does. Its rates are in octets a second.
type adaptive struct {
	packet  float64 // octets in a full one
	ceiling float64 // zero if there is none

	phase adaptivePhase
	// changedAt is the last change of course. Only packets sent since can show its effect.
	changedAt time.Duration
	markedAt  time.Duration // the last response to ECN

	rate     float64
	rates    recent[float64]
	sending  float64 // in the last interval
	growth   float64 // above the rate, while the queue is empty
	baseRTT  time.Duration
	rtts     recent[time.Duration]
	rtt      time.Duration // at the end of the last interval; zero before the first
	jitter   time.Duration // the usual change from one of those to the next
	noise    noiseLevel
	wasLossy bool // in the last interval

	// queue is this route's octets at the link at queueAt. The last interval tells of a round trip
	// ago, so what has been sent since is added.
	queue   float64
	queueAt time.Duration

	emptyAt, shortAt, busyAt time.Duration // when the link's queue was last seen so
	check                    queueCheck
	claim                    claim
	cubic                    cubic
}

// queueCheck is the times of the last spell of checking.
type queueCheck struct {
	drainedAt, endedAt time.Duration
	contended          bool // it interrupted contending
}

// claim is a step of claiming.
type claim struct {
	pace  float64
	first arrival // of a packet that was sent at that pace; zero until there is one
}

// configure takes a route's settings. A new Rate is a new first guess.
func (a *adaptive) configure(r *Route, now time.Duration) {
	a.packet = float64(r.MTU + r.Overhead)
	ceiling := float64(r.Rate) / 8
	if ceiling != a.ceiling && ceiling != 0 {
		a.rate = ceiling
		a.enter(holding, now)
	}
	a.ceiling = ceiling
}

func (a *adaptive) enter(phase adaptivePhase, now time.Duration) {
	a.phase = phase
	a.changedAt = now
	a.growth = 0
}

// onRTTSample takes a round trip that is sure to be true.
func (a *adaptive) onRTTSample(now, rtt time.Duration) {
	a.rtts.add(now, rtt)
	if a.baseRTT == 0 || rtt < a.baseRTT {
		a.baseRTT = rtt
	}
}

// begin comes before a connection's first data, with the best guess at the round trip.
func (a *adaptive) begin(window int64, roundTrip time.Duration) {
	if a.baseRTT == 0 {
		a.baseRTT = roundTrip
	}
	if a.rate == 0 {
		a.rate = perSecond(float64(window), a.baseRTT) / openingGain
	}
}

func (a *adaptive) isContended() bool {
	return a.phase == claiming || a.phase == contending || a.phase == checking && a.check.contended
}

func (a *adaptive) roundTrip() time.Duration { return max(a.rtt, a.baseRTT) }

// shortQueue is the octets to keep at a link of that rate.
func (a *adaptive) shortQueue(rate float64) float64 {
	pipe := rate * a.baseRTT.Seconds() / a.packet
	packets := max(queuePerPipe*pipe+queuePerRootPipe*math.Sqrt(pipe), leastQueue)
	return max(packets*a.packet, rate*leastQueueTime.Seconds())
}

// shortDelay is how long that queue takes to cross.
func (a *adaptive) shortDelay() time.Duration { return seconds(a.shortQueue(a.rate) / a.rate) }

// fairRate is half of the most that the link has lately carried, unless it carries more now.
func (a *adaptive) fairRate() float64 { return max(a.rate, a.rates.most()/2) }

// foreignDelay is a delay too long to be kept by this algorithm, on this route or on another.
func (a *adaptive) foreignDelay() time.Duration {
	rate := a.fairRate()
	return max(seconds(1.5*a.shortQueue(rate)/rate), a.baseRTT/6, 3*leastQueueTime)
}

func seconds(s float64) time.Duration {
	return time.Duration(min(s, maxDelay.Seconds()) * float64(time.Second))
}

// pace is the rate at which to send now.
func (a *adaptive) pace(now time.Duration) float64 {
	switch {
	case a.phase == searching:
		return min(a.rate*openingGain, max(a.rate*searchGain, perSecond(smallPipe*a.packet, a.baseRTT)))
	case a.phase == checking && now < a.check.drainedAt:
		return a.rate * drainGain
	case a.phase == checking:
		return a.rate * restGain
	case a.phase == claiming:
		return a.claim.pace
	case a.phase == contending:
		return a.cubic.window(now, a.rtt) * a.packet / a.rtt.Seconds()
	case a.growth > 0:
		return a.rate * (1 + a.growth)
	}
	settlingTime := max(a.baseRTT/2, minInterval)
	pace := a.rate + perSecond(a.shortQueue(a.rate)-a.queue, settlingTime)
	return min(max(pace, a.rate*drainGain), a.rate*fillGain)
}

// window bounds what one connection has in flight, for when the peer falls silent.
func (a *adaptive) window(now, ackDelay time.Duration) int64 {
	inRoundTrip := max(a.pace(now), a.rate) * (a.roundTrip() + ackDelay).Seconds()
	measured := a.rtt != 0 || a.ceiling != 0
	if measured {
		inRoundTrip *= blindRoundTrips
	}
	return int64(min(inRoundTrip+leastQueue*a.packet, MaxBuffer))
}

// onSent returns how long the packet takes at the present pace.
func (a *adaptive) onSent(now time.Duration, octets int64) time.Duration {
	carried := a.rate * (now - a.queueAt).Seconds()
	a.queue = max(a.queue-carried, 0) + float64(octets)
	a.queueAt = now
	return seconds(float64(octets) / a.pace(now))
}

// onMark takes an ECN mark, or a report of congestion. There is one response in a round trip.
func (a *adaptive) onMark(now time.Duration) {
	if a.rate == 0 || now < a.markedAt+a.roundTrip()*5/4 {
		return
	}
	a.markedAt = now
	if a.phase == contending {
		a.cutWindow(now)
		return
	}
	a.setRate(now, a.rate*markGain)
	a.enter(holding, now)
}

func (a *adaptive) setRate(now time.Duration, rate float64) {
	a.rate = max(rate, perSecond(leastPipe*a.packet, a.roundTrip()))
	if a.ceiling != 0 {
		a.rate = min(a.rate, a.ceiling)
	}
	a.rates.add(now, a.rate)
}

// reading is what an interval says of the link.
type reading struct {
	interval
	carried float64       // the rate at which the link took this route's packets
	dropped float64       // the share that was lost, beyond noise
	delay   time.Duration // in the queue, at the end
	busy    bool          // there was a queue at the end
	used    bool          // the route sent enough to load the link
	overrun bool          // the link fell behind
	lossy   bool          // far beyond noise
	fresh   bool          // its end was sent after the last change of course
}

func (a *adaptive) read(i interval) reading {
	r := reading{
		interval: i,
		carried:  i.leavingRate(),
		delay:    a.delay(i.to.rtt()),
		used:     i.sendingRate() >= usedShare*a.rate,
		lossy:    i.showsLoss() && a.noise.isHeavy(i.sentFirst()/a.packet, i.lost()/a.packet),
		fresh:    i.to.sentAt >= a.changedAt,
	}
	r.busy = r.delay >= a.shortDelay()/2
	switch {
	case !i.showsLoss():
	case r.busy && (r.lossy || a.wasLossy): // with many connections, news of loss comes late
		r.carried = i.arrivalRate()
	default:
		r.dropped = max(i.lostShare()-a.noise.share(), 0)
		r.carried *= 1 - r.dropped
	}
	excess := i.sent() * (1 - r.carried/i.sendingRate())
	fellBehind := r.busy && r.carried < overrunShare*i.sendingRate()
	if a.phase == searching { // neither jitter nor another flow's overflow should end it
		fellBehind = fellBehind && (r.delay >= 2*a.shortDelay() && i.leavingRate() < overrunShare*i.sendingRate() || r.lossy && r.carried < i.sendingRate()/2)
	}
	r.overrun = fellBehind && (r.used || excess >= overrunPackets*a.packet)
	return r
}

// onInterval takes the octets that have been sent since the interval's last packet.
func (a *adaptive) onInterval(now time.Duration, i interval, sentSince int64) {
	a.noteRTT(max(i.to.rtt(), time.Microsecond))
	a.sending = i.sendingRate()
	r := a.read(i)
	if i.from.sentAt >= a.markedAt || r.overrun && r.carried < a.rate {
		a.measureRate(now, r)
	}
	carriedSince := a.rate * (now - i.to.sentAt - r.delay).Seconds()
	a.queue = max(float64(sentSince)-carriedSince, 0)
	if r.lossy { // the queue is full, and has dropped the rest
		a.queue = min(a.queue, a.rate*r.delay.Seconds())
	}
	a.queueAt = now

	restedThrough := i.from.sentAt >= a.check.drainedAt && i.to.sentAt <= a.check.endedAt
	if restedThrough && i.showsLoss() && !r.overrun {
		a.noise.add(i.sentFirst()/a.packet, i.lost()/a.packet)
	}
	if !r.used || r.delay < a.shortDelay()/4 && r.dropped < heavyLossShare {
		a.emptyAt = now
	}
	if !r.used || r.delay < a.shortDelay()*3/2 {
		a.shortAt = now
	}
	if r.busy {
		a.busyAt = now
	}
	a.steer(now, r)
	a.wasLossy = r.lossy
}

// noteRTT clips each change, so that a moving queue adds little to the jitter.
func (a *adaptive) noteRTT(rtt time.Duration) {
	const smoothing = 8
	change := min((rtt - a.rtt).Abs(), 2*a.jitter+time.Millisecond, a.shortDelay())
	a.jitter += (change - a.jitter) / smoothing
	a.rtt = rtt
}

// delay is the part of a round trip that is put down to a queue.
func (a *adaptive) delay(rtt time.Duration) time.Duration { return max(rtt-a.baseRTT-2*a.jitter, 0) }

// measureRate lowers the rate only while the link is busy, since only then is it seen at its limit.
func (a *adaptive) measureRate(now time.Duration, r reading) {
	busyThroughout := r.busy && a.delay(r.from.rtt()) >= a.shortDelay()/2
	var rate float64
	switch {
	case r.overrun:
		rate = r.carried
	case !r.showsLoss():
		rate = max(a.rate, min(r.arrivalRate(), r.sendingRate()))
	case (a.phase == holding || a.phase == contending) && busyThroughout && r.used:
		rate = a.rate + rateSmoothing*(r.carried-a.rate)
	default:
		rate = max(a.rate, min(r.carried, r.sendingRate()))
	}
	// A link of its own carries as much when the route sends less. Beside other traffic it carries
	// less, and following that at once would leave the route nothing.
	least := min(steepestFall*r.sendingRate()/a.rate, 1)
	if r.sendingRate() < yieldingShare*a.rate {
		least = math.Pow(yieldPerRoundTrip, min(float64(r.to.at-r.from.at)/float64(a.baseRTT), 1))
	}
	a.setRate(now, max(rate, least*a.rate))
}

func (a *adaptive) steer(now time.Duration, r reading) {
	// A link with a policer, or with a very short queue, shows its limit by loss alone.
	droppedWithNoQueue := r.lossy && a.wasLossy && r.fresh && r.delay < a.shortDelay()
	switch {
	case a.phase == checking:
		a.steerCheck(now, r)
	case a.phase == claiming:
		a.steerClaim(now, r)
	case droppedWithNoQueue:
		a.setRate(now, max(min(r.carried, a.rate), a.rate*drainGain))
		a.queue = 0
		a.beginCheck(now)
	case a.phase == searching && r.overrun:
		a.shortAt, a.emptyAt = now, now
		a.enter(holding, now)
	case a.phase == holding:
		a.steerHolding(now, r)
	case a.phase == contending:
		a.steerContending(now, r)
	}
}

func (a *adaptive) steerHolding(now time.Duration, r reading) {
	staysLong := now-a.shortAt > 2*a.roundTrip()
	wait := checkEvery
	if a.rate < a.fairRate()/2 { // it may have been pushed aside
		wait /= 3
	}
	switch {
	case staysLong || now-a.emptyAt > wait:
		a.beginCheck(now)
	case r.busy || !r.used || r.lossy:
		a.growth = 0
		a.changedAt = max(a.changedAt, now-a.baseRTT/2)
	case r.fresh:
		a.growth = min(max(growthGain*a.growth, firstGrowth), searchGain-1)
		a.changedAt = now
	}
}

func (a *adaptive) beginCheck(now time.Duration) {
	a.check = queueCheck{endedAt: endOfTime, contended: a.phase == contending}
	a.planDrain(now)
	a.enter(checking, now)
}

// planDrain leaves time to empty this route's part of the queue, and some more.
func (a *adaptive) planDrain(now time.Duration) {
	const marginsPerRoundTrip = 8
	a.check.drainedAt = now + seconds(a.queue/(a.rate*(1-drainGain))) + a.baseRTT/marginsPerRoundTrip
}

// steerCheck waits for a packet that was sent after the draining. If that met a short delay, the
// path itself may have grown longer.
func (a *adaptive) steerCheck(now time.Duration, r reading) {
	if !r.fresh { // it tells more of the queue that is to be emptied
		if a.queue > a.shortQueue(a.rate) {
			a.planDrain(now)
		}
		return
	}
	if r.to.sentAt < a.check.drainedAt && r.busy {
		return
	}
	a.check.endedAt = now
	a.emptyAt, a.shortAt = now, now
	othersQueue := a.rtt-a.rtts.least() > a.foreignDelay()
	linkSlowed := r.overrun && !a.check.contended
	switch {
	case linkSlowed:
		a.enter(holding, now)
	case !othersQueue:
		a.baseRTT = a.rtt
		a.enter(holding, now)
	case a.check.contended:
		a.cubic.pause(now - a.changedAt)
		a.enter(contending, now)
	default:
		a.beginClaim(now, a.fairRate())
	}
}

func (a *adaptive) beginClaim(now time.Duration, pace float64) {
	a.claim = claim{pace: pace}
	a.enter(claiming, now)
}

// steerClaim judges a step over half a round trip, since other traffic comes in bursts. The further
// the link falls behind, the greater a part of its rate the step has been.
func (a *adaptive) steerClaim(now time.Duration, r reading) {
	if r.fresh && a.claim.first.sent.all == 0 {
		a.claim.first = r.to
	}
	step := interval{from: a.claim.first, to: r.to}
	if !r.fresh || step.to.sentAt-step.from.sentAt < a.baseRTT/2 {
		return
	}
	carried := step.leavingRate() * (1 - step.lostShare())
	if !step.showsLoss() || step.lostShare() > 1-overrunShare {
		carried = step.arrivalRate()
	}
	if carried >= claimedShare*a.claim.pace {
		a.beginClaim(now, claimGain*a.claim.pace)
		return
	}
	rate := max(carried, step.sendingRate()/(claimGain+1))
	a.cubic = startCubic(now, rate*a.rtt.Seconds()/a.packet)
	a.enter(contending, now)
}

func (a *adaptive) steerContending(now time.Duration, r reading) {
	overflowed := r.busy && !a.noise.explains(r.sentFirst()/a.packet, r.lost()/a.packet)
	switch {
	case !r.used || now-a.busyAt > checkEvery/3:
		a.enter(holding, now)
	case overflowed && r.from.sentAt >= a.changedAt:
		a.cutWindow(now)
	case now-a.check.endedAt > checkEvery:
		a.beginCheck(now)
	}
}

func (a *adaptive) cutWindow(now time.Duration) {
	window := a.cubic.window(now, a.rtt)
	inUse := fillGain * min(a.sending, max(a.rate, a.sending/3)) * a.rtt.Seconds() / a.packet
	a.cubic.cut(now, max(min(window, inUse), leastPipe/cubicBeta))
	a.changedAt = now
}
