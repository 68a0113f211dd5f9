package meaning

import (
	"encoding/binary"
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/perigee-hdl/perigee/model/block"
	"github.com/perigee-hdl/perigee/model/scps"
	"github.com/perigee-hdl/perigee/model/status"
)

const ackLen = 4

var (
	snackOpen    = requestLayout(block.SNACK, block.OpOpen)
	snackSegment = requestLayout(block.SNACK, block.OpSegment)
	snackReport  = requestLayout(block.SNACK, block.OpReport)
)

// snackRules hold each report to the ranges that the core has taken.
type snackRules struct {
	ranges int // the core must hold at least this many in a context
	slots  map[uint16]*received
}

func newSNACKRules(p block.Params) rules {
	return &snackRules{ranges: p.Ranges, slots: map[uint16]*received{}}
}

func (s *snackRules) open(r block.Request) {
	s.slots[r.Arg] = &received{
		ack:  uint32(snackOpen.Number(r.Data, "next")),
		unit: int64(snackOpen.Number(r.Data, "unit")),
	}
}

// settled holds when there is no hole, since the ACK number is then the whole state.
func (s *snackRules) settled(slot uint16) bool { return len(s.slots[slot].spans) == 0 }

func (s *snackRules) check(r block.Request, _, got status.Status, response []byte) error {
	record := s.slots[r.Arg]
	if r.Op == block.OpSegment {
		return s.checkSegment(record, r, got, response)
	}
	if got != status.OK {
		return sameStatus(status.OK, got)
	}
	if len(response) < ackLen {
		return fmt.Errorf("the response's length is %d, too short for an ACK number", len(response))
	}
	space := int(snackReport.Number(r.Data, "space"))
	options, err := parseSNACKs(response[ackLen:], space, r.Flags&block.FlagLong != 0)
	if err != nil {
		return err
	}
	if err := checkACK(record, response); err != nil {
		return err
	}
	if err := checkClaims(record, options, space); err != nil {
		return divergence{err}
	}
	return nil
}

func (s *snackRules) checkSegment(record *received, r block.Request, got status.Status, response []byte) error {
	start, end := snackSegment.Number(r.Data, "start"), snackSegment.Number(r.Data, "end")
	arrived := record.locate(uint32(start), uint32(end))
	mayRefuse := len(record.spans) >= s.ranges && record.needsEntry(arrived)
	want := status.OK
	switch {
	case arrived.isOutOfWindow():
		want = status.OutOfWindow
	case mayRefuse && got != status.OK: // a core with a larger table takes it, and is held to that
		want = status.TableFull
	default:
		record.add(arrived)
	}
	switch {
	case got != want:
		return divergence{sameStatus(want, got)}
	case got.IsError():
		return nil
	case len(response) != ackLen:
		return fmt.Errorf("the response's length is %d, expected the %d octets of an ACK number", len(response), ackLen)
	}
	return checkACK(record, response)
}

func checkACK(record *received, response []byte) error {
	if ack := binary.BigEndian.Uint32(response); ack != record.ack {
		return divergence{fmt.Errorf("the ACK number is %#x, expected %#x", ack, record.ack)}
	}
	return nil
}

// snackOption is one SNACK option, in units above the ACK number.
type snackOption struct {
	hole1  span
	vector []byte
}

// parseSNACKs takes SNACK options, with or without TCP's padding. Where the long form is
// asked for, the bit-vector is still optional (3.5.2.5.1).
func parseSNACKs(b []byte, space int, long bool) ([]snackOption, error) {
	if len(b) > space {
		return nil, fmt.Errorf("the options' length is %d, but the space is %d", len(b), space)
	}
	var options []snackOption
	for len(b) > 0 {
		option, rest, ok := scps.NextOption(b)
		switch {
		case !ok:
			return nil, errors.New("an option has a length under 2, or runs past the response")
		case option == nil:
			return options, checkPadding(b)
		case option[0] != scps.KindSNACK:
			return nil, fmt.Errorf("an option's kind is %d, expected %d (SCPS-TP 3.5.2.1.2)", option[0], scps.KindSNACK)
		case len(option) < scps.ShortSNACKLen || len(option) > scps.MaxOptions:
			return nil, fmt.Errorf("a SNACK's length is %d; it must be from %d to TCP's limit of %d",
				len(option), scps.ShortSNACKLen, scps.MaxOptions)
		case len(option) > scps.ShortSNACKLen && !long:
			return nil, errors.New("a SNACK has a bit-vector, but the short form was asked for")
		}
		offset, size := int64(binary.BigEndian.Uint16(option[2:])), int64(binary.BigEndian.Uint16(option[4:]))
		options = append(options, snackOption{hole1: span{offset, offset + size}, vector: option[scps.ShortSNACKLen:]})
		b = rest
	}
	return options, nil
}

// checkPadding is given any NOPs, and then perhaps EOL and what follows it.
func checkPadding(b []byte) error {
	eol := slices.Index(b, scps.KindEOL)
	if eol >= 0 && slices.Max(b[eol:]) != 0 {
		return errors.New("the octets after the end of the option list are not all zero (RFC 9293 3.1)")
	}
	return nil
}

func checkClaims(record *received, options []snackOption, space int) error {
	holes := record.holes()
	if len(holes) == 0 && len(options) > 0 {
		return errors.New("there is a SNACK, but no hole")
	}
	coversFirst := false
	for _, option := range options {
		if err := option.checkHole1(holes); err != nil {
			return err
		}
		if err := option.checkVector(holes, record.top()); err != nil {
			return err
		}
		coversFirst = coversFirst || option.hole1.start == 0
	}
	if len(holes) > 0 && space >= scps.ShortSNACKLen && !coversFirst {
		return fmt.Errorf("no SNACK reports the first hole, which has offset 0 and size %d", holes[0].end)
	}
	return nil
}

// checkHole1 wants a whole hole, or several that have no whole unit between them.
func (o snackOption) checkHole1(holes []span) error {
	offset, size := o.hole1.start, o.hole1.end-o.hole1.start
	startsWithHole := false
	endsWithHole := size == math.MaxUint16 // the field holds no more
	firstWhole := offset                   // the first unit from there that no hole touches
	for _, hole := range holes {
		startsWithHole = startsWithHole || hole.start == o.hole1.start
		endsWithHole = endsWithHole || hole.end == o.hole1.end
		if hole.start <= firstWhole {
			firstWhole = max(firstWhole, hole.end)
		}
	}
	switch {
	case !startsWithHole:
		return fmt.Errorf("a SNACK has offset %d, but no hole starts in that unit (SCPS-TP 3.5.2.3.2)", offset)
	case firstWhole < o.hole1.end:
		return fmt.Errorf("the SNACK with offset %d and size %d asks for unit %d, which is in no hole (SCPS-TP 3.5.2.4.2)",
			offset, size, firstWhole)
	case size == 0 || !endsWithHole:
		return fmt.Errorf("the SNACK with offset %d and size %d ends before its hole does (SCPS-TP 3.5.2.4.2)", offset, size)
	}
	return nil
}

// checkVector reads the bits up to the last 1. The zeros after it say nothing (3.5.2.5.2 d).
func (o snackOption) checkVector(holes []span, top int64) error {
	var falseZero error
	for bit := range 8 * len(o.vector) {
		unit := o.hole1.end + int64(bit)
		inHole := slices.ContainsFunc(holes, func(hole span) bool { return hole.start <= unit && unit < hole.end })
		missing := inHole || unit >= top
		isOne := o.vector[bit/8]&(0x80>>(bit%8)) != 0
		switch {
		case isOne && falseZero != nil:
			return falseZero
		case isOne && missing:
			return fmt.Errorf("bit %d of the bit-vector is 1, but data is missing in unit %d (SCPS-TP 3.5.2.5.2)", bit, unit)
		case !isOne && !missing && falseZero == nil:
			falseZero = fmt.Errorf("bit %d of the bit-vector is 0, but unit %d was received (SCPS-TP 3.5.2.5.2)", bit, unit)
		}
	}
	return nil
}
