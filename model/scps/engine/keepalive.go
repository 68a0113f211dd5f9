package engine

import (
	"time"

	"github.com/perigee-hdl/perigee/model/internal/timer"
)

// keepAlive finds out whether a silent peer is still there (RFC 9293 3.8.4).
type keepAlive struct {
	alarm        alarm
	idle, giveUp time.Duration
	firstProbeAt time.Duration // of those with no answer, if the peer has not been heard since
}

// keepAliveAction is what a connection must do when the timer fires.
type keepAliveAction uint8

const (
	keepWaiting keepAliveAction = iota
	probePeer
	giveUpOnPeer
)

func newKeepAlive(set *timer.Set) keepAlive { return keepAlive{alarm: newAlarm(set, nil)} }

func (k *keepAlive) start(now, idle, giveUp time.Duration, fire func()) {
	k.idle, k.giveUp = idle, giveUp
	k.alarm.startWith(now+idle, fire)
}

func (k *keepAlive) stop() { k.alarm.stop() }

// onTimeout starts the timer again, unless it gives up. While the connection is busy, the retry
// timer is in charge of finding a dead peer.
func (k *keepAlive) onTimeout(now, heardAt, rto time.Duration, busy bool) keepAliveAction {
	interval := max(rto, k.idle/4)
	switch {
	case now < heardAt+k.idle:
		k.alarm.start(heardAt + k.idle)
		return keepWaiting
	case busy:
		k.firstProbeAt = never
		k.alarm.start(now + k.idle)
		return keepWaiting
	case k.firstProbeAt <= heardAt:
		k.firstProbeAt = now
	case now-k.firstProbeAt >= k.giveUp+finalTries*interval:
		return giveUpOnPeer
	}
	k.alarm.start(now + interval)
	return probePeer
}
