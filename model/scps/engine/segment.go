package engine

import (
	"encoding/binary"
	"net/netip"

	"github.com/perigee-hdl/perigee/model/ip"
	"github.com/perigee-hdl/perigee/model/scps"
)

// The kinds of option that are TCP's own (RFC 9293, RFC 7323, RFC 2018).
const (
	kindMSS           = 2
	kindWindowScale   = 3
	kindSACKPermitted = 4
	kindSACK          = 5
)

// segment is one that has arrived with a good checksum.
type segment struct {
	scps.TCP
	pair
	class uint8 // IPv4's TOS, or IPv6's traffic class
	data  []byte
	// A compressed header may leave these out. They are then stale after any loss, so unused.
	noSeq, noAck bool

	mss                            uint16
	scale                          uint8
	hasScale, sackPermitted        bool
	hasStamp                       bool
	tsVal, tsEcr                   uint32
	sack                           []byte // the blocks
	hasSNACK, endsRecord, corrupts bool
}

func (s *segment) is(flags uint8) bool { return s.Flags&flags != 0 }

// length returns the sequence space that the segment takes.
func (s *segment) length() int64 {
	n := int64(len(s.data))
	if s.is(scps.SYN) {
		n++
	}
	if s.is(scps.FIN) {
		n++
	}
	return n
}

func (s *segment) parse(p ip.Packet) bool {
	if s.Parse(p.Payload()) != nil {
		return false
	}
	src, dst := p.Endpoints()
	s.pair = pair{netip.AddrPortFrom(dst, s.DstPort), netip.AddrPortFrom(src, s.SrcPort)}
	if s.class = p[1]; p.IsV6() {
		s.class = p[0]<<4 | p[1]>>4
	}
	s.data = p.Payload()[s.Len():]
	return s.takeOptions(s.Options)
}

// takeOptions skips an option of the wrong length, as it does an unknown one.
func (s *segment) takeOptions(list []byte) bool {
	for {
		o, rest, ok := scps.NextOption(list)
		if o == nil {
			return ok
		}
		switch list = rest; {
		case o[0] == scps.KindTimestamps && len(o) == scps.TimestampsLen:
			s.hasStamp, s.tsVal, s.tsEcr = true, binary.BigEndian.Uint32(o[2:]), binary.BigEndian.Uint32(o[6:])
		case o[0] == kindSACK && len(o)%8 == 2:
			s.sack = o[2:]
		case o[0] == scps.KindSNACK:
			s.hasSNACK = true
		case o[0] == scps.KindRecordBoundary && len(o) == scps.RecordBoundaryLen:
			s.endsRecord = true
		case o[0] == scps.KindCorruption && len(o) == scps.CorruptionLen:
			s.corrupts = true
		case o[0] == kindMSS && len(o) == 4:
			s.mss = binary.BigEndian.Uint16(o[2:])
		case o[0] == kindWindowScale && len(o) == 3:
			s.hasScale, s.scale = true, min(o[2], maxScale)
		case o[0] == kindSACKPermitted && len(o) == 2:
			s.sackPermitted = true
		}
	}
}

func ipHeaderLen(a netip.Addr) int {
	if a.Is4() {
		return 20
	}
	return 40
}

// begin starts a packet in e.packet, for that many octets of data to follow. It lacks its checksums.
func (e *Engine) begin(between pair, class uint8, h *scps.TCP, data int) {
	const dontFragment = 0x4000
	put := binary.BigEndian.AppendUint16
	h.SrcPort, h.DstPort = between.local.Port(), between.remote.Port()
	p, payload := e.packet[:0], h.Len()+data
	if from, to := between.local.Addr(), between.remote.Addr(); from.Is4() {
		src, dst := from.As4(), to.As4()
		e.ident++
		p = put(put(put(append(p, 0x45, class), uint16(ipHeaderLen(from)+payload)), e.ident), dontFragment)
		p = append(append(append(p, e.config.TTL, ip.TCP, 0, 0), src[:]...), dst[:]...)
	} else {
		src, dst := from.As16(), to.As16()
		p = put(append(p, 0x60|class>>4, class<<4, 0, 0), uint16(payload))
		p = append(append(append(p, ip.TCP, e.config.TTL), src[:]...), dst[:]...)
	}
	e.packet = h.Append(p)
}

// offsetOf returns the offset nearest to a known one that has this sequence number.
func offsetOf(seq, base uint32, near int64) int64 { return near + int64(int32(seq-base-uint32(near))) }
