// Package ip finds the parts of an IPv4 (RFC 791) or IPv6 (RFC 8200) packet
// that transport checksums and header compression need.
package ip

import (
	"encoding/binary"
	"net/netip"

	"github.com/perigee-hdl/perigee/model/status"
)

// Protocol numbers.
const (
	TCP        = 6
	UDP        = 17
	Compressed = 105 // SCPS-TP with a compressed header
)

const (
	// MaxPacket is the longest packet, in octets, that any block takes or gives.
	MaxPacket = 65535
	// MaxStored is the longest packet for an operation that has to hold all of
	// it before it can answer.
	MaxStored = 9216
)

const (
	v4HeaderLen = 20
	v6HeaderLen = 40
)

// Packet is a view of octets that Parse has accepted.
type Packet []byte

// Parse checks that b is exactly one packet, with no link padding after it.
// The only error is status.MalformedIP.
func Parse(b []byte) (Packet, error) {
	p := Packet(b)
	if len(p) < v4HeaderLen || len(p) > MaxPacket {
		return nil, status.MalformedIP
	}
	switch p[0] >> 4 {
	case 4:
		header, total := p.HeaderLen(), int(binary.BigEndian.Uint16(p[2:]))
		if header >= v4HeaderLen && header <= len(p) && total == len(p) {
			return p, nil
		}
	case 6:
		if v6HeaderLen+int(binary.BigEndian.Uint16(p[4:])) == len(p) {
			return p, nil
		}
	}
	return nil, status.MalformedIP
}

// IsV6 reports whether p is IPv6.
func (p Packet) IsV6() bool { return p[0]>>4 == 6 }

// HeaderLen counts IPv4 options but not IPv6 extension headers.
func (p Packet) HeaderLen() int {
	if p.IsV6() {
		return v6HeaderLen
	}
	return int(p[0]&0x0f) * 4
}

// Payload returns all that follows the header.
func (p Packet) Payload() []byte { return p[p.HeaderLen():] }

// Protocol returns IPv4's Protocol or IPv6's first Next Header.
func (p Packet) Protocol() uint8 {
	if p.IsV6() {
		return p[6]
	}
	return p[9]
}

// Addresses returns the source address followed by the destination.
func (p Packet) Addresses() []byte {
	if p.IsV6() {
		return p[8:40]
	}
	return p[12:20]
}

// Endpoints returns the two addresses.
func (p Packet) Endpoints() (src, dst netip.Addr) {
	a := p.Addresses()
	src, _ = netip.AddrFromSlice(a[:len(a)/2])
	dst, _ = netip.AddrFromSlice(a[len(a)/2:])
	return src, dst
}

// Transport returns OK when the payload is a whole segment of Protocol, and
// otherwise Fragment or ExtensionHeader.
func (p Packet) Transport() status.Status {
	if !p.IsV6() {
		const moreFragmentsOrOffset = 0x3fff
		if binary.BigEndian.Uint16(p[6:])&moreFragmentsOrOffset != 0 {
			return status.Fragment
		}
		return status.OK
	}
	switch p.Protocol() {
	case 44:
		return status.Fragment
	case 0, 43, 51, 60, 135, 139, 140: // hop-by-hop, routing, AH, destination, mobility, HIP, Shim6
		return status.ExtensionHeader
	}
	return status.OK
}
