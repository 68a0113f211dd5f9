package meaning

import (
	"bytes"
	"errors"
	"fmt"

	"github.com/perigee-hdl/perigee/model/block"
	"github.com/perigee-hdl/perigee/model/checksum"
	"github.com/perigee-hdl/perigee/model/ip"
	"github.com/perigee-hdl/perigee/model/scps"
	"github.com/perigee-hdl/perigee/model/status"
)

// idleLimit is the number of plain segments, passed on with none compressed between
// them, at which a core fails. The standard lets any segment go uncompressed, so without
// a limit a wire would pass for a compressor.
const idleLimit = 32

var compressOpen = requestLayout(block.Compress, block.OpOpen)

// compressRules hold each header to what the far end has had from the core.
type compressRules struct {
	slots map[uint16]*farEnd
	idle  int // plain segments passed on since the core last compressed one
}

// farEnd is what the decompressor knows of one direction of a connection.
type farEnd struct {
	id     uint8
	ack    uint32
	window uint16
	last   outline // of the last good segment that the core sent on; zero after open
	missed bool    // a damaged segment has come since then
}

// outline is a segment without its checksum and the octets of its data. Two that are equal
// meet every reading of "nothing has changed" in 3.6.2.4.1.
type outline struct {
	header  string
	dataLen int
}

// segment is a request that holds a whole TCP segment.
type segment struct {
	scps.TCP
	packet           ip.Packet
	data             []byte
	damaged          bool
	mitre, stateless bool
}

func newCompressRules(block.Params) rules { return &compressRules{slots: map[uint16]*farEnd{}} }

// open takes the numbers for those of the last segment sent, with or without the flag
// resume. The standard has no rule for a first header.
func (c *compressRules) open(r block.Request) {
	c.slots[r.Arg] = &farEnd{
		id:     uint8(compressOpen.Number(r.Data, "id")),
		ack:    uint32(compressOpen.Number(r.Data, "ack")),
		window: uint16(compressOpen.Number(r.Data, "window")),
	}
}

func (c *compressRules) settled(uint16) bool { return true }

func (c *compressRules) check(r block.Request, want, got status.Status, response []byte) error {
	if want == status.Fragment || want == status.ExtensionHeader || want == status.OtherProtocol {
		return checkNotTCP(r, want, got, response)
	}
	s := segment{
		packet:    r.Data,
		damaged:   want == status.Damaged,
		mitre:     r.Flags&block.FlagMITRE != 0,
		stateless: r.Flags&block.FlagStateless != 0,
	}
	if err := s.Parse(s.packet.Payload()); err != nil {
		return sameStatus(status.MalformedTransport, got)
	}
	s.data = s.packet.Payload()[s.Len():]

	far := c.slots[r.Arg]
	err := c.checkSegment(far, &s, want, got, response)
	// After a fault too, since the core has most likely taken the segment in. The far end
	// drops one that is damaged (3.6.4 d).
	far.missed = s.damaged
	if !s.damaged {
		far.ack, far.window = s.Ack, s.Window
		far.last = s.outline()
	}
	return err
}

func checkNotTCP(r block.Request, want, got status.Status, response []byte) error {
	verdict := checksum.Verify(r.Data, false)
	damaged := verdict == status.BadIPChecksum || verdict == status.BadChecksum
	switch {
	case damaged && isDropped(got):
		return nil
	case got.IsError(), got == status.Damaged && !damaged:
		return sameStatus(want, got)
	case !bytes.Equal(response, r.Data):
		return fmt.Errorf("the packet was changed, but one of its kind (%s) must be passed on as it is", want.String())
	}
	return nil
}

func isDropped(s status.Status) bool { return s == status.BadIPChecksum || s == status.BadChecksum }

func (c *compressRules) checkSegment(far *farEnd, s *segment, want, got status.Status, response []byte) error {
	switch {
	case s.damaged && isDropped(got):
		return nil
	case got.IsError(), got == status.Damaged && !s.damaged:
		return sameStatus(want, got)
	case bytes.Equal(response, s.packet):
		return c.countPassedOn(far, s)
	}
	c.idle = 0
	packet, err := checkEnvelope(s.packet, response)
	if err != nil {
		return err
	}
	if got != status.OK && got != status.Damaged {
		return fmt.Errorf("the segment was compressed, but the status %s says that it was passed on", got.String())
	}
	h, err := parseHeader(packet.Payload(), s.mitre)
	if err != nil {
		return err
	}
	if h.ID != far.id {
		return fmt.Errorf("the connection ID is %d, expected %d (SCPS-TP 3.6.2.1.2)", h.ID, far.id)
	}
	for _, check := range []func(*segment, *scps.Compressed) error{checkFlags, far.checkRequired, checkNumbers, checkOptions} {
		if err := check(s, h); err != nil {
			return err
		}
	}
	if err := checkData(s.data, packet.Payload()[h.Len():]); err != nil {
		return err
	}
	return checkSums(s, h, packet)
}

// countPassedOn leaves out a context's first segment, which a core may well use to prime the far end.
func (c *compressRules) countPassedOn(far *farEnd, s *segment) error {
	if !s.isPlain() || far.last == (outline{}) {
		return nil
	}
	c.idle++
	if c.idle == idleLimit {
		return fmt.Errorf("the core has passed on %d plain segments, and compressed nothing between them", idleLimit)
	}
	return nil
}

func (s *segment) outline() outline {
	header := s.TCP
	header.Checksum = 0
	return outline{header: string(header.Append(nil)), dataLen: len(s.data)}
}

// isPlain reports whether a compressor has no reason to pass s on.
func (s *segment) isPlain() bool {
	plainHeader := s.Flags&^scps.PSH == scps.ACK && s.Reserved == 0 && s.Urgent == 0 && len(s.Options) == 0
	return plainHeader && !s.damaged
}

// checkRequired looks for the fields that the header may not leave out.
//
// The standard does not ask for the sequence number of a segment that has neither data
// nor FIN, even if it has changed. The far end then restores the last one that it had.
func (far *farEnd) checkRequired(s *segment, h *scps.Compressed) error {
	hasSeq, hasACK := h.Bits&scps.BitS != 0, h.Bits&scps.BitA != 0
	receiver := "the far end"
	if far.missed {
		receiver = "the far end, which dropped the damaged segment before,"
	}
	switch {
	case !hasSeq && (len(s.data) > 0 || s.Flags&scps.FIN != 0):
		return errors.New("the sequence number is left out of a segment with data or FIN (SCPS-TP 3.6.2.6.1)")
	case !hasACK && s.Ack != far.ack:
		return fmt.Errorf("the ACK number is left out, so %s keeps %#x and not %#x (SCPS-TP 3.6.2.5.1)", receiver, far.ack, s.Ack)
	case !hasACK && s.Window != far.window:
		return fmt.Errorf("the window is left out, so %s keeps %d and not %d (SCPS-TP 3.6.2.4.1)", receiver, far.window, s.Window)
	case !hasACK && s.outline() == far.last:
		return errors.New("the ACK number and window are left out of a segment that repeats the last (SCPS-TP 3.6.2.5.1)")
	case s.stateless && (!hasSeq || !hasACK):
		return errors.New("the flag stateless asks for the sequence number, ACK number and window, and some are left out")
	}
	return nil
}
