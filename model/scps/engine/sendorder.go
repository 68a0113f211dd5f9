package engine

import (
	"time"

	"github.com/perigee-hdl/perigee/model/internal/fifo"
)

// transmission names one sending of a piece.
type transmission struct{ number, order int64 }

// unresolved returns the piece, or nil if it has arrived, been given up or been sent again since.
func (t transmission) unresolved(f *flight) *piece {
	p := f.piece(t.number)
	if p == nil || p.order != t.order || !p.mayBeLost() {
		return nil
	}
	return p
}

// grounds are why a piece is suspected.
type grounds uint8

const (
	overtaken   grounds = iota
	namedByPeer         // in a SNACK, or by duplicate ACKs
)

// suspect is a transmission that a later one has overtaken.
type suspect struct {
	sending transmission
	since   time.Duration // when its answer was due
	grounds grounds
}

// sendOrder judges loss by time, as RACK does (RFC 8985): a piece is lost once one that was sent
// later has arrived, and the reordering window has passed. A peer with SACK tells of all that
// arrives, from which the suspects follow. Any other peer names them.
type sendOrder struct {
	transmissions fifo.Queue[transmission] // oldest first; only with SACK
	latestArrived int64                    // the order of the latest that is known to have arrived
	latestRTT     time.Duration            // which that one took

	suspects fifo.Queue[suspect] // oldest first
	alarm    alarm               // runs until the first one's window closes
}

func newSendOrder(a alarm) sendOrder { return sendOrder{alarm: a} }

func (o *sendOrder) onSent(f *flight, p *piece) {
	// Entries go stale as pieces are sent again, even if no ACK comes to clear them.
	if o.transmissions.Len() > 2*f.len() {
		o.transmissions.Remove(func(t transmission) bool { return t.unresolved(f) == nil })
	}
	o.transmissions.Push(transmission{p.number, p.order})
}

// onArrival takes a piece whose last transmission has arrived.
func (o *sendOrder) onArrival(p *piece, now time.Duration) {
	if p.order > o.latestArrived {
		o.latestArrived = p.order
		o.latestRTT = now - p.sentAt
	}
}

// takeOvertaken returns the next piece that a later one has overtaken, or nil. It needs SACK.
func (o *sendOrder) takeOvertaken(f *flight) *piece {
	for o.transmissions.Len() > 0 && o.transmissions.At(0).order <= o.latestArrived {
		t, _ := o.transmissions.Pop()
		if p := t.unresolved(f); p != nil {
			return p
		}
	}
	return nil
}

// suspect opens a piece's reordering window.
func (o *sendOrder) suspect(p *piece, now time.Duration, g grounds) {
	s := suspect{sending: transmission{p.number, p.order}, since: now, grounds: g}
	if g == overtaken {
		s.since = p.sentAt + o.latestRTT
	}
	o.suspects.Push(s)
}

// takeLost returns the next suspect whose window has closed. With none it returns nil, and has
// the alarm wait for the next.
func (o *sendOrder) takeLost(f *flight, r *reordering, now, minRTT time.Duration) *piece {
	for o.suspects.Len() > 0 {
		s := o.suspects.At(0)
		p := s.sending.unresolved(f)
		convincing := s.grounds == namedByPeer || o.latestArrived-s.sending.order >= duplicateThreshold
		closesAt := s.since + r.window(minRTT, convincing)
		if p != nil && closesAt > now {
			o.alarm.start(closesAt)
			return nil
		}
		o.suspects.Pop()
		if p != nil {
			return p
		}
	}
	o.alarm.stop()
	return nil
}

func (o *sendOrder) discard() {
	o.alarm.stop()
	*o = newSendOrder(o.alarm)
}
