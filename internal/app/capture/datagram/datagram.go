// Package datagram finds the UDP datagrams in a capture, puts together those that
// IP cut into fragments, and says which of them carry LTP.
package datagram

import (
	"encoding/binary"
	"slices"

	"github.com/perigee-hdl/perigee/internal/app/capture"
	"github.com/perigee-hdl/perigee/model/checksum"
	"github.com/perigee-hdl/perigee/model/ip"
	"github.com/perigee-hdl/perigee/model/status"
)

// The UDP header (RFC 768).
const (
	dstPortAt  = 2
	lengthAt   = 4
	checksumAt = 6
	headerLen  = 8
)

// Datagram is a UDP datagram of which the capture has every octet.
type Datagram struct {
	// Packet is UDP directly behind an IP header. Over IPv6 it may be up to 40 octets
	// longer than ip.MaxPacket.
	Packet      ip.Packet
	Reassembled bool
	LTP         bool // it is to or from one of LTP's ports, and not Mismatched
	// Mismatched is set if the fragments fit, but the UDP length or checksum is
	// wrong. They may then be parts of different datagrams.
	Mismatched bool
}

func (d Datagram) field(at int) uint16 { return binary.BigEndian.Uint16(d.Packet.Payload()[at:]) }

// Ports returns the source and destination ports.
func (d Datagram) Ports() (src, dst uint16) { return d.field(0), d.field(dstPortAt) }

// Data returns what follows the UDP header.
func (d Datagram) Data() []byte { return d.Packet.Payload()[headerLen:] }

func (d Datagram) lengthRight() bool { return int(d.field(lengthAt)) == len(d.Packet.Payload()) }

func (d Datagram) checksumRight() bool {
	return d.field(checksumAt) != 0 && checksum.SegmentValid(d.Packet, ip.UDP)
}

func (d Datagram) lacksChecksum() bool { return capture.Unfinished(d.Packet, d.field(checksumAt)) }

// Finder follows one pass over a capture, in bounded memory.
type Finder struct {
	ports     LTPPorts
	fragments *table
	strays    strays
}

// NewFinder returns a Finder that expects LTP on those ports.
func NewFinder(ports LTPPorts) *Finder {
	return &Finder{ports: ports, fragments: newTable(), strays: newStrays()}
}

// Take returns the datagram that a frame holds or completes. It must be given every
// frame, in order. The datagram is valid until the next call.
func (f *Finder) Take(frame *capture.Record) (d Datagram, ok bool) {
	p, length := packetOf(frame)
	if p == nil {
		return Datagram{}, false
	}
	if p.Transport() == status.OK {
		d = Datagram{Packet: p}
		ok = p.Protocol() == ip.UDP && len(p) == length && len(p.Payload()) >= headerLen
	} else if piece, isFragment := fragmentOf(p, length); isFragment {
		d, ok = f.fragments.add(piece, momentOf(frame))
	}
	if ok && !d.Mismatched {
		d.LTP = f.ports.Match(d.Ports())
		if !d.LTP {
			f.strays.see(d)
		}
	}
	return d, ok
}

// Finish ends the pass. It returns a sentence on each thing that may have hidden
// LTP: datagrams that could not be reassembled, and ports that were not named.
func (f *Finder) Finish() (warnings []string) {
	return slices.Concat(f.fragments.finish(), f.strays.hints())
}

// packetOf returns as much of a frame's IP packet as was captured, and the length
// that its header gives. It returns nil unless the header is whole.
func packetOf(frame *capture.Record) (p ip.Packet, length int) {
	p, content := frame.Packet()
	switch {
	case content == capture.Whole:
		return p, len(p)
	case content != capture.CutOff && content != capture.Oversize:
		return nil, 0
	case len(p) < v4HeaderLen || len(p) < p.HeaderLen():
		return nil, 0
	}
	length = capture.ClaimedLength(p)
	if length <= p.HeaderLen() { // segmentation offload left it zero
		return nil, 0
	}
	return p[:min(len(p), length)], length
}
