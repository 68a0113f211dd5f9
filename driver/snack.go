package driver

import (
	"context"
	"encoding/binary"

	"github.com/perigee-hdl/perigee/model/block"
	"github.com/perigee-hdl/perigee/model/scps"
	"github.com/perigee-hdl/perigee/model/snack"
)

const ackLen = 4

// SNACK is a context that records what one direction of a connection has
// received. It is safe for concurrent use, and must not be copied.
type SNACK struct{ h handle }

// Report is what an acknowledgment should carry.
type Report struct {
	Ack     uint32
	Options []byte // SNACK options; none if there is no hole or no room
}

// OpenSNACK opens a context that expects sequence number next. The unit is the
// user data in a full segment.
func (d *Device) OpenSNACK(ctx context.Context, next uint32, unit uint16) (*SNACK, error) {
	s := new(SNACK)
	if err := s.h.open(ctx, d, block.SNACK, block.SNACKOpen(0, next, unit)); err != nil {
		return nil, err
	}
	return s, nil
}

// Close frees the slot, without waiting. Requests already submitted still run.
func (s *SNACK) Close() { s.h.close() }

// Segment records a received range and returns the ACK number. Recording a range
// twice is harmless, so after ErrUncertain, repeat it.
func (s *SNACK) Segment(ctx context.Context, got snack.Range) (ack uint32, err error) {
	b := s.h.device.borrow()
	defer giveBack(b)
	return await(ctx, s.h.device, b, b.Segment(s, got))
}

// Segment adds what SNACK.Segment does.
func (b *Batch) Segment(s *SNACK, got snack.Range) Result[uint32] {
	start := len(b.in)
	b.in = append(b.in, block.SNACKSegment(0, got).Data...)
	return add(b, block.SNACK, &s.h, block.Request{Op: block.OpSegment, Arg: s.h.slot, Data: b.in[start:]},
		func(_ block.Request, r Response) bool { return okWith(r, ackLen, ackLen) },
		func(_ *Batch, r Response) uint32 { return binary.BigEndian.Uint32(r.Data) })
}

// Report returns the ACK number, and appends to dst at most space octets of SNACK
// options, in the long form or the short.
func (s *SNACK) Report(ctx context.Context, dst []byte, long bool, space uint8) (ack uint32, options []byte, err error) {
	b := s.h.device.borrow()
	defer giveBack(b)
	r, err := await(ctx, s.h.device, b, b.Report(s, long, space))
	return r.Ack, append(dst, r.Options...), err
}

// Report adds what SNACK.Report does.
func (b *Batch) Report(s *SNACK, long bool, space uint8) Result[Report] {
	b.in = append(b.in, space)
	r := block.Request{Op: block.OpReport, Arg: s.h.slot, Data: b.in[len(b.in)-1:]}
	if long {
		r.Flags = block.FlagLong
	}
	return add(b, block.SNACK, &s.h, r,
		func(q block.Request, r Response) bool {
			return okWith(r, ackLen, ackLen+int(q.Data[0])) && wholeSNACKs(r.Data[ackLen:])
		},
		func(_ *Batch, r Response) Report { return Report{binary.BigEndian.Uint32(r.Data), r.Data[ackLen:]} })
}

func wholeSNACKs(options []byte) bool {
	for len(options) >= scps.ShortSNACKLen {
		n := int(options[1])
		if options[0] != scps.KindSNACK || n < scps.ShortSNACKLen || n > len(options) {
			return false
		}
		options = options[n:]
	}
	return len(options) == 0
}
