package capturetest

import (
	"encoding/binary"
	"slices"

	"github.com/gopacket/gopacket/layers"
)

// Framing is a way to carry an IP packet.
type Framing struct {
	Name string
	Link layers.LinkType
	Wrap func(packet []byte) []byte
}

// layer puts a header before a payload. kind is what the payload is, as an
// EtherType, and the layer returns its own.
type layer func(kind uint16, payload []byte) (uint16, []byte)

// stack returns the framing of some layers, the outermost first.
func stack(name string, link layers.LinkType, headers ...layer) Framing {
	return Framing{name, link, func(packet []byte) []byte {
		kind := uint16(layers.EthernetTypeIPv4)
		if packet[0]>>4 == 6 {
			kind = uint16(layers.EthernetTypeIPv6)
		}
		for _, header := range slices.Backward(headers) {
			kind, packet = header(kind, packet)
		}
		return packet
	}}
}

func be16(n uint16) []byte { return binary.BigEndian.AppendUint16(nil, n) }

// typed is a header that ends with its payload's EtherType.
func typed(own uint16, start string) layer {
	return func(kind uint16, payload []byte) (uint16, []byte) {
		return own, slices.Concat([]byte(start), be16(kind), payload)
	}
}

// fixed is a header that does not depend on its payload.
func fixed(own uint16, header string) layer {
	return func(_ uint16, payload []byte) (uint16, []byte) { return own, append([]byte(header), payload...) }
}

func ppp(kind uint16, payload []byte) (uint16, []byte) {
	protocol := map[uint16]uint16{0x0800: 0x21, 0x86dd: 0x57, 0x8847: 0x281}[kind]
	return 0, append(be16(protocol), payload...)
}

func shortPPP(kind uint16, payload []byte) (uint16, []byte) {
	_, frame := ppp(kind, payload)
	return 0, frame[1:]
}

func pppoe(_ uint16, payload []byte) (uint16, []byte) {
	return 0x8864, slices.Concat([]byte("\x11\x00\x00\x07"), be16(uint16(len(payload))), payload)
}

// counted gives a payload's length for its type, as IEEE 802.3 does.
func counted(_ uint16, payload []byte) (uint16, []byte) { return uint16(len(payload)), payload }

// NFLOG returns that framing, with one attribute before the packet and one after.
func NFLOG(order binary.AppendByteOrder) Framing {
	attribute := func(kind uint16, value []byte) []byte {
		header := order.AppendUint16(order.AppendUint16(nil, uint16(4+len(value))), kind)
		return slices.Concat(header, value, make([]byte, -len(value)&3))
	}
	return stack("NFLOG, "+order.String(), 239, func(kind uint16, payload []byte) (uint16, []byte) {
		family := map[uint16]byte{0x0800: 2, 0x86dd: 10}[kind]
		return 0, slices.Concat([]byte{family, 0, 0, 1}, attribute(10, []byte("log: \x00")), attribute(9, payload), attribute(2, []byte("mark")))
	})
}

var (
	ethernet = typed(0, "\x02dstm\x01\x02srcm\x02")
	vlan     = typed(0x8100, "\x00\x07")
	qinq     = typed(0x88a8, "\x00\x08")
	snap     = typed(0, "\xaa\xaa\x03\x00\x00\x00")
	cisco    = typed(0, "\x0f\x00")
	cooked   = typed(0, "\x00\x00\x00\x01\x00\x06address.")
	mpls     = fixed(0x8847, "\x00\x06\x40\x40\x00\x0c\x81\x40")
	hdlc     = fixed(0, "\xff\x03")
	outward  = fixed(0, "\x01")
)

// Framings are built here from their specifications. tshark reads them all.
var Framings = []Framing{
	stack("Ethernet", 1, ethernet),
	stack("PPP", 9, hdlc, ppp),
	stack("PPP without address and control", 9, ppp),
	stack("PPP with a short protocol", 9, shortPPP),
	stack("PPP in HDLC", 50, hdlc, shortPPP),
	stack("PPP with direction", 204, outward, hdlc, ppp),
	stack("PPPoE", 1, ethernet, pppoe, ppp),
	stack("PPPoE alone", 51, pppoe, ppp),
	stack("PPPoE over stacked VLANs", 1, ethernet, qinq, vlan, pppoe, ppp),
	stack("PPPoE, cooked", 113, cooked, pppoe, ppp),
	stack("Cisco HDLC", 104, cisco),
	stack("Cisco HDLC as PPP", 50, cisco),
	stack("MPLS", 1, ethernet, vlan, mpls),
	stack("MPLS over PPP", 9, hdlc, ppp, mpls),
	stack("MPLS over PPPoE", 1, ethernet, pppoe, ppp, mpls),
	stack("MPLS over Cisco HDLC", 104, cisco, mpls),
	stack("SNAP", 1, ethernet, counted, snap),
	stack("SNAP over a VLAN", 1, ethernet, vlan, counted, snap),
	stack("SNAP, cooked", 113, cooked, fixed(4, ""), snap),
	stack("PPPoE over SNAP", 1, ethernet, counted, snap, pppoe, ppp),
	NFLOG(binary.LittleEndian),
}
