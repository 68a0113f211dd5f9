package capture

import (
	"encoding/binary"
	"fmt"
	"math"
	"slices"
)

// The pcap format (draft-ietf-opsawg-pcap).
const (
	pcapMicro     = 0xa1b2c3d4
	pcapNano      = 0xa1b23c4d
	pcapHeaderLen = 24
	pcapRecordLen = 16

	// Above the link type: a flag, and the FCS length in 16-bit words.
	pcapHasFCS   = 1 << 26
	pcapFCSShift = 28
)

func (r *Reader) readPcapHeader() error {
	h, err := r.in.take(pcapHeaderLen)
	if err != nil {
		return err
	}
	if major := r.order.Uint16(h[4:]); major != 2 {
		return fmt.Errorf("pcap version %d is not supported, only 2", major)
	}
	link := r.order.Uint32(h[20:])
	s := &source{link: uint16(link), snap: r.order.Uint32(h[16:]), perSecond: 1e6}
	if r.order.Uint32(h) == pcapNano {
		s.perSecond = 1e9
	}
	if link&pcapHasFCS != 0 {
		s.fcs = 2 * uint8(link>>pcapFCSShift)
	}
	r.sources, r.queued = []*source{s}, describe(s, r.order)
	return nil
}

func (r *Reader) readPcapFrame() error {
	h, err := r.in.peek(pcapRecordLen)
	if err != nil {
		return err
	}
	captured := r.order.Uint32(h[8:])
	if captured > maxRecord {
		return fmt.Errorf("a frame claims %d octets; the limit is %d", captured, maxRecord)
	}
	if h, err = r.in.take(pcapRecordLen + int(captured)); err != nil {
		return err
	}
	s := r.sources[0]
	r.frames++
	r.record = Record{
		Number: r.frames, Data: h[pcapRecordLen:], Length: int(r.order.Uint32(h[12:])),
		block: enhancedBlock, order: r.order, source: s,
		ticks: uint64(r.order.Uint32(h))*s.perSecond + uint64(r.order.Uint32(h[4:])),
	}
	return nil
}

func (w *Writer) writePcapHeader(s *source) error {
	w.first = s
	magic, link := uint32(pcapMicro), uint32(s.link)
	w.nano = w.nano || s.perSecond != 1e6
	if w.nano {
		magic = pcapNano
	}
	if s.fcs != 0 {
		link |= pcapHasFCS | uint32(s.fcs/2)<<pcapFCSShift
	}
	const major, minor = 2, 4
	h := w.order.AppendUint32(w.scratch[:0], magic)
	h = w.order.AppendUint16(w.order.AppendUint16(h, major), minor)
	for _, word := range []uint32{0, 0, max(s.snap, roomySnap), link} {
		h = w.order.AppendUint32(h, word)
	}
	return w.put(h)
}

func (w *Writer) writePcap(r *Record) error {
	if !r.IsFrame() {
		if w.described == nil {
			w.described = r.source
		}
		return nil
	}
	if w.first == nil {
		if followsFileOrder(r.source.link) {
			w.order = r.order
		}
		if err := w.writePcapHeader(r.source); err != nil {
			return err
		}
	}
	if r.source.link != w.first.link {
		return fmt.Errorf("%s: frame %d has link type %d and earlier frames have %d; pcap holds one type, so write .pcapng",
			w.name, r.Number, r.source.link, w.first.link)
	}
	if followsFileOrder(r.source.link) && r.order != w.order {
		return fmt.Errorf("%s: frame %d has another byte order than earlier frames; pcap holds one, so write .pcapng", w.name, r.Number)
	}
	seconds, fraction := r.stamp()
	if seconds < 0 || seconds > math.MaxUint32 {
		return fmt.Errorf("%s: the time stamp of frame %d does not fit in pcap, so write .pcapng", w.name, r.Number)
	}
	if !w.nano {
		fraction /= 1000
	}
	h := w.scratch[:0]
	for _, word := range [...]uint32{uint32(seconds), fraction, uint32(len(r.Data)), uint32(r.Length)} {
		h = binary.LittleEndian.AppendUint32(h, word)
	}
	if w.order == binary.BigEndian { // apart, so that the common order needs no indirect call
		for word := range slices.Chunk(h, 4) {
			slices.Reverse(word)
		}
	}
	return w.put(h, r.Data)
}

// followsFileOrder reports whether a link type's headers are read in the byte order
// of their file, which must then be kept.
func followsFileOrder(link uint16) bool {
	return link == linkNFLOG || link == linkUSB || link == linkUSBMapped
}
