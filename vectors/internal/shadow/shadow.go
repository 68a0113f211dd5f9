// Package shadow follows a block's contexts from its requests and answers. The
// model keeps its state to itself; generators need it to aim at an edge, and
// coverage needs it to tell that one was hit.
package shadow

import (
	"encoding/binary"
	"slices"

	"github.com/perigee-hdl/perigee/model/block"
	"github.com/perigee-hdl/perigee/model/compress"
	"github.com/perigee-hdl/perigee/model/ip"
	"github.com/perigee-hdl/perigee/model/status"
)

// Phase says whether a slot is open, and if not, why.
type Phase uint8

// The phases of a slot.
const (
	Unused Phase = iota
	Open
	Closed
	Cleared // it was open when the block was reset
)

// Span is a half-open range of sequence numbers, counted from the ACK number, or of
// offsets in an LTP block.
type Span struct{ Start, End int64 }

// Slot is one context. It keeps its contents when it closes, as a RAM would.
type Slot struct {
	Phase Phase

	Header compress.Context // compress and decompress

	Ack    uint32 // snack
	Unit   int64
	Ranges []Span // and ltp-report

	Prefix int64 // ltp-report
}

// Slots are the contexts of one block.
type Slots struct {
	block *block.Block
	slots map[uint16]*Slot
}

// New returns b's contexts as they are at power-up.
func New(b *block.Block) *Slots { return &Slots{block: b, slots: map[uint16]*Slot{}} }

// At returns a slot, whatever its phase.
func (s *Slots) At(slot uint16) *Slot {
	c := s.slots[slot]
	if c == nil {
		c = &Slot{Unit: 1}
		s.slots[slot] = c
	}
	return c
}

// Reset follows a reset of the block.
func (s *Slots) Reset() {
	for _, c := range s.slots {
		if c.Phase == Open {
			c.Phase = Cleared
		}
	}
}

// Follow takes in a request and the model's answer to it.
func (s *Slots) Follow(r block.Request, answer status.Status, response []byte) {
	if !s.block.HasContexts || answer.IsError() {
		return
	}
	c := s.At(r.Arg)
	switch {
	case r.Op == block.OpClose:
		c.Phase = Closed
	case s.block == block.SNACK:
		c.followSNACK(r)
	case s.block == block.LTPReport:
		c.followLTP(r)
	case s.block == block.Compress:
		c.followHeaders(r, answer, r.Data)
		c.Header.Primed = c.Header.Primed || r.Op == block.OpPacket && answer == status.OK
	case s.block == block.Decompress:
		c.followHeaders(r, answer, response)
	case r.Op == block.OpOpen: // of any other block, only the phase is followed
		c.Phase = Open
	}
}

// followHeaders takes a request of compress or decompress, and its packet on the side of TCP.
func (c *Slot) followHeaders(r block.Request, answer status.Status, plain ip.Packet) {
	switch {
	case r.Op == block.OpOpen:
		c.openHeaders(r)
	case Remembers(answer):
		c.remember(plain)
	}
}

// Remembers reports whether a packet with this answer updates its context.
func Remembers(answer status.Status) bool {
	return answer == status.OK || answer >= status.Uncompressed && answer <= status.Authenticated
}

var (
	be = binary.BigEndian

	headerOpen, _   = block.Compress.Op(block.OpOpen)
	snackOpen, _    = block.SNACK.Op(block.OpOpen)
	snackSegment, _ = block.SNACK.Op(block.OpSegment)
	ltpSegment, _   = block.LTPReport.Op(block.OpSegment)
)

func (c *Slot) openHeaders(r block.Request) {
	field := func(name string) uint64 { return headerOpen.Request.Number(r.Data, name) }
	c.Phase = Open
	c.Header = compress.Context{
		SrcPort: uint16(field("source-port")),
		DstPort: uint16(field("destination-port")),
		Seq:     uint32(field("seq")),
		Ack:     uint32(field("ack")),
		Window:  uint16(field("window")),
		ID:      uint8(field("id")),
		Primed:  r.Flags&block.FlagResume != 0,
	}
}

func (c *Slot) remember(packet ip.Packet) {
	tcp := packet.Payload()
	c.Header.Seq, c.Header.Ack, c.Header.Window = be.Uint32(tcp[4:]), be.Uint32(tcp[8:]), be.Uint16(tcp[14:])
}

// Span returns the range in a segment request, placed by its end.
func (c *Slot) Span(request []byte) Span {
	start := uint32(snackSegment.Request.Number(request, "start"))
	end := uint32(snackSegment.Request.Number(request, "end"))
	above := int64(int32(end - c.Ack))
	return Span{above - int64(end-start), above}
}

// Touching returns the bounds of the ranges that got overlaps or adjoins. If
// there are none, both are the place that it would take.
func (c *Slot) Touching(got Span) (first, last int) {
	for _, old := range c.Ranges {
		if old.End < got.Start {
			first++
		}
		if old.Start <= got.End {
			last++
		}
	}
	return first, last
}

func (c *Slot) followSNACK(r block.Request) {
	if r.Op == block.OpOpen {
		c.Phase, c.Ranges = Open, c.Ranges[:0]
		c.Ack = uint32(snackOpen.Request.Number(r.Data, "next"))
		c.Unit = int64(snackOpen.Request.Number(r.Data, "unit"))
	}
	if r.Op != block.OpSegment {
		return
	}
	got := c.Span(r.Data)
	if got.Start == got.End || got.End <= 0 {
		return
	}
	first, last := c.Touching(got)
	if first < last {
		got = Span{min(got.Start, c.Ranges[first].Start), max(got.End, c.Ranges[last-1].End)}
	}
	if got.Start > 0 {
		c.Ranges = slices.Replace(c.Ranges, first, last, got)
		return
	}
	c.Ack, c.Ranges = c.Ack+uint32(got.End), slices.Delete(c.Ranges, 0, last)
	for i, old := range c.Ranges {
		c.Ranges[i] = Span{old.Start - got.End, old.End - got.End}
	}
}
