package convert

import (
	"encoding/binary"
	"slices"

	"github.com/perigee-hdl/perigee/internal/app/capture"
	"github.com/perigee-hdl/perigee/model/checksum"
	"github.com/perigee-hdl/perigee/model/ip"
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

// mayLeadToSegment reports whether a header of that protocol is a segment's, or may be followed by one.
func mayLeadToSegment(protocol uint8) bool {
	return isSegment(protocol) || capture.IsExtension(protocol)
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
	if len(p) > v6ProtocolAt && !mayLeadToSegment(p.Protocol()) {
		return glimpse{}, unrelated
	}
	if len(p) < v6HeaderLen {
		return glimpse{}, hidden
	}
	g := glimpse{addresses: p.Addresses(), protocol: p.Protocol(), octets: p.Payload()}
	for capture.IsExtension(g.protocol) {
		s := g.passExtension()
		if s != visible {
			return glimpse{}, s
		}
	}
	return g, visible
}

// passExtension moves past one extension header.
func (g *glimpse) passExtension() sight {
	// Even a header that is cut short names the next in its first octet.
	if len(g.octets) > 0 && !mayLeadToSegment(g.octets[0]) {
		return unrelated
	}
	h, rest, whole := capture.CutExtension(g.protocol, g.octets)
	if !whole {
		return hidden
	}
	switch g.protocol {
	case capture.FragmentHeader:
		_, start, more := h.Fragment()
		if start != 0 {
			return unrelated
		}
		g.fragmented = more
	case capture.RoutingHeader:
		if !g.followRoute(h) {
			return hidden
		}
	}
	g.protocol, g.octets = h.Next(), rest
	return visible
}

// followRoute reports whether it could tell a routing header's final destination.
func (g *glimpse) followRoute(h capture.Extension) bool {
	const kindAt, listAt, addressLen = 2, 8, 16
	const sourceRoute, mobileIPv6, segmentRouting = 0, 2, 4
	kind, list := h[kindAt], h[listAt:]
	switch {
	case h.SegmentsLeft() == 0:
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
