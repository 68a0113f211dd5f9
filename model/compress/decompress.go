package compress

import (
	"encoding/binary"

	"github.com/perigee-hdl/perigee/model/checksum"
	"github.com/perigee-hdl/perigee/model/ip"
	"github.com/perigee-hdl/perigee/model/scps"
	"github.com/perigee-hdl/perigee/model/status"
)

// Decompress appends packet to dst with its TCP header restored (3.6.4). With an
// outcome the packet is appended as it is, and with an error nothing is. Give it
// the direction's uncompressed segments too: a good one updates c, as it did the
// compressor's context.
func (c *Context) Decompress(dst, packet []byte, m Mode) ([]byte, status.Status) {
	p, s := parse(packet)
	if s != status.OK {
		return passOn(dst, packet, s)
	}
	switch p.Protocol() {
	case ip.Compressed:
		if out, ok := c.restoreCommon(dst, p, m); ok {
			return out, status.OK
		}
		return c.restore(dst, p, m)
	case ip.TCP:
		var tcp scps.TCP
		s = c.parseTCP(&tcp, p)
		if s == status.OK {
			c.remember(&tcp)
			s = status.Uncompressed
		}
		return passOn(dst, packet, s)
	}
	return passOn(dst, packet, status.OtherProtocol)
}

func (c *Context) restore(dst []byte, p ip.Packet, m Mode) ([]byte, status.Status) {
	const unknownToMITRE = scps.BitSNACK | scps.BitECE | scps.BitCWR
	var h scps.Compressed
	switch {
	case h.Parse(p.Payload()) != nil, m.Dialect == MITRE && h.Bits&unknownToMITRE != 0:
		return dst, status.MalformedTransport
	case h.ID != c.ID:
		return dst, status.WrongContext
	case !checksum.HeaderValid(p):
		return dst, status.BadIPChecksum
	}
	protocol, ok := pseudoProtocol(p, m)
	if !ok {
		return dst, status.BadChecksum
	}

	var options [scps.MaxOptions]byte
	tcp := scps.TCP{
		SrcPort: c.SrcPort, DstPort: c.DstPort, Seq: c.Seq, Ack: c.Ack, Window: c.Window,
		Flags: giveFlags(&h, m.Dialect), Urgent: h.Urgent, Options: giveOptions(options[:0], &h),
	}
	if h.Bits&scps.BitS != 0 {
		tcp.Seq = h.Seq
	}
	if h.Bits&scps.BitA != 0 {
		tcp.Ack, tcp.Window = h.Ack, h.Window
	}
	was := h.Len()
	if len(p)-was+tcp.Len() > ip.MaxPacket {
		return dst, status.TooLong
	}
	c.remember(&tcp)

	const checksumAt = 16
	start := len(dst)
	dst = tcp.Append(append(dst, p[:p.HeaderLen()]...))
	return finish(dst, start, p, ip.TCP, header{was, protocol}, header{tcp.Len(), ip.TCP}, checksumAt), status.OK
}

// pseudoProtocol returns the protocol number, among those that the mode accepts,
// with which p's checksum is right.
func pseudoProtocol(p ip.Packet, m Mode) (protocol uint8, ok bool) {
	if m.Dialect == MITRE {
		if checksum.SegmentValid(p, ip.TCP) {
			return ip.TCP, true
		}
		if m.Strict || len(p) > ip.MaxStored {
			return 0, false
		}
	}
	return ip.Compressed, checksum.SegmentValid(p, ip.Compressed)
}

func giveFlags(h *scps.Compressed, d Dialect) (flags uint8) {
	for _, f := range flagBits {
		if h.Bits&f.bit != 0 {
			flags |= f.flag
		}
	}
	ackR := h.Bits&scps.BitAckR != 0
	if h.Bits&scps.BitRST == 0 || ackR != (d == MITRE) {
		flags |= scps.ACK
	}
	return flags
}

// giveOptions lays the options out as: two NOPs if there is room for them and
// Timestamps; padding; SNACK; Record Boundary; the rest. That restores the
// common layouts of Timestamps and SACK octet for octet.
func giveOptions(dst []byte, h *scps.Compressed) []byte {
	space := h.OptionSpace()
	if h.Bits&scps.BitTS1 != 0 {
		if space+2 <= scps.MaxOptions {
			dst, space = append(dst, scps.KindNOP, scps.KindNOP), space+2
		}
		dst = append(dst, scps.KindTimestamps, scps.TimestampsLen)
		dst = binary.BigEndian.AppendUint32(dst, h.TSVal)
		dst = binary.BigEndian.AppendUint32(dst, h.TSEcr)
	}
	for ; space%4 != 0; space++ {
		dst = append(dst, scps.KindNOP)
	}
	if h.Bits&scps.BitSNACK != 0 {
		dst = binary.BigEndian.AppendUint32(append(dst, scps.KindSNACK, scps.ShortSNACKLen), h.SNACK)
	}
	if h.Bits&scps.BitRB != 0 {
		dst = append(dst, scps.KindRecordBoundary, scps.RecordBoundaryLen)
	}
	return append(dst, h.Options...)
}
