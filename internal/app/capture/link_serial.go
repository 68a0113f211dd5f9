package capture

import "encoding/binary"

// The first two octets of a frame in HDLC-like framing.
const (
	addressAndControlLen = 2

	pppAddress     = 0xff // RFC 1662
	ciscoUnicast   = 0x0f // RFC 1547 4.3.1
	ciscoBroadcast = 0x8f
)

// The PPP protocols that are followed.
const (
	pppIPv4          = 0x0021
	pppIPv6          = 0x0057
	pppMPLS          = 0x0281
	pppMPLSMulticast = 0x0283
)

// directionLen returns the octets that a link type puts before the frame itself.
func directionLen(link uint16) int {
	if link == linkPPPDirected || link == linkCiscoDirected {
		return 1
	}
	return 0
}

// isSerial reports whether a link type's frames may end in HDLC's check sequence.
func isSerial(link uint16) bool {
	switch link {
	case linkPPP, linkPPPSerial, linkPPPDirected, linkCisco, linkCiscoNetBSD, linkCiscoDirected:
		return true
	}
	return false
}

// serial reads PPP, with its address and control or without. Cisco's framing is
// found under the same link types.
func (f *framing) serial() {
	if !f.has(1) {
		return
	}
	switch f.frame.Data[f.at] {
	case ciscoUnicast, ciscoBroadcast:
		f.cisco()
	case pppAddress:
		f.at += addressAndControlLen
		f.ppp()
	default:
		f.ppp()
	}
}

func (f *framing) cisco() {
	const headerLen, typeAt = 4, 2
	const typeCDP, typeSpanningTree, typeOSI = 0x2000, 0x4242, 0xfefe // Cisco's own
	h := f.take(headerLen)
	if h == nil {
		return
	}
	kind := binary.BigEndian.Uint16(h[typeAt:])
	switch {
	case kind == typeCDP, kind == typeSpanningTree, kind == typeOSI:
		f.content = NotIP
	case kind <= maxLLCLength:
		f.stop(&etherTypes, uint32(kind))
	default:
		f.etherType(kind)
	}
}

// ppp reads a protocol field. Its last octet is odd, and may be its only one (RFC
// 1661 6.5).
func (f *framing) ppp() {
	var protocol uint32
	for n := 0; n < 2 && protocol%2 == 0; n++ {
		octet := f.take(1)
		if octet == nil {
			return
		}
		protocol = protocol<<8 | uint32(octet[0])
	}
	switch protocol {
	case pppIPv4:
		f.version = 4
	case pppIPv6:
		f.version = 6
	case pppMPLS, pppMPLSMulticast:
		f.mpls()
	default:
		f.stop(&pppProtocols, protocol)
	}
}

// pppoe reads the header of RFC 2516.
func (f *framing) pppoe() {
	const headerLen, codeAt, lengthAt, sessionData = 6, 1, 4, 0
	start := f.at
	h := f.take(headerLen)
	if h == nil {
		return
	}
	if h[codeAt] != sessionData {
		f.content = NotIP // discovery
		return
	}
	f.pppoeLengthAt = start + lengthAt
	f.ppp()
}
