package checksum

import (
	"encoding/binary"
	"math/bits"

	"github.com/perigee-hdl/perigee/model/ip"
	"github.com/perigee-hdl/perigee/model/scps"
	"github.com/perigee-hdl/perigee/model/status"
)

// valid is the sum of anything that includes its own right checksum.
const valid = 0xffff

// Offsets of checksum fields in their headers.
const (
	ipv4Field = 10
	tcpField  = 16
	udpField  = 6
)

// HeaderValid reports whether p's header checksum is right. IPv6 has none.
func HeaderValid(p ip.Packet) bool {
	return p.IsV6() || Sum(p[:p.HeaderLen()], 0) == valid
}

// SegmentValid reports whether p's payload has a right checksum when its
// pseudo-header names the given protocol.
func SegmentValid(p ip.Packet, protocol uint8) bool {
	segment := p.Payload()
	return Sum(segment, Pseudo(p, protocol, len(segment))) == valid
}

// Verify checks the IPv4 header checksum and the checksum of TCP, UDP or a
// compressed SCPS-TP segment. With mitre, a compressed segment may have 6 in
// its pseudo-header as well as 105. An outcome says why the transport checksum
// was not looked at.
func Verify(packet []byte, mitre bool) status.Status {
	p, err := ip.Parse(packet)
	if err != nil {
		return status.MalformedIP
	}
	if !HeaderValid(p) {
		return status.BadIPChecksum
	}
	at, s := locate(p)
	if s != status.OK {
		return s
	}
	if p.Protocol() == ip.UDP && binary.BigEndian.Uint16(p.Payload()[at:]) == 0 {
		if p.IsV6() {
			return status.BadChecksum // RFC 8200 8.1
		}
		return status.NoChecksum // RFC 768
	}
	if SegmentValid(p, p.Protocol()) {
		return status.OK
	}
	if mitre && p.Protocol() == ip.Compressed && SegmentValid(p, ip.TCP) {
		return status.OK
	}
	return status.BadChecksum
}

// Fill writes, in place, the checksums that Verify checks. With mitre, a
// compressed segment gets 6 in its pseudo-header. After an outcome only the
// IPv4 header checksum was written, and after an error nothing was.
func Fill(packet []byte, mitre bool) status.Status {
	p, err := ip.Parse(packet)
	if err != nil {
		return status.MalformedIP
	}
	at, s := locate(p)
	if s.IsError() {
		return s
	}
	if !p.IsV6() {
		binary.BigEndian.PutUint16(p[ipv4Field:], 0)
		binary.BigEndian.PutUint16(p[ipv4Field:], ^Sum(p[:p.HeaderLen()], 0))
	}
	if s != status.OK {
		return s
	}
	segment, protocol := p.Payload(), p.Protocol()
	if mitre && protocol == ip.Compressed {
		protocol = ip.TCP
	}
	binary.BigEndian.PutUint16(segment[at:], 0)
	checksum := ^Sum(segment, Pseudo(p, protocol, len(segment)))
	if protocol == ip.UDP && checksum == 0 {
		checksum = 0xffff // RFC 768: zero means that there is no checksum
	}
	if at%2 == 1 {
		checksum = bits.ReverseBytes16(checksum) // the field straddles two words
	}
	binary.BigEndian.PutUint16(segment[at:], checksum)
	return status.OK
}

// locate returns the offset of the transport checksum in p's payload.
func locate(p ip.Packet) (int, status.Status) {
	if s := p.Transport(); s != status.OK {
		return 0, s
	}
	const udpHeaderLen = 8
	segment := p.Payload()
	switch p.Protocol() {
	case ip.TCP:
		var h scps.TCP
		if h.Parse(segment) == nil {
			return tcpField, status.OK
		}
	case ip.UDP:
		if len(segment) >= udpHeaderLen && int(binary.BigEndian.Uint16(segment[4:])) == len(segment) {
			return udpField, status.OK
		}
	case ip.Compressed:
		var h scps.Compressed
		if h.Parse(segment) == nil {
			return h.Len() - 2, status.OK
		}
	default:
		return 0, status.OtherProtocol
	}
	return 0, status.MalformedTransport
}
