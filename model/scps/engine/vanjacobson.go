package engine

// vanJacobson is slow start and congestion avoidance (RFC 5681 3.1).
type vanJacobson struct {
	bytesAcked int64 // towards the next increase (RFC 3465 2.1)
}

// grow returns the new window.
func (v *vanJacobson) grow(cwnd, ssthresh int64, a ackEvent) int64 {
	inSlowStart := min(a.delivered, max(ssthresh-cwnd, 0))
	cwnd += inSlowStart
	v.bytesAcked += a.delivered - inSlowStart
	if v.bytesAcked >= cwnd {
		v.bytesAcked -= cwnd
		cwnd += a.unit
	}
	return cwnd
}

func (v *vanJacobson) onCut() { v.bytesAcked = 0 }
