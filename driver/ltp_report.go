package driver

import (
	"context"
	"encoding/binary"

	"github.com/perigee-hdl/perigee/model/block"
	"github.com/perigee-hdl/perigee/model/ltp"
	"github.com/perigee-hdl/perigee/model/status"
)

var ltpReport, _ = block.LTPReport.Op(block.OpReport)

// LTPReporter is a context that records what a session has received of its red part.
// It is safe for concurrent use, and must not be copied.
type LTPReporter struct{ h handle }

// LTPReport is one segment of a report.
type LTPReport struct {
	Segment []byte // as on the wire; empty if nothing was received between the bounds
	Upper   uint64 // if below the bound asked for, the next segment's lower bound
}

// OpenLTPReporter opens a context that has received nothing.
func (d *Device) OpenLTPReporter(ctx context.Context) (*LTPReporter, error) {
	r := new(LTPReporter)
	if err := r.h.open(ctx, d, block.LTPReport, block.Request{Op: block.OpOpen}); err != nil {
		return nil, err
	}
	return r, nil
}

// Close frees the slot, without waiting. Requests already submitted still run.
func (r *LTPReporter) Close() { r.h.close() }

// Record records the octets from start up to end, and returns the length of the
// received prefix. Recording them twice is harmless, so after ErrUncertain, repeat it.
func (r *LTPReporter) Record(ctx context.Context, start, end uint64) (prefix uint64, err error) {
	b := r.h.device.borrow()
	defer giveBack(b)
	return await(ctx, r.h.device, b, b.Record(r, start, end))
}

// Record adds what LTPReporter.Record does.
func (b *Batch) Record(r *LTPReporter, start, end uint64) Result[uint64] {
	at := len(b.in)
	b.in = binary.BigEndian.AppendUint64(binary.BigEndian.AppendUint64(b.in, start), end)
	return add(b, block.LTPReport, &r.h, block.Request{Op: block.OpSegment, Arg: r.h.slot, Data: b.in[at:]},
		func(_ *Batch, r Response) uint64 { return binary.BigEndian.Uint64(r.Data) })
}

// Claim appends to dst a report segment of at most mtu octets, with s's session, serial
// numbers and bounds, or nothing if nothing was received between them. While upper is
// below s.Upper, ask again with it as s.Lower, and with the next serial number.
func (r *LTPReporter) Claim(ctx context.Context, dst []byte, s *ltp.Segment, mtu uint64) (segment []byte, upper uint64, err error) {
	b := r.h.device.borrow()
	defer giveBack(b)
	report, err := await(ctx, r.h.device, b, b.Claim(r, s, mtu))
	return append(dst, report.Segment...), report.Upper, err
}

// Claim adds what LTPReporter.Claim does.
func (b *Batch) Claim(r *LTPReporter, s *ltp.Segment, mtu uint64) Result[LTPReport] {
	upper := s.Upper
	return add(b, block.LTPReport, &r.h, block.LTPClaims(r.h.slot, s, mtu),
		func(_ *Batch, r Response) LTPReport {
			if r.Status == status.NothingReceived {
				return LTPReport{Upper: upper}
			}
			layout := ltpReport.Response
			return LTPReport{Segment: layout.Field(r.Data, "segment"), Upper: layout.Number(r.Data, "upper")}
		})
}
