package stimulus

import (
	"iter"

	"github.com/perigee-hdl/perigee/model/block"
	"github.com/perigee-hdl/perigee/model/ip"
	"github.com/perigee-hdl/perigee/model/ltp"
)

const reportMTU = 1400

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
	if f.ltp != nil {
		send("datagram", block.Request{Op: block.OpParse, Data: f.ltp})
	}
}

// descriptorsToBuild takes as many requests as the descriptors need. It leaves out
// a segment whose descriptor is too long for any request.
func descriptorsToBuild(f frame, send sender) {
	var request, descriptor []byte
	flush := func() {
		if len(request) > 0 {
			send("descriptors", block.Request{Op: block.OpBuild, Data: request})
		}
		request = request[:0]
	}
	for s := range ltpSegments(f.ltp) {
		descriptor = s.AppendDescriptor(descriptor[:0])
		if len(descriptor) > ip.MaxPacket {
			continue
		}
		if len(request)+len(descriptor) > ip.MaxPacket {
			flush()
		}
		request = append(request, descriptor...)
	}
	flush()
}

// redParts plays the receiver of each session. It answers every checkpoint from a
// lower bound of zero (RFC 5326 6.11), and makes each captured report over again.
func redParts(p block.Params) source {
	type session struct{ engine, number uint64 }
	table := newSlots[session](p.Contexts)
	return func(f frame, send sender) {
		for s := range ltpSegments(f.ltp) {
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
