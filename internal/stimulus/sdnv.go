package stimulus

import (
	"encoding/binary"

	"github.com/perigee-hdl/perigee/model/block"
	"github.com/perigee-hdl/perigee/model/ip"
	"github.com/perigee-hdl/perigee/model/scps"
	"github.com/perigee-hdl/perigee/model/sdnv"
	"github.com/perigee-hdl/perigee/model/status"
)

const (
	udpHeaderLen = 8
	ltpPort      = 1113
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
	for _, v := range values {
		r.values, r.sdnvs = binary.BigEndian.AppendUint64(r.values, v), sdnv.Append(r.sdnvs, v)
	}
}

// numbers returns the SDNVs of an LTP datagram, or else the numbers in a
// packet's headers.
func numbers(p ip.Packet) (what string, r run) {
	segment := p.Payload()
	if p.Protocol() == ip.UDP && p.Transport() == status.OK && len(segment) >= udpHeaderLen {
		src, dst := binary.BigEndian.Uint16(segment), binary.BigEndian.Uint16(segment[2:])
		if src == ltpPort || dst == ltpPort {
			w := ltpWalk{rest: segment[udpHeaderLen:]}
			for len(w.rest) > 0 {
				w.segment()
			}
			if len(w.sdnvs) > 0 {
				return "ltp", w.run
			}
		}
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

// ltpWalk collects SDNVs as they are on the wire. At a fault it drops the rest
// of the datagram.
type ltpWalk struct {
	run
	rest []byte
}

func (w *ltpWalk) skip(n uint64) { w.rest = w.rest[min(n, uint64(len(w.rest))):] }

func (w *ltpWalk) octet() (b uint8) {
	if len(w.rest) > 0 {
		b = w.rest[0]
	}
	w.skip(1)
	return b
}

// take collects count SDNVs and returns the last.
func (w *ltpWalk) take(count uint64) (last uint64) {
	for ; count > 0 && len(w.rest) > 0; count-- {
		v, n, err := sdnv.Decode(w.rest)
		if err != nil || len(w.values)/8 == block.MaxValues {
			w.rest = nil
			break
		}
		w.values, w.sdnvs = binary.BigEndian.AppendUint64(w.values, v), append(w.sdnvs, w.rest[:n]...)
		last, w.rest = v, w.rest[n:]
	}
	return last
}

func (w *ltpWalk) extensions(count uint8) {
	for range count {
		w.skip(1) // the tag
		w.skip(w.take(1))
	}
}

// segment follows RFC 5326 section 3.
func (w *ltpWalk) segment() {
	kind := w.octet()
	w.take(2) // the session ID
	extensions := w.octet()
	w.extensions(extensions >> 4)
	switch kind {
	case 0, 4, 7: // data
		w.skip(w.take(3))
	case 1, 2, 3: // data with a checkpoint
		length := w.take(3)
		w.take(2)
		w.skip(length)
	case 8: // a report and its claims
		w.take(2 * w.take(5))
	case 9: // its acknowledgment
		w.take(1)
	case 12, 14: // a cancellation and its reason
		w.skip(1)
	case 13, 15: // its acknowledgment
	default:
		w.rest = nil
	}
	w.extensions(extensions & 0x0f)
}
