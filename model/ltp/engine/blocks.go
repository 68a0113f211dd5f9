package engine

import (
	"encoding/binary"
	"fmt"
	"slices"

	"github.com/perigee-hdl/perigee/model/block"
	"github.com/perigee-hdl/perigee/model/internal/device"
	"github.com/perigee-hdl/perigee/model/ip"
	"github.com/perigee-hdl/perigee/model/ltp"
	"github.com/perigee-hdl/perigee/model/status"
)

var (
	segmentOp, _ = block.LTPReport.Op(block.OpSegment)
	reportOp, _  = block.LTPReport.Op(block.OpReport)
)

// blocks makes the engine's requests. After a fault it makes none, and its results are
// empty, until the engine has settled the fault.
type blocks struct {
	device Device
	fault  error

	// The descriptors of a datagram stay in use while other requests are made.
	descriptors, request, response []byte
}

func (b *blocks) fail(err error) {
	if b.fault == nil {
		b.fault = fmt.Errorf("%w: %w", ErrDevice, err)
	}
}

// ask gives status.BadRequest after a fault. With any status but OK, it appends nothing.
func (b *blocks) ask(on *block.Block, dst []byte, r block.Request) ([]byte, status.Status) {
	if b.fault != nil {
		return dst, status.BadRequest
	}
	out, s, err := device.Ask(b.device, on, dst, r)
	if err != nil {
		b.fail(err)
		return dst, status.BadRequest
	}
	if s != status.OK {
		return dst, s
	}
	return out, s
}

// run makes a request that the engine knows to be good, and reports whether the status
// is OK. Any other but those allowed is a fault.
func (b *blocks) run(on *block.Block, dst []byte, r block.Request, allowed ...status.Status) ([]byte, bool) {
	out, s := b.ask(on, dst, r)
	if s != status.OK && !slices.Contains(allowed, s) {
		b.fail(device.Impossible(on, s))
	}
	return out, s == status.OK
}

// parse returns a datagram's descriptors, or the status that says why there are none.
func (b *blocks) parse(datagram []byte) (descriptors []byte, verdict status.Status) {
	if len(datagram) > ip.MaxPacket {
		return nil, status.BadRequest
	}
	b.descriptors, verdict = b.ask(block.LTPParse, b.descriptors[:0], block.Request{Op: block.OpParse, Data: datagram})
	return b.descriptors, verdict
}

func (b *blocks) build(dst []byte, s *ltp.Segment) []byte {
	b.request = s.AppendDescriptor(b.request[:0])
	out, _ := b.run(block.LTPBuild, dst, block.Request{Op: block.OpBuild, Data: b.request})
	return out
}

func (b *blocks) open(slot uint16) {
	b.run(block.LTPReport, nil, block.Request{Op: block.OpOpen, Arg: slot})
}

func (b *blocks) close(slot uint16) {
	b.run(block.LTPReport, nil, block.Request{Op: block.OpClose, Arg: slot})
}

// add records a range, and returns the context's prefix, unless its table is full.
func (b *blocks) add(slot uint16, r span) (prefix uint64, ok bool) {
	b.request = binary.BigEndian.AppendUint64(b.request[:0], r.start)
	b.request = binary.BigEndian.AppendUint64(b.request, r.end)
	request := block.Request{Op: block.OpSegment, Arg: slot, Data: b.request}
	b.response, ok = b.run(block.LTPReport, b.response[:0], request, status.TableFull)
	return segmentOp.Response.Number(b.response, "prefix"), ok
}

// claim returns a report segment and its upper bound, or nil if there is nothing to claim.
func (b *blocks) claim(slot uint16, s *ltp.Segment, mtu int) (wire []byte, upper uint64) {
	out, _ := b.run(block.LTPReport, nil, block.LTPClaims(slot, s, uint64(mtu)), status.NothingReceived)
	return reportOp.Response.Field(out, "segment"), reportOp.Response.Number(out, "upper")
}

// ranges reads back what a context holds within some bounds.
func (b *blocks) ranges(slot uint16, within span) (all spans) {
	s := ltp.Segment{Report: 1, Lower: within.start, Upper: within.end}
	wire, _ := b.claim(slot, &s, ip.MaxPacket)
	if wire == nil {
		return nil
	}
	descriptors, _ := b.run(block.LTPParse, nil, block.Request{Op: block.OpParse, Data: wire})
	if _, err := s.ParseDescriptor(descriptors); err != nil {
		b.fail(fmt.Errorf("ltp-report's ranges cannot be read: %w", err))
		return nil
	}
	if s.Lower != within.start || s.Upper != within.end {
		b.fail(fmt.Errorf("ltp-report gave ranges that are not for %d to %d", within.start, within.end))
		return nil
	}
	for i := range s.Claims {
		all = append(all, claimOf(&s, i))
	}
	return all
}
