package engine

import (
	"time"

	"github.com/perigee-hdl/perigee/model/ltp"
)

// A peer may keep session and serial numbers in 32 bits.
const (
	sessionNumbers = 1<<31 - 1
	firstSerials   = 1 << 30
	serialLen      = 5 // the most octets in one of this engine's
)

// controlAndCounts is the octets of a header that are no SDNV (3.1).
const controlAndCounts = 2

// session is what the two ends have in common. One of sender and receiver is set.
type session struct {
	id       ID
	client   uint64
	sender   *sender
	receiver *receiver

	serial  uint64   // the last given to a checkpoint or a report
	waiting int      // segments that await an answer
	cancel  *awaited // set once the session is cancelled
	active  time.Duration
	idle    timer
	pruneAt int // the number of records at which to drop those no longer needed
}

func (e *Engine) newSession(id ID, client uint64) session {
	return session{id: id, client: client, serial: e.random.Uint64N(firstSerials)}
}

// nextSession takes random steps, so that numbers are hard to guess (9.1) and still do not
// recur while the peer remembers them.
func (e *Engine) nextSession() ID {
	const longestStep = 1 << 14
	for {
		e.lastSession = (e.lastSession + 1 + e.random.Uint64N(longestStep)) % sessionNumbers
		id := ID{e.config.Engine, e.lastSession + 1}
		if e.senders[id] == nil {
			return id
		}
	}
}

// release drops all that a session has queued, timed or recorded (6.19).
func (e *Engine) release(s *session) {
	e.timers.stop(&s.idle)
	if s.cancel != nil {
		e.answered(s.cancel)
	}
	if tx := s.sender; tx != nil {
		e.forgetCheckpoints(tx)
		e.turns.Remove(func(other *sender) bool { return other == tx })
		tx.block.Data, tx.peer = nil, peerView{}
		return
	}
	rx := s.receiver
	e.forgetReports(rx)
	for _, z := range rx.zones {
		e.freeZone(rx, z)
	}
	rx.zones, rx.sink = nil, nil
}

// 6.20
func (e *Engine) close(s *session) {
	e.release(s)
	if s.sender != nil {
		delete(e.senders, s.id)
		return
	}
	delete(e.receivers, s.id)
	e.closed.add(s.id, e.now+e.idleTime())
}

func (e *Engine) idleTime() time.Duration {
	if e.config.Idle != 0 {
		return e.config.Idle
	}
	return time.Duration(e.config.Retries+2) * 2 * e.oneWay()
}

// touch notes a sign of life. The timer is not moved for each segment, but when it is due.
func (e *Engine) touch(s *session) {
	s.active = e.now
	if s.idle.place == 0 {
		s.idle.session = s
		e.timers.start(&s.idle, e.now+e.idleTime(), e.linkDown())
	}
}

// checkIdle ends a session whose peer has gone while no answer was awaited, for which the
// standard has no timer.
func (e *Engine) checkIdle(s *session) {
	rx := s.receiver
	switch {
	case s.active+e.idleTime() > e.now:
		e.timers.start(&s.idle, s.active+e.idleTime(), false)
	case s.waiting > 0 || rx == nil && s.sender.inLine:
		e.touch(s)
	case rx != nil && e.waitsItsTurn(rx):
		e.timers.start(&s.idle, e.lastArrival+e.idleTime(), false)
	case rx != nil && (rx.delivered || !rx.sawRed):
		e.finishReception(rx)
	default:
		e.cancel(s, ltp.RetransmissionLimit, nil)
	}
}

// shouldPrune keeps the cost of pruning in proportion to the records added.
func (e *Engine) shouldPrune(s *session, records int) bool {
	return records >= min(s.pruneAt, e.config.Reports)
}

func (s *session) pruned(records int) { s.pruneAt = 2*records + 16 }
