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
	sum, carry := uint64(bits.ReverseBytes16(initial)), uint64(0)
	for ; len(b) >= 32; b = b[32:] {
		sum, carry = bits.Add64(sum, binary.LittleEndian.Uint64(b), 0)
		sum, carry = bits.Add64(sum, binary.LittleEndian.Uint64(b[8:]), carry)
		sum, carry = bits.Add64(sum, binary.LittleEndian.Uint64(b[16:]), carry)
		sum, carry = bits.Add64(sum, binary.LittleEndian.Uint64(b[24:]), carry)
		sum += carry // cannot overflow: a chain that starts with no carry never ends in all ones with one
	}
	sum = sum>>32 + sum&0xffffffff
	for ; len(b) >= 4; b = b[4:] {
		sum += uint64(binary.LittleEndian.Uint32(b))
	}
	if len(b) >= 2 {
		sum += uint64(binary.LittleEndian.Uint16(b))
		b = b[2:]
	}
	if len(b) == 1 {
		sum += uint64(b[0])
	}
	return bits.ReverseBytes16(fold(sum))
}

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
