// Package checksum computes the Internet checksum (RFC 1071), updates it
// incrementally (RFC 1624), and verifies and fills the checksums of IP packets.
package checksum

import (
	"encoding/binary"
	"math/bits"

	"github.com/perigee-hdl/perigee/model/ip"
)

// Sum returns the one's-complement sum of initial and the big-endian 16-bit
// words of b, an odd last octet padded with zero. The checksum is its
// complement. The sum is zero only if every term is.
func Sum(b []byte, initial uint16) uint16 {
	// RFC 1071 section 2: the sum does not depend on byte order or word size.
	le := binary.LittleEndian
	sum, carry := uint64(bits.ReverseBytes16(initial)), uint64(0)
	n, at := len(b), 0
	// A chain that starts with no carry never ends in all ones with one, so its
	// last addition cannot overflow.
	switch {
	case n >= 64:
		if n >= vectorMin && kernel != portable {
			return sumVectors(b, sum)
		}
		for ; at <= n-64; at += 64 {
			w := b[at : at+64 : at+64]
			sum, carry = bits.Add64(sum, le.Uint64(w), 0)
			sum, carry = bits.Add64(sum, le.Uint64(w[8:]), carry)
			sum, carry = bits.Add64(sum, le.Uint64(w[16:]), carry)
			sum, carry = bits.Add64(sum, le.Uint64(w[24:]), carry)
			sum, carry = bits.Add64(sum, le.Uint64(w[32:]), carry)
			sum, carry = bits.Add64(sum, le.Uint64(w[40:]), carry)
			sum, carry = bits.Add64(sum, le.Uint64(w[48:]), carry)
			sum, carry = bits.Add64(sum, le.Uint64(w[56:]), carry)
			sum, _ = bits.Add64(sum, 0, carry)
		}
		if at == n {
			return bits.ReverseBytes16(fold(sum))
		}
	case n < 8:
		for i, octet := range b {
			sum += uint64(octet) << (i & 1 * 8)
		}
		return bits.ReverseBytes16(fold(sum))
	}
	// The last one to eight octets come next, so that the rest is whole words.
	sum, carry = bits.Add64(sum, le.Uint64(b[n-8:])>>(-n&7*8), 0)
	sum, _ = bits.Add64(sum, 0, carry)
	rest := n - 1
	if rest&32 != 0 {
		w := b[at : at+32 : at+32]
		sum, carry = bits.Add64(sum, le.Uint64(w), 0)
		sum, carry = bits.Add64(sum, le.Uint64(w[8:]), carry)
		sum, carry = bits.Add64(sum, le.Uint64(w[16:]), carry)
		sum, carry = bits.Add64(sum, le.Uint64(w[24:]), carry)
		sum, _ = bits.Add64(sum, 0, carry)
		at += 32
	}
	if rest&16 != 0 {
		w := b[at : at+16 : at+16]
		sum, carry = bits.Add64(sum, le.Uint64(w), 0)
		sum, carry = bits.Add64(sum, le.Uint64(w[8:]), carry)
		sum, _ = bits.Add64(sum, 0, carry)
		at += 16
	}
	if rest&8 != 0 {
		w := b[at : at+8 : at+8]
		sum, carry = bits.Add64(sum, le.Uint64(w), 0)
		sum, _ = bits.Add64(sum, 0, carry)
	}
	return bits.ReverseBytes16(fold(sum))
}

// The ways in which Sum can add a long input.
const (
	portable = iota
	avx2
	avx512
)

// vectorMin is the length from which vectors repay their setup.
const vectorMin = 128

// fold reduces a sum to 16 bits. Adding a word to its own rotation leaves the
// end-around sum of its halves in the top half.
func fold(sum uint64) uint16 {
	half := uint32((sum + bits.RotateLeft64(sum, 32)) >> 32)
	return uint16((half + bits.RotateLeft32(half, 16)) >> 16)
}

// Add returns the one's-complement sum of two words.
func Add(a, b uint16) uint16 {
	sum := uint32(a) + uint32(b)
	return uint16(sum + sum>>16)
}

// Update returns a checksum after covered words that summed to before were
// replaced by words that sum to after (RFC 1624, equation 3).
func Update(checksum, before, after uint16) uint16 {
	return ^Add(Add(^checksum, ^before), after)
}

// Pseudo returns the sum of p's pseudo-header (RFC 9293 3.1, RFC 8200 8.1) for
// a segment of the given protocol and length.
func Pseudo(p ip.Packet, protocol uint8, length int) uint16 {
	return Sum(p.Addresses(), Add(uint16(protocol), uint16(length)))
}
