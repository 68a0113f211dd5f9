package engine

import (
	"time"

	"github.com/perigee-hdl/perigee/model/internal/timer"
	"github.com/perigee-hdl/perigee/model/scps"
)

// corruption knows when loss is not congestion, and when to tell the peer so with the Corruption
// Experienced option (3.4.2.6 to 3.4.2.8).
type corruption struct {
	isDefault bool          // the route's default source of loss
	until     time.Duration // corrupted_path_time

	// A report of congestion overrides isDefault, until data is acknowledged after congestedUntil.
	congested      bool
	congestedUntil time.Duration

	alarm        alarm
	optionDue    bool // the next bare ACK carries the option
	optionSentAt time.Duration
}

func newCorruption(set *timer.Set, r *Route) corruption {
	return corruption{isDefault: r.LossIsCorruption, until: never, alarm: newAlarm(set, nil), optionSentAt: never}
}

// isReported says whether a report, from the route or the peer, is still in force.
func (k *corruption) isReported(now time.Duration) bool { return k.until >= now }

func (k *corruption) explainsLoss(now time.Duration) bool {
	return k.isDefault && !k.congested || k.isReported(now)
}

func (k *corruption) onReport(until time.Duration) { k.until = max(k.until, until) }

// onCongestion ends any report of corruption, and makes loss mean congestion (3.4.2.8.4, 5.2.2.10).
func (k *corruption) onCongestion(until time.Duration) {
	k.until = never
	k.congested = true
	k.congestedUntil = until
}

// onProgress takes an acknowledgment of new data.
func (k *corruption) onProgress(now time.Duration) {
	if now >= k.congestedUntil {
		k.congested = false
	}
}

// needsOption says that the peer should be told, and that nothing is yet under way to tell it.
func (k *corruption) needsOption(now time.Duration) bool {
	return k.isReported(now) && !k.optionDue && !k.alarm.running()
}

// planOption starts the timer, so that the option goes at most once in a round trip.
func (k *corruption) planOption(now, roundTrip time.Duration, fire func()) {
	k.alarm.startWith(max(now, k.optionSentAt+roundTrip), fire)
}

func (k *corruption) queueOption() { k.optionDue = true }

// appendOption adds the option that is due, and starts the timer for the next.
func (k *corruption) appendOption(options []byte, now, roundTrip time.Duration) []byte {
	k.optionDue = false
	k.optionSentAt = now
	k.alarm.start(now + roundTrip)
	return append(options, scps.KindCorruption, scps.CorruptionLen)
}

func (k *corruption) stop() { k.alarm.stop() }
