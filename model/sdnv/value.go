package sdnv

import (
	"encoding/binary"
	"math/bits"
)

// A loop over octets mispredicts its exit whenever lengths vary. Append and
// Decode branch on little but the shortest length, and leave the ends of buffers
// to the loops.

// Append appends v's shortest encoding to dst.
func Append(dst []byte, v uint64) []byte {
	if v < more {
		return append(dst, byte(v))
	}
	last := uint(bits.Len64(v)-1) * 37 >> 8 // divides by seven
	if cap(dst)-len(dst) < 16 || last >= MaxLen {
		return appendOctets(dst, v)
	}
	// Digit g of at is the place of group g, counted from the lowest. A group
	// that v lacks goes first, where a real one overwrites it.
	at := uint64(0x0123456789) >> ((MaxLen - 1 - last) * 4 & 63)
	out := (*[16]byte)(dst[len(dst):cap(dst)])
	out[0] = more | 1
	out[at>>32&15] = byte(v>>56) | more
	out[at>>28&15] = byte(v>>49) | more
	out[at>>24&15] = byte(v>>42) | more
	out[at>>20&15] = byte(v>>35) | more
	out[at>>16&15] = byte(v>>28) | more
	out[at>>12&15] = byte(v>>21) | more
	out[at>>8&15] = byte(v>>14) | more
	out[at>>4&15] = byte(v>>7) | more
	out[last] = byte(v) &^ more
	return dst[:len(dst)+int(last)+1]
}

// Decode returns the value at the start of b and its length. It accepts leading
// 0x80 octets, up to MaxLen octets in all. Ten octets without an end are
// ErrOverflow whether or not more follow; fewer are ErrTruncated.
func Decode(b []byte) (v uint64, n int, err error) {
	if len(b) < MaxLen {
		return decodeOctets(b)
	}
	const tops = 0x8080808080808080
	word := binary.LittleEndian.Uint64(b)
	if word&more == 0 {
		return word & (more - 1), 1, nil
	}
	if ends := ^word & tops; ends != 0 {
		end := uint(bits.TrailingZeros64(ends))
		return gather(bits.ReverseBytes64(word&^tops) >> (^end & 63)), int(end/8 + 1), nil
	}
	ninth, tenth := uint64(b[8]), uint64(b[9])
	ten := ninth >> groupBits
	if -ten&(word&0x7e|tenth&more) != 0 {
		return 0, 0, ErrOverflow
	}
	v = gather(bits.ReverseBytes64(word&^tops))<<groupBits | ninth&^more
	return v<<(-ten&groupBits) | -ten&tenth, int(9 + ten), nil
}

// gather closes the gaps between eight groups: in pairs, then fours, then all.
func gather(v uint64) uint64 {
	v -= v & 0x7f007f007f007f00 >> 1
	v -= v & 0x3fff00003fff0000 >> 2 * 3
	return v>>32<<28 | uint64(uint32(v))
}
