package capture

import (
	"fmt"
	"slices"
)

// registry is a set of numbers with which a header says what follows it. One that
// is not listed as something else may carry IP.
type registry struct {
	format string // for a number
	notIP  func(number uint32) bool
	names  map[uint32]string
	// opaque lists those that may encrypt or compress an IP header.
	opaque func(number uint32) bool
}

func oneOf(numbers ...uint32) func(uint32) bool {
	return func(number uint32) bool { return slices.Contains(numbers, number) }
}

var (
	linkTypes = registry{
		format: "link type %d",
		opaque: oneOf(105, 119, 127, 163, 192), // IEEE 802.11
		names: map[uint32]string{
			6: "Token Ring", 8: "SLIP", 10: "FDDI", 100: "ATM", 105: "IEEE 802.11", 107: "Frame Relay",
			109: "IPsec enc", 117: "pflog", 119: "IEEE 802.11 with Prism", 123: "SunATM", 127: "IEEE 802.11 with radiotap",
			163: "IEEE 802.11 with AVS", linkUSB: "USB", 192: "PPI", 197: "ERF", linkUSBMapped: "USB", 227: "SocketCAN",
			243: "MPEG-2 transport stream", 252: "Wireshark's exported PDUs", 253: "netlink", 258: "PKTAP",
		},
	}
	etherTypes = registry{
		format: "EtherType %#04x",
		notIP: oneOf(
			0x0806, 0x8035, 0x0842, // ARP, RARP (and Cisco's SLARP), Wake-on-LAN
			0x6001, 0x6002, 0x6003, 0x6004, 0x809b, 0x80f3, 0x8137, // DEC's protocols, AppleTalk, IPX
			0x8808, 0x8809, 0x8902, 0x9000, // flow control, LACP, connectivity checks, loopback
			0x8863, 0x888e, 0x88c7, // PPPoE discovery, 802.1X, 802.11 pre-authentication
			0x88cc, 0x88d9, 0x893a, 0x887b, 0x88e1, // LLDP, LLTD, IEEE 1905, HomePlug
			0x22ea, 0x22f0, 0x88f5, 0x88f6, 0x88f7, // stream reservation, AVTP, MVRP, MMRP, PTP
			0x8892, 0x88a4, 0x88b8, 0x88ba, 0x88e3, // PROFINET, EtherCAT, GOOSE, sampled values, MRP
			0x88a2, 0x8906, 0x8914, // ATA and Fibre Channel over Ethernet
		),
		opaque: oneOf(0x88e5),
		names: map[uint32]string{
			0x22f3: "TRILL", 0x4305: "B.A.T.M.A.N.", 0x6558: "bridged Ethernet", 0x88b5: "experimental", 0x88e5: "MACsec",
			0x88e7: "provider backbone bridging", 0x8926: "VN-Tag", 0x892f: "HSR", 0x893f: "E-tag", 0x894f: "NSH",
		},
	}
	pppProtocols = registry{
		format: "PPP protocol %#04x",
		notIP: func(number uint32) bool {
			const firstControl = 0x8000 // RFC 1661 2
			// The others are OSI, DECnet, AppleTalk, IPX, spanning tree and CDP.
			return number >= firstControl || slices.Contains([]uint32{0x23, 0x27, 0x29, 0x2b, 0x201, 0x207}, number)
		},
		opaque: func(uint32) bool { return true },
		names: map[uint32]string{
			0x2d: "Van Jacobson compressed TCP", 0x2f: "Van Jacobson uncompressed TCP", 0x31: "bridging",
			0x3d: "multilink", 0x53: "encryption", 0xfd: "compression",
		},
	}
	// Null, SNA, spanning tree, IPX, NetBIOS, OSI, and IPX without LLC.
	accessPoints = registry{format: "LLC service access point %#02x", notIP: oneOf(0x00, 0x04, 0x42, 0xe0, 0xf0, 0xfe, 0xff)}
	// Cisco's control protocols, and AppleTalk.
	organisations = registry{format: "SNAP with OUI %06x", notIP: oneOf(0x00000c, 0x080007)}
	// IPX without LLC, and three kinds of CAN.
	linuxProtocols = registry{format: "Linux protocol %#04x", notIP: oneOf(0x01, 0x0c, 0x0d, 0x0e)}
	// XNS, OSI and AppleTalk.
	addressFamilies   = registry{format: "loopback address family %d", notIP: oneOf(6, 7, 16)}
	netfilterFamilies = registry{format: "NFLOG family %d", notIP: oneOf()}
	pseudowires       = registry{format: "an MPLS pseudowire or other payload", notIP: oneOf()}
)

// label names a framing that is not read.
type label struct {
	in     *registry
	number uint32
}

func (l label) String() string {
	if l.in == &pseudowires {
		return l.in.format // MPLS gives no number
	}
	text := fmt.Sprintf(l.in.format, l.number)
	if name := l.in.names[l.number]; name != "" {
		text += " (" + name + ")"
	}
	return text
}

// Opaque reports whether a frame is in a framing that is not read, and in which an
// IP header need not appear as it is.
func (r *Record) Opaque() bool {
	var f framing
	f.read(r)
	in := f.unread.in
	return in != nil && in.opaque != nil && in.opaque(f.unread.number)
}

// maxNamed bounds the warnings about framings, of which a damaged file has many.
const maxNamed = 16

// nameFraming warns of the first frame in each framing that is not read.
func (r *Reader) nameFraming(frame *Record) {
	var f framing
	f.read(frame)
	if f.content != UnknownLink && f.content != UnknownFraming {
		return
	}
	if len(r.named) > maxNamed || slices.Contains(r.named, f.unread) {
		return
	}
	r.named = append(r.named, f.unread)
	if len(r.named) > maxNamed {
		r.warn(fmt.Sprintf("%s: more framings that are not read follow, from frame %d", r.name, frame.Number))
		return
	}
	r.warn(fmt.Sprintf("%s: a framing that is not read, first in frame %d: %s", r.name, frame.Number, f.unread))
}
