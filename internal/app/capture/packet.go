package capture

import (
	"encoding/binary"
	"math"

	"github.com/perigee-hdl/perigee/model/ip"
)

const (
	ipv4HeaderLen = 20
	ipv6HeaderLen = 40
)

// Content says whether a frame holds a packet that a block can take.
type Content uint8

// The kinds of content.
const (
	Whole          Content = iota // exactly one IP packet
	NotIP                         // a protocol that is known to carry none
	UnknownLink                   // a link type that is not read
	UnknownFraming                // a header within the link's that is not read
	CutOff                        // the capture kept only the start
	Malformed                     // the lengths or the version make no sense
	NoLength                      // segmentation offload left the IP length zero
	Oversize                      // the same, and past ip.MaxPacket: BIG TCP
)

// String says what the frame is, to follow a count of frames.
func (c Content) String() string {
	return [...]string{
		Whole:          "a whole IP packet",
		NotIP:          "not IP",
		UnknownLink:    "an unknown link type",
		UnknownFraming: "a framing that is not read",
		CutOff:         "cut off by the capture (truncated)",
		Malformed:      "a malformed link or IP header",
		NoLength:       "an IP length of zero (segmentation offload)",
		Oversize:       "longer than 65535 octets (BIG TCP)",
	}[c]
}

// Packet returns a frame's IP packet, which is valid only if it is Whole.
// Otherwise it is all that follows the link headers of an IP frame, or nil.
func (r *Record) Packet() (ip.Packet, Content) {
	var f framing
	f.read(r)
	return f.packet()
}

func (f *framing) packet() (ip.Packet, Content) {
	if f.content != Whole {
		return nil, f.content
	}
	b, short := f.body()
	if len(b) < ipv4HeaderLen {
		return b, short
	}
	version := b[0] >> 4
	contradictsLink := f.version != 0 && version != f.version
	if version != 4 && version != 6 || contradictsLink {
		return b, Malformed
	}
	const noNextHeader = 59
	length, header := ClaimedLength(b), b.HeaderLen()
	claimsNoPayload := b.IsV6() && length == header
	if claimsNoPayload && len(b) > header && b.Protocol() != noNextHeader {
		length = 0
	}
	switch {
	case header < ipv4HeaderLen, length != 0 && length < header:
		return b, Malformed
	case max(length, header) > len(b), length == 0 && f.frame.missing() > 0:
		return b, short
	case length > ip.MaxPacket, length == 0 && len(b) > ip.MaxPacket:
		return b, Oversize
	case length == 0:
		return b, NoLength
	}
	return b[:length], Whole
}

// body returns the octets that the link headers leave for the packet, and what it
// means if the packet needs more.
func (f *framing) body() (b ip.Packet, short Content) {
	data := f.frame.Data
	end, short := len(data), f.frame.short()
	limit := func(claimed int, meaning Content) {
		if claimed <= end {
			end, short = max(claimed, f.at), meaning
		}
	}
	for _, at := range [...]int{f.llcLengthAt, f.pppoeLengthAt} {
		if at != 0 {
			limit(at+2+int(binary.BigEndian.Uint16(data[at:])), Malformed)
		}
	}
	if f.attributeAt != 0 {
		limit(f.attributeEnd(), CutOff) // a rule may copy only the start of each packet
	}
	return data[f.at:end], short
}

// ClaimedLength returns the length that an IP header gives its packet.
func ClaimedLength(p ip.Packet) int {
	if p.IsV6() {
		return ipv6HeaderLen + int(binary.BigEndian.Uint16(p[4:]))
	}
	return int(binary.BigEndian.Uint16(p[2:]))
}

// missing returns how many of a frame's octets the capture left out.
func (r *Record) missing() int { return max(r.Length-len(r.Data), 0) }

// short says why a frame ends too soon.
func (r *Record) short() Content {
	if r.missing() > 0 {
		return CutOff
	}
	return Malformed
}

// Room returns by how many octets a frame's packet may grow before a length in its
// link headers overflows.
func (r *Record) Room() int {
	var f framing
	f.read(r)
	room := math.MaxUint16
	if f.llcLengthAt != 0 {
		room = maxLLCLength - int(binary.BigEndian.Uint16(r.Data[f.llcLengthAt:]))
	}
	if f.pppoeLengthAt != 0 {
		room = min(room, math.MaxUint16-int(binary.BigEndian.Uint16(r.Data[f.pppoeLengthAt:])))
	}
	if f.attributeAt != 0 {
		room = min(room, math.MaxUint16-f.attributeField(f.attributeAt))
	}
	return room
}
