package engine

import "time"

// Vegas aims to keep from alpha to beta segments queued in the network, and leaves slow start
// at gamma (Brakmo, O'Malley and Peterson, 1994).
const (
	vegasAlpha = 2
	vegasBeta  = 4
	vegasGamma = 2
)

// vegas decides once for each round trip.
type vegas struct {
	roundEnd  int64
	roundRTT  time.Duration // the least in this round, or zero
	roundUsed bool          // the window has been the limit in this round
	measuring bool          // slow start holds the window in every other round, to measure it
}

func (v *vegas) onRTTSample(rtt time.Duration) {
	if v.roundRTT == 0 || rtt < v.roundRTT {
		v.roundRTT = rtt
	}
}

// adjust returns the new window and threshold.
func (v *vegas) adjust(cwnd, ssthresh int64, a ackEvent) (newCwnd, newSsthresh int64) {
	slowStart := cwnd < ssthresh
	v.roundUsed = v.roundUsed || a.delivered > 0
	if slowStart && !v.measuring {
		cwnd = min(cwnd+a.delivered, ssthresh)
	}
	if a.acked <= v.roundEnd {
		return cwnd, ssthresh
	}
	queued := v.queued(cwnd, a.minRTT)
	switch {
	case slowStart && queued > vegasGamma*a.unit:
		cwnd = max(cwnd-queued+a.unit, 2*a.unit)
		ssthresh = cwnd
	case slowStart: // goes on
	case queued > vegasBeta*a.unit:
		cwnd = max(cwnd-a.unit, 2*a.unit)
		ssthresh = min(ssthresh, cwnd)
	case queued < vegasAlpha*a.unit && v.roundUsed:
		cwnd += a.unit
	}
	*v = vegas{roundEnd: a.nxt, measuring: !v.measuring}
	return cwnd, ssthresh
}

// queued is the expected rate less the actual, as octets.
func (v *vegas) queued(cwnd int64, minRTT time.Duration) int64 {
	if v.roundRTT == 0 {
		return 0
	}
	return int64(float64(cwnd) * float64(v.roundRTT-minRTT) / float64(v.roundRTT))
}
