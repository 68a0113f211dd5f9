package capturetest

import (
	"bytes"
	"encoding/binary"
	"net/netip"
	"slices"
	"time"

	"github.com/gopacket/gopacket"
	"github.com/gopacket/gopacket/layers"
	"github.com/stretchr/testify/require"
)

// Segment is the meaning of a TCP segment, without its layout.
type Segment struct {
	Src, Dst       netip.AddrPort
	Seq, Ack       uint32
	Flags          uint16 // with AE and the reserved bits
	Window, Urgent uint16
	Options        [][]byte // each with its kind and length; no padding
	Payload        []byte
	Damaged        bool // the TCP checksum is wrong
}

// Option returns the value of the first option of a kind, or nil.
func (s *Segment) Option(kind uint8) []byte {
	for _, o := range s.Options {
		if o[0] == kind {
			return o[2:]
		}
	}
	return nil
}

// Frame builds the segment with gopacket, as raw IP.
func (s *Segment) Frame(t require.TestingT) Frame {
	src, dst := s.Src.Addr().AsSlice(), s.Dst.Addr().AsSlice()
	var network interface {
		gopacket.NetworkLayer
		gopacket.SerializableLayer
	} = &layers.IPv4{Version: 4, TTL: 64, Protocol: layers.IPProtocolTCP, SrcIP: src, DstIP: dst}
	if s.Src.Addr().Is6() {
		network = &layers.IPv6{Version: 6, HopLimit: 64, NextHeader: layers.IPProtocolTCP, SrcIP: src, DstIP: dst}
	}
	tcp := &layers.TCP{
		SrcPort: layers.TCPPort(s.Src.Port()), DstPort: layers.TCPPort(s.Dst.Port()),
		Seq: s.Seq, Ack: s.Ack, Window: s.Window, Urgent: s.Urgent,
	}
	for bit, flag := range []*bool{&tcp.FIN, &tcp.SYN, &tcp.RST, &tcp.PSH, &tcp.ACK, &tcp.URG, &tcp.ECE, &tcp.CWR, &tcp.NS} {
		*flag = s.Flags>>bit&1 != 0
	}
	for _, o := range s.Options {
		tcp.Options = append(tcp.Options, layers.TCPOption{OptionType: layers.TCPOptionKind(o[0]), OptionData: o[2:]})
	}
	require.NoError(t, tcp.SetNetworkLayerForChecksum(network))
	out := gopacket.NewSerializeBuffer()
	finish := gopacket.SerializeOptions{FixLengths: true, ComputeChecksums: true}
	require.NoError(t, gopacket.SerializeLayers(out, finish, network, tcp, gopacket.Payload(s.Payload)))
	if s.Damaged {
		tcp.Contents = out.Bytes()[len(out.Bytes())-len(s.Payload)-4*int(tcp.DataOffset):]
		tcp.Contents[16] ^= 0x10
	}
	return Framed(layers.LinkTypeRaw, out.Bytes())
}

// Segment returns the frame's TCP segment as gopacket decodes it, or nil.
func (f Frame) Segment() *Segment {
	s, _ := f.decode()
	return s
}

// TCP returns the octets of the frame's TCP segment as gopacket finds them, or nil.
func (f Frame) TCP() []byte {
	tcp, ok := gopacket.NewPacket(f.Data, f.Link, gopacket.Default).TransportLayer().(*layers.TCP)
	if !ok || len(tcp.Contents) == 0 {
		return nil
	}
	return slices.Concat(tcp.Contents, tcp.Payload)
}

// decode also returns the octets before the TCP header, less those that
// compression has to change.
func (f Frame) decode() (s *Segment, before []byte) {
	p := gopacket.NewPacket(f.Data, f.Link, gopacket.Default)
	tcp, ok := p.TransportLayer().(*layers.TCP)
	if !ok || p.NetworkLayer() == nil || len(tcp.Contents) < 20 {
		return nil, nil
	}
	for _, layer := range p.Layers() {
		if layer == tcp {
			break
		}
		header := slices.Clone(layer.LayerContents())
		switch layer.LayerType() {
		case layers.LayerTypeIPv4:
			clear(header[2:4])
			clear(header[10:12])
		case layers.LayerTypeIPv6:
			clear(header[4:6])
		}
		before = append(before, header...)
	}
	flow := p.NetworkLayer().NetworkFlow()
	src, _ := netip.AddrFromSlice(flow.Src().Raw())
	dst, _ := netip.AddrFromSlice(flow.Dst().Raw())
	s = &Segment{
		Src: netip.AddrPortFrom(src, uint16(tcp.SrcPort)), Dst: netip.AddrPortFrom(dst, uint16(tcp.DstPort)),
		Seq: tcp.Seq, Ack: tcp.Ack, Window: tcp.Window, Urgent: tcp.Urgent, Payload: tcp.Payload,
		Flags: binary.BigEndian.Uint16(tcp.Contents[12:]) & 0x0fff,
	}
	// gopacket gives the length of an MPTCP option but not its octets.
	options := tcp.Contents[20:]
	for _, o := range tcp.Options {
		if o.OptionType > layers.TCPOptionKindNop {
			s.Options = append(s.Options, options[:o.OptionLength])
		}
		options = options[o.OptionLength:]
	}
	slices.SortFunc(s.Options, bytes.Compare)
	s.Damaged = f.Damaged()
	return s, before
}

// Damaged reports whether gopacket finds a wrong TCP or UDP checksum.
func (f Frame) Damaged() bool {
	p := gopacket.NewPacket(f.Data, f.Link, gopacket.Default)
	transport, ok := p.TransportLayer().(interface {
		gopacket.LayerWithChecksum
		SetNetworkLayerForChecksum(gopacket.NetworkLayer) error
	})
	if !ok || transport.SetNetworkLayerForChecksum(p.NetworkLayer()) != nil {
		return false
	}
	_, result := transport.VerifyChecksum()
	return !result.Valid
}

// Meaning is what a round trip through compress and decompress must keep.
type Meaning struct {
	Time    time.Time
	Link    layers.LinkType
	Octets  []byte // the link and IP headers of a segment, or all of any other frame
	Segment *Segment
}

// Meanings returns the meaning of each frame. It leaves out the Capabilities
// option of a SYN, which compress adds.
func Meanings(frames []Frame) (meanings []Meaning) {
	const syn, capabilities = 0x02, 20
	for _, f := range frames {
		m := Meaning{Time: f.Time, Link: f.Link}
		m.Segment, m.Octets = f.decode()
		if m.Segment == nil {
			m.Octets = f.Data
		} else if m.Segment.Flags&syn != 0 {
			kept := slices.DeleteFunc(m.Segment.Options, func(o []byte) bool { return o[0] == capabilities })
			m.Segment.Options = append([][]byte(nil), kept...)
		}
		meanings = append(meanings, m)
	}
	return meanings
}
