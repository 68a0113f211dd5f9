package convert

import (
	"encoding/binary"
	"slices"

	"github.com/perigee-hdl/perigee/internal/app/capture"
	"github.com/perigee-hdl/perigee/model/checksum"
	"github.com/perigee-hdl/perigee/model/ip"
)

// IPv6's extension headers.
const (
	hopByHop       = 0
	routing        = 43
	fragment       = 44
	authentication = 51
	destination    = 60
	shim6          = 140
)

const (
	v4HeaderLen, v4ProtocolAt = 20, 9
	v6HeaderLen, v6ProtocolAt = 40, 6
)

// sight is how much a packet shows of the segment in it.
type sight uint8

const (
	unrelated sight = iota // it starts no TCP segment, compressed or not
	hidden                 // it may, between any two hosts
	visible                // it does, and its hosts are known
)

// glimpse is the segment in a packet that no block can take.
type glimpse struct {
	addresses  []byte // the source, and then the final destination
	protocol   uint8
	octets     []byte // as many as the frame has
	fragmented bool
}

func isSegment(protocol uint8) bool { return protocol == ip.TCP || protocol == ip.Compressed }

func isExtension(protocol uint8) bool {
	return slices.Contains([]uint8{hopByHop, routing, fragment, authentication, destination, shim6}, protocol)
}

// glimpseOf reads as far as it can into a packet, which may end anywhere.
func glimpseOf(p ip.Packet) (glimpse, sight) {
	switch {
	case len(p) == 0:
		return glimpse{}, hidden
	case p.IsV6():
		return glimpseV6(p)
	case p[0]>>4 != 4, p.HeaderLen() < v4HeaderLen:
		return glimpse{}, unrelated
	}
	return glimpseV4(p)
}

func glimpseV4(p ip.Packet) (glimpse, sight) {
	const fragmentAt, moreFragments, offsetMask = 6, 0x2000, 0x1fff
	if len(p) <= v4ProtocolAt {
		return glimpse{}, hidden
	}
	fragmentation := binary.BigEndian.Uint16(p[fragmentAt:])
	if !isSegment(p.Protocol()) || fragmentation&offsetMask != 0 {
		return glimpse{}, unrelated
	}
	if len(p) < p.HeaderLen() {
		return glimpse{}, hidden
	}
	g := glimpse{addresses: p.Addresses(), protocol: p.Protocol(), octets: p.Payload(), fragmented: fragmentation&moreFragments != 0}
	if end := capture.RouteEnd(p); end != nil {
		g.headFor(end)
	}
	return g, visible
}

func glimpseV6(p ip.Packet) (glimpse, sight) {
	if len(p) > v6ProtocolAt && !isSegment(p.Protocol()) && !isExtension(p.Protocol()) {
		return glimpse{}, unrelated
	}
	if len(p) < v6HeaderLen {
		return glimpse{}, hidden
	}
	g := glimpse{addresses: p.Addresses(), protocol: p.Protocol(), octets: p.Payload()}
	for isExtension(g.protocol) {
		s := g.passExtension()
		if s != visible {
			return glimpse{}, s
		}
	}
	return g, visible
}

// passExtension moves past one extension header (RFC 8200 4).
func (g *glimpse) passExtension() sight {
	const unit, offsetMask, moreFragments = 8, 0xfff8, 0x0001
	h := g.octets
	if len(h) > 0 && !isSegment(h[0]) && !isExtension(h[0]) {
		return unrelated
	}
	if len(h) < unit {
		return hidden
	}
	length := (int(h[1]) + 1) * unit
	switch g.protocol {
	case authentication:
		length = (int(h[1]) + 2) * 4 // RFC 4302 2.2
	case fragment:
		fragmentation := binary.BigEndian.Uint16(h[2:])
		if fragmentation&offsetMask != 0 {
			return unrelated
		}
		length, g.fragmented = unit, fragmentation&moreFragments != 0
	}
	if len(h) < length || g.protocol == routing && !g.followRoute(h[:length]) {
		return hidden
	}
	g.protocol, g.octets = h[0], h[length:]
	return visible
}

// followRoute reports whether it could tell a routing header's final destination.
func (g *glimpse) followRoute(h []byte) bool {
	const listAt, addressLen = 8, 16
	const sourceRoute, mobileIPv6, segmentRouting = 0, 2, 4
	kind, hopsLeft, list := h[2], h[3], h[listAt:]
	switch {
	case hopsLeft == 0:
	case len(list) < addressLen:
		return false
	case kind == sourceRoute, kind == mobileIPv6:
		g.headFor(list[len(list)-addressLen:])
	case kind == segmentRouting: // its list runs backwards (RFC 8754 2)
		g.headFor(list[:addressLen])
	default:
		return false
	}
	return true
}

func (g *glimpse) headFor(destination []byte) {
	g.addresses = slices.Concat(g.addresses[:len(destination)], destination)
}

// sumsRight reports whether a whole segment's checksum is right in some dialect.
func (g *glimpse) sumsRight() bool {
	const valid = 0xffff
	sum := checksum.Sum(g.octets, checksum.Sum(g.addresses, uint16(len(g.octets))))
	return checksum.Add(sum, uint16(g.protocol)) == valid || checksum.Add(sum, ip.TCP) == valid
}
