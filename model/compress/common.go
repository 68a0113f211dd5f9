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
	seq, ack, control := word(s, 4), word(s, 8), word(s, 12)
	was := int(control>>28) * 4
	if word(s, 0) != c.ports() || control>>16&0x0fff&^scps.PSH != scps.ACK || half(s, 18) != 0 || was > len(s) {
		return dst, false
	}
	dropped := ip.TCP + words(len(s)) + word(s, 0) + seq + ack + control + half(s, 16)
	vector, now, at := words(0), 4, scps.TCPHeaderLen
	if at+12 <= was && word(s, at) == stampsPrefix {
		kept, dropped = kept+word(s, at+4)+word(s, at+8), dropped+stampsPrefix
		vector, now, at = stampsBits, now+8, at+12
	}
	if at+8 <= was && word(s, at) == snackPrefix && m.Dialect != MITRE {
		kept, dropped = kept+word(s, at+4), dropped+snackPrefix
		vector, now, at = vector|scps.BitSNACK, now+4, at+8
	}
	if at != was {
		return dst, false
	}
	data := len(s) - was
	if data > 0 {
		kept += words(checksum.Sum(s[was:], 0))
	}
	if (kept + dropped).checksum() != 0 {
		return dst, false
	}

	always, newSeq := m.Stateless || !c.Primed, uint32(seq) != c.Seq
	if always || data == 0 || !newSeq || uint32(ack) != c.Ack || uint16(control) != c.Window {
		vector, now, kept = vector|scps.BitA, now+6, kept+control&0xffff+ack
	}
	if always || data > 0 || newSeq {
		vector, now, kept = vector|scps.BitS, now+4, kept+seq
	}
	if control>>16&scps.PSH != 0 {
		vector |= scps.BitPush
	}
	c.Seq, c.Ack, c.Window, c.Primed = uint32(seq), uint32(ack), uint16(control), true
	first := words(c.ID)<<8 | vector>>8

	dst, q := extend(dst, n+now+data)
	putHalf(q, n, first)
	at = n + 2
	if vector&scps.BitA != 0 {
		putHalf(q, at, control)
		putWord(q, at+2, ack)
		at += 6
	}
	if vector&scps.BitS != 0 {
		putWord(q, at, seq)
		at += 4
	}
	if vector&scps.BitSNACK != 0 {
		putWord(q, at, word(s, was-4))
		at += 4
	}
	if vector&stampsBits != 0 {
		*(*[8]byte)(q[at : at+8]) = [8]byte(s[24:32])
		at += 8
	}
	putHalf(q, at, (kept + first + words(m.Dialect.pseudo()) + words(now+data)).checksum())
	putEnvelope(q, p, ip.Compressed)
	if data > 0 {
		copy(q[n+now:], s[was:])
	}
	return dst, true
}

// restoreCommon is restore, or else reports false.
func (c *Context) restoreCommon(dst []byte, p ip.Packet, m Mode) ([]byte, bool) {
	n, kept := envelope(p) // kept sums what both forms hold
	s := p[n:]
	if n == 0 || len(s) < 2 || len(p) > ip.MaxStored || s[0] != c.ID {
		return dst, false
	}
	vector := words(s[1]) << 8
	seq, ack, window := words(c.Seq), words(c.Ack), words(c.Window)
	dropped := words(m.Dialect.pseudo()) + words(len(s)) + half(s, 0)
	var hole, value, echo words
	// A field that is cut short, or not allowed here, keeps its bit in left.
	left, at, now := vector&^scps.BitPush, 2, scps.TCPHeaderLen
	if left&scps.BitA != 0 && at+6 <= len(s) {
		window, ack = half(s, at), word(s, at+2)
		left, at, dropped = left&^scps.BitA, at+6, dropped+window+ack
	}
	if left&scps.BitS != 0 && at+4 <= len(s) {
		seq = word(s, at)
		left, at, dropped = left&^scps.BitS, at+4, dropped+seq
	}
	if left&scps.BitSNACK != 0 && at+4 <= len(s) && m.Dialect != MITRE {
		hole = word(s, at)
		left, at, now = left&^scps.BitSNACK, at+4, now+8
	}
	if left&stampsBits == stampsBits && at+8 <= len(s) {
		value, echo = word(s, at), word(s, at+4)
		left, at, now = left&^stampsBits, at+8, now+12
	}
	was := at + 2
	if left != 0 || was > len(s) {
		return dst, false
	}
	kept += hole + value + echo
	data := len(s) - was
	if data > 0 {
		kept += words(checksum.Sum(s[was:], 0))
	}
	if (kept + dropped + half(s, at)).checksum() != 0 {
		return dst, false
	}

	c.Seq, c.Ack, c.Window = uint32(seq), uint32(ack), uint16(window)
	control := words(now/4)<<28 | scps.ACK<<16 | window
	if vector&scps.BitPush != 0 {
		control |= scps.PSH << 16
	}
	dst, q := extend(dst, n+now+data)
	t := q[n : n+scps.TCPHeaderLen]
	putWord(t, 0, c.ports())
	putWord(t, 4, seq)
	putWord(t, 8, ack)
	putWord(t, 12, control)
	if vector&stampsBits != 0 {
		putWord(q, n+20, stampsPrefix)
		putWord(q, n+24, value)
		putWord(q, n+28, echo)
		kept += stampsPrefix
	}
	if vector&scps.BitSNACK != 0 {
		putWord(q, n+now-8, snackPrefix)
		putWord(q, n+now-4, hole)
		kept += snackPrefix
	}
	putWord(t, 16, (kept+ip.TCP+words(now+data)+c.ports()+seq+ack+control).checksum()<<16)
	putEnvelope(q, p, ip.TCP)
	if data > 0 {
		copy(q[n+now:], s[was:])
	}
	return dst, true
}
