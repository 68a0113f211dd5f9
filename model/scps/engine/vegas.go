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
	resting   bool          // slow start doubles only in every other round, so that the next can be measured
}

func (v *vegas) noteRoundSample(rtt time.Duration) {
	if v.roundRTT == 0 || rtt < v.roundRTT {
		v.roundRTT = rtt
	}
}

func (c *Conn) growVegas() {
	slowStart := c.cwnd < c.ssthresh
	if c.roundUsed = c.roundUsed || c.delivered > 0; slowStart && !c.resting {
		c.cwnd = min(c.cwnd+c.delivered, c.ssthresh)
	}
	if c.acked <= c.roundEnd {
		return
	}
	var queued int64 // the expected rate less the actual, as octets
	if c.roundRTT > 0 {
		queued = int64(float64(c.cwnd) * float64(c.roundRTT-c.minRTT) / float64(c.roundRTT))
	}
	switch {
	case slowStart && queued > vegasGamma*c.unit:
		c.cwnd = max(c.cwnd-queued+c.unit, 2*c.unit)
		c.ssthresh = c.cwnd
	case slowStart:
	case queued > vegasBeta*c.unit:
		c.cwnd = max(c.cwnd-c.unit, 2*c.unit)
		c.ssthresh = min(c.ssthresh, c.cwnd)
	case queued < vegasAlpha*c.unit && c.roundUsed:
		c.cwnd += c.unit
	}
	c.vegas = vegas{roundEnd: c.nxt, resting: !c.resting}
}
