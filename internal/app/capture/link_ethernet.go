package capture

import (
	"encoding/binary"

	"github.com/perigee-hdl/perigee/model/checksum"
	"github.com/perigee-hdl/perigee/model/ip"
)

// The EtherTypes that are followed.
const (
	typeIPv4          = 0x0800
	typeIPv6          = 0x86dd
	typeVLAN          = 0x8100
	typeServiceVLAN   = 0x88a8
	typeOldQinQ       = 0x9100
	typeMPLS          = 0x8847
	typeMPLSMulticast = 0x8848
	typePPPoE         = 0x8864
	typeJumboLLC      = 0x8870
)

// maxLLCLength is the most that IEEE 802.3's type field means as a length.
const maxLLCLength = 1500

func (f *framing) ethernet() {
	const headerLen, typeAt = 14, 12
	h := f.take(headerLen)
	if h != nil {
		f.etherType(binary.BigEndian.Uint16(h[typeAt:]))
	}
}

// etherType follows a type, or an 802.3 length, that has just been read.
func (f *framing) etherType(kind uint16) {
	const tagLen, fieldLen = 4, 2
	for kind == typeVLAN || kind == typeServiceVLAN || kind == typeOldQinQ {
		tag := f.take(tagLen)
		if tag == nil {
			return
		}
		kind = binary.BigEndian.Uint16(tag[tagLen-fieldLen:])
	}
	switch {
	case kind == typeIPv4:
		f.version = 4
	case kind == typeIPv6:
		f.version = 6
	case kind == typeMPLS, kind == typeMPLSMulticast:
		f.mpls()
	case kind == typePPPoE:
		f.pppoe()
	case kind == typeJumboLLC && !f.inLLC:
		f.llc()
	case kind <= maxLLCLength && !f.inLLC:
		f.llcLengthAt = f.at - fieldLen
		f.llc()
	default:
		f.stop(&etherTypes, uint32(kind))
	}
}

// llc reads an IEEE 802.2 header, and SNAP after it (RFC 1042).
func (f *framing) llc() {
	const (
		headerLen, snapLen = 3, 5
		sapIP, sapSNAP     = 0x06, 0xaa
		unnumbered         = 0x03
		// Both mean that an EtherType follows; the second is IEEE 802.1H's.
		ouiEthernet, ouiBridgeTunnel = 0x000000, 0x0000f8
	)
	f.inLLC = true
	h := f.take(headerLen)
	if h == nil {
		return
	}
	sap, control := h[0], h[2]
	switch {
	case sap == sapIP && control == unnumbered:
		return
	case sap != sapSNAP || control != unnumbered:
		f.stop(&accessPoints, uint32(sap))
		return
	}
	snap := f.take(snapLen)
	if snap == nil {
		return
	}
	oui := binary.BigEndian.Uint32(snap) >> 8
	if oui != ouiEthernet && oui != ouiBridgeTunnel {
		f.stop(&organisations, oui)
		return
	}
	f.etherType(binary.BigEndian.Uint16(snap[3:]))
}

// mpls reads a stack of labels (RFC 3032), which does not say what follows it.
func (f *framing) mpls() {
	const entryLen, bottomAt, bottomBit = 4, 2, 0x01
	for bottom := false; !bottom; {
		entry := f.take(entryLen)
		if entry == nil {
			return
		}
		bottom = entry[bottomAt]&bottomBit != 0
	}
	if f.has(1) && !looksLikeIP(f.frame.Data[f.at:], f.frame.missing()) {
		f.stop(&pseudowires, 0)
	}
}

// looksLikeIP tells IP from a pseudowire. One without a control word starts with a
// MAC address, whose first digit may be 4 or 6 (RFC 4928), so a header must also
// have a right checksum or a length that fits the frame.
func looksLikeIP(p ip.Packet, missing int) bool {
	const longestTrailer = 32
	if version := p[0] >> 4; version != 4 && version != 6 {
		return false
	}
	if len(p) < ipv4HeaderLen {
		return true // too little to tell
	}
	wholeV4Header := !p.IsV6() && p.HeaderLen() >= ipv4HeaderLen && p.HeaderLen() <= len(p)
	if wholeV4Header && checksum.HeaderValid(p) {
		return true
	}
	trailer := len(p) + missing - ClaimedLength(p)
	return trailer >= 0 && trailer <= longestTrailer
}
