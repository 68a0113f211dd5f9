package capture

import (
	"bytes"
	"encoding/binary"
	"hash/crc32"
)

const (
	minPayload = 46 // Ethernet pads to this
	fcs16Len   = 2
)

// Replace puts packet in the place of the one that Packet returns, building the
// new frame at the end of buffer. The packet must not have grown by more than
// Room. Lengths in the link headers follow it, a padded frame is padded again, a
// right FCS stays right, and any other trailer is kept. A wrong FCS is told from
// padding only if the file says that frames have one.
func (r *Record) Replace(buffer, packet []byte) []byte {
	var f framing
	f.read(r)
	old, _ := f.packet()
	start := len(buffer)
	buffer = append(append(buffer, r.Data[:f.at]...), packet...)
	for _, at := range [...]int{f.llcLengthAt, f.pppoeLengthAt} {
		if at != 0 {
			field := buffer[start+at:]
			binary.BigEndian.PutUint16(field, binary.BigEndian.Uint16(field)+uint16(len(packet)-len(old)))
		}
	}
	if f.attributeAt != 0 {
		buffer, r.Length = f.closeAttribute(buffer, start, f.at+len(old))
	} else {
		buffer = f.appendTrailer(buffer, start, len(old))
		r.Length = len(buffer) - start + r.missing()
	}
	r.Data = buffer[start:]
	r.options = deleteOptions(r.order, r.options, optionHash) // it was of the old content
	return buffer
}

// appendTrailer completes a new frame, which starts at start in buffer and so far
// ends with its packet.
func (f *framing) appendTrailer(buffer []byte, start, oldLen int) []byte {
	r := f.frame
	trailer := r.Data[f.at+oldLen:]
	if len(trailer) == 0 {
		return buffer
	}
	newLen := len(buffer) - start - f.at
	right := r.rightFCS(len(trailer))
	var wrongFCS []byte
	if right > 0 {
		trailer = trailer[:len(trailer)-right]
	} else if n := len(trailer) - int(r.source.fcs); n >= 0 {
		trailer, wrongFCS = trailer[:n], trailer[n:]
	}
	size := oldLen + len(trailer)
	couldBePadded := size <= minPayload && !isSerial(r.source.link)
	isPadding := len(trailer) > 0 && couldBePadded && !f.counts(oldLen+1)
	if isPadding {
		trailer = zeros[:max(size-newLen, 0)]
	}
	buffer = append(append(buffer, trailer...), wrongFCS...)
	return appendFCS(buffer, buffer[start+directionLen(r.source.link):], right)
}

// counts reports whether a length in the link headers covers n octets after them.
func (f *framing) counts(n int) bool {
	body, _ := f.body()
	return (f.llcLengthAt != 0 || f.pppoeLengthAt != 0) && len(body) >= n
}

// rightFCS returns the length of the right frame check sequence that ends a
// trailer, or zero.
func (r *Record) rightFCS(trailerLen int) int {
	link := r.source.link
	endsIn := func(n int) bool {
		var space [crc32.Size]byte
		frame := r.Data[directionLen(link):]
		return trailerLen >= n && bytes.HasSuffix(frame, appendFCS(space[:0], frame[:len(frame)-n], n))
	}
	switch {
	case (link == linkEthernet || isSerial(link)) && endsIn(crc32.Size):
		return crc32.Size
	case isSerial(link) && endsIn(fcs16Len):
		return fcs16Len
	}
	return 0
}

// appendFCS appends a frame check sequence of n octets, which may be none.
func appendFCS(dst, covered []byte, n int) []byte {
	switch n {
	case crc32.Size:
		return binary.LittleEndian.AppendUint32(dst, crc32.ChecksumIEEE(covered))
	case fcs16Len:
		return binary.LittleEndian.AppendUint16(dst, fcs16(covered))
	}
	return dst
}

// fcs16Table is for HDLC's polynomial, reversed. A reflected CRC's table has the
// same form at any width up to 32 bits.
var fcs16Table = crc32.MakeTable(0x8408)

// fcs16 is the 16-bit check of RFC 1662.
func fcs16(b []byte) uint16 {
	crc := uint32(0xffff)
	for _, octet := range b {
		crc = crc>>8 ^ fcs16Table[uint8(crc)^octet]
	}
	return ^uint16(crc)
}
