package engine

import (
	"math"
	"time"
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
	// leastPipe is the packets in a round trip below which the rate never falls.
	leastPipe = 2
	// rateSmoothing is the weight of a new measurement.
	rateSmoothing = 0.25
	// jitterSmoothing is the intervals over which jitter is averaged.
	jitterSmoothing = 8

	// steepestFall is the least that an interval leaves of the rate that it was sent at, since a
	// path that has grown longer looks for a moment like a link that has stopped.
	steepestFall = 0.2
	// While a route sends less than yieldingShare of the rate, a round trip leaves at least
	// yieldPerRoundTrip of it.
	yieldingShare     = 0.75
	yieldPerRoundTrip = 0.75
)

// estimate is what a route has measured of its link. Its rates are in octets a second.
type estimate struct {
	packet  float64 // octets in a full one
	ceiling float64 // zero if there is none

	rate  float64 // that the link carries for this route; zero until there is a guess
	rates recent[float64]
	noise noiseLevel

	baseRTT  time.Duration // with no queue
	leastRTT time.Duration // ever
	rtts     recent[time.Duration]
	rtt      time.Duration // at the end of the last interval; zero before the first
	jitter   time.Duration // the usual change from one of those to the next
}

// configure takes a route's settings, and says if a new Rate has become the guess.
func (e *estimate) configure(r *Route) (guessed bool) {
	ceiling := float64(r.Rate) / 8
	guessed = ceiling != e.ceiling && ceiling != 0
	if guessed {
		e.rate = ceiling
		e.rates = recent[float64]{}
	}
	e.ceiling = ceiling
	e.packet = float64(r.MTU + r.Overhead)
	return guessed
}

// guess fills in what is not yet known, from the octets to send in the first round trip.
func (e *estimate) guess(pipe float64, roundTrip time.Duration) {
	if e.baseRTT == 0 {
		e.baseRTT = roundTrip
	}
	if e.rate == 0 {
		e.rate = perSecond(pipe, e.baseRTT)
	}
}

// onRTTSample takes a round trip that is sure to be true.
func (e *estimate) onRTTSample(now, rtt time.Duration) {
	rtt = max(rtt, time.Microsecond)
	e.rtts.add(now, rtt)
	if e.baseRTT == 0 || rtt < e.baseRTT {
		e.baseRTT = rtt
	}
	if e.leastRTT == 0 || rtt < e.leastRTT {
		e.leastRTT = rtt
	}
}

// baseMayHideQueue says that the base has grown. A queue that stood for long looks like a longer path.
func (e *estimate) baseMayHideQueue() bool { return e.baseRTT > e.leastRTT+e.shortDelay() }

// onIntervalEnd clips each change of the round trip, so that a moving queue adds little to the jitter.
func (e *estimate) onIntervalEnd(rtt time.Duration) {
	change := min((rtt - e.rtt).Abs(), 2*e.jitter+time.Millisecond, e.shortDelay())
	e.jitter += (change - e.jitter) / jitterSmoothing
	e.rtt = max(rtt, time.Microsecond)
}

// onQueueEmpty takes the last round trip as the base, which may have grown with the path.
func (e *estimate) onQueueEmpty() { e.baseRTT = e.rtt }

// measureNoise takes an interval in which the link was not overloaded.
func (e *estimate) measureNoise(i interval) { e.noise.add(i.sentFirst()/e.packet, i.lost()/e.packet) }

// measureRate lowers the rate only while the link is busy, since only then is it seen at its limit.
// It follows a busy link closely only if the route is steady, and not probing or draining.
func (e *estimate) measureRate(now time.Duration, r reading, steady bool) {
	var rate float64
	switch {
	case r.overrun:
		rate = r.carried
	case !r.showsLoss():
		rate = max(e.rate, min(r.arrivalRate(), r.sendingRate()))
	case steady && r.used && r.busy && e.isBusy(r.from.rtt()):
		rate = e.rate + rateSmoothing*(r.carried-e.rate)
	default:
		rate = max(e.rate, min(r.carried, r.sendingRate()))
	}
	e.setRate(now, max(rate, e.leastAfter(r)))
}

// leastAfter bounds the fall that an interval may cause. A link of its own carries as much when the
// route sends less. Beside other traffic it carries less, and to follow that at once would leave the
// route nothing.
func (e *estimate) leastAfter(r reading) float64 {
	if r.sendingRate() >= yieldingShare*e.rate {
		return min(steepestFall*r.sendingRate(), e.rate)
	}
	roundTrips := min(float64(r.to.at-r.from.at)/float64(e.baseRTT), 1)
	return e.rate * math.Pow(yieldPerRoundTrip, roundTrips)
}

func (e *estimate) setRate(now time.Duration, rate float64) {
	e.rate = max(rate, perSecond(leastPipe*e.packet, e.roundTrip()))
	if e.ceiling != 0 {
		e.rate = min(e.rate, e.ceiling)
	}
	e.rates.add(now, e.rate)
}

func (e *estimate) roundTrip() time.Duration { return max(e.rtt, e.baseRTT) }

// delay is the part of a round trip that is put down to a queue.
func (e *estimate) delay(rtt time.Duration) time.Duration { return max(rtt-e.baseRTT-2*e.jitter, 0) }

func (e *estimate) isBusy(rtt time.Duration) bool { return e.delay(rtt) >= e.shortDelay()/2 }

// shortQueue is the octets to keep at a link of that rate.
func (e *estimate) shortQueue(rate float64) float64 {
	pipe := rate * e.baseRTT.Seconds() / e.packet
	packets := max(queuePerPipe*pipe+queuePerRootPipe*math.Sqrt(pipe), leastQueue)
	return max(packets*e.packet, rate*leastQueueTime.Seconds())
}

// shortDelay is how long that queue takes to cross.
func (e *estimate) shortDelay() time.Duration { return seconds(e.shortQueue(e.rate) / e.rate) }

// fairRate is half of the most that the link has lately carried, unless it carries more now.
func (e *estimate) fairRate() float64 { return max(e.rate, e.rates.most()/2) }

// hasForeignQueue says that the delay is too long to be kept by this algorithm, on any route.
func (e *estimate) hasForeignQueue() bool {
	const (
		shortQueues  = 1.5
		leastForeign = 3 * leastQueueTime
		partsOfBase  = 6
	)
	rate := e.fairRate()
	longestShort := seconds(shortQueues * e.shortQueue(rate) / rate)
	return e.rtt-e.rtts.least() > max(longestShort, e.baseRTT/partsOfBase, leastForeign)
}

func seconds(s float64) time.Duration {
	return time.Duration(min(s, maxDelay.Seconds()) * float64(time.Second))
}
