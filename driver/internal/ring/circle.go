package ring

import "encoding/binary"

const wordSize = 8

// circle is a ring's memory, whose length is a power of two. A position counts
// octets modulo 2^32, and is masked here, so that none can reach outside it.
type circle []byte

func (c circle) from(position uint32) []byte { return c[position&uint32(len(c)-1):] }

// A word is aligned, so it never wraps.
func (c circle) word(position uint32) uint64 { return binary.LittleEndian.Uint64(c.from(position)) }

func (c circle) putWord(position uint32, w uint64) {
	binary.LittleEndian.PutUint64(c.from(position), w)
}

func (c circle) get(dst []byte, position uint32) { copy(dst[copy(dst, c.from(position)):], c) }

func (c circle) put(position uint32, src []byte) { copy(c, src[copy(c.from(position), src):]) }

func padded(octets int) uint32 { return uint32(octets+wordSize-1) &^ (wordSize - 1) }
