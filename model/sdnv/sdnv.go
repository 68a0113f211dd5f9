// Package sdnv encodes and decodes self-delimiting numeric values (RFC 6256) of
// up to 64 bits.
package sdnv

import (
	"math/bits"

	"github.com/perigee-hdl/perigee/model/status"
)

// MaxLen is the longest SDNV, in octets.
const MaxLen = 10

const (
	groupBits = 7
	more      = 0x80 // set in every octet but the last
)

// The errors of Decode, which are also the hardware's statuses.
var (
	ErrTruncated error = status.Truncated
	ErrOverflow  error = status.Overflow
)

// Len returns the length of v's shortest encoding.
func Len(v uint64) int { return (bits.Len64(v|1) + groupBits - 1) / groupBits }

// appendOctets is Append an octet at a time, as RFC 6256 gives it.
func appendOctets(dst []byte, v uint64) []byte {
	for group := Len(v) - 1; group > 0; group-- {
		dst = append(dst, byte(v>>(group*groupBits))|more)
	}
	return append(dst, byte(v)&^more)
}

// decodeOctets is Decode an octet at a time, as RFC 6256 gives it.
func decodeOctets(b []byte) (v uint64, n int, err error) {
	for i, octet := range b {
		if i == MaxLen-1 && (octet&more != 0 || v>>(64-groupBits) != 0) {
			return 0, 0, ErrOverflow
		}
		v = v<<groupBits | uint64(octet&^more)
		if octet&more == 0 {
			return v, i + 1, nil
		}
	}
	return 0, 0, ErrTruncated
}
