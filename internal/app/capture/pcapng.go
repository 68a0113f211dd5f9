package capture

import (
	"encoding/binary"
	"errors"
	"fmt"
	"math"
)

// The pcapng format (draft-ietf-opsawg-pcapng).
const (
	orderMagic   = 0x1a2b3c4d
	blockFraming = 12 // a type, and a length at each end

	// The fixed parts of block bodies.
	sectionLen    = 16
	interfaceLen  = 8
	simpleLen     = 4
	enhancedLen   = 20
	statisticsLen = 12
	secretsLen    = 8
)

var errShortBlock = errors.New("a block is too short for what it holds")

func padded(n int) int { return (n + 3) &^ 3 }

func (r *Reader) readBlock() error {
	b, err := r.in.peek(blockFraming)
	if err != nil {
		return err
	}
	if binary.BigEndian.Uint32(b) == sectionBlock {
		r.order, r.sources = binary.LittleEndian, nil
		if r.order.Uint32(b[8:]) != orderMagic {
			r.order = binary.BigEndian
		}
		if r.order.Uint32(b[8:]) != orderMagic {
			return errors.New("a section header has no byte-order mark")
		}
	}
	length := r.order.Uint32(b[4:])
	if length < blockFraming || length%4 != 0 || length > maxRecord {
		return fmt.Errorf("a block claims %d octets; it must be a multiple of 4 from %d to %d", length, blockFraming, maxRecord)
	}
	if b, err = r.in.take(int(length)); err != nil {
		return err
	}
	if again := r.order.Uint32(b[length-4:]); again != length {
		return fmt.Errorf("a block's two lengths differ: %d and %d", length, again)
	}
	body := b[8 : length-4]
	block := r.order.Uint32(b)
	at := optionsAt(r.order, block, body)
	r.record = Record{Data: body[:at], options: body[at:], block: block, order: r.order}
	switch r.record.block {
	case sectionBlock:
		if len(body) < sectionLen {
			return errShortBlock
		}
		if major := r.order.Uint16(body[4:]); major != 1 {
			return fmt.Errorf("pcapng version %d is not supported, only 1", major)
		}
	case interfaceBlock:
		return r.readInterface(body)
	case simpleBlock, enhancedBlock, obsoleteBlock:
		return r.readFrame(body)
	}
	return nil
}

func (r *Reader) readInterface(body []byte) error {
	if len(body) < interfaceLen {
		return errShortBlock
	}
	if len(r.sources) == maxInterfaces {
		return fmt.Errorf("a section has more than %d interfaces", maxInterfaces)
	}
	s := &source{index: uint32(len(r.sources)), link: r.order.Uint16(body), snap: r.order.Uint32(body[4:]), perSecond: 1e6}
	for options := body[interfaceLen:]; options != nil; {
		code, value, rest := nextOption(r.order, options)
		options = rest
		switch {
		case code == optionResolution && len(value) == 1:
			s.perSecond = ticksPerSecond(value[0])
			if s.perSecond == 0 {
				return fmt.Errorf("interface %d has a time resolution, %#x, that does not fit in 64 bits", s.index, value[0])
			}
		case code == optionOffset && len(value) == 8:
			s.offset = int64(r.order.Uint64(value))
		case code == optionFCS && len(value) == 1:
			s.fcs = value[0]
			if s.fcs >= 8 { // writers disagree on whether it counts bits or octets
				s.fcs /= 8
			}
		}
	}
	r.sources = append(r.sources, s)
	r.record.source = s
	return nil
}

// ticksPerSecond returns zero if the answer overflows.
func ticksPerSecond(resolution uint8) uint64 {
	base, ticks := uint64(10), uint64(1)
	if resolution&powerOfTwo != 0 {
		base = 2
	}
	for range resolution &^ powerOfTwo {
		if ticks > math.MaxUint64/base {
			return 0
		}
		ticks *= base
	}
	return ticks
}

func (r *Reader) readFrame(body []byte) error {
	f, fixed := &r.record, enhancedLen
	if f.block == simpleBlock {
		fixed = simpleLen
	}
	if len(body) < fixed {
		return errShortBlock
	}
	var index uint32
	switch f.block {
	case enhancedBlock:
		index = r.order.Uint32(body)
	case obsoleteBlock:
		index = uint32(r.order.Uint16(body))
	}
	if index >= uint32(len(r.sources)) {
		return fmt.Errorf("a frame names interface %d, which the section does not describe", index)
	}
	f.source = r.sources[index]
	captured := r.order.Uint32(body[fixed-4:])
	f.Length = int(captured)
	if f.block != simpleBlock {
		captured = r.order.Uint32(body[12:])
		f.ticks = uint64(r.order.Uint32(body[4:]))<<32 | uint64(r.order.Uint32(body[8:]))
	} else if f.source.snap != 0 {
		captured = min(captured, f.source.snap)
	}
	body = body[fixed:]
	if captured > uint32(len(body)) {
		return errShortBlock
	}
	r.frames++
	f.Number, f.Data = r.frames, body[:captured]
	if f.block != simpleBlock {
		f.options = body[padded(int(captured)):]
	}
	return nil
}

// describe returns the blocks that say what a pcap file's header does.
func describe(s *source, order byteOrder) []Record {
	section := order.AppendUint16(order.AppendUint16(order.AppendUint32(nil, orderMagic), 1), 0)
	section = order.AppendUint64(section, math.MaxUint64)

	body := order.AppendUint32(order.AppendUint16(order.AppendUint16(nil, s.link), 0), s.snap)
	option := func(code uint16, value uint8) {
		body = append(order.AppendUint16(order.AppendUint16(body, code), 1), value, 0, 0, 0)
	}
	if s.perSecond == 1e9 {
		option(optionResolution, nanoseconds)
	} else {
		option(optionResolution, microseconds)
	}
	if s.fcs != 0 {
		option(optionFCS, 8*s.fcs)
	}
	return []Record{
		{Data: section, block: sectionBlock, order: order},
		{Data: order.AppendUint32(body, optionEnd), block: interfaceBlock, order: order, source: s},
	}
}

// writeBlock keeps each section's byte order, so that blocks and options whose
// layout is unknown stay readable. It leaves out those that are marked as not to be
// copied.
func (w *Writer) writeBlock(r *Record) error {
	if r.block == localBlock {
		return nil
	}
	r.options = deleteOptions(r.order, r.options, optionLocalText, optionLocalOctets)
	order, kind, data := r.order, r.block, r.Data
	h := w.scratch[:8]
	switch {
	case kind == sectionBlock:
		h = order.AppendUint64(append(h, data[:8]...), math.MaxUint64) // its length is no longer known
		data = data[sectionLen:]
	case kind == interfaceBlock && r.source.snap != 0:
		h = order.AppendUint32(append(h, data[:4]...), max(r.source.snap, roomySnap))
		data = data[interfaceLen:]
	case kind == simpleBlock && len(data) == r.Length:
		h = order.AppendUint32(h, uint32(r.Length))
	case r.IsFrame():
		kind = enhancedBlock
		for _, word := range [...]uint32{r.source.index, uint32(r.ticks >> 32), uint32(r.ticks), uint32(len(data)), uint32(r.Length)} {
			h = order.AppendUint32(h, word)
		}
	}
	length := uint32(len(h) + padded(len(data)) + len(r.options) + 4)
	order.PutUint32(h, kind)
	order.PutUint32(h[4:], length)
	return w.put(h, data, zeros[:padded(len(data))-len(data)], r.options, h[4:8])
}
