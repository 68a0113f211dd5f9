// Package witness gives the model's tests answers that owe nothing to the model:
// packets built by gopacket, and a checksum written straight from RFC 1071. Only
// tests import it, and it imports no part of the model.
package witness

import (
	"encoding/hex"
	"flag"
	"strings"

	"pgregory.net/rapid"
)

// Property tests try the same cases on every run. The command line is parsed
// later, so -rapid.seed and -rapid.checks still choose others.
func init() {
	must(flag.Set("rapid.seed", "1"))
	must(flag.Set("rapid.checks", "500"))
}

func must(err error) {
	if err != nil {
		panic(err)
	}
}

// Hex returns the octets that a literal spells. It may hold white space.
func Hex(s string) []byte {
	b, err := hex.DecodeString(strings.Join(strings.Fields(s), ""))
	must(err)
	return b
}

// Sum adds big-endian words one at a time, with end-around carry.
func Sum(b []byte) uint16 {
	sum := 0
	for i := 0; i < len(b); i += 2 {
		sum += int(b[i]) << 8
		if i+1 < len(b) {
			sum += int(b[i+1])
		}
		if sum > 0xffff {
			sum -= 0xffff
		}
	}
	return uint16(sum)
}

// Octets generates from least to most octets, rich in those that make carries.
func Octets(least, most int) *rapid.Generator[[]byte] {
	return rapid.Custom(func(t *rapid.T) []byte {
		octet := rapid.SampledFrom([]*rapid.Generator[byte]{
			rapid.Byte(), rapid.Just[byte](0xff), rapid.SampledFrom([]byte{0, 1, 0xfe, 0xff, 0xff, 0xff}),
		}).Draw(t, "octet")
		n := rapid.IntRange(least, most).Draw(t, "length")
		return rapid.SliceOfN(octet, n, n).Draw(t, "octets")
	})
}
