package driver

import (
	"context"
	"encoding/binary"

	"github.com/perigee-hdl/perigee/model/block"
	"github.com/perigee-hdl/perigee/model/snack"
)

var snackReport, _ = block.SNACK.Op(block.OpReport)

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
	return add(b, block.SNACK, &s.h, b.keep(block.SNACKSegment(s.h.slot, got)),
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
	return add(b, block.SNACK, &s.h, b.keep(block.SNACKReport(s.h.slot, long, space)),
		func(_ *Batch, r Response) Report {
			layout := snackReport.Response
			return Report{Ack: uint32(layout.Number(r.Data, "ack")), Options: layout.Field(r.Data, "options")}
		})
}
