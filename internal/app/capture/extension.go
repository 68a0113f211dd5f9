package capture

import "encoding/binary"

// The protocol numbers of IPv6's extension headers.
const (
	HopByHopOptions      = 0
	RoutingHeader        = 43
	FragmentHeader       = 44
	AuthenticationHeader = 51
	DestinationOptions   = 60
	Shim6Header          = 140
)

// IsExtension reports whether CutExtension can pass a header of that protocol.
func IsExtension(protocol uint8) bool {
	switch protocol {
	case HopByHopOptions, RoutingHeader, FragmentHeader, AuthenticationHeader, DestinationOptions, Shim6Header:
		return true
	}
	return false
}

// Extension is one whole IPv6 extension header (RFC 8200 4).
type Extension []byte

// CutExtension splits b, which starts with a header of that protocol, after the header.
// ok is false if it is no extension header, or if b ends inside it.
func CutExtension(protocol uint8, b []byte) (h Extension, rest []byte, ok bool) {
	const lengthAt, unit = 1, 8
	if !IsExtension(protocol) || len(b) < unit {
		return nil, nil, false
	}
	length := (int(b[lengthAt]) + 1) * unit
	switch protocol {
	case AuthenticationHeader:
		length = (int(b[lengthAt]) + 2) * 4 // RFC 4302 2.2
	case FragmentHeader:
		length = unit
	}
	if length > len(b) {
		return nil, nil, false
	}
	return b[:length], b[length:], true
}

// Next returns the protocol of what follows the header.
func (h Extension) Next() uint8 { return h[0] }

// SegmentsLeft returns the hops that a Routing header has still to visit (4.4).
func (h Extension) SegmentsLeft() uint8 { return h[3] }

// Fragment reads a Fragment header (4.5). start is in octets.
func (h Extension) Fragment() (id uint32, start int, more bool) {
	const placeAt, idAt = 2, 4
	const startMask, moreFragments = 0xfff8, 0x0001
	place := binary.BigEndian.Uint16(h[placeAt:])
	return binary.BigEndian.Uint32(h[idAt:]), int(place & startMask), place&moreFragments != 0
}
