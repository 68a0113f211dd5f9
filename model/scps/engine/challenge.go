package engine

import "time"

// challengeGap keeps two ends that disagree from answering each other at the link's rate.
const challengeGap = 100 * time.Millisecond

// challengeLimit throttles challenge ACKs (RFC 5961 7).
type challengeLimit struct {
	nextAt time.Duration
}

// take reports whether a challenge may go now, and if so counts it.
func (l *challengeLimit) take(now time.Duration) bool {
	if now < l.nextAt {
		return false
	}
	l.nextAt = now + challengeGap
	return true
}
