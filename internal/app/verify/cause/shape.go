// Package cause works out what a run's failures have in common, and which key of a core's
// map would explain them.
package cause

import (
	"bytes"
	"encoding/binary"
	"math/bits"

	"github.com/perigee-hdl/perigee/model/block"
)

// Shape is the ways in which a wrong checksum follows from the right one. Zero is none.
type Shape uint8

// The shapes. Where two explain as many failures, the earlier is named.
const (
	OtherZero Shape = 1 << iota // 0000 for ffff, or the reverse
	OneCarry
	SeveralCarries
	Swapped
	NotComplemented
	SwappedAndNotComplemented

	shapes = iota
)

// Resembles reports whether two failures have a shape in common, or both have none. Several
// carries count as none, since one stray octet in a sum often looks like them.
func (s Shape) Resembles(other Shape) bool {
	s, other = s&^SeveralCarries, other&^SeveralCarries
	return s == other || s&other != 0
}

// ShapeOf compares two responses that differ in one 16-bit word.
func ShapeOf(b *block.Block, want, got []byte) (s Shape) {
	at, found := OnlyWordChanged(want, got)
	if !found || !hasChecksums(b) {
		return 0
	}
	right, wrong := binary.BigEndian.Uint16(want[at:]), binary.BigEndian.Uint16(got[at:])
	set := func(shape Shape, holds bool) {
		if holds {
			s |= shape
		}
	}
	set(Swapped, wrong == bits.ReverseBytes16(right))
	set(NotComplemented, wrong == ^right)
	set(SwappedAndNotComplemented, wrong == ^bits.ReverseBytes16(right))
	if b == block.CRC16 {
		return s
	}

	// One's-complement sums are modulo 2^16 - 1. An adder that works on swapped words
	// carries into the upper octet.
	const modulus, lowCarry, highCarry = 0xffff, 0x0001, 0x0100
	over := (int(wrong) - int(right) + modulus) % modulus
	distance := min(over, modulus-over)
	set(OtherZero, distance == 0)
	carries := distance / lowCarry
	if distance%highCarry == 0 {
		carries = distance / highCarry
	}
	const several = 64 // one wrong answer in 256 is that near by chance
	set(OneCarry, carries == 1)
	set(SeveralCarries, carries > 1 && carries <= several)
	return s
}

func hasChecksums(b *block.Block) bool {
	switch b {
	case block.Checksum, block.IPChecksum, block.CRC16, block.Compress, block.Decompress:
		return true
	}
	return false
}

// OnlyWordChanged returns the even offset of the one word in which two packets differ.
func OnlyWordChanged(a, b []byte) (at int, found bool) {
	if len(a) != len(b) {
		return 0, false
	}
	for ; at+2 <= len(a); at += 2 {
		if a[at] != b[at] || a[at+1] != b[at+1] {
			return at, bytes.Equal(a[at+2:], b[at+2:])
		}
	}
	return 0, false
}
