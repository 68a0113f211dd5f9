package witness

import (
	"encoding/binary"
	"net"
	"slices"

	"github.com/gopacket/gopacket"
	"github.com/gopacket/gopacket/layers"
	"pgregory.net/rapid"
)

// Path is the IP layer of one direction of a connection.
type Path struct {
	Src, Dst net.IP // 4 octets each, or 16
	ID       uint16 // IPv4's Identification
	Options  int    // words of IPv4 options
}

// Paths between documentation addresses.
var (
	V4 = Path{Src: net.IP{192, 0, 2, 1}, Dst: net.IP{198, 51, 100, 2}, ID: 1}
	V6 = Path{Src: net.ParseIP("2001:db8::1"), Dst: net.ParseIP("2001:db8::2")}
)

// Paths generates IPv4 paths, with and without options, and IPv6 paths.
func Paths() *rapid.Generator[Path] {
	return rapid.Custom(func(t *rapid.T) Path {
		n := rapid.SampledFrom([]int{net.IPv4len, net.IPv6len}).Draw(t, "address length")
		return Path{
			Src: Octets(n, n).Draw(t, "source"), Dst: Octets(n, n).Draw(t, "destination"),
			ID: rapid.Uint16().Draw(t, "id"), Options: rapid.IntRange(0, 10).Draw(t, "options"),
		}
	})
}

// IsV6 reports whether the path is IPv6.
func (p Path) IsV6() bool { return len(p.Src) == net.IPv6len }

// HeaderLen returns the length of the path's IP header.
func (p Path) HeaderLen() int {
	if p.IsV6() {
		return 40
	}
	return 20 + 4*p.Options
}

type network interface {
	gopacket.NetworkLayer
	gopacket.SerializableLayer
}

func (p Path) layer(protocol layers.IPProtocol) network {
	if p.IsV6() {
		return &layers.IPv6{Version: 6, NextHeader: protocol, HopLimit: 64, SrcIP: p.Src, DstIP: p.Dst}
	}
	return &layers.IPv4{
		Version: 4, Id: p.ID, Flags: layers.IPv4DontFragment, TTL: 64, Protocol: protocol, SrcIP: p.Src, DstIP: p.Dst,
		Options: slices.Repeat([]layers.IPv4Option{{OptionType: 1}}, 4*p.Options),
	}
}

func serialize(all ...gopacket.SerializableLayer) []byte {
	buffer := gopacket.NewSerializeBuffer()
	must(gopacket.SerializeLayers(buffer, gopacket.SerializeOptions{FixLengths: true, ComputeChecksums: true}, all...))
	return buffer.Bytes()
}

// Packet puts an IP header in front of a payload.
func (p Path) Packet(protocol uint8, payload []byte) []byte {
	return serialize(p.layer(layers.IPProtocol(protocol)), gopacket.Payload(payload))
}

// TCP returns a packet whose lengths and checksums gopacket has set.
func (p Path) TCP(tcp layers.TCP, data []byte) []byte {
	ip := p.layer(layers.IPProtocolTCP)
	must(tcp.SetNetworkLayerForChecksum(ip))
	return serialize(ip, &tcp, gopacket.Payload(data))
}

// UDP is like TCP.
func (p Path) UDP(data []byte) []byte {
	ip, udp := p.layer(layers.IPProtocolUDP), layers.UDP{SrcPort: 1113, DstPort: 1113}
	must(udp.SetNetworkLayerForChecksum(ip))
	return serialize(ip, &udp, gopacket.Payload(data))
}

// Pseudo lays out the pseudo-header as RFC 9293 3.1 and RFC 8200 8.1 draw it.
func (p Path) Pseudo(protocol uint8, length int) []byte {
	addresses := slices.Concat(p.Src, p.Dst)
	if p.IsV6() {
		return append(binary.BigEndian.AppendUint32(addresses, uint32(length)), 0, 0, 0, protocol)
	}
	return binary.BigEndian.AppendUint16(append(addresses, 0, protocol), uint16(length))
}

// Seal returns a copy of a segment with a right checksum at an offset.
func (p Path) Seal(pseudo uint8, segment []byte, at int) []byte {
	segment = slices.Clone(segment)
	segment[at], segment[at+1] = 0, 0
	checksum := ^Sum(append(p.Pseudo(pseudo, len(segment)), segment...))
	// At an odd offset, the field is the low half of one word and the high half
	// of the next.
	segment[at+at%2], segment[at+1-at%2] = byte(checksum>>8), byte(checksum)
	return segment
}

// Compressed returns a packet of protocol 105 that holds a header, a checksum
// with the given protocol in its pseudo-header, and data.
func (p Path) Compressed(pseudo uint8, header, data []byte) []byte {
	return p.Packet(105, p.Seal(pseudo, slices.Concat(header, []byte{0, 0}, data), len(header)))
}

// With returns a copy of a packet with one octet changed, and with the IPv4
// header checksum kept right.
func (p Path) With(packet []byte, at int, octet byte) []byte {
	packet = slices.Clone(packet)
	packet[at] = octet
	if !p.IsV6() {
		packet[10], packet[11] = 0, 0
		binary.BigEndian.PutUint16(packet[10:], ^Sum(packet[:p.HeaderLen()]))
	}
	return packet
}

// Flip returns a copy of a packet with one bit inverted.
func Flip(packet []byte, bit int) []byte {
	packet = slices.Clone(packet)
	packet[bit/8] ^= 0x80 >> (bit % 8)
	return packet
}
