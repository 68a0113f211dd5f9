package serial

import (
	"fmt"

	"github.com/perigee-hdl/perigee/driver/internal/transport"
	"github.com/perigee-hdl/perigee/internal/hw/card"
	"github.com/perigee-hdl/perigee/model/ip"
	"github.com/perigee-hdl/perigee/model/status"
)

// maxInFlight is more requests than a card holds. It stops one that takes them for
// ever and answers none.
const maxInFlight = 512

// session is the host's side of the protocol from one reset to the next. It has no
// I/O and no clock.
type session struct {
	id      uint32
	greeted bool // the card has answered Hello
	probe   bool // a frame is due, to draw a report

	// Stamps count frames from one. The line carries the low 16 bits.
	stamp, echo uint64

	sender   sender
	receiver receiver
}

func newSession(id uint32) *session { return &session{id: id, probe: true} }

// settled reports whether neither end owes anything. A block may end its response
// before it has all of the request.
func (s *session) settled() bool {
	return s.greeted && len(s.receiver.awaited) == 0 && s.sender.drained()
}

// progress grows whenever the card does something that it cannot repeat for ever.
func (s *session) progress() uint64 { return s.sender.acked + s.sender.limit + s.receiver.expected }

// admit takes as many requests as there is room for.
func (s *session) admit(next func() (transport.Request, bool)) error {
	for s.sender.fill() && len(s.receiver.awaited) < maxInFlight {
		r, ok := next()
		if !ok {
			break
		}
		if len(r.Data) > ip.MaxPacket {
			return fmt.Errorf("a request of %d octets is over the limit of %d", len(r.Data), ip.MaxPacket)
		}
		s.receiver.awaited = append(s.receiver.awaited, s.sender.begin(r))
	}
	return nil
}

// due reports whether there is a frame to send.
func (s *session) due() bool { return s.probe || s.sender.due() || s.receiver.due() }

// emit returns the next frame.
func (s *session) emit() (f frame) {
	s.stamp++
	if s.sender.due() {
		f = s.sender.take(s.stamp)
	}
	s.probe = false
	f.stamp, f.session = uint16(s.stamp), s.id
	s.receiver.mark(&f, s.stamp)
	if !s.greeted {
		f.flags |= card.FrameHello
	}
	return f
}

// absorb takes in a good frame.
func (s *session) absorb(f frame, deliver func(status.Status, []byte)) error {
	switch {
	case f.session != s.id && !s.greeted:
		return nil // made before the card heard Hello
	case f.session == 0:
		return transport.ErrReset
	case f.session != s.id:
		return fmt.Errorf("%w by another host", transport.ErrReset)
	case f.has(card.FrameHello | card.FrameRewind):
		return faultf("the line returns what is sent on it; look for a loopback or an echo")
	}
	behind := uint64(uint16(s.stamp) - f.stamp)
	if behind >= s.stamp {
		return faultf("it echoed stamp %d, which was never sent", f.stamp)
	}
	s.echo = s.stamp - behind
	if !s.greeted {
		s.greeted, s.probe = true, false
	}
	if err := s.sender.update(f, s.echo); err != nil {
		return err
	}
	return s.receiver.update(f, s.echo, s.sender.acked, deliver)
}
