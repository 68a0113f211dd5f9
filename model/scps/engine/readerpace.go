package engine

import (
	"math"
	"time"
)

const (
	// A reader lags once data has waited for this part of a round trip, and at least minPatience.
	patienceParts = 4
	minPatience   = 50 * time.Millisecond
	// allowanceRounds of its reading leave a slow reader time to have a loss repaired.
	allowanceRounds = 3
	// minAllowance costs the other connections nothing.
	minAllowance = ownPages * pageSize
	// minLag is the least unread data that counts as a lag. The smallest window can hold it.
	minLag = minAllowance / 2
	// releaseRounds without a lag make a reader an ordinary one again.
	releaseRounds = 8
)

// readMark is where the reader was at some time.
type readMark struct {
	at     time.Duration
	offset int64
}

// allowanceSince is what a reader may have waiting, at the rate that has taken it from the mark to here.
func (m readMark) allowanceSince(here readMark, round time.Duration) int64 {
	rounds := float64(here.at-m.at) / float64(round)
	perRound := float64(here.offset-m.offset) / rounds
	return max(int64(allowanceRounds*perRound), minAllowance)
}

// readerPace holds a receive window to its reader's rate, so that data which nobody is reading
// waits at the sender's application, and not in the memory that all connections share.
//
// It needs no timer: a reader that lags takes more memory only while segments arrive.
type readerPace struct {
	capacity int64 // of the receive buffer

	// The data below awaited had arrived in order at waitStart.
	waitStart readMark
	awaited   int64
	lagging   bool

	// While the reader is held, its rate is measured over rounds, since it may read in bursts.
	heldUntil     time.Duration
	allowance     int64 // octets beyond the reader
	roundStart    readMark
	laggedInRound bool
	everHeld      bool
}

func newReaderPace(capacity int) readerPace {
	return readerPace{capacity: int64(capacity), heldUntil: never}
}

func (p *readerPace) isHeld(now time.Duration) bool { return now < p.heldUntil }

// limit is the offset up to which data may be invited.
func (p *readerPace) limit(now time.Duration, readAt int64) int64 {
	if !p.isHeld(now) {
		return math.MaxInt64
	}
	return readAt + p.allowance
}

// observe takes the reader's place and nxt, the end of what it could read. It says whether it has
// just begun to hold the reader.
func (p *readerPace) observe(now time.Duration, readAt, nxt int64, roundTrip time.Duration) (began bool) {
	here := readMark{at: now, offset: readAt}
	round := max(roundTrip, minPatience)
	wasLagging := p.lagging
	p.watchWait(here, nxt, max(roundTrip/patienceParts, minPatience))
	switch {
	case p.isHeld(here.at):
		p.followRate(here, round)
	case p.lagging:
		began = p.hold(here, round)
	}

	switch {
	case !p.isHeld(here.at):
	case p.allowance >= p.capacity:
		p.heldUntil = never
	case p.lagging:
		p.heldUntil = endOfTime
	case wasLagging:
		p.heldUntil = here.at + releaseRounds*round
	}
	return began
}

// watchWait finds whether the reader lags.
func (p *readerPace) watchWait(here readMark, nxt int64, patience time.Duration) {
	if here.offset >= p.awaited {
		p.waitStart = here
		p.awaited = nxt
	}
	overdue := here.at-p.waitStart.at >= patience
	p.lagging = overdue && nxt-here.offset >= minLag
}

// hold leaves alone a reader that is fast enough for the whole buffer, and is only draining a burst.
func (p *readerPace) hold(here readMark, round time.Duration) (began bool) {
	allowance := p.waitStart.allowanceSince(here, round)
	if allowance >= p.capacity {
		return false
	}
	p.allowance = allowance
	p.heldUntil = endOfTime
	p.roundStart = here
	p.laggedInRound = false
	return true
}

// followRate raises the allowance at once, but lowers it only after a round in which the reader
// lagged. Otherwise the reader was slow for want of data.
func (p *readerPace) followRate(here readMark, round time.Duration) {
	p.laggedInRound = p.laggedInRound || p.lagging
	if here.at-p.roundStart.at < round {
		p.allowance = max(p.allowance, allowanceRounds*(here.offset-p.roundStart.offset))
		return
	}
	earned := p.roundStart.allowanceSince(here, round)
	if p.laggedInRound || earned > p.allowance {
		p.allowance = earned
	}
	p.roundStart = here
	p.laggedInRound = false
}

// countHold says whether this is the first time that the reader is held.
func (p *readerPace) countHold() (first bool) {
	first = !p.everHeld
	p.everHeld = true
	return first
}
