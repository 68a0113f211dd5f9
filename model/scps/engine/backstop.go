package engine

import "time"

const (
	// A spell lasts spellRoundTrips, which is time for a lost repair to be made again.
	spellRoundTrips = 3
	leastSpell      = 100 * time.Millisecond
	// leastSpellPackets keeps a few losses from being taken for an overload.
	leastSpellPackets = 10
	// A spell moves the rate down by steepestSpellFall at most, or up by spellGain.
	steepestSpellFall = 0.25
	spellGain         = 1.5
)

// spell is a span of time over which a route compares what it has sent with what has arrived.
// That is coarse, but needs no timing. In an overload most packets are repairs that have been sent
// several times, whose ACKs time nothing, so the intervals stop just when the rate is most wrong.
type spell struct {
	since    time.Duration
	sent     tally
	arrived  int64
	measured bool // an interval has ended in it
}

func (a *adaptive) beginSpell(now time.Duration, sent tally, arrived int64) {
	a.spell = spell{since: now, sent: sent, arrived: arrived}
}

// backstop takes an ACK, with the route's counts so far.
func (a *adaptive) backstop(now time.Duration, sent tally, arrived int64) {
	start := a.spell
	length := now - start.since
	if length < max(spellRoundTrips*a.link.roundTrip(), leastSpell) {
		return
	}
	a.beginSpell(now, sent, arrived)

	all, first := float64(sent.all-start.sent.all), float64(sent.first-start.sent.first)
	wasMostlyRepairs := first < all/2
	sending := perSecond(all, length)
	carried := perSecond(float64(arrived-start.arrived), length)
	switch {
	case !wasMostlyRepairs:
	case carried < sending/2 && all >= leastSpellPackets*a.link.packet:
		a.link.setRate(now, min(max(carried, steepestSpellFall*a.link.rate), a.link.rate))
		a.queue = 0
		a.enter(holding, now)
	case carried >= overrunShare*sending && sending >= usedShare*a.link.rate && !start.measured:
		a.link.setRate(now, spellGain*a.link.rate)
	}
}
