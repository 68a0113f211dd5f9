package checksum_test

import (
	"bytes"
	"encoding/binary"
	"fmt"
	"slices"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"pgregory.net/rapid"

	"github.com/perigee-hdl/perigee/model/checksum"
	"github.com/perigee-hdl/perigee/model/internal/witness"
	"github.com/perigee-hdl/perigee/model/ip"
)

// The octets are those of RFC 1071 section 3.
func ExampleSum() {
	sum := checksum.Sum([]byte{0x00, 0x01, 0xf2, 0x03, 0xf4, 0xf5, 0xf6, 0xf7}, 0)
	fmt.Printf("sum %04x, checksum %04x\n", sum, ^sum)
	// Output: sum ddf2, checksum 220d
}

// The numbers are those of RFC 1624 section 4, where the older equation of
// RFC 1141 gives ffff.
func ExampleUpdate() {
	fmt.Printf("%04x\n", checksum.Update(0xdd2f, 0x5555, 0x3285))
	// Output: 0000
}

func checkSum(t require.TestingT, b []byte, initial uint16) {
	want := witness.Sum(append(binary.BigEndian.AppendUint16(nil, initial), b...))
	require.Equal(t, want, checksum.Sum(b, initial), "%d octets from %04x", len(b), initial)
}

func TestSumAgreesWithWordByWordAddition(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		checkSum(t, witness.Octets(0, 200).Draw(t, "octets"), rapid.Uint16().Draw(t, "initial"))
	})
}

// A lone small octet among ones makes a carry that ripples through every fold.
func TestSumLosesNoCarry(t *testing.T) {
	for _, initial := range []uint16{0, 1, 0x0100, 0xfeff, 0xffff} {
		checkSum(t, bytes.Repeat([]byte{0xff}, ip.MaxPacket), initial)
		for n := range 80 {
			checkSum(t, make([]byte, n), initial)
			for at := range n {
				b := bytes.Repeat([]byte{0xff}, n)
				b[at] = byte(at % 3)
				checkSum(t, b, initial)
			}
		}
	}
}

func FuzzSum(f *testing.F) {
	f.Add(bytes.Repeat([]byte{0xff}, 71), uint16(1))
	f.Fuzz(func(t *testing.T, b []byte, initial uint16) { checkSum(t, b, initial) })
}

func TestAddCarriesAround(t *testing.T) {
	for _, c := range [][3]uint16{{0, 0, 0}, {1, 0xfffe, 0xffff}, {1, 0xffff, 1}, {0xffff, 0xffff, 0xffff}, {0x8000, 0x8000, 1}} {
		assert.Equal(t, c[2], checksum.Add(c[0], c[1]), "%04x + %04x", c[0], c[1])
	}
}

func TestUpdateEqualsAFullComputation(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		// RFC 1624 assumes that some covered word is not zero.
		kept := slices.Concat([]byte{0x45, 0}, witness.Octets(18, 18).Draw(t, "kept"))
		before, after := witness.Octets(0, 8).Draw(t, "before"), witness.Octets(0, 8).Draw(t, "after")
		got := checksum.Update(^witness.Sum(slices.Concat(kept, before)), witness.Sum(before), witness.Sum(after))
		require.Equal(t, ^witness.Sum(slices.Concat(kept, after)), got)
	})
}

func TestPseudoSumsThePseudoHeader(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		path, protocol := witness.Paths().Draw(t, "path"), rapid.Byte().Draw(t, "protocol")
		length := rapid.IntRange(0, ip.MaxPacket).Draw(t, "length")
		require.Equal(t, witness.Sum(path.Pseudo(protocol, length)), checksum.Pseudo(path.UDP(nil), protocol, length))
	})
}

func BenchmarkSum(b *testing.B) {
	for _, n := range []int{20, 1500, 9000} {
		b.Run(fmt.Sprint(n), func(b *testing.B) {
			octets := bytes.Repeat([]byte{0xa5}, n)
			b.SetBytes(int64(n))
			for b.Loop() {
				checksum.Sum(octets, 0)
			}
		})
	}
}
