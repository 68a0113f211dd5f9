package engine

import (
	"time"

	"github.com/perigee-hdl/perigee/model/internal/timer"
)

// alarm is a timer in the engine's set. An alarm that most connections never use is given its
// action only when it starts, since binding a method to a connection allocates.
type alarm struct {
	set   *timer.Set
	timer timer.Timer
}

func newAlarm(set *timer.Set, fire func()) alarm {
	return alarm{set: set, timer: timer.Timer{Fire: fire}}
}

// start moves the alarm if it is running.
func (a *alarm) start(at time.Duration) { a.set.Start(&a.timer, at) }

// startWith is start for an alarm that was made without an action.
func (a *alarm) startWith(at time.Duration, fire func()) {
	a.timer.Fire = fire
	a.start(at)
}

func (a *alarm) stop() { a.set.Stop(&a.timer) }

func (a *alarm) running() bool { return a.timer.Running() }
