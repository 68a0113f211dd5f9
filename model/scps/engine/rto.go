package engine

import (
	"cmp"
	"time"
)

const (
	// minMargin is the least by which the timeout exceeds the round trip and the ACK delay.
	minMargin = 200 * time.Millisecond
	// maxBackoff is where doubling stops, unless the timeout itself is longer.
	maxBackoff = time.Minute
)

// roundTrip estimates the round trip (3.4.1, RFC 6298).
type roundTrip struct {
	srtt, rttvar, minRTT time.Duration
	measured             bool
	backoff              int
	// doubt is the ACKs in a row that have followed a timeout and given no sample. Each doubles the
	// next first timeout, or a sender that does not back off could never learn a longer round trip.
	doubt int
}

func (c *Conn) rtt() time.Duration { return cmp.Or(c.srtt, time.Second) }

func (c *Conn) rto() time.Duration {
	switch {
	case c.route.RTO != 0:
		return c.route.RTO
	case c.srtt == 0:
		return time.Second
	}
	return c.srtt + max(4*c.rttvar, minMargin+c.route.AckDelay)
}

func doubled(t time.Duration, times int) time.Duration {
	for limit := max(t, maxBackoff); times > 0 && t < limit; times-- {
		t = min(2*t, limit)
	}
	return t
}

func (c *Conn) measure(rtt time.Duration) {
	if rtt = min(max(rtt, time.Microsecond), maxDelay); c.measured {
		c.rttvar += ((c.srtt - rtt).Abs() - c.rttvar) / 4
		c.srtt += (rtt - c.srtt) / 8
		c.minRTT = min(c.minRTT, rtt)
	} else {
		c.srtt, c.rttvar, c.minRTT, c.measured = rtt, rtt/2, rtt, true
	}
	c.backoff, c.doubt = 0, 0
	c.noteRoundSample(rtt)
}

// measureAck times the newest piece that an ACK covers. If any was sent twice, only a timestamp
// tells which sending is answered (Karn's rule).
func (c *Conn) measureAck(s *segment, ack int64) {
	var newest *piece
	for p := c.head(); p != nil && p.end <= ack; p = c.after(p) {
		switch {
		case c.has(BestEffortService) && (p.sends > 1 || p.state != flying): // the receiver may have sat out a hole
			c.backoff = 0
			return
		case p.sentAt < c.route.changedAt: // it may have waited out an outage (3.4.3 e)
			return
		case p.sends > 1:
			if c.doubt++; c.timeouts == 0 {
				c.doubt = 0
			}
			c.measureEcho(s, p.sentAt)
			return
		}
		newest = p
	}
	if newest != nil && newest.state != sacked {
		c.measure(c.now() - newest.sentAt)
	}
}
