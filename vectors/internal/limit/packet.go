package limit

import (
	"bytes"

	"github.com/perigee-hdl/perigee/model/block"
	"github.com/perigee-hdl/perigee/model/checksum"
	"github.com/perigee-hdl/perigee/model/ip"
	"github.com/perigee-hdl/perigee/model/scps"
	"github.com/perigee-hdl/perigee/model/status"
)

// Checksums says which of a packet's checksums a core fills in.
type Checksums uint8

// The values of Checksums.
const (
	BothChecksums Checksums = iota
	IPHeaderChecksum
	TransportChecksum
)

const (
	plainHeaderWords = 5 // in an IPv4 header without options
	checksumLen      = 2

	// Offsets in their headers.
	v4ProtocolAt, v6ProtocolAt                 = 9, 6
	v4ChecksumAt, tcpChecksumAt, udpChecksumAt = 10, 16, 6
)

// CarriesPacket reports whether b takes r's data for an IP packet.
func CarriesPacket(b *block.Block, r block.Request) bool {
	convertsHeaders := b == block.Compress || b == block.Decompress
	return b == block.IPChecksum || convertsHeaders && r.Op == block.OpPacket
}

func (l *Limits) boundsPackets() bool { return len(l.IP) > 0 || l.NoIPOptions || len(l.Protocols) > 0 }

func (l *Limits) needsV4Header(b *block.Block) bool {
	return b == block.IPChecksum && l.Computes == IPHeaderChecksum
}

// AllowsVersion reports whether a packet for b may have that version of IP.
func (l *Limits) AllowsVersion(b *block.Block, version int) bool {
	return among(l.IP, version) && (version == 4 || !l.needsV4Header(b))
}

// AllowsProtocol reports whether a packet may carry that protocol.
func (l *Limits) AllowsProtocol(protocol uint8) bool { return among(l.Protocols, protocol) }

// allowsPacket also takes malformed packets. One that ends before a limited field is outside.
func (l *Limits) allowsPacket(b *block.Block, r block.Request) bool {
	if len(r.Data) == 0 {
		return len(l.IP) == 0 && len(l.Protocols) == 0 && !l.needsV4Header(b)
	}
	version, headerWords := int(r.Data[0]>>4), r.Data[0]&0x0f
	hasOptions := version == 4 && headerWords > plainHeaderWords
	protocolAt := v4ProtocolAt
	if version == 6 {
		protocolAt = v6ProtocolAt
	}
	switch {
	case !l.AllowsVersion(b, version), l.NoIPOptions && hasOptions:
		return false
	case protocolAt >= len(r.Data):
		return len(l.Protocols) == 0
	case !l.AllowsProtocol(r.Data[protocolAt]):
		return false
	}
	fitted, possible := l.Fit(b, r)
	return possible && bytes.Equal(fitted.Data, r.Data)
}

// Fit returns r as a core that computes one checksum needs it: with that one zero and the
// other right. It leaves r's octets alone, and reports false if the packet lacks that checksum.
func (l *Limits) Fit(b *block.Block, r block.Request) (block.Request, bool) {
	if l.Computes == BothChecksums || b != block.IPChecksum || r.Op != block.OpFill {
		return r, true
	}
	_, offered := b.OpOf(r)
	if !offered || len(r.Data) > ip.MaxStored {
		return r, true
	}
	filled := ip.Packet(bytes.Clone(r.Data))
	answer := checksum.Fill(filled, r.Flags&block.FlagMITRE != 0)
	var at int
	switch {
	case answer.IsError(): // which has no packet to compare
		return r, true
	case l.Computes == IPHeaderChecksum && !filled.IsV6():
		at = v4ChecksumAt
	case l.Computes == TransportChecksum && answer == status.OK:
		at = filled.HeaderLen() + transportChecksumAt(filled)
	default:
		return r, false
	}
	field := filled[at : at+checksumLen]
	clear(field)
	if l.AnyOldChecksum {
		copy(field, r.Data[at:])
	}
	r.Data = filled
	return r, true
}

// transportChecksumAt takes a packet whose transport header is good.
func transportChecksumAt(p ip.Packet) int {
	var header scps.Compressed
	switch {
	case p.Protocol() == ip.TCP:
		return tcpChecksumAt
	case p.Protocol() == ip.Compressed && header.Parse(p.Payload()) == nil:
		return header.Len() - checksumLen
	}
	return udpChecksumAt
}
