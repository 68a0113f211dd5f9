package engine

import "time"

const (
	// A reordering window grows in steps of this fraction of the round trip.
	reorderingStepsPerRoundTrip = 4
	// quietRecoveriesPerStep is how many recoveries with no reordering take a step away.
	quietRecoveriesPerStep = 16
)

// reordering is how late a route's packets may be and not be lost (RFC 8985 6.2, step 4). It is the
// route's, so that each new connection need not learn it by a needless retransmission.
type reordering struct {
	steps           int // zero until reordering is seen
	quietRecoveries int
	widenAt         time.Duration // the earliest time for the next step
}

// onLateArrival takes a piece that was overtaken, and arrived within the window.
func (r *reordering) onLateArrival() {
	r.steps = max(r.steps, 1)
	r.quietRecoveries = 0
}

// onFalseLoss takes a piece that arrived after the window had closed on it.
func (r *reordering) onFalseLoss(now, roundTrip time.Duration) {
	if now >= r.widenAt {
		r.steps = min(r.steps+1, reorderingStepsPerRoundTrip)
		r.widenAt = now + roundTrip
	}
	r.quietRecoveries = 0
}

func (r *reordering) onRecovery() {
	r.quietRecoveries++
	if r.quietRecoveries == quietRecoveriesPerStep {
		r.steps = max(r.steps-1, 0)
		r.quietRecoveries = 0
	}
}

// window is how long an overtaken piece is waited for. On a route that keeps its order, one that
// the peer has named, or that enough others have overtaken, is not waited for at all.
func (r *reordering) window(minRTT time.Duration, convincing bool) time.Duration {
	if r.steps == 0 && convincing {
		return 0
	}
	return time.Duration(max(r.steps, 1)) * minRTT / reorderingStepsPerRoundTrip
}
