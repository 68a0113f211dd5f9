package stimulus

import (
	"encoding/binary"

	"github.com/perigee-hdl/perigee/model/block"
	"github.com/perigee-hdl/perigee/model/ip"
	"github.com/perigee-hdl/perigee/model/ltp"
	"github.com/perigee-hdl/perigee/model/scps"
	"github.com/perigee-hdl/perigee/model/sdnv"
)

func valuesToEncode(f frame, send sender) {
	what, run := numbers(f.plain)
	send(what, block.Request{Op: block.OpEncode, Data: run.values})
}

func sdnvsToDecode(f frame, send sender) {
	what, run := numbers(f.plain)
	send(what, block.Request{Op: block.OpDecode, Data: run.sdnvs})
}

// run is the same numbers in the forms that the two blocks take.
type run struct{ values, sdnvs []byte }

func (r *run) add(values ...uint64) {
	for _, v := range values[:min(len(values), block.MaxValues-len(r.values)/8)] {
		r.values, r.sdnvs = binary.BigEndian.AppendUint64(r.values, v), sdnv.Append(r.sdnvs, v)
	}
}

// numbers returns the SDNVs of an LTP datagram, or else the numbers in a
// packet's headers.
func numbers(p ip.Packet) (what string, r run) {
	for s := range ltpSegments(ltpDatagram(p)) {
		r.segment(s)
	}
	if len(r.values) > 0 {
		return "ltp", r
	}
	if src, dst, ok := udpPorts(p); ok {
		r.add(uint64(src), uint64(dst))
	}
	r.add(uint64(len(p)), uint64(p.Protocol()), binary.BigEndian.Uint64(p.Addresses()))
	if tcp, ok := tcpOf(p); ok {
		r.add(uint64(tcp.SrcPort), uint64(tcp.DstPort), uint64(tcp.Seq), uint64(tcp.Ack), uint64(tcp.Window))
		if ts := option(&tcp, scps.KindTimestamps, scps.TimestampsLen); ts != nil {
			r.add(binary.BigEndian.Uint64(ts))
		}
	}
	return "numbers", r
}

// segment adds the SDNVs of s's session and content.
func (r *run) segment(s *ltp.Segment) {
	r.add(s.Engine, s.Session)
	switch {
	case s.Type.IsData():
		r.add(s.Client, s.Offset, uint64(len(s.Data)))
		if s.Type.IsCheckpoint() {
			r.add(s.Checkpoint, s.Report)
		}
	case s.Type == ltp.Report:
		r.add(s.Report, s.Checkpoint, s.Upper, s.Lower, uint64(len(s.Claims)))
		for _, c := range s.Claims {
			r.add(c.Offset, c.Length)
		}
	case s.Type == ltp.ReportAck:
		r.add(s.Report)
	}
}
