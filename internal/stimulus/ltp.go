package stimulus

import (
	"encoding/binary"
	"iter"

	"github.com/perigee-hdl/perigee/model/block"
	"github.com/perigee-hdl/perigee/model/ip"
	"github.com/perigee-hdl/perigee/model/ltp"
	"github.com/perigee-hdl/perigee/model/status"
)

const (
	udpHeaderLen = 8
	reportMTU    = 1400
)

func udpPorts(p ip.Packet) (src, dst uint16, ok bool) {
	b := p.Payload()
	if p.Protocol() != ip.UDP || p.Transport() != status.OK || len(b) < udpHeaderLen {
		return 0, 0, false
	}
	return binary.BigEndian.Uint16(b), binary.BigEndian.Uint16(b[2:]), true
}

// ltpDatagram returns nil unless p is UDP to or from LTP's port.
func ltpDatagram(p ip.Packet) []byte {
	if src, dst, _ := udpPorts(p); src != ltp.Port && dst != ltp.Port {
		return nil
	}
	return p.Payload()[udpHeaderLen:]
}

// ltpSegments gives a datagram's segments up to the first that is invalid.
func ltpSegments(datagram []byte) iter.Seq[*ltp.Segment] {
	return func(yield func(*ltp.Segment) bool) {
		var s ltp.Segment
		rest, err := s.Parse(datagram)
		for err == nil && yield(&s) {
			rest, err = s.Parse(rest)
		}
	}
}

func datagramsToParse(f frame, send sender) {
	if datagram := ltpDatagram(f.plain); datagram != nil {
		send("datagram", block.Request{Op: block.OpParse, Data: datagram})
	}
}

func descriptorsToBuild(f frame, send sender) {
	var descriptors []byte
	for s := range ltpSegments(ltpDatagram(f.plain)) {
		longer := s.AppendDescriptor(descriptors)
		if len(longer) > ip.MaxPacket {
			break
		}
		descriptors = longer
	}
	if len(descriptors) > 0 {
		send("descriptors", block.Request{Op: block.OpBuild, Data: descriptors})
	}
}

// redParts plays the receiver of each session. It answers every checkpoint from a
// lower bound of zero (RFC 5326 6.11), and makes each captured report over again.
func redParts(p block.Params) source {
	type session struct{ engine, number uint64 }
	table := newSlots[session](p.Contexts)
	return func(f frame, send sender) {
		for s := range ltpSegments(ltpDatagram(f.plain)) {
			if s.Type != ltp.Red && !s.Type.IsCheckpoint() && s.Type != ltp.Report {
				continue
			}
			slot, fresh := table.slot(session{s.Engine, s.Session})
			if fresh {
				send("open", block.Request{Op: block.OpOpen, Arg: slot})
			}
			if s.Type == ltp.Report {
				send("captured report", block.LTPClaims(slot, s, reportMTU))
				continue
			}
			end := s.Offset + uint64(len(s.Data))
			send("segment", block.LTPSegment(slot, s.Offset, end))
			if s.Type.IsCheckpoint() {
				s.Report, s.Upper = uint64(f.number), end
				send("answer", block.LTPClaims(slot, s, reportMTU))
			}
		}
	}
}
