package engine

import (
	"bytes"
	"encoding/binary"
	"fmt"
	"slices"

	"github.com/perigee-hdl/perigee/model/block"
	"github.com/perigee-hdl/perigee/model/compress"
	"github.com/perigee-hdl/perigee/model/ip"
	"github.com/perigee-hdl/perigee/model/ipep"
	"github.com/perigee-hdl/perigee/model/scps"
	"github.com/perigee-hdl/perigee/model/snack"
	"github.com/perigee-hdl/perigee/model/status"
)

// blocks makes the engine's requests, and checks that each answer is possible and has left the
// user's data alone. After a fault it makes none, until the engine has settled the fault.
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
	out, s, err := b.device.Process(on, dst, r)
	switch {
	case err != nil:
		b.fault = fmt.Errorf("%w: %s: %w", ErrDevice, on.Name, err)
	case b.expect(on, len(out) >= len(dst) && (s == status.OK || slices.Contains(allowed, s)), s):
		return out, s
	}
	return dst, status.BadRequest
}

// set opens or closes a context.
func (b *blocks) set(on *block.Block, r block.Request) {
	_, _ = b.run(on, nil, r) // any status but OK is a fault
}

func (b *blocks) expect(on *block.Block, possible bool, s status.Status) bool {
	if !possible && b.fault == nil {
		b.fault = fmt.Errorf("%w: %s gave an impossible response, with status %s", ErrDevice, on.Name, s.String())
	}
	return b.fault == nil
}

func (b *blocks) verify(p ip.Packet) bool {
	_, s := b.run(block.IPChecksum, nil, block.Request{Op: block.OpVerify, Data: p}, damage...)
	return s == status.OK
}

// fill writes p's checksums.
func (b *blocks) fill(p ip.Packet) bool {
	const ipv4At, tcpAt = 10, 16
	var s status.Status
	b.filled, s = b.run(block.IPChecksum, b.filled[:0], block.Request{Op: block.OpFill, Data: p})
	if len(b.filled) == len(p) {
		at := p.HeaderLen() + tcpAt
		if copy(p[at:at+2], b.filled[at:]); !p.IsV6() {
			copy(p[ipv4At:ipv4At+2], b.filled[ipv4At:])
		}
	}
	return b.expect(block.IPChecksum, bytes.Equal(b.filled, p), s)
}

// compress appends p, which ends in that many octets of data, and says if its header shrank.
func (b *blocks) compress(dst []byte, slot uint16, m compress.Mode, p ip.Packet, data int) (_ []byte, compressed bool) {
	out, s := b.run(block.Compress, dst, block.HeaderPacket(slot, m, p), status.ECN)
	_, err := ip.Parse(out[len(dst):])
	if !b.expect(block.Compress, err == nil && bytes.HasSuffix(out[len(dst):], p[len(p)-data:]), s) {
		return dst, false
	}
	return out, s == status.OK
}

// decompress returns p as a TCP segment with a good checksum, or nil.
func (b *blocks) decompress(slot uint16, d compress.Dialect, p ip.Packet) ip.Packet {
	var s status.Status
	b.restored, s = b.run(block.Decompress, b.restored[:0], block.HeaderPacket(slot, compress.Mode{Dialect: d}, p), restoring...)
	if s == status.Uncompressed && b.expect(block.Decompress, p.Protocol() == ip.TCP, s) {
		return p
	}
	if s != status.OK {
		return nil
	}
	var was scps.Compressed
	var is scps.TCP
	out, err := ip.Parse(b.restored)
	possible := err == nil && was.Parse(p.Payload()) == nil && is.Parse(out.Payload()) == nil &&
		bytes.Equal(out.Addresses(), p.Addresses()) && bytes.Equal(out.Payload()[is.Len():], p.Payload()[was.Len():]) &&
		(was.Bits&scps.BitS == 0 || is.Seq == was.Seq) && (was.Bits&scps.BitA == 0 || is.Ack == was.Ack) &&
		(was.Bits&scps.BitFIN == 0) == (is.Flags&scps.FIN == 0)
	if !b.expect(block.Decompress, possible, s) {
		return nil
	}
	return out
}

var restoring = append([]status.Status{status.Uncompressed}, damage...)

// options returns the SCPS-TP and I-PEP options of a segment, unless they are malformed.
func (b *blocks) options(segment []byte, payload int) (r ipep.Record, ok bool) {
	var s status.Status
	b.response, s = b.run(block.SCPSOptions, b.response[:0], block.Request{Op: block.OpParse, Data: segment},
		status.BadOptions, status.Truncated)
	return r, s == status.OK && b.expect(block.SCPSOptions, r.Parse(b.response) == nil && int(r.OptionData) <= payload, s)
}

const ackLen = 4 // of the ACK number that starts a response of snack

// received adds a range to the snack context, unless its table is full.
func (b *blocks) received(start, end uint32) bool {
	var s status.Status
	b.response, s = b.run(block.SNACK, b.response[:0], block.SNACKSegment(0, snack.Range{Start: start, End: end}), status.TableFull)
	return s == status.OK && b.expect(block.SNACK, len(b.response) == ackLen, s)
}

// report returns the SNACK options for the ranges that the context has been given.
func (b *blocks) report(ack uint32, long bool, space int) []byte {
	var s status.Status
	b.response, s = b.run(block.SNACK, b.response[:0], block.SNACKReport(0, long, uint8(space)))
	possible := len(b.response) >= ackLen && len(b.response) <= ackLen+space && binary.BigEndian.Uint32(b.response) == ack
	for rest := b.response[min(ackLen, len(b.response)):]; possible && len(rest) > 0; {
		var option []byte
		option, rest, _ = scps.NextOption(rest)
		possible = len(option) >= scps.ShortSNACKLen && option[0] == scps.KindSNACK && (long || len(option) == scps.ShortSNACKLen)
	}
	if !b.expect(block.SNACK, possible, s) {
		return nil
	}
	return b.response[ackLen:]
}
