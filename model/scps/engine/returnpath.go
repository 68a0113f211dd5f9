package engine

import "time"

const (
	// returnSlack is the delay that the ticks of the peer's clock could feign.
	returnSlack = 2 * timestampTick
	// The peer's clock may lose one part in this many.
	clockTolerance = 5000
	// mostDisproved is how much delay may prove false before the peer's clock is taken to count
	// something other than milliseconds.
	mostDisproved = 2 * time.Second
)

// returnPath finds, from the peer's timestamps, how long its segments have waited in queues. That
// part of a round trip says nothing of this end's link. Without it, an upload that keeps a queue
// would hold a download to the upload's own rate.
type returnPath struct {
	started   bool
	stamp     uint32        // the last
	stampAt   time.Duration // when that would have come, had it met no queue
	heardAt   time.Duration // when it came
	disproved time.Duration
}

// start takes the SYN's timestamp, with what the route's other connections know of the delay.
func (r *returnPath) start(now time.Duration, stamp uint32, delay time.Duration) {
	*r = returnPath{started: true, stamp: stamp, stampAt: now - delay, heardAt: now}
}

func (r *returnPath) isKnown() bool { return r.started && r.disproved < mostDisproved }

func (r *returnPath) onTimestamp(now time.Duration, stamp uint32) {
	elapsed := time.Duration(int32(stamp-r.stamp)) * timestampTick
	drift := (now - r.heardAt) / clockTolerance
	r.stamp = stamp
	r.stampAt = min(r.stampAt+elapsed+drift, now)
	r.heardAt = now
}

// delay is that of a segment which has come now, or zero if none has brought a timestamp.
func (r *returnPath) delay(now time.Duration) time.Duration {
	if !r.isKnown() || r.heardAt != now {
		return 0
	}
	return max(now-r.stampAt-returnSlack, 0)
}

// limit takes the most that the delay can be, which a round trip has shown.
func (r *returnPath) limit(now, most time.Duration) {
	excess := max(r.delay(now)-max(most, 0), 0)
	r.stampAt += excess
	r.disproved += excess
}

// returnQueue is the last delay that any of a route's connections has found on the return path.
type returnQueue struct{ delay, seenAt time.Duration }

func (q *returnQueue) note(now, delay time.Duration) { *q = returnQueue{delay, now} }

// since returns the delay if it has been seen since a time, and otherwise zero.
func (q *returnQueue) since(at time.Duration) time.Duration {
	if q.seenAt < at {
		return 0
	}
	return q.delay
}
