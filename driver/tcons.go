package driver

import (
	"context"

	"github.com/perigee-hdl/perigee/model/block"
	"github.com/perigee-hdl/perigee/model/status"
)

// FrameTCONS appends to dst a PDU that lacks its CRC, with its header checks written
// and the CRC added.
func (d *Device) FrameTCONS(ctx context.Context, dst, pdu []byte) ([]byte, error) {
	b := d.borrow()
	defer giveBack(b)
	dst, _, err := awaitAppend(ctx, d, b, dst, b.FrameTCONS(pdu))
	return dst, err
}

// FrameTCONS adds what Device.FrameTCONS does.
func (b *Batch) FrameTCONS(pdu []byte) Result[[]byte] {
	return add(b, block.TCONSFrame, nil, block.Request{Op: block.OpFrame, Data: pdu},
		func(_ *Batch, r Response) []byte { return r.Data })
}

// CheckTCONS tests a PDU's checks. A header that cannot be trusted is an error, such as
// status.BadHeader. If only the CRC is wrong there is no error and intact is false: the
// data must not be used, but a NACK may be sent.
func (d *Device) CheckTCONS(ctx context.Context, pdu []byte) (intact bool, err error) {
	b := d.borrow()
	defer giveBack(b)
	return await(ctx, d, b, b.CheckTCONS(pdu))
}

// CheckTCONS adds what Device.CheckTCONS does.
func (b *Batch) CheckTCONS(pdu []byte) Result[bool] {
	return add(b, block.TCONSCheck, nil, block.Request{Op: block.OpCheck, Data: pdu},
		func(_ *Batch, r Response) bool { return r.Status == status.OK })
}

// ForwardTCONS appends to dst a PDU as a router passes it on, with its TTL lowered. The
// status is OK, or Damaged if its CRC was wrong and so still is. A TTL that has run out
// is the error status.Expired.
func (d *Device) ForwardTCONS(ctx context.Context, dst, pdu []byte) ([]byte, status.Status, error) {
	b := d.borrow()
	defer giveBack(b)
	dst, r, err := awaitAppend(ctx, d, b, dst, b.ForwardTCONS(pdu))
	return dst, r.Status, err
}

// ForwardTCONS adds what Device.ForwardTCONS does.
func (b *Batch) ForwardTCONS(pdu []byte) Result[Response] {
	return add(b, block.TCONSCheck, nil, block.Request{Op: block.OpForward, Data: pdu}, whole)
}
