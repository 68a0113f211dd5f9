// Package datagramtest builds UDP datagrams and their IP fragments with gopacket.
package datagramtest

import (
	"net"

	"github.com/gopacket/gopacket"
	"github.com/gopacket/gopacket/layers"
	"github.com/stretchr/testify/require"

	"github.com/perigee-hdl/perigee/internal/app/capture/capturetest"
	"github.com/perigee-hdl/perigee/model/ltp"
)

// The most data in a datagram.
const (
	MaxDataV4 = 65507
	MaxDataV6 = 65527
)

// UDP is a datagram from one fixed host to another.
type UDP struct {
	V6         bool
	ID         uint16 // in its fragments
	Src, Dst   uint16
	Data       []byte
	NoChecksum bool
}

// LTP returns a datagram of those segments, on LTP's own port.
func LTP(segments ...ltp.Segment) UDP {
	u := UDP{Src: ltp.Port, Dst: ltp.Port}
	for _, s := range segments {
		u.Data = s.Append(u.Data)
	}
	return u
}

// Red returns a data segment that is exactly that long on the wire, from 16,400
// octets up.
func Red(length int) ltp.Segment {
	s := ltp.Segment{Type: ltp.Red, Engine: 1, Session: 5, Client: 1, Data: make([]byte, length)}
	for i := range s.Data {
		s.Data[i] = byte(i % 251)
	}
	headers := len(s.Append(nil)) - length
	s.Data = s.Data[:length-headers]
	return s
}

// Report returns a report that claims every second octet.
func Report(claims int) ltp.Segment {
	s := ltp.Segment{Type: ltp.Report, Engine: 1, Session: 5, Report: 7, Checkpoint: 9, Upper: uint64(2 * claims)}
	for i := range claims {
		s.Claims = append(s.Claims, ltp.Claim{Offset: uint64(2 * i), Length: 1})
	}
	return s
}

type networkLayer interface {
	gopacket.NetworkLayer
	gopacket.SerializableLayer
}

func (u UDP) v4() *layers.IPv4 {
	return &layers.IPv4{Version: 4, TTL: 64, Id: u.ID, Protocol: layers.IPProtocolUDP, SrcIP: net.IP{10, 0, 0, 1}, DstIP: net.IP{10, 0, 0, 2}}
}

func v6(next layers.IPProtocol) *layers.IPv6 {
	return &layers.IPv6{Version: 6, HopLimit: 64, NextHeader: next, SrcIP: net.ParseIP("fd00::1"), DstIP: net.ParseIP("fd00::2")}
}

func (u UDP) network() networkLayer {
	if u.V6 {
		return v6(layers.IPProtocolUDP)
	}
	return u.v4()
}

func serialize(t require.TestingT, all ...gopacket.SerializableLayer) []byte {
	out := gopacket.NewSerializeBuffer()
	require.NoError(t, gopacket.SerializeLayers(out, gopacket.SerializeOptions{FixLengths: true, ComputeChecksums: true}, all...))
	return out.Bytes()
}

// Octets returns the UDP header and the data.
func (u UDP) Octets(t require.TestingT) []byte {
	header := &layers.UDP{SrcPort: layers.UDPPort(u.Src), DstPort: layers.UDPPort(u.Dst)}
	require.NoError(t, header.SetNetworkLayerForChecksum(u.network()))
	b := serialize(t, header, gopacket.Payload(u.Data))
	if u.NoChecksum {
		clear(b[6:8])
	}
	return b
}

// Frame returns the datagram in one raw IP frame.
func (u UDP) Frame(t require.TestingT) capturetest.Frame {
	return capturetest.Framed(layers.LinkTypeRaw, serialize(t, u.network(), gopacket.Payload(u.Octets(t))))
}

// Fragment returns a raw IP frame that puts the octets at start in u's IP payload.
func (u UDP) Fragment(t require.TestingT, start int, octets []byte, last bool) capturetest.Frame {
	if u.V6 {
		header := &layers.IPv6Fragment{
			NextHeader: layers.IPProtocolUDP, Identification: uint32(u.ID),
			FragmentOffset: uint16(start / 8), MoreFragments: !last,
		}
		return capturetest.Framed(layers.LinkTypeRaw, serialize(t, v6(layers.IPProtocolIPv6Fragment), header, gopacket.Payload(octets)))
	}
	header := u.v4()
	header.FragOffset = uint16(start / 8)
	if !last {
		header.Flags = layers.IPv4MoreFragments
	}
	return capturetest.Framed(layers.LinkTypeRaw, serialize(t, header, gopacket.Payload(octets)))
}

// Fragments cuts the datagram into parts of that size, a multiple of eight.
func (u UDP) Fragments(t require.TestingT, size int) (frames []capturetest.Frame) {
	b := u.Octets(t)
	for start := 0; start < len(b); start += size {
		end := min(start+size, len(b))
		frames = append(frames, u.Fragment(t, start, b[start:end], end == len(b)))
	}
	return frames
}
