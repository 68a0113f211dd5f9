package compress

import (
	"encoding/binary"

	"github.com/perigee-hdl/perigee/model/checksum"
	"github.com/perigee-hdl/perigee/model/ip"
	"github.com/perigee-hdl/perigee/model/scps"
	"github.com/perigee-hdl/perigee/model/status"
)

// Compress appends packet to dst with its TCP header compressed. With an outcome
// other than status.Damaged, the packet is appended as it is. A damaged packet
// is treated like a good one, but stays damaged and leaves c alone, since the
// far end will drop it. With an error nothing is appended.
func (c *Context) Compress(dst, packet []byte, m Mode) ([]byte, status.Status) {
	p, s := parse(packet)
	if s == status.OK && p.Protocol() != ip.TCP {
		s = status.OtherProtocol
	}
	if s != status.OK {
		return passOn(dst, packet, s)
	}
	if out, ok := c.compressCommon(dst, p, m); ok {
		return out, status.OK
	}
	return c.compress(dst, p, m)
}

func (c *Context) compress(dst []byte, p ip.Packet, m Mode) ([]byte, status.Status) {
	var tcp scps.TCP
	s := c.parseTCP(&tcp, p)
	if s.IsError() {
		return dst, s
	}
	damaged := s == status.Damaged

	h := scps.Compressed{ID: c.ID}
	var others [scps.MaxOptions]byte
	s = obstacle(&tcp, m.Dialect)
	if s == status.OK {
		h.Options, s = takeOptions(&h, others[:0], tcp.Options, m.Dialect)
	}
	if s == status.OK {
		takeFlags(&h, &tcp, m.Dialect)
		c.takeNumbers(&h, &tcp, len(p.Payload()) > tcp.Len(), m.Stateless)
		pad(&h)

		start := len(dst)
		dst = h.Append(append(dst, p[:p.HeaderLen()]...))
		n := len(dst) - start - p.HeaderLen()
		dst = finish(dst, start, p, ip.Compressed, header{tcp.Len(), ip.TCP}, header{n, m.Dialect.pseudo()}, n-2)
	} else {
		dst = append(dst, p...)
	}

	if damaged {
		return dst, status.Damaged
	}
	c.remember(&tcp)
	c.Primed = c.Primed || s == status.OK
	return dst, s
}

// parseTCP reads an uncompressed segment of this context. It returns OK, Damaged
// or an error.
func (c *Context) parseTCP(tcp *scps.TCP, p ip.Packet) status.Status {
	switch {
	case tcp.Parse(p.Payload()) != nil:
		return status.MalformedTransport
	case !c.owns(tcp):
		return status.WrongContext
	case !checksum.HeaderValid(p) || !checksum.SegmentValid(p, ip.TCP):
		return status.Damaged
	}
	return status.OK
}

// obstacle names what the fixed header holds that a compressed one cannot.
func obstacle(tcp *scps.TCP, d Dialect) status.Status {
	switch {
	case tcp.Flags&scps.SYN != 0:
		return status.SYN
	case tcp.Flags&(scps.ACK|scps.RST) == 0:
		return status.NoACK
	case tcp.Reserved != 0:
		return status.ReservedBits
	case tcp.Urgent != 0 && tcp.Flags&scps.URG == 0:
		return status.UrgentPointer
	case d == MITRE && tcp.Flags&(scps.ECE|scps.CWR) != 0:
		return status.ECN
	}
	return status.OK
}

// takeOptions moves the first Timestamps, Record Boundary and short SNACK
// options into h (3.6.2.7 to 3.6.2.9), and appends the rest to others.
func takeOptions(h *scps.Compressed, others, options []byte, d Dialect) ([]byte, status.Status) {
	s := status.OK
	for {
		option, rest, ok := scps.NextOption(options)
		if !ok {
			return nil, status.BadOptions
		}
		if option == nil {
			break
		}
		options = rest
		kind := option[0]
		switch {
		case kind == scps.KindTimestamps && len(option) == scps.TimestampsLen && h.Bits&scps.BitTS1 == 0:
			h.Bits |= scps.BitTS1 | scps.BitTS2
			h.TSVal, h.TSEcr = binary.BigEndian.Uint32(option[2:]), binary.BigEndian.Uint32(option[6:])
		case kind == scps.KindRecordBoundary && len(option) == scps.RecordBoundaryLen && h.Bits&scps.BitRB == 0:
			h.Bits |= scps.BitRB
		case kind == scps.KindSNACK && len(option) == scps.ShortSNACKLen && h.Bits&scps.BitSNACK == 0 && d != MITRE:
			h.Bits |= scps.BitSNACK
			h.SNACK = binary.BigEndian.Uint32(option[2:])
		case kind == scps.KindMD5 || kind == scps.KindAO:
			s = status.Authenticated // the signature covers the layout
		default:
			h.Bits |= scps.BitOpts
			others = append(others, option...)
		}
	}
	return others, s
}

func takeFlags(h *scps.Compressed, tcp *scps.TCP, d Dialect) {
	for _, f := range flagBits {
		if tcp.Flags&f.flag != 0 {
			h.Bits |= f.bit
		}
	}
	hasACK := tcp.Flags&scps.ACK != 0
	if tcp.Flags&scps.RST != 0 && hasACK != (d == MITRE) {
		h.Bits |= scps.BitAckR
	}
	h.Urgent = tcp.Urgent
}

// takeNumbers applies the policy for the A and S fields (3.6.2.4 to 3.6.2.6).
func (c *Context) takeNumbers(h *scps.Compressed, tcp *scps.TCP, payload, stateless bool) {
	always := stateless || !c.Primed
	ackChanged := tcp.Ack != c.Ack || tcp.Window != c.Window
	seqChanged := tcp.Seq != c.Seq
	nothingChanged := !ackChanged && !seqChanged
	if always || ackChanged || !payload || nothingChanged {
		h.Bits |= scps.BitA
		h.Window, h.Ack = tcp.Window, tcp.Ack
	}
	if always || seqChanged || payload || tcp.Flags&(scps.FIN|scps.RST) != 0 {
		h.Bits |= scps.BitS
		h.Seq = tcp.Seq
	}
}

// pad sets More if the second octet is in use, and evens the length (3.6.2.12).
// Without that octet the length is even already.
func pad(h *scps.Compressed) {
	if h.Bits&0xff == 0 {
		return
	}
	h.Bits |= scps.BitMore
	if h.Len()%2 == 1 {
		h.Bits |= scps.BitPad
	}
}
