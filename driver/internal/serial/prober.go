package serial

import "time"

// minSilence is about the least that a USB adapter takes to turn round.
const minSilence = 2 * time.Millisecond

// prober decides when a silence is long enough to ask the card for a report. Asking
// early wastes only the probe, since nothing is sent again until a report shows it lost.
type prober struct {
	longest   time.Duration // so that several probes fit in the time limit
	roundTrip time.Duration // follows a rise at once, and a fall slowly
	wait      time.Duration
	due       time.Time

	timed   uint64 // the stamp whose echo is awaited, or zero
	timedAt time.Time
}

// start begins a wait. An echo that arrived while nobody was reading is not timed.
func (p *prober) start(now time.Time) {
	p.timed = 0
	p.heard(now, 0)
}

func (p *prober) sent(now time.Time, stamp uint64) {
	if p.timed == 0 {
		p.timed, p.timedAt = stamp, now
	}
}

func (p *prober) heard(now time.Time, echo uint64) {
	if p.timed != 0 && echo >= p.timed {
		if echo == p.timed { // otherwise the time may include that of a loss
			p.roundTrip = max(now.Sub(p.timedAt), p.roundTrip-p.roundTrip/4)
		}
		p.timed = 0
	}
	p.wait = min(2*p.roundTrip+minSilence, p.longest)
	p.due = now.Add(p.wait)
}

// expired reports whether to probe now, and if so doubles the next wait.
func (p *prober) expired(now time.Time) bool {
	if now.Before(p.due) {
		return false
	}
	p.wait = min(2*p.wait, p.longest)
	p.due = now.Add(p.wait)
	return true
}
