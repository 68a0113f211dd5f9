package engine

import "time"

// persist keeps asking a peer whose window is shut (RFC 9293 3.8.6.1).
type persist struct {
	probes      int  // since the window shut
	probeDue    bool // a probe waits for its turn at the link
	unanswered  bool // the wait for an answer to a probe has begun
	overrideSWS bool // a short segment may fill what window there is (RFC 9293 3.8.6.2.1)
}

// backOff queues a probe, and doubles the time to the next.
func (p *persist) backOff() {
	p.probes++
	p.unanswered = true
	p.queueProbe()
}

// queueProbe also serves keep-alive, whose probe is the same segment.
func (p *persist) queueProbe() { p.probeDue = true }

func (p *persist) onProbeSent() { p.probeDue = false }

// interval is the time between probes.
func (p *persist) interval(rto time.Duration) time.Duration { return doubled(rto, p.probes) }

// endWait makes the next probe the first of a new wait.
func (p *persist) endWait() { p.unanswered = false }

func (p *persist) onWindowOpened() { p.probes = 0 }

// allowShortSegment lasts until new data is sent.
func (p *persist) allowShortSegment() { p.overrideSWS = true }

func (p *persist) onNewData() { p.overrideSWS = false }
