package engine

import "time"

const (
	// standardAckEvery is TCP's number of segments for each ACK (RFC 5681 4.2).
	standardAckEvery = 2
	// maxPendingAcks bounds the duplicate ACKs that wait for a slow link.
	maxPendingAcks = 8
)

// delayedAck decides when to acknowledge (RFC 5681 4.2, and 6.2.2.10).
type delayedAck struct {
	alarm alarm
	every int // segments for each ACK
	delay time.Duration

	pending  int // ACKs that wait for their turn at the link
	segments int // since the last ACK
}

func newDelayedAck(a alarm, r *Route) delayedAck {
	return delayedAck{alarm: a, every: r.AckEvery, delay: r.AckDelay}
}

// ackNow asks for an ACK at once.
func (d *delayedAck) ackNow() { d.pending = max(d.pending, 1) }

// isReduced says whether ACK frequency is reduced. A peer without SNACK or SACK counts duplicate
// ACKs to find a loss, so while there is a hole it gets them all.
func (d *delayedAck) isReduced(hasHoles bool, f Features) bool {
	return d.every > standardAckEvery && (!hasHoles || f&(SNACK|SACK) != 0)
}

// onSegment takes a segment with data. An urgent one is acknowledged at once.
func (d *delayedAck) onSegment(now time.Duration, hasHoles bool, f Features, urgent bool) {
	d.segments++
	switch {
	case hasHoles && !d.isReduced(hasHoles, f):
		d.pending = min(d.pending+1, maxPendingAcks)
	case urgent || d.segments >= d.every:
		d.ackNow()
	case !d.alarm.running():
		d.alarm.start(now + d.delay)
	}
}

// onDuplicate takes data that brought nothing new: a probe, a copy or a needless retransmission.
func (d *delayedAck) onDuplicate(now time.Duration, hasHoles bool, f Features) {
	if d.isReduced(hasHoles, f) {
		d.onSegment(now, hasHoles, f, false)
	} else {
		d.ackNow()
	}
}

// onAckSent takes a segment that has carried an ACK. With no hole, that one does for all.
func (d *delayedAck) onAckSent(hasHoles bool) {
	if hasHoles {
		d.pending = max(d.pending-1, 0)
	} else {
		d.pending = 0
	}
	d.segments = 0
	d.stop()
}

func (d *delayedAck) stop() { d.alarm.stop() }
