package generate

import "math/bits"

// Everything here is built on the raw output of PCG, which is a published
// algorithm, and on arithmetic that does not depend on the size of int.

// scatter is the SplitMix64 finaliser. It keeps neighbouring seeds unrelated.
func scatter(x uint64) uint64 {
	x += 0x9e3779b97f4a7c15
	x = (x ^ x>>30) * 0xbf58476d1ce4e5b9
	x = (x ^ x>>27) * 0x94d049bb133111eb
	return x ^ x>>31
}

func (e *episode) below64(n int64) int64 {
	high, _ := bits.Mul64(e.pcg.Uint64(), uint64(n))
	return int64(high)
}

func (e *episode) below(n int) int { return int(e.below64(int64(n))) }

// between includes both bounds.
func (e *episode) between(low, high int) int { return low + e.below(high-low+1) }

func (e *episode) oneIn(n int) bool { return e.below(n) == 0 }

func (e *episode) octet() byte { return byte(e.pcg.Uint64()) }

// upTo returns a number from 1 to limit, each bit length as likely as another.
func (e *episode) upTo(limit int64) int64 {
	low := int64(1) << e.below(bits.Len64(uint64(limit)))
	return low + e.below64(min(low, limit-low+1))
}

func pick[T any](e *episode, from ...T) T { return from[e.below(len(from))] }

func shuffle[T any](e *episode, list []T) {
	for i := len(list) - 1; i > 0; i-- {
		j := e.below(i + 1)
		list[i], list[j] = list[j], list[i]
	}
}

// field returns a value of that many bits. One in four is an edge: near zero or
// all ones, one bit set or clear, or a run of ones.
func (e *episode) field(width int) uint64 {
	ones := ^uint64(0) >> (64 - width)
	if !e.oneIn(4) {
		return e.pcg.Uint64() & ones
	}
	bit := uint64(1) << e.below(width)
	return pick(e, 0, 0, 1, ones, ones, ones-1, bit, ones^bit, bit-1, ones&-bit)
}

func (e *episode) field16() uint16 { return uint16(e.field(16)) }
func (e *episode) field32() uint32 { return uint32(e.field(32)) }

// noise returns n uniformly random octets.
func (e *episode) noise(n int) []byte {
	b := make([]byte, n+7)
	for at := 0; at < n; at += 8 {
		be.PutUint64(b[at:], e.pcg.Uint64())
	}
	return b[:n:n]
}

// heavy returns n octets with their top bits set, so that every addition carries.
func (e *episode) heavy(n int) []byte {
	b, set := e.noise(n), pick[byte](e, 0x80, 0x80, 0xf0, 0xfe, 0xff)
	for i := range b {
		b[i] |= set
	}
	return b
}

// cornerWords are the words next to a carry, in both byte orders.
var cornerWords = []uint16{
	0x0000, 0xffff, 0x0001, 0xfffe, 0x0100, 0xfeff, 0x0002, 0x0200,
	0x00ff, 0xff00, 0x8000, 0x7fff, 0x0080, 0xff7f,
}

// corners returns n octets of corner words.
func (e *episode) corners(n int) []byte {
	b, words := make([]byte, n+1), cornerWords[:pick(e, 2, 4, 6, len(cornerWords))]
	for at := 0; at < n; at += 2 {
		be.PutUint16(b[at:], pick(e, words...))
	}
	return b[:n:n]
}

// data returns n octets of any texture.
func (e *episode) data(n int) []byte {
	switch e.below(8) {
	case 0:
		return e.heavy(n)
	case 1:
		return e.corners(n)
	case 2:
		b := make([]byte, n)
		if n > 0 && e.oneIn(2) {
			at := e.below(n)
			b[at] = 1 << e.below(8)
		}
		return b
	}
	return e.noise(n)
}

// length returns a size for user data: mostly a few beats, now and then a frame.
func (e *episode) length() int {
	const ethernet = 1460
	chance := e.below(128)
	switch {
	case chance == 0:
		return e.between(200, ethernet)
	case chance < 12:
		return e.below(200)
	}
	return e.below(25)
}
