package engine

import "time"

const (
	// softLimit is RFC 1122's R1: the timeouts in a row after which the application is told.
	softLimit = 3
	// finalTries are made once GiveUp has passed, so that any shorter outage is outlived.
	finalTries = 2
)

// retry is the one timer that runs while an answer is awaited, and the limit on that wait. It
// serves the handshake, retransmission, a shut window and a link outage.
type retry struct {
	alarm        alarm
	waitingSince time.Duration
	lateTries    int  // since GiveUp passed
	timeouts     int  // in a row
	tryWaits     bool // the last try has not yet been sent
}

func newRetry(a alarm, now time.Duration) retry { return retry{alarm: a, waitingSince: now} }

func (r *retry) start(at time.Duration) { r.alarm.start(at) }

func (r *retry) stop() { r.alarm.stop() }

func (r *retry) running() bool { return r.alarm.running() }

// restartWait gives the peer the whole of GiveUp again.
func (r *retry) restartWait(now time.Duration) {
	r.waitingSince = now
	r.lateTries = 0
}

// timeLeft is what remains of giveUp.
func (r *retry) timeLeft(now, giveUp time.Duration) time.Duration {
	return r.waitingSince + giveUp - now
}

// countTry follows each retransmission or probe that the timer causes.
func (r *retry) countTry(now, giveUp time.Duration) {
	r.tryWaits = true
	if r.timeLeft(now, giveUp) <= 0 {
		r.lateTries++
	}
}

// onHeadSent stops the timer, so that it starts afresh. Once giveUp has passed only its own tries do
// that, or a peer that kept asking for data that never reached it would be served for ever.
func (r *retry) onHeadSent(now, giveUp time.Duration) {
	if r.tryWaits || r.timeLeft(now, giveUp) > 0 {
		r.stop()
	}
	r.tryWaits = false
}

func (r *retry) outOfTries() bool { return r.lateTries >= finalTries }

func (r *retry) countTimeout() { r.timeouts++ }

func (r *retry) resetTimeouts() { r.timeouts = 0 }
