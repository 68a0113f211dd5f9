package engine

import (
	"math"
	"time"
)

// The constants of RFC 9438 4.2, 4.3 and 4.6.
const (
	cubicScale    = 0.4
	cubicBeta     = 0.7
	cubicRenoGain = 3 * (1 - cubicBeta) / (1 + cubicBeta)
)

// cubic is the window, in packets, that one CUBIC flow would have (RFC 9438).
type cubic struct {
	from, plateau float64 // where the curve starts, and where it levels off
	since         time.Duration
}

// startCubic begins on the plateau.
func startCubic(now time.Duration, packets float64) cubic {
	return cubic{from: packets, plateau: packets, since: now}
}

// cut takes the packets that were in flight.
func (c *cubic) cut(now time.Duration, packets float64) {
	*c = cubic{from: cubicBeta * packets, plateau: packets, since: now}
}

func (c *cubic) window(now, roundTrip time.Duration) float64 {
	elapsed := (now - c.since).Seconds()
	pastPlateau := elapsed - math.Cbrt((c.plateau-c.from)/cubicScale)
	curve := c.plateau + cubicScale*pastPlateau*pastPlateau*pastPlateau
	reno := c.from + cubicRenoGain*elapsed/roundTrip.Seconds()
	return max(curve, reno)
}
