package stimulus

import (
	"encoding/binary"
	"slices"

	"github.com/perigee-hdl/perigee/model/block"
	"github.com/perigee-hdl/perigee/model/ip"
	"github.com/perigee-hdl/perigee/model/ltp"
	"github.com/perigee-hdl/perigee/model/scps"
	"github.com/perigee-hdl/perigee/model/sdnv"
	"github.com/perigee-hdl/perigee/model/status"
)

func valuesToEncode(f frame, send sender) {
	sendNumbers(f, send, block.OpEncode, binary.BigEndian.AppendUint64)
}

func sdnvsToDecode(f frame, send sender) { sendNumbers(f, send, block.OpDecode, sdnv.Append) }

// sendNumbers sends the SDNVs of an LTP datagram, or else the numbers in a packet's
// headers, in as many requests as they need.
func sendNumbers(f frame, send sender, op uint8, write func([]byte, uint64) []byte) {
	what, all := "ltp", run{}
	for s := range ltpSegments(f.ltp) {
		all.segment(s)
	}
	if len(all) == 0 && f.plain != nil {
		what, all = "numbers", headerNumbers(f.plain)
	}
	for values := range slices.Chunk(all, block.MaxValues) {
		var request []byte
		for _, v := range values {
			request = write(request, v)
		}
		send(what, block.Request{Op: op, Data: request})
	}
}

// run is numbers for the two blocks.
type run []uint64

func (r *run) add(values ...uint64) { *r = append(*r, values...) }

func headerNumbers(p ip.Packet) (r run) {
	const udpHeaderLen = 8
	b := p.Payload()
	if p.Protocol() == ip.UDP && p.Transport() == status.OK && len(b) >= udpHeaderLen {
		r.add(uint64(binary.BigEndian.Uint16(b)), uint64(binary.BigEndian.Uint16(b[2:])))
	}
	r.add(uint64(len(p)), uint64(p.Protocol()), binary.BigEndian.Uint64(p.Addresses()))
	if tcp, ok := tcpOf(p); ok {
		r.add(uint64(tcp.SrcPort), uint64(tcp.DstPort), uint64(tcp.Seq), uint64(tcp.Ack), uint64(tcp.Window))
		if ts := option(&tcp, scps.KindTimestamps, scps.TimestampsLen); ts != nil {
			r.add(binary.BigEndian.Uint64(ts))
		}
	}
	return r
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
