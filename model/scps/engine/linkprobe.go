package engine

// linkProbeRTOs is the time between link probes, in retransmission timeouts.
const linkProbeRTOs = 2

// linkProbe finds out when a link outage has ended (3.4.3).
type linkProbe struct {
	due bool // a probe waits for its turn at the link
}

// onTimeout reports whether it has queued a probe. Only a route that is Out is probed.
func (l *linkProbe) onTimeout(a Availability) bool {
	if a != Out {
		return false
	}
	l.due = true
	return true
}

// clear follows the probe's sending, or the end of the outage.
func (l *linkProbe) clear() { l.due = false }

// allowsSYN lets a SYN go during an outage as a probe, or in answer to the peer's.
func (l *linkProbe) allowsSYN(a Availability, isAnswer bool) bool {
	return a == Up || l.due || a == Out && isAnswer
}
