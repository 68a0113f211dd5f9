package capture

import (
	"encoding/binary"
	"math/bits"
)

// An NFLOG frame is a header and then attributes. Each is a length and a type, in
// the byte order of the host that captured it, and a value padded to four octets.
const (
	nflogHeaderLen     = 4
	attributeHeaderLen = 4
	attributeTypeAt    = 2

	attributePacketHeader = 1 // starts with an EtherType
	attributePayload      = 9
)

// Netfilter's families.
const (
	familyIPv4 = 2
	familyARP  = 3
	familyIPv6 = 10
)

func (f *framing) nflog() {
	h := f.take(nflogHeaderLen)
	if h == nil || !f.has(attributeHeaderLen) {
		return
	}
	// A program that rewrites a file in another byte order may leave the attributes
	// as they were. No type has a low octet of zero.
	f.swapped = f.attributeField(f.at+attributeTypeAt)&0xff == 0
	kind := f.findPayload()
	family := h[0]
	switch {
	case family == familyARP:
		f.content = NotIP
	case f.attributeAt == 0:
	case family == familyIPv4:
		f.version = 4
	case family == familyIPv6:
		f.version = 6
	case kind > maxLLCLength:
		f.etherType(kind)
	default:
		f.stop(&netfilterFamilies, uint32(family))
	}
}

// findPayload moves to the value of the payload attribute. It returns the EtherType
// that an earlier attribute gave, or zero.
func (f *framing) findPayload() (kind uint16) {
	for f.at < len(f.frame.Data) {
		start := f.at
		if f.take(attributeHeaderLen) == nil {
			return 0
		}
		valueLen := f.attributeField(start) - attributeHeaderLen
		if valueLen < 0 {
			f.content = Malformed
			return 0
		}
		attribute := f.attributeField(start + attributeTypeAt)
		if attribute == attributePayload {
			f.attributeAt = start
			return kind
		}
		value := f.take(valueLen)
		if value == nil {
			return 0
		}
		if attribute == attributePacketHeader && len(value) >= 2 {
			kind = binary.BigEndian.Uint16(value)
		}
		f.at += padded(valueLen) - valueLen
	}
	f.content = CutOff // by the snapshot length, or by a rule that copies none of the packet
	return 0
}

// attributeField returns the length or type at an offset in the frame.
func (f *framing) attributeField(at int) int {
	field := f.frame.order.Uint16(f.frame.Data[at:])
	if f.swapped {
		field = bits.ReverseBytes16(field)
	}
	return int(field)
}

// attributeEnd returns where the payload attribute ends, before its padding.
func (f *framing) attributeEnd() int { return f.attributeAt + f.attributeField(f.attributeAt) }

// closeAttribute completes a new frame, which starts at start in buffer and so far
// ends with its packet. It also returns the length that the frame had on the wire.
func (f *framing) closeAttribute(buffer []byte, start, oldPacketEnd int) ([]byte, int) {
	old, oldEnd := f.frame.Data, f.attributeEnd()
	buffer = append(buffer, old[oldPacketEnd:min(oldEnd, len(old))]...)
	cutFromValue := max(oldEnd-len(old), 0)
	end := len(buffer) - start + cutFromValue

	field := uint16(end - f.attributeAt)
	if f.swapped {
		field = bits.ReverseBytes16(field)
	}
	f.frame.order.PutUint16(buffer[start+f.attributeAt:], field)

	if cutFromValue == 0 {
		buffer = append(buffer, zeros[:padded(end)-end]...)
		buffer = append(buffer, old[min(padded(oldEnd), len(old)):]...)
	}
	later := max(len(old)+f.frame.missing()-padded(oldEnd), 0)
	return buffer, padded(end) + later
}
