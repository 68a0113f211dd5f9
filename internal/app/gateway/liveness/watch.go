// Package liveness decides whether a peer's gateway is running, from what is heard of it and from
// probes. It does no I/O.
package liveness

import "time"

const (
	probesPerQuiet = 3
	// quietsPerTrial keeps it rare for a client to wait for a peer that is down.
	quietsPerTrial = 10
)

// Timing scales a Watch to its link.
type Timing struct {
	Quiet time.Duration // the silence after which the peer is probed
	RTT   time.Duration
}

// Patience is how long an answer is awaited. It leaves time for several tries, and for a queue.
func (t Timing) Patience() time.Duration { return t.Quiet + 2*t.RTT }

// Watch follows one peer.
type Watch struct {
	down          bool
	leaving       bool // it has said farewell, and has not answered a probe since
	everHeard     bool
	answersProbes bool
	heardAt       time.Duration

	asking  bool // a probe has been sent in the present silence
	askedAt time.Duration

	nextProbe, nextTrial time.Duration
}

// New returns a Watch of a peer that counts as up, and has not yet been heard.
func New(now time.Duration) Watch { return Watch{heardAt: now} }

// Down says that the peer has been judged down and not heard since, or that it is stopping.
func (w *Watch) Down() bool { return w.down || w.leaving }

// Silence is how long the peer has not been heard.
func (w *Watch) Silence(now time.Duration) time.Duration { return now - w.heardAt }

// Hear notes a sign of life.
func (w *Watch) Hear(now time.Duration) {
	w.down = false
	w.everHeard = true
	w.heardAt = now
	w.asking = false
}

// HearProbing notes the peer's probe, or its answer to one. Only a peer that takes connections
// sends either.
func (w *Watch) HearProbing() {
	w.answersProbes = true
	w.leaving = false
}

// HearFarewell notes that the peer is stopping.
func (w *Watch) HearFarewell() {
	w.answersProbes = true
	w.leaving = true
}

// TakeProbe says whether to send a probe now. A peer that has never answered one is probed even
// while it is heard, to learn whether it does.
func (w *Watch) TakeProbe(now time.Duration, t Timing) bool {
	silent := w.Silence(now) >= t.Quiet
	wanted := silent || w.leaving || !w.answersProbes
	if now < w.nextProbe || !wanted {
		return false
	}
	if silent && !w.asking {
		w.asking = true
		w.askedAt = now
	}
	w.nextProbe = now + max(t.Quiet, t.RTT)/probesPerQuiet
	return true
}

// Judge takes the peer for down if its probes have gone unanswered. A peer that has worked without
// ever answering one may simply drop them, so it is down only if a handshake is stuck as well.
func (w *Watch) Judge(now time.Duration, t Timing, handshakeStuck bool) {
	unanswered := w.asking && now-w.askedAt >= t.Patience()
	dropsProbes := w.everHeard && !w.answersProbes
	if unanswered && (!dropsProbes || handshakeStuck) {
		w.down = true
	}
}

// TakeTrial says whether a new connection should try a peer that is down. Nothing else would show
// the return of one that drops probes.
func (w *Watch) TakeTrial(now time.Duration, t Timing) bool {
	if w.answersProbes || now < w.nextTrial {
		return false
	}
	w.nextTrial = now + quietsPerTrial*t.Quiet
	return true
}
