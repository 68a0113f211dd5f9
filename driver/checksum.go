package driver

import (
	"context"
	"encoding/binary"

	"github.com/perigee-hdl/perigee/model/block"
	"github.com/perigee-hdl/perigee/model/compress"
	"github.com/perigee-hdl/perigee/model/status"
)

// Checksum returns the Internet checksum (RFC 1071) of data and an initial sum.
func (d *Device) Checksum(ctx context.Context, data []byte, initial uint16) (uint16, error) {
	b := d.borrow()
	defer giveBack(b)
	return await(ctx, d, b, b.Checksum(data, initial))
}

// Checksum adds what Device.Checksum does.
func (b *Batch) Checksum(data []byte, initial uint16) Result[uint16] {
	return add(b, block.Checksum, nil, block.Request{Op: block.OpSum, Arg: initial, Data: data},
		func(_ *Batch, r Response) uint16 { return binary.BigEndian.Uint16(r.Data) })
}

// Verify checks the checksums of an IP packet. A wrong one is an error, such as
// status.BadChecksum. Without an error, a status other than OK says why only the
// IPv4 header was checked. The dialect matters only to protocol 105.
func (d *Device) Verify(ctx context.Context, packet []byte, dialect compress.Dialect) (status.Status, error) {
	b := d.borrow()
	defer giveBack(b)
	return await(ctx, d, b, b.Verify(packet, dialect))
}

// Verify adds what Device.Verify does.
func (b *Batch) Verify(packet []byte, dialect compress.Dialect) Result[status.Status] {
	return add(b, block.IPChecksum, nil, ipRequest(block.OpVerify, packet, dialect),
		func(_ *Batch, r Response) status.Status { return r.Status })
}

// Fill appends to dst an IP packet of at most Info.MaxStored octets, with its
// checksums written. The status is as in Verify. dst may be packet[:0], but an
// error may then leave the packet changed.
func (d *Device) Fill(ctx context.Context, dst, packet []byte, dialect compress.Dialect) ([]byte, status.Status, error) {
	b := d.borrow()
	defer giveBack(b)
	dst, r, err := awaitAppend(ctx, d, b, dst, b.Fill(packet, dialect))
	return dst, r.Status, err
}

// Fill adds what Device.Fill does.
func (b *Batch) Fill(packet []byte, dialect compress.Dialect) Result[Response] {
	return add(b, block.IPChecksum, nil, ipRequest(block.OpFill, packet, dialect), whole)
}

func ipRequest(op uint8, packet []byte, dialect compress.Dialect) block.Request {
	r := block.Request{Op: op, Data: packet}
	if dialect == compress.MITRE {
		r.Flags = block.FlagMITRE
	}
	return r
}
