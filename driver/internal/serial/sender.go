package serial

import (
	"github.com/perigee-hdl/perigee/driver/internal/transport"
	"github.com/perigee-hdl/perigee/internal/hw/card"
)

// sender cuts requests into fragments, and keeps each until the card has it.
//
// Fragments are numbered in 64 bits, of which the line carries the low eight:
// acked <= next <= sent <= cut, and sent <= limit.
type sender struct {
	acked uint64 // the first that the card lacks
	next  uint64 // the one to send now
	sent  uint64 // the first that was never sent
	cut   uint64 // the first that does not exist yet
	limit uint64 // the first for which the card has no room

	slots   [card.FrameWindow]fragment
	rest    transport.Request // what is not yet cut of a request
	cutting bool

	resent int
}

type fragment struct {
	frame
	sentAt uint64 // the stamp of its latest frame
}

// begin starts on a request, and returns the number of its first fragment.
func (s *sender) begin(r transport.Request) uint64 {
	s.rest, s.cutting = r, true
	return s.cut
}

// drained reports whether the card has all of every request.
func (s *sender) drained() bool { return !s.cutting && s.acked == s.cut }

// fill cuts what there are slots for, and reports whether another request may begin.
func (s *sender) fill() bool {
	for ; s.cut-s.acked < card.FrameWindow; s.cut++ {
		if !s.cutting {
			return true
		}
		slot := &s.slots[s.cut%card.FrameWindow]
		n := min(len(s.rest.Data), card.MaxFragment)
		slot.frame = frame{
			flags: card.FrameData, seq: uint8(s.cut), label: s.rest.Block, user: s.rest.User(),
			data: append(slot.data[:0], s.rest.Data[:n]...),
		}
		s.rest.Data = s.rest.Data[n:]
		if len(s.rest.Data) == 0 {
			slot.flags |= card.FrameLast
			s.cutting = false
		}
	}
	return false
}

// due reports whether a fragment may be sent.
func (s *sender) due() bool { return s.next < min(s.cut, s.limit) }

// take returns that fragment, for the frame with that stamp.
func (s *sender) take(stamp uint64) frame {
	if s.next < s.sent {
		s.resent++
	}
	slot := &s.slots[s.next%card.FrameWindow]
	slot.sentAt = stamp
	s.next++
	s.sent = max(s.sent, s.next)
	return slot.frame
}

// update takes in a report that the card made after the frame stamped echo.
func (s *sender) update(f frame, echo uint64) error {
	acked := s.acked + uint64(f.ack-uint8(s.acked))
	limit := acked + uint64(f.limit-f.ack)
	if acked > s.sent {
		return faultf("it expects fragment %d, when that can only be from %d to %d", f.ack, uint8(s.acked), uint8(s.sent))
	}
	if limit < s.limit || limit > acked+card.FrameWindow {
		return faultf("it moved its limit from %d to %d, while it expects fragment %d", uint8(s.limit), f.limit, f.ack)
	}
	s.acked, s.limit = acked, limit
	lost := s.slots[acked%card.FrameWindow].sentAt <= echo
	if lost || s.next < acked {
		s.next = acked
	}
	return nil
}
