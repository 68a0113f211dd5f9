package compress

import (
	"encoding/binary"
	"math/bits"
	"slices"

	"github.com/perigee-hdl/perigee/model/checksum"
	"github.com/perigee-hdl/perigee/model/ip"
	"github.com/perigee-hdl/perigee/model/scps"
)

// This file is a short cut for the common segment: undamaged, with no flag but
// ACK and PSH, and no options but Timestamps and a short SNACK, each after two
// NOPs. It reads each field once and sums it in a register. Anything else is
// left for the general path, which defines the answer.

const (
	nops         = scps.KindNOP<<24 | scps.KindNOP<<16
	stampsPrefix = nops | scps.KindTimestamps<<8 | scps.TimestampsLen
	snackPrefix  = nops | scps.KindSNACK<<8 | scps.ShortSNACKLen
	stampsBits   = scps.BitTS1 | scps.BitTS2

	v4Len, v6Len = 20, 40
)

// Where the fields of a TCP header start.
const (
	portsAt    = 0
	seqAt      = 4
	ackAt      = 8
	controlAt  = 12 // the header's length, the flags and the window
	checksumAt = 16
	urgentAt   = 18
	stampsAt   = scps.TCPHeaderLen + prefixLen // the two values, if there are any
)

// The octets that fields take in a compressed header.
const (
	shortestLen     = 4 // the ID, one octet of bits, and the checksum
	windowAndAckLen = 6
	seqLen          = 4
	holeLen         = 4
	stampsLen       = 8
)

// The octets that options take in a TCP header, with their NOPs.
const (
	prefixLen       = 4
	stampsOptionLen = prefixLen + stampsLen
	snackOptionLen  = prefixLen + holeLen
)

var be = binary.BigEndian

// words is a 16-bit or 32-bit field, or a one's-complement sum of some.
type words uint64

func word(b []byte, at int) words { return words(be.Uint32(b[at : at+4 : at+4])) }

func half(b []byte, at int) words { return words(be.Uint16(b[at : at+2 : at+2])) }

func putWord(b []byte, at int, w words) { be.PutUint32(b[at:at+4:at+4], uint32(w)) }

func putHalf(b []byte, at int, w words) { be.PutUint16(b[at:at+2:at+2], uint16(w)) }

func (w words) checksum() words {
	sum := uint32((uint64(w) + bits.RotateLeft64(uint64(w), 32)) >> 32)
	return words(^(sum + bits.RotateLeft32(sum, 16)) >> 16)
}

func (c *Context) ports() words { return words(c.SrcPort)<<16 | words(c.DstPort) }

// envelope returns the length of p's IP header and the sum of its addresses. The
// length is zero if the header has options or is damaged.
func envelope(p ip.Packet) (n int, addresses words) {
	if p.IsV6() {
		h := p[:v6Len]
		return v6Len, word(h, 8) + word(h, 12) + word(h, 16) + word(h, 20) + word(h, 24) + word(h, 28) + word(h, 32) + word(h, 36)
	}
	h := p[:v4Len]
	addresses = word(h, 12) + word(h, 16)
	if h[0]&0x0f != v4Len/4 || (word(h, 0)+word(h, 4)+word(h, 8)+addresses).checksum() != 0 {
		return 0, 0
	}
	return v4Len, addresses
}

// putEnvelope starts q with p's IP header, changed to q's length and protocol.
func putEnvelope(q []byte, p ip.Packet, protocol uint8) {
	if p.IsV6() {
		h := [v6Len]byte(p)
		*(*[v6Len]byte)(q) = h
		putHalf(q, 4, words(len(q)-v6Len))
		q[6] = protocol
		return
	}
	h := [v4Len]byte(p)
	*(*[v4Len]byte)(q) = h
	before := half(p, 10) + words(len(p)) + words(p[9])
	putHalf(q, 2, words(len(q)))
	q[9] = protocol
	putHalf(q, 10, (0xffffffff - before + words(len(q)) + words(protocol)).checksum())
}

// extend lengthens dst by n octets, and returns those too.
func extend(dst []byte, n int) (all, added []byte) {
	all = slices.Grow(dst, n)[:len(dst)+n]
	return all, all[len(dst):]
}

// compressCommon is compress, or else reports false.
func (c *Context) compressCommon(dst []byte, p ip.Packet, m Mode) ([]byte, bool) {
	n, kept := envelope(p) // kept sums what both forms hold
	s := p[n:]
	if n == 0 || len(s) < scps.TCPHeaderLen {
		return dst, false
	}
	seq, ack, control := word(s, seqAt), word(s, ackAt), word(s, controlAt)
	oldLen := int(control>>28) * 4
	flags := control >> 16 & 0x0fff
	if word(s, portsAt) != c.ports() || oldLen > len(s) {
		return dst, false
	}
	if flags&^scps.PSH != scps.ACK || half(s, urgentAt) != 0 {
		return dst, false
	}
	dropped := ip.TCP + words(len(s)) + word(s, portsAt) + seq + ack + control + half(s, checksumAt)
	var vector words
	newLen := shortestLen
	at := scps.TCPHeaderLen
	if at+stampsOptionLen <= oldLen && word(s, at) == stampsPrefix {
		vector |= stampsBits
		kept += word(s, at+prefixLen) + word(s, at+prefixLen+4)
		dropped += stampsPrefix
		newLen += stampsLen
		at += stampsOptionLen
	}
	if at+snackOptionLen <= oldLen && word(s, at) == snackPrefix && m.Dialect != MITRE {
		vector |= scps.BitSNACK
		kept += word(s, at+prefixLen)
		dropped += snackPrefix
		newLen += holeLen
		at += snackOptionLen
	}
	if at != oldLen {
		return dst, false
	}
	data := len(s) - oldLen
	if data > 0 {
		kept += words(checksum.Sum(s[oldLen:], 0))
	}
	if (kept + dropped).checksum() != 0 {
		return dst, false
	}

	// The policy is that of takeNumbers.
	always := m.Stateless || !c.Primed
	seqChanged := uint32(seq) != c.Seq
	ackChanged := uint32(ack) != c.Ack || uint16(control) != c.Window
	if always || data == 0 || !seqChanged || ackChanged {
		vector |= scps.BitA
		kept += control&0xffff + ack
		newLen += windowAndAckLen
	}
	if always || data > 0 || seqChanged {
		vector |= scps.BitS
		kept += seq
		newLen += seqLen
	}
	if flags&scps.PSH != 0 {
		vector |= scps.BitPush
	}
	c.Seq, c.Ack, c.Window = uint32(seq), uint32(ack), uint16(control)
	c.Primed = true
	first := words(c.ID)<<8 | vector>>8

	dst, q := extend(dst, n+newLen+data)
	putHalf(q, n, first)
	at = n + 2
	if vector&scps.BitA != 0 {
		putHalf(q, at, control)
		putWord(q, at+2, ack)
		at += windowAndAckLen
	}
	if vector&scps.BitS != 0 {
		putWord(q, at, seq)
		at += seqLen
	}
	if vector&scps.BitSNACK != 0 {
		putWord(q, at, word(s, oldLen-holeLen))
		at += holeLen
	}
	if vector&stampsBits != 0 {
		*(*[stampsLen]byte)(q[at : at+stampsLen]) = [stampsLen]byte(s[stampsAt : stampsAt+stampsLen])
		at += stampsLen
	}
	putHalf(q, at, (kept + first + words(m.Dialect.pseudo()) + words(newLen+data)).checksum())
	putEnvelope(q, p, ip.Compressed)
	if data > 0 {
		copy(q[n+newLen:], s[oldLen:])
	}
	return dst, true
}

// restoreCommon is restore, or else reports false.
func (c *Context) restoreCommon(dst []byte, p ip.Packet, m Mode) ([]byte, bool) {
	n, kept := envelope(p) // kept sums what both forms hold
	s := p[n:]
	if n == 0 || len(p) > ip.MaxStored {
		return dst, false
	}
	if len(s) < 2 || s[0] != c.ID {
		return dst, false
	}
	vector := words(s[1]) << 8
	seq, ack, window := words(c.Seq), words(c.Ack), words(c.Window)
	dropped := words(m.Dialect.pseudo()) + words(len(s)) + half(s, 0)
	var hole, value, echo words
	// A field that is cut short, or not allowed here, keeps its bit in unread.
	unread := vector &^ scps.BitPush
	newLen := scps.TCPHeaderLen
	at := 2
	if unread&scps.BitA != 0 && at+windowAndAckLen <= len(s) {
		unread &^= scps.BitA
		window, ack = half(s, at), word(s, at+2)
		dropped += window + ack
		at += windowAndAckLen
	}
	if unread&scps.BitS != 0 && at+seqLen <= len(s) {
		unread &^= scps.BitS
		seq = word(s, at)
		dropped += seq
		at += seqLen
	}
	if unread&scps.BitSNACK != 0 && at+holeLen <= len(s) && m.Dialect != MITRE {
		unread &^= scps.BitSNACK
		hole = word(s, at)
		newLen += snackOptionLen
		at += holeLen
	}
	if unread&stampsBits == stampsBits && at+stampsLen <= len(s) {
		unread &^= stampsBits
		value, echo = word(s, at), word(s, at+4)
		newLen += stampsOptionLen
		at += stampsLen
	}
	oldLen := at + 2 // the checksum comes last
	if unread != 0 || oldLen > len(s) {
		return dst, false
	}
	kept += hole + value + echo
	data := len(s) - oldLen
	if data > 0 {
		kept += words(checksum.Sum(s[oldLen:], 0))
	}
	if (kept + dropped + half(s, at)).checksum() != 0 {
		return dst, false
	}

	c.Seq, c.Ack, c.Window = uint32(seq), uint32(ack), uint16(window)
	control := words(newLen/4)<<28 | scps.ACK<<16 | window
	if vector&scps.BitPush != 0 {
		control |= scps.PSH << 16
	}
	dst, q := extend(dst, n+newLen+data)
	t := q[n : n+scps.TCPHeaderLen]
	putWord(t, portsAt, c.ports())
	putWord(t, seqAt, seq)
	putWord(t, ackAt, ack)
	putWord(t, controlAt, control)
	if vector&stampsBits != 0 {
		putWord(q, n+scps.TCPHeaderLen, stampsPrefix)
		putWord(q, n+stampsAt, value)
		putWord(q, n+stampsAt+4, echo)
		kept += stampsPrefix
	}
	if vector&scps.BitSNACK != 0 {
		putWord(q, n+newLen-snackOptionLen, snackPrefix)
		putWord(q, n+newLen-holeLen, hole)
		kept += snackPrefix
	}
	sum := kept + ip.TCP + words(newLen+data) + c.ports() + seq + ack + control
	putWord(t, checksumAt, sum.checksum()<<16) // with an urgent pointer of zero
	putEnvelope(q, p, ip.TCP)
	if data > 0 {
		copy(q[n+newLen:], s[oldLen:])
	}
	return dst, true
}
