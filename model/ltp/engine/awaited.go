package engine

import "github.com/perigee-hdl/perigee/model/ltp"

// awaited is a checkpoint, report or cancel segment, which is sent until it is answered.
type awaited struct {
	timer
	kind         ltp.Type // any checkpoint is ltp.RedCheckpoint
	serial       uint64
	scope        span // a checkpoint's data, or a report's bounds
	retries      int
	queued, done bool

	report      uint64     // that caused a checkpoint
	cycle       int        // of a checkpoint
	reportsSeen uint64     // the highest report serial number when a checkpoint was first sent
	wire        []byte     // of a report
	final       bool       // a report claims the whole red part
	reason      ltp.Reason // of a cancel segment
}

func (s *session) await(a *awaited) *awaited {
	a.session, a.segment = s, a
	s.waiting++
	return a
}

func (e *Engine) enqueue(a *awaited) {
	e.timers.stop(&a.timer)
	a.queued = true
	e.control.Push(a)
}

// 6.2, 6.3, 6.15
func (e *Engine) startTimer(a *awaited) {
	a.nominal = e.now + e.oneWay()
	e.timers.start(&a.timer, a.nominal+e.oneWay(), e.peerStopped)
}

// answered ends the wait for a segment.
func (e *Engine) answered(a *awaited) {
	if e.abandon(a) {
		e.control.Remove(func(other *awaited) bool { return other == a })
	}
}

// abandon is answered, but leaves the caller to take a from the queue if it is there.
func (e *Engine) abandon(a *awaited) (queued bool) {
	if a.done {
		return false
	}
	a.done, a.wire = true, nil
	a.session.waiting--
	e.timers.stop(&a.timer)
	return a.queued
}

func (e *Engine) abandonAll(all map[uint64]*awaited) {
	queued := false
	for _, a := range all {
		queued = e.abandon(a) || queued
	}
	if queued {
		e.control.Remove(func(a *awaited) bool { return a.done })
	}
}

// 6.7, 6.8, 6.16
func (e *Engine) retransmit(a *awaited) {
	switch {
	case a.done || a.queued:
	case a.retries < e.config.Retries:
		a.retries++
		e.enqueue(a)
	case a.kind.IsCancel():
		e.close(a.session)
	default:
		e.cancel(a.session, ltp.RetransmissionLimit, nil)
	}
}

func (e *Engine) sendAwaited(dst []byte) []byte {
	a, _ := e.control.Pop()
	a.queued = false
	e.startTimer(a)
	s := a.session
	switch a.kind {
	case ltp.Report:
		return append(dst, a.wire...)
	case ltp.RedCheckpoint:
		if s.sender.followedByUnanswered(a) {
			return dst
		}
		return e.resend(dst, s.sender, a.scope, a)
	default:
		return e.blocks.build(dst, &ltp.Segment{Type: a.kind, Engine: s.id.Engine, Session: s.id.Session, Reason: a.reason})
	}
}

// maxAcks bounds what a flood can queue (9.1). A peer repeats what goes unanswered.
const maxAcks = 1 << 12

// ack is a report acknowledgment or a cancel acknowledgment.
type ack struct {
	kind   ltp.Type
	id     ID
	report uint64
}

func (e *Engine) acknowledge(a ack) {
	if e.acks.Len() < maxAcks {
		e.acks.Push(a)
	}
}

func (e *Engine) sendAck(dst []byte) []byte {
	a, _ := e.acks.Pop()
	return e.blocks.build(dst, &ltp.Segment{Type: a.kind, Engine: a.id.Engine, Session: a.id.Session, Report: a.report})
}
