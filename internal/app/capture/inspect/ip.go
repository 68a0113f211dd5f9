package inspect

import (
	"encoding/binary"

	"github.com/perigee-hdl/perigee/internal/app/capture"
	"github.com/perigee-hdl/perigee/internal/app/capture/datagram"
	"github.com/perigee-hdl/perigee/model/checksum"
	"github.com/perigee-hdl/perigee/model/ip"
	"github.com/perigee-hdl/perigee/model/status"
)

// Verdicts on a checksum.
const (
	good       = "good"
	bad        = "bad"
	unfinished = "unfinished"
	absent     = "absent"
	unchecked  = "unchecked"
)

// segment is the payload of an IP packet or a UDP datagram.
type segment struct {
	octets []byte    // as many as were captured
	length int       // on the wire
	packet ip.Packet // nil unless the checksum can be verified
}

func (r *report) network(f *capture.Record, datagrams *datagram.Finder) {
	p, content := f.Packet()
	d, hasDatagram := datagrams.Take(f)
	if hasDatagram && content == capture.Oversize { // for a block, but UDP over IPv6 may be so long
		content = capture.Whole
	}
	switch content {
	case capture.Whole:
	case capture.CutOff, capture.Malformed:
		r.problem("%s", content)
	default:
		r.note = content.String()
	}
	if !hasWholeHeader(p) {
		return
	}

	src, dst := p.Endpoints()
	length := capture.ClaimedLength(p)
	lengthUnusable := content == capture.NoLength || content == capture.Oversize
	if lengthUnusable || content == capture.CutOff && length <= p.HeaderLen() {
		length = len(p) + max(f.Length-len(f.Data), 0)
	}
	o := object{{"version", p[0] >> 4}, {"src", src}, {"dst", dst}, {"protocol", p.Protocol()}, {"length", length}}
	if !p.IsV6() {
		o.add("checksum", r.judge("IPv4 header", checksum.HeaderValid(p), binary.BigEndian.Uint16(p[10:]) == 0))
	}
	r.protocols.add("ip", o)
	if content == capture.Malformed {
		return
	}
	if hasDatagram {
		r.datagram(d)
		return
	}
	if s := p.Transport(); s != status.OK {
		r.note = s.Error()
		return
	}

	s := segment{octets: p.Payload(), length: length - p.HeaderLen()}
	if content == capture.Whole || content == capture.NoLength {
		s.packet = p
	}
	switch p.Protocol() {
	case ip.TCP:
		r.tcp(s)
	case ip.Compressed:
		r.compressed(s)
	case ip.UDP:
		r.partOfDatagram(s)
	}
}

func hasWholeHeader(p ip.Packet) bool {
	const shortest = 20
	if len(p) < shortest {
		return false
	}
	knownVersion := p[0]>>4 == 4 || p.IsV6()
	return knownVersion && p.HeaderLen() >= shortest && p.HeaderLen() <= len(p)
}

func (r *report) judge(what string, right, looksUnfinished bool) string {
	switch {
	case right:
		return good
	case looksUnfinished:
		r.problem("the %s checksum looks unfinished (checksum offload)", what)
		return unfinished
	}
	r.problem("the %s checksum is wrong", what)
	return bad
}

func (r *report) verdict(what string, s segment, field uint16) string {
	if s.packet == nil {
		return unchecked
	}
	return r.judge(what, capture.SegmentValid(s.packet, s.packet.Protocol()), capture.Unfinished(s.packet, field))
}

// unreadable blames a header, unless it is the capture that cut it short.
func (r *report) unreadable(what string, s segment) {
	if len(s.octets) == s.length {
		r.problem("the %s header is invalid or runs past the packet", what)
	}
}
