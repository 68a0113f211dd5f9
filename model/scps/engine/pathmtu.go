package engine

import (
	"net/netip"
	"time"
)

const (
	// The lengths to fall back to: what every IPv6 path takes, and what every IPv4 host does.
	safeMTU6 = 1280
	safeMTU4 = 576

	// probeTries of one length must be lost before it is taken as too long.
	probeTries = 2
	// searchPrecision is how near to the true MTU a search must come.
	searchPrecision = 8
	// searchAgainAfter is how long a lower MTU is believed (RFC 1191 6.3, RFC 8201 4).
	searchAgainAfter = 10 * time.Minute
)

// pathMTU finds the longest packet that a route takes, from ICMP (RFC 1191, RFC 8201) or else from
// what is lost (RFC 4821). Its lengths are those of IP packets with plain headers.
type pathMTU struct {
	most int // the route's MTU
	size int // in use
	// known is size, unless a fall back may yet prove to have been for an outage.
	known int

	longestArrived int // ever
	// The longest that has arrived of late, and the last news of it.
	lately   int
	latelyAt time.Duration

	// The search upwards tries upper first, in case nothing was wrong, and then bisects.
	upper     int
	bisecting bool
	failures  int // of the next length
	probeAt   time.Duration
	awaited   bool // the last probe's fate is not known
}

// configure starts afresh if the route's MTU has changed.
func (m *pathMTU) configure(mtu int) {
	if mtu != m.most {
		*m = pathMTU{most: mtu, size: mtu, known: mtu, upper: mtu, latelyAt: never}
	}
}

// fallbackSize returns what to try if packets of this length vanish, or zero if there is nothing.
func fallbackSize(length int, to netip.Addr) int {
	switch {
	case length > safeMTU6:
		return safeMTU6
	case length > safeMTU4 && to.Is4():
		return safeMTU4
	}
	return 0
}

// onTooBig takes a router's word, and says whether packets must now be shorter.
func (m *pathMTU) onTooBig(now time.Duration, mtu int) (lowered bool) {
	if mtu >= m.upper {
		return false
	}
	lowered = mtu < m.size
	m.size = min(m.size, mtu)
	m.known = m.size
	m.upper = mtu
	m.bisecting = false
	m.planProbe(now)
	return lowered
}

// onVanishing takes a packet that keeps being lost, and was last sent at sentAt. It says whether
// packets must now be shorter (RFC 4821 7.7).
func (m *pathMTU) onVanishing(now, sentAt time.Duration, length, fallback int) (lowered bool) {
	othersPass := m.lately >= length && m.latelyAt >= sentAt
	if fallback >= m.size || othersPass {
		return false
	}
	if m.known == m.size { // no search is under way
		m.upper = m.size
		m.bisecting = false
	}
	m.size = fallback
	m.failures = 0
	m.probeAt = now
	return true
}

// onArrival takes the length of a packet that has arrived.
func (m *pathMTU) onArrival(now, roundTrip time.Duration, length int) {
	m.longestArrived = max(m.longestArrived, length)
	if length >= m.lately || now > m.latelyAt+roundTrip {
		m.lately = length
		m.latelyAt = now
	}
	if m.longestArrived <= m.size && length > m.size/2 { // nothing longer has ever crossed
		m.known = m.size
	}
}

func (m *pathMTU) hasTaken(length int) bool { return length <= m.longestArrived }

// probeLength returns the length to try now, or zero.
func (m *pathMTU) probeLength(now time.Duration) int {
	switch {
	case m.size >= m.upper || now < m.probeAt:
		return 0
	case m.bisecting:
		return (m.size + m.upper + 1) / 2
	}
	return m.upper
}

// onProbeSent allows no other until its fate is known, or until its connection may have gone.
func (m *pathMTU) onProbeSent(giveUpAt time.Duration) {
	m.probeAt = giveUpAt
	m.awaited = true
}

func (m *pathMTU) onProbeArrived(now time.Duration, length int) {
	m.size = max(m.size, min(length, m.upper))
	m.known = m.size
	m.planProbe(now)
}

func (m *pathMTU) onProbeLost(now time.Duration, length int) {
	if !m.awaited { // a router has told of it
		return
	}
	m.probeAt = now
	m.failures++
	tries := probeTries
	if m.hasTaken(length) && !m.bisecting {
		tries++
	}
	if m.failures < tries || length <= m.size {
		return
	}
	m.known = m.size
	m.upper = min(m.upper, length-1)
	m.bisecting = true
	m.planProbe(now)
}

// planProbe follows an answer about one length.
func (m *pathMTU) planProbe(now time.Duration) {
	m.awaited = false
	m.failures = 0
	m.probeAt = now
	if m.upper-m.size < searchPrecision {
		m.upper = m.most
		m.bisecting = false
		m.probeAt = now + searchAgainAfter
	}
}
