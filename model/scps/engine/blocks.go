package engine

import (
	"fmt"
	"slices"

	"github.com/perigee-hdl/perigee/model/block"
	"github.com/perigee-hdl/perigee/model/compress"
	"github.com/perigee-hdl/perigee/model/internal/device"
	"github.com/perigee-hdl/perigee/model/ip"
	"github.com/perigee-hdl/perigee/model/ipep"
	"github.com/perigee-hdl/perigee/model/scps"
	"github.com/perigee-hdl/perigee/model/snack"
	"github.com/perigee-hdl/perigee/model/status"
)

// blocks makes the engine's requests. An answer that is not possible is a fault, after which
// it makes none until the engine has settled the fault.
type blocks struct {
	device Device
	fault  error

	// A restored segment stays in use while other requests are made.
	restored, filled, response []byte
}

// damage is what a block may say of a packet that came off the link.
var damage = []status.Status{
	status.Damaged, status.BadChecksum, status.BadIPChecksum, status.MalformedTransport, status.TooLong,
}

// run gives status.BadRequest after a fault. A status other than OK or those allowed is one.
func (b *blocks) run(on *block.Block, dst []byte, r block.Request, allowed ...status.Status) ([]byte, status.Status) {
	if b.fault != nil {
		return dst, status.BadRequest
	}
	out, s, err := device.Ask(b.device, on, dst, r)
	if err == nil && s != status.OK && !slices.Contains(allowed, s) {
		err = device.Impossible(on, s)
	}
	if err != nil {
		b.fail(err)
		return dst, status.BadRequest
	}
	return out, s
}

func (b *blocks) fail(err error) { b.fault = fmt.Errorf("%w: %w", ErrDevice, err) }

// set opens or closes a context.
func (b *blocks) set(on *block.Block, r block.Request) {
	_, _ = b.run(on, nil, r) // any status but OK is a fault
}

func (b *blocks) verify(p ip.Packet) bool {
	_, s := b.run(block.IPChecksum, nil, block.Request{Op: block.OpVerify, Data: p}, damage...)
	return s == status.OK
}

// fill writes p's checksums.
func (b *blocks) fill(p ip.Packet) bool {
	var s status.Status
	b.filled, s = b.run(block.IPChecksum, b.filled[:0], block.Request{Op: block.OpFill, Data: p})
	if s != status.OK {
		return false
	}
	copy(p, b.filled[:p.HeaderLen()+scps.TCPHeaderLen]) // the rest is as it was
	return true
}

// compress appends p, and says if its header shrank.
func (b *blocks) compress(dst []byte, slot uint16, m compress.Mode, p ip.Packet) (_ []byte, compressed bool) {
	out, s := b.run(block.Compress, dst, block.HeaderPacket(slot, m, p), status.ECN)
	return out, s == status.OK
}

// decompress returns p as a TCP segment with a good checksum, or nil.
func (b *blocks) decompress(slot uint16, d compress.Dialect, p ip.Packet) ip.Packet {
	var s status.Status
	b.restored, s = b.run(block.Decompress, b.restored[:0], block.HeaderPacket(slot, compress.Mode{Dialect: d}, p), restoring...)
	switch s {
	case status.Uncompressed:
		return p
	case status.OK:
		return b.restored
	}
	return nil
}

var restoring = append([]status.Status{status.Uncompressed}, damage...)

// options returns the SCPS-TP and I-PEP options of a segment, unless they are malformed.
func (b *blocks) options(segment []byte) (r ipep.Record, ok bool) {
	var s status.Status
	b.response, s = b.run(block.SCPSOptions, b.response[:0], block.Request{Op: block.OpParse, Data: segment},
		status.BadOptions, status.Truncated)
	ok = s == status.OK && r.Parse(b.response) == nil
	return r, ok
}

// received adds a range to the snack context, unless its table is full.
func (b *blocks) received(start, end uint32) bool {
	var s status.Status
	b.response, s = b.run(block.SNACK, b.response[:0], block.SNACKSegment(0, snack.Range{Start: start, End: end}), status.TableFull)
	return s == status.OK
}

var reportOp, _ = block.SNACK.Op(block.OpReport)

// report returns the SNACK options for the ranges that the context has been given. Only the
// engine knows the ACK number that the block must give with them.
func (b *blocks) report(ack uint32, long bool, space int) []byte {
	var s status.Status
	b.response, s = b.run(block.SNACK, b.response[:0], block.SNACKReport(0, long, uint8(space)))
	if s != status.OK {
		return nil
	}
	if reportOp.Response.Number(b.response, "ack") != uint64(ack) {
		b.fail(device.Impossible(block.SNACK, s))
		return nil
	}
	return reportOp.Response.Field(b.response, "options")
}
