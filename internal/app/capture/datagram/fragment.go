package datagram

import (
	"encoding/binary"
	"math"
	"net/netip"

	"github.com/perigee-hdl/perigee/internal/app/capture"
	"github.com/perigee-hdl/perigee/model/checksum"
	"github.com/perigee-hdl/perigee/model/ip"
)

// unit is the step, in octets, of fragment offsets.
const unit = 8

// The IPv4 header (RFC 791 3.1).
const (
	v4LengthAt   = 2
	v4IDAt       = 4
	v4OffsetAt   = 6
	v4ChecksumAt = 10
	v4HeaderLen  = 20

	v4More   = 0x2000
	v4Offset = 0x1fff
)

// The IPv6 header (RFC 8200 3).
const (
	v6LengthAt  = 4
	v6NextAt    = 6
	v6HeaderLen = 40
)

// key is what the fragments of one datagram have in common.
type key struct {
	src, dst netip.Addr
	id       uint32
}

// fragment is a part of an IP payload that is, or may be, UDP.
type fragment struct {
	key
	header     ip.Packet // with no IPv6 extension headers
	protocol   uint8     // of the payload's first header
	start, end int       // in the payload
	last       bool
	octets     []byte // from start; fewer than end asks for if the capture cut them off
	damaged    bool   // its header cannot be believed, so it has no place
}

// fragmentOf reads a packet that is, or was before the capture cut it, that long.
func fragmentOf(p ip.Packet, length int) (f fragment, ok bool) {
	limit := math.MaxUint16
	if p.IsV6() {
		f, ok = v6Fragment(p)
	} else {
		f, ok = v4Fragment(p)
		limit -= p.HeaderLen()
	}
	f.header = p[:p.HeaderLen()]
	f.src, f.dst = p.Endpoints()
	f.end = f.start + len(f.octets) + length - len(p)
	f.damaged = f.damaged || f.end > limit
	return f, ok
}

func v4Fragment(p ip.Packet) (f fragment, ok bool) {
	place := binary.BigEndian.Uint16(p[v4OffsetAt:])
	return fragment{
		key:      key{id: uint32(binary.BigEndian.Uint16(p[v4IDAt:]))},
		protocol: ip.UDP,
		start:    int(place&v4Offset) * unit,
		last:     place&v4More == 0,
		octets:   p.Payload(),
		damaged:  !checksum.HeaderValid(p) && !capture.HeaderUnfinished(p),
	}, p.Protocol() == ip.UDP
}

func v6Fragment(p ip.Packet) (f fragment, ok bool) {
	next, b := skipExtensions(p.Protocol(), p.Payload())
	h, octets, whole := capture.CutExtension(next, b)
	if next != capture.FragmentHeader || !whole {
		return fragment{}, false
	}
	id, start, more := h.Fragment()
	f = fragment{key: key{id: id}, protocol: h.Next(), start: start, last: !more, octets: octets}
	return f, f.protocol == ip.UDP || f.protocol == capture.DestinationOptions
}

// skipExtensions passes the IPv6 headers that do not change what UDP means. It stops
// at a route with segments left, whose destination is not yet the packet's.
func skipExtensions(next uint8, b []byte) (uint8, []byte) {
	for {
		h, rest, whole := capture.CutExtension(next, b)
		if !whole {
			return next, b
		}
		options := next == capture.HopByHopOptions || next == capture.DestinationOptions
		finishedRoute := next == capture.RoutingHeader && h.SegmentsLeft() == 0
		if !options && !finishedRoute {
			return next, b
		}
		next, b = h.Next(), rest
	}
}

// usable returns the octets that fill whole units, or that end the datagram.
func (f *fragment) usable() []byte {
	if f.last && !f.cut() {
		return f.octets
	}
	return f.octets[:len(f.octets)/unit*unit]
}

func (f *fragment) cut() bool { return f.start+len(f.octets) < f.end }

// whole returns the packet that f is a part of, given all of its payload, as if it
// had been sent in one piece. It builds it in buffer. ok is false unless it is UDP.
func (f *fragment) whole(buffer, payload []byte) (p ip.Packet, ok bool) {
	protocol, payload := skipExtensions(f.protocol, payload)
	p = append(append(buffer[:0], f.header...), payload...)
	if p.IsV6() {
		p[v6NextAt] = protocol
		binary.BigEndian.PutUint16(p[v6LengthAt:], uint16(len(payload)))
	} else {
		binary.BigEndian.PutUint16(p[v4LengthAt:], uint16(len(p)))
		binary.BigEndian.PutUint16(p[v4OffsetAt:], 0)
		binary.BigEndian.PutUint16(p[v4ChecksumAt:], 0)
		binary.BigEndian.PutUint16(p[v4ChecksumAt:], ^checksum.Sum(p[:p.HeaderLen()], 0))
	}
	return p, protocol == ip.UDP && len(payload) >= headerLen
}
