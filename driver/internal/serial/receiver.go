package serial

import (
	"github.com/perigee-hdl/perigee/driver/internal/transport"
	"github.com/perigee-hdl/perigee/internal/hw/card"
	"github.com/perigee-hdl/perigee/model/ip"
	"github.com/perigee-hdl/perigee/model/status"
)

// ackEvery is how many fragments are worth a frame that only acknowledges them.
const ackEvery = card.FrameWindow / 4

// receiver joins the card's fragments into responses, and notices gaps.
type receiver struct {
	expected  uint64 // the next fragment
	announced uint64 // expected, as last sent to the card
	gap       bool   // a Rewind is due
	rewoundAt uint64 // the stamp of the latest Rewind

	awaited  []uint64 // the first fragment of each unanswered request
	response []byte
}

// due reports whether the card needs a frame even if there is no fragment for it.
func (r *receiver) due() bool { return r.gap || r.expected-r.announced >= ackEvery }

// mark puts the receiver's fields in the frame with that stamp.
func (r *receiver) mark(f *frame, stamp uint64) {
	f.ack, r.announced = uint8(r.expected), r.expected
	if r.gap {
		f.flags |= card.FrameRewind
		r.gap, r.rewoundAt = false, stamp
	}
}

// update takes in a frame that the card made after the one stamped echo, when it
// had the host's fragments below acked.
func (r *receiver) update(f frame, echo, acked uint64, deliver func(status.Status, []byte)) error {
	ahead := int8(f.seq - uint8(r.expected))
	switch {
	case ahead < -card.FrameWindow || ahead > card.FrameWindow:
		return faultf("it sent fragment %d when %d was expected", f.seq, uint8(r.expected))
	case ahead > 0:
		r.gap = r.gap || echo >= r.rewoundAt
		return nil
	case ahead < 0 || !f.has(card.FrameData):
		return nil
	}

	last, length := f.has(card.FrameLast), len(r.response)+len(f.data)
	switch {
	case len(r.awaited) == 0 || acked <= r.awaited[0]:
		return faultf("it answered a request that it had not received")
	case !last && len(f.data) != card.MaxFragment:
		return faultf("it sent a fragment of %d octets in the middle of a response", len(f.data))
	case length > transport.MaxDiscarded, length > ip.MaxPacket && last && !status.Status(f.label).IsError():
		return faultf("it sent a response of more than %d octets", ip.MaxPacket)
	}
	r.expected++
	r.response = append(r.response, f.data...)
	if last {
		s, data := status.Status(f.label), r.response
		if s.IsError() {
			data = nil
		}
		r.awaited, r.response = r.awaited[1:], r.response[:0]
		deliver(s, data)
	}
	return nil
}
