package sdnv

import (
	"encoding/binary"
	"math/bits"
)

// A loop over octets mispredicts its exit whenever lengths vary. Append and
// Decode branch only on the shortest and longest lengths, and leave the ends of
// buffers to the loops.

const tops = 0x8080808080808080

// Append appends v's shortest encoding to dst.
func Append(dst []byte, v uint64) []byte {
	if v < more {
		return append(dst, byte(v))
	}
	if cap(dst)-len(dst) < MaxLen {
		return appendOctets(dst, v)
	}
	be := binary.BigEndian
	out, word := dst[len(dst):len(dst)+MaxLen], scatter(v)|tops&^more
	if v>>56 != 0 {
		ten := v >> 63
		out[0] = more | 1
		out[ten] = byte(v>>56) | more
		be.PutUint64(out[ten+1:ten+9], word)
		return dst[:len(dst)+9+int(ten)]
	}
	// Store pairs of octets, so as to touch nothing beyond the end. A pair that v
	// lacks goes first, where a real one overwrites it.
	last := (bits.Len64(v) - 8) * 37 >> 8 & 7 // 37/256 divides by seven
	third, second := max(last-4, 0)&7, max(last-2, 0)&7
	be.PutUint16(out[third:third+2], uint16(word>>32))
	be.PutUint16(out[second:second+2], uint16(word>>16))
	be.PutUint16(out[last:last+2], uint16(word))
	be.PutUint16(out, uint16(word>>(last*8)))
	return dst[:len(dst)+last+2]
}

// scatter gives each of v's eight lowest groups an octet.
func scatter(v uint64) uint64 {
	v = v&0xfffffff | v<<4&0x0fffffff00000000
	v += v & 0x0fffc0000fffc000 * 3
	return v + v&0x3f803f803f803f80
}

// Decode returns the value at the start of b and its length. It accepts leading
// 0x80 octets, up to MaxLen octets in all. Ten octets without an end are
// ErrOverflow whether or not more follow; fewer are ErrTruncated.
func Decode(b []byte) (v uint64, n int, err error) {
	if len(b) < MaxLen {
		return decodeOctets(b)
	}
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
