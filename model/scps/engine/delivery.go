package engine

import "time"

const (
	// An interval lasts this fraction of the round trip, and at least minInterval.
	intervalsPerRoundTrip = 4
	minInterval           = 10 * time.Millisecond
	// leastCandidates is the arrivals from which an interval's end is chosen, so that one late
	// ACK is never taken for a queue.
	leastCandidates = 2
)

// tally counts the octets that a route has sent.
type tally struct {
	all   int64
	first int64 // for the first time. Only their loss is told at once, so only they measure it
}

// arrival is news that a packet has reached the peer. A route keeps its order, or nearly, so all
// that any connection sent before that packet has left the network too. This is what lets a route be
// measured by SNACKs, which say nothing of most packets.
type arrival struct {
	at, sentAt time.Duration
	sent       tally // up to and with that packet
	lost       int64 // the first transmissions that have been missed so far
	arrived    int64 // the octets of data that are known to have arrived so far
}

func (a arrival) rtt() time.Duration { return a.at - a.sentAt }

// interval is what became of the packets between two arrivals. Its rates are in octets a second.
type interval struct{ from, to arrival }

func (i interval) sent() float64 { return float64(i.to.sent.all - i.from.sent.all) }

func (i interval) sentFirst() float64 { return float64(i.to.sent.first - i.from.sent.first) }

func (i interval) lost() float64 { return min(float64(i.to.lost-i.from.lost), i.sentFirst()) }

func (i interval) lostShare() float64 { return i.lost() / max(i.sentFirst(), 1) }

// showsLoss is false if so much was sent again that most loss is unknown.
func (i interval) showsLoss() bool { return i.sentFirst() >= i.sent()/2 }

func (i interval) sendingRate() float64 { return perSecond(i.sent(), i.to.sentAt-i.from.sentAt) }

// leavingRate counts the packets that were lost as well as those that arrived.
func (i interval) leavingRate() float64 { return perSecond(i.sent(), i.to.at-i.from.at) }

// arrivalRate counts what ACKs have told of. Under light loss a SNACK peer tells late, and in bursts.
// Under heavy loss it tells at once.
func (i interval) arrivalRate() float64 {
	return min(perSecond(float64(max(i.to.arrived-i.from.arrived, 0)), i.to.at-i.from.at), i.leavingRate())
}

func perSecond(octets float64, in time.Duration) float64 {
	return octets / max(in, time.Microsecond).Seconds()
}

// delivery counts what a route sends and loses, and cuts its arrivals into intervals. Each ends at
// the quickest arrival of its second half, since an ACK can be late but never early.
type delivery struct {
	sent          tally
	lost, arrived int64
	late          int64   // octets that have arrived, and are not counted in arrived
	latest        arrival // of the packet that was sent last
	start         arrival // of the interval under way; zero before the first
	quickest      arrival
	candidates    int
	promptAt      time.Duration // the last arrival whose ACK was surely not delayed
}

// discount allows for a delayed ACK, which would look like a queue. An arrival that may have had one
// is not used while there are others, and is otherwise taken to have had one.
func (d *delivery) discount(a arrival, delay time.Duration) (_ arrival, usable bool) {
	if delay == 0 {
		d.promptAt = a.at
		return a, true
	}
	othersAreLacking := a.sentAt > d.promptAt
	a.at -= delay
	return a, othersAreLacking
}

// onSent returns the count that the packet's arrival must bring.
func (d *delivery) onSent(octets int64, first bool) tally {
	d.sent.all += octets
	if first {
		d.sent.first += octets
	}
	return d.sent
}

// onMissing takes a packet that was sent at that count. News that comes too late for its own
// interval counts in the present one, as most does when many connections take turns.
func (d *delivery) onMissing(sent tally, octets int64) {
	d.lost += octets
	if sent.all <= d.quickest.sent.all && d.candidates > 0 {
		d.quickest.lost += octets
	}
}

func (d *delivery) onDelivered(octets, late int64) {
	d.arrived += octets
	d.late += late
}

func (d *delivery) allArrived() int64 { return d.arrived + d.late }

// onArrival returns an interval if the arrival completes one.
func (d *delivery) onArrival(a arrival, roundTrip time.Duration) (_ interval, complete bool) {
	if a.sent.all <= d.latest.sent.all {
		return interval{}, false
	}
	a.lost, a.arrived = d.lost, d.arrived
	d.latest = a
	if d.start.sent.all == 0 {
		d.start = a
	}
	length := max(roundTrip/intervalsPerRoundTrip, minInterval)
	elapsed := a.at - d.start.at
	if elapsed < length/2 {
		return interval{}, false
	}
	if d.candidates == 0 || a.rtt() <= d.quickest.rtt() {
		d.quickest = a
	}
	d.candidates++
	if elapsed < length || d.candidates < leastCandidates {
		return interval{}, false
	}
	whole := interval{from: d.start, to: d.quickest}
	d.start = d.quickest
	d.candidates = 0
	if a.at-d.start.at >= length/2 { // arrivals are scarce, so this one serves the next interval
		d.quickest = a
		d.candidates = 1
	}
	return whole, true
}
