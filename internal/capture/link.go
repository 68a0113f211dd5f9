package capture

import (
	"encoding/binary"
	"hash/crc32"
	"math/bits"

	"github.com/perigee-hdl/perigee/model/ip"
)

// Link types, from tcpdump's registry.
const (
	linkNull       = 0
	linkEthernet   = 1
	linkRawDLT     = 12
	linkRawOpenBSD = 14
	linkRaw        = 101
	linkLoop       = 108
	linkSLL        = 113
	linkIPv4       = 228
	linkIPv6       = 229
	linkSLL2       = 276
)

const (
	ipv4HeaderLen = 20
	ipv6HeaderLen = 40
	minPayload    = 46 // Ethernet pads to this
)

// Content says whether a frame holds a packet that a block can take.
type Content uint8

// The kinds of content.
const (
	Whole       Content = iota // exactly one IP packet
	NotIP                      // another network protocol
	UnknownLink                // a link type that is not understood
	CutOff                     // the capture kept only the start
	Malformed                  // the lengths or the version make no sense
	NoLength                   // segmentation offload left the IP length zero
	Oversize                   // the same, and past ip.MaxPacket: BIG TCP
)

// String says what the frame is, to follow a count of frames.
func (c Content) String() string {
	return [...]string{
		Whole:       "a whole IP packet",
		NotIP:       "not IP",
		UnknownLink: "an unknown link type",
		CutOff:      "cut off by the capture (truncated)",
		Malformed:   "a malformed link or IP header",
		NoLength:    "an IP length of zero (segmentation offload)",
		Oversize:    "longer than 65535 octets (BIG TCP)",
	}[c]
}

// Packet returns a frame's IP packet, which is valid only if it is Whole.
// Otherwise it is all that follows the link header of an IP frame, or nil.
func (r *Record) Packet() (ip.Packet, Content) {
	at, version, c := r.network()
	if c != Whole {
		return nil, c
	}
	b := r.Data[at:]
	if len(b) < ipv4HeaderLen {
		return b, r.short()
	}
	var length, header int
	switch v := b[0] >> 4; {
	case version != 0 && v != version:
		return b, Malformed
	case v == 4:
		length, header = int(binary.BigEndian.Uint16(b[2:])), ip.Packet(b).HeaderLen()
	case v == 6:
		length, header = ipv6HeaderLen+int(binary.BigEndian.Uint16(b[4:])), ipv6HeaderLen
		const noNextHeader = 59
		if length == header && len(b) > header && b[6] != noNextHeader {
			length = 0
		}
	}
	switch {
	case header < ipv4HeaderLen, length != 0 && length < header:
		return b, Malformed
	case max(length, header) > len(b), length == 0 && r.Length > len(r.Data):
		return b, r.short()
	case length > ip.MaxPacket, length == 0 && len(b) > ip.MaxPacket:
		return b, Oversize
	case length == 0:
		return b, NoLength
	}
	return b[:length], Whole
}

func (r *Record) short() Content {
	if r.Length > len(r.Data) {
		return CutOff
	}
	return Malformed
}

// network returns where the IP header starts, and the version that the link
// header promises, or zero if it does not.
func (r *Record) network() (at int, version uint8, c Content) {
	b, typeAt := r.Data, 0
	switch r.source.link {
	case linkRaw, linkRawDLT, linkRawOpenBSD, linkIPv4, linkIPv6:
		return 0, 0, Whole
	case linkNull, linkLoop:
		return r.loopback()
	case linkEthernet:
		typeAt, at = 12, 14
	case linkSLL:
		typeAt, at = 14, 16
	case linkSLL2:
		typeAt, at = 0, 20
	default:
		return 0, 0, UnknownLink
	}
	for ; at <= len(b); typeAt, at = at+2, at+4 {
		switch binary.BigEndian.Uint16(b[typeAt:]) {
		case 0x0800:
			return at, 4, Whole
		case 0x86dd:
			return at, 6, Whole
		case 0x8100, 0x88a8, 0x9100: // a VLAN tag, and then another type
		default:
			return 0, 0, NotIP
		}
	}
	return 0, 0, r.short()
}

func (r *Record) loopback() (at int, version uint8, c Content) {
	const familyLen = 4
	if len(r.Data) < familyLen {
		return 0, 0, r.short()
	}
	family := binary.BigEndian.Uint32(r.Data) // in the byte order of the host that captured it
	switch min(family, bits.ReverseBytes32(family)) {
	case 2:
		return familyLen, 4, Whole
	case 10, 23, 24, 28, 30: // AF_INET6 on Linux, Windows, OpenBSD, FreeBSD and macOS
		return familyLen, 6, Whole
	}
	return 0, 0, NotIP
}

// Replace puts packet in the place of the one that Packet returns, building the
// new frame at the end of buffer. A padded frame is padded again, a right
// Ethernet FCS stays right, and any other trailer is kept. A wrong FCS is told
// from padding only if the file says that frames have one.
func (r *Record) Replace(buffer, packet []byte) []byte {
	at, _, _ := r.network()
	old, _ := r.Packet()
	trailer, start := r.Data[at+len(old):], len(buffer)

	covered := len(r.Data) - crc32.Size
	fcs := r.source.link == linkEthernet && len(trailer) >= crc32.Size &&
		crc32.ChecksumIEEE(r.Data[:covered]) == binary.LittleEndian.Uint32(r.Data[covered:])
	var wrongFCS []byte
	if fcs {
		trailer = trailer[:len(trailer)-crc32.Size]
	} else if n := len(trailer) - int(r.source.fcs); n >= 0 {
		trailer, wrongFCS = trailer[:n], trailer[n:]
	}
	if size := len(old) + len(trailer); len(trailer) > 0 && size <= minPayload {
		trailer = zeros[:max(size-len(packet), 0)]
	}
	buffer = append(append(append(buffer, r.Data[:at]...), packet...), trailer...)
	buffer = append(buffer, wrongFCS...)
	if fcs {
		buffer = binary.LittleEndian.AppendUint32(buffer, crc32.ChecksumIEEE(buffer[start:]))
	}
	missing := max(r.Length-len(r.Data), 0)
	r.Data = buffer[start:]
	r.Length = len(r.Data) + missing
	r.dropHash()
	return buffer
}
