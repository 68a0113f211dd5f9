package engine

import "time"

// headerTrust is what a route believes of compressed headers.
//
//	pass ──a miss──> in doubt ──no answer to trials, or relapses──> blocked
//	  ^                │    ^                                         │
//	  └──one is heard──┘    └──────────────after blockedFor───────────┘
type headerTrust uint8

const (
	headersPass headerTrust = iota
	// In doubt, segments go plain, and some are repeated compressed, as trials. A peer that hears
	// one answers compressed, which ends the doubt.
	headersInDoubt
	headersBlocked // new connections do not offer compression
)

const (
	leastTrials = 2
	mostTrials  = 4
	// The path may block only one direction, so that the peer's headers are heard. This many
	// timeouts with no sign that this end's pass show that, and fewer if there has never been one.
	relapsesIfProven   = 4
	relapsesIfUnproven = 2
	// leastVerdictWait allows for a peer that is slow to answer over a short path.
	leastVerdictWait = 2 * time.Second
	// blockedFor is how long a verdict stands. Doubt follows it, which delays nothing.
	blockedFor = 10 * time.Minute
)

// headerPath finds out whether a route carries compressed headers. They have an IP protocol of
// their own, which a firewall may drop, and no ports, which a NAT needs.
type headerPath struct {
	trust   headerTrust
	since   time.Duration
	heardAt time.Duration // the last good compressed header from the peer
	blocked bool          // the last verdict, for reports. Doubt does not change it

	trials    int
	verdictAt time.Duration // when the answer to the trials is overdue

	relapses   int
	relapsedAt time.Duration
	proven     bool // this end's have passed
	oneWay     bool // relapses have blocked it, so hearing the peer's headers proves nothing
}

func newHeaderPath() headerPath { return headerPath{heardAt: never} }

func (h *headerPath) enter(trust headerTrust, now time.Duration) {
	h.trust = trust
	h.since = now
	h.trials = 0
	if trust != headersInDoubt {
		h.blocked = trust == headersBlocked
	}
}

// advance makes the changes that need only time to pass.
func (h *headerPath) advance(now time.Duration) {
	if h.trust == headersInDoubt && h.trials >= leastTrials && now > h.verdictAt {
		h.enter(headersBlocked, h.verdictAt)
	}
	if h.trust == headersBlocked && now >= h.since+blockedFor {
		h.relapses = 0
		h.proven, h.oneWay = false, false
		h.enter(headersInDoubt, now)
	}
}

// mayOffer is asked for each new connection.
func (h *headerPath) mayOffer(now time.Duration) bool {
	h.advance(now)
	return h.trust != headersBlocked
}

// at returns a copy that has advanced to a time.
func (h *headerPath) at(now time.Duration) headerPath {
	present := *h
	present.advance(now)
	return present
}

// onMiss takes a sign that a segment did not arrive. It may have been compressed, if none of the
// peer's has been heard since a time.
func (h *headerPath) onMiss(now, since time.Duration) {
	if h.trust == headersPass && h.heardAt <= since {
		h.enter(headersInDoubt, now)
	}
}

// onRelapse takes a first timeout for compressed data. Segments that were lost together count once.
// One that may have been too long for the path counts, but does not decide.
func (h *headerPath) onRelapse(now, sentAt time.Duration, mayBeTooLong bool) {
	if h.trust != headersPass || sentAt < h.relapsedAt {
		return
	}
	h.relapses++
	h.relapsedAt = now
	enough := h.relapses >= relapsesIfProven || !h.proven && h.relapses >= relapsesIfUnproven
	if enough && !mayBeTooLong {
		h.oneWay = true
		h.enter(headersBlocked, now)
	}
}

// onArrival takes data that was only ever sent compressed.
func (h *headerPath) onArrival(now time.Duration) {
	h.relapses = 0
	h.proven = true
	if h.oneWay {
		h.oneWay = false
		h.enter(headersPass, now)
	}
}

// onCompressed takes a good compressed header, and says whether that has restored trust.
func (h *headerPath) onCompressed(now time.Duration) (restored bool) {
	h.heardAt = now
	restored = h.trust != headersPass && !h.oneWay
	if restored {
		h.enter(headersPass, now)
	}
	return restored
}

// wantsTrial is asked only when the path is seen to be up, so that an outage fails no trial.
func (h *headerPath) wantsTrial(now time.Duration) bool {
	present := h.at(now)
	return present.trust == headersInDoubt && present.trials < mostTrials
}

func (h *headerPath) onTrial(now, roundTrip time.Duration) {
	h.advance(now)
	h.trials++
	if h.trials == leastTrials {
		h.verdictAt = now + max(2*roundTrip, leastVerdictWait)
	}
}
