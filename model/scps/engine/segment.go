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

// Their lengths.
const (
	optionHeaderLen  = 2 // the kind and the length
	mssLen           = 4
	windowScaleLen   = 3
	sackPermittedLen = 2
)

const (
	ipv4HeaderLen = 20
	ipv6HeaderLen = 40
)

// segment is one that has arrived with a good checksum.
type segment struct {
	scps.TCP
	pair
	class uint8 // IPv4's TOS, or IPv6's traffic class
	data  []byte
	// A compressed header may leave these out. They are then stale after any loss, so unused.
	noSeq, noAck bool
	compressed   bool

	mss                                 uint16
	scale                               uint8
	hasScale, sackPermitted             bool
	hasTimestamp                        bool
	tsVal, tsEcr                        uint32
	sack                                []byte // the blocks
	hasSNACK, endsRecord, hasCorruption bool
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
	s.class = p[1]
	if p.IsV6() {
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
		list = rest
		kind, value := o[0], o[min(optionHeaderLen, len(o)):]
		switch {
		case kind == scps.KindTimestamps && len(o) == scps.TimestampsLen:
			s.hasTimestamp = true
			s.tsVal, s.tsEcr = binary.BigEndian.Uint32(value), binary.BigEndian.Uint32(value[4:])
		case kind == kindSACK && len(o)%sackBlockLen == optionHeaderLen:
			s.sack = value
		case kind == scps.KindSNACK:
			s.hasSNACK = true
		case kind == scps.KindRecordBoundary && len(o) == scps.RecordBoundaryLen:
			s.endsRecord = true
		case kind == scps.KindCorruption && len(o) == scps.CorruptionLen:
			s.hasCorruption = true
		case kind == kindMSS && len(o) == mssLen:
			s.mss = binary.BigEndian.Uint16(value)
		case kind == kindWindowScale && len(o) == windowScaleLen:
			s.hasScale = true
			s.scale = min(value[0], maxScale)
		case kind == kindSACKPermitted && len(o) == sackPermittedLen:
			s.sackPermitted = true
		}
	}
}

// takeOptionData reads the options that a SYN carries in its first n octets of data.
func (s *segment) takeOptionData(n int) bool {
	list := s.data[:n]
	s.data = s.data[n:]
	return s.takeOptions(list)
}

func ipHeaderLen(a netip.Addr) int {
	if a.Is4() {
		return ipv4HeaderLen
	}
	return ipv6HeaderLen
}

// begin starts a packet in e.packet, for that many octets of data to follow. It lacks its checksums.
func (e *Engine) begin(between pair, class uint8, h *scps.TCP, data int) {
	h.SrcPort, h.DstPort = between.local.Port(), between.remote.Port()
	from, to := between.local.Addr(), between.remote.Addr()
	payload := h.Len() + data
	p := e.packet[:0]
	if from.Is4() {
		const versionAndLength, dontFragment = 0x45, 0x4000
		src, dst := from.As4(), to.As4()
		e.ident++
		p = append(p, versionAndLength, class)
		p = binary.BigEndian.AppendUint16(p, uint16(ipv4HeaderLen+payload))
		p = binary.BigEndian.AppendUint16(p, e.ident)
		p = binary.BigEndian.AppendUint16(p, dontFragment)
		p = append(p, e.config.TTL, ip.TCP, 0, 0)
		p = append(p, src[:]...)
		p = append(p, dst[:]...)
	} else {
		const version = 0x60
		src, dst := from.As16(), to.As16()
		p = append(p, version|class>>4, class<<4, 0, 0) // no flow label
		p = binary.BigEndian.AppendUint16(p, uint16(payload))
		p = append(p, ip.TCP, e.config.TTL)
		p = append(p, src[:]...)
		p = append(p, dst[:]...)
	}
	e.packet = h.Append(p)
}

// offsetOf returns the offset nearest to a known one that has this sequence number.
func offsetOf(seq, base uint32, near int64) int64 { return near + int64(int32(seq-base-uint32(near))) }
