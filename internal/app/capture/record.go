// Package capture streams pcap and pcapng files and finds the IP packet in a
// frame.
//
// It does not use gopacket's pcapgo, which drops the pcapng blocks that it does
// not know and sizes its buffers from lengths that a file merely claims.
package capture

import (
	"encoding/binary"
	"math/bits"
	"time"
)

// Types of pcapng block. A pcap file is read as one section with one interface.
const (
	sectionBlock    = 0x0a0d0d0a
	interfaceBlock  = 1
	obsoleteBlock   = 2
	simpleBlock     = 3
	namesBlock      = 4
	statisticsBlock = 5
	enhancedBlock   = 6
	secretsBlock    = 10
	localBlock      = 0x40000bad // a custom block that must not be copied to a changed file
)

// Values of if_tsresol: a negative power of ten, or of two with the top bit set.
const (
	microseconds = 6
	nanoseconds  = 9
	powerOfTwo   = 0x80
)

type byteOrder interface {
	binary.ByteOrder
	binary.AppendByteOrder
}

// source is an interface on which frames were captured.
type source struct {
	index     uint32 // in its section
	link      uint16
	fcs       uint8 // octets of frame check sequence, if the file says
	snap      uint32
	perSecond uint64
	offset    int64 // seconds to add to every time stamp
}

// Record is a frame, or a block that says something else about the capture.
type Record struct {
	Number int    // of a frame, from 1; otherwise zero
	Data   []byte // the captured octets, or the block's body up to its options
	Length int    // of the frame on the wire

	block   uint32
	order   byteOrder
	source  *source
	ticks   uint64
	options []byte // as in the file
}

// RawFrame returns a first frame that holds an IP packet and no link header.
func RawFrame(packet []byte) *Record {
	return &Record{
		Number: 1, Data: packet, Length: len(packet),
		block: simpleBlock, order: binary.LittleEndian, source: &source{link: linkRaw, perSecond: 1},
	}
}

// IsFrame reports whether r is a frame.
func (r *Record) IsFrame() bool { return r.Number != 0 }

// Time returns when a frame was captured. ok is false if the file does not say.
func (r *Record) Time() (t time.Time, ok bool) {
	if r.block == simpleBlock {
		return time.Unix(0, 0).UTC(), false
	}
	seconds, nanos := r.stamp()
	return time.Unix(seconds, int64(nanos)).UTC(), true
}

func (r *Record) stamp() (seconds int64, nanos uint32) {
	per := r.source.perSecond
	hi, lo := bits.Mul64(r.ticks%per, 1e9)
	fraction, _ := bits.Div64(hi, lo, per)
	return int64(r.ticks/per) + r.source.offset, uint32(fraction)
}

// Keep moves r's octets to the end of buffer, so that they outlast the next read.
func (r *Record) Keep(buffer []byte) []byte {
	start, middle := len(buffer), len(buffer)+len(r.Data)
	buffer = append(append(buffer, r.Data...), r.options...)
	r.Data, r.options = buffer[start:middle:middle], buffer[middle:]
	return buffer
}
