package engine

// growVanJacobson is slow start and congestion avoidance (RFC 5681 3.1).
func (c *Conn) growVanJacobson() {
	slow := min(c.delivered, max(c.ssthresh-c.cwnd, 0))
	c.cwnd += slow
	if c.credit += c.delivered - slow; c.credit >= c.cwnd {
		c.credit -= c.cwnd
		c.cwnd += c.unit
	}
}
