package sdnv_test

import (
	"bytes"
	"fmt"
	"math"
	"math/big"
	"strconv"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"pgregory.net/rapid"

	"github.com/perigee-hdl/perigee/model/internal/witness"
	"github.com/perigee-hdl/perigee/model/sdnv"
)

func ExampleAppend() {
	fmt.Printf("%x\n", sdnv.Append(nil, 0xabc))
	// Output: 953c
}

func ExampleDecode() {
	fmt.Println(sdnv.Decode([]byte{0x95, 0x3c, 0xff}))
	fmt.Println(sdnv.Decode([]byte{0x95}))
	// Output:
	// 2748 2 <nil>
	// 0 0 the input ends too soon
}

// plainEncode pads the binary digits on the left and cuts them into sevens.
func plainEncode(v uint64) (b []byte) {
	digits := strconv.FormatUint(v, 2)
	digits = strings.Repeat("0", (7-len(digits)%7)%7) + digits
	for ; digits != ""; digits = digits[7:] {
		octet, _ := strconv.ParseUint("1"+digits[:7], 2, 8)
		b = append(b, byte(octet))
	}
	b[len(b)-1] -= 0x80
	return b
}

// plainDecode has no width to overflow, and applies the limits afterwards.
func plainDecode(b []byte) (uint64, int, error) {
	v := new(big.Int)
	for i, octet := range b[:min(len(b), 10)] {
		v.Lsh(v, 7).Add(v, big.NewInt(int64(octet%128)))
		if octet < 128 && v.IsUint64() {
			return v.Uint64(), i + 1, nil
		}
	}
	if len(b) < 10 {
		return 0, 0, sdnv.ErrTruncated
	}
	return 0, 0, sdnv.ErrOverflow
}

func checkValue(t require.TestingT, v uint64) {
	want := plainEncode(v)
	require.Equal(t, append([]byte{0xee}, want...), sdnv.Append([]byte{0xee}, v))
	require.Equal(t, len(want), sdnv.Len(v))
	got, n, err := sdnv.Decode(append(want, 0xff))
	require.Equal(t, []any{v, len(want), nil}, []any{got, n, err})
}

func checkOctets(t require.TestingT, b []byte) {
	want, wantLen, wantErr := plainDecode(b)
	got, n, err := sdnv.Decode(b)
	require.Equal(t, []any{want, wantLen, wantErr}, []any{got, n, err}, "%x", b)
}

func TestTheExamplesOfLTP(t *testing.T) {
	for v, want := range map[uint64]string{0xabc: "953c", 0x1234: "a434", 0x4234: "818434", 0x7f: "7f"} {
		assert.Equal(t, witness.Hex(want), sdnv.Append(nil, v))
		checkValue(t, v)
	}
}

func TestEveryLength(t *testing.T) {
	for bit := range 64 {
		checkValue(t, 1<<bit)
		checkValue(t, 1<<bit-1)
	}
	checkValue(t, math.MaxUint64)
	rapid.Check(t, func(t *rapid.T) { checkValue(t, rapid.Uint64().Draw(t, "value")) })
}

func TestTheLimitsOfDecode(t *testing.T) {
	for octets, want := range map[string]error{
		"":                       sdnv.ErrTruncated,
		"ffffffffffffffffff":     sdnv.ErrTruncated,
		"80808080808080808001":   nil,
		"81ffffffffffffffff7f":   nil,
		"82808080808080808000":   sdnv.ErrOverflow,
		"80808080808080808080":   sdnv.ErrOverflow,
		"8080808080808080808001": sdnv.ErrOverflow,
	} {
		_, _, err := sdnv.Decode(witness.Hex(octets))
		assert.Equal(t, want, err, octets)
	}
	assert.NotErrorIs(t, sdnv.ErrTruncated, sdnv.ErrOverflow)
}

func TestDecodeAgreesWithUnboundedArithmetic(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		zeros := bytes.Repeat([]byte{0x80}, rapid.IntRange(0, 10).Draw(t, "leading zeros"))
		checkOctets(t, append(zeros, witness.Octets(0, 12).Draw(t, "octets")...))
	})
}

func FuzzCodec(f *testing.F) {
	f.Add(uint64(math.MaxUint64), witness.Hex("82808080808080808000"))
	f.Fuzz(func(t *testing.T, v uint64, b []byte) {
		checkValue(t, v)
		checkOctets(t, b)
	})
}

func TestNothingIsAllocated(t *testing.T) {
	buffer := make([]byte, 0, sdnv.MaxLen)
	assert.Zero(t, testing.AllocsPerRun(10, func() {
		b := sdnv.Append(buffer, math.MaxUint64)
		_, _, _ = sdnv.Decode(b)
		_, _, _ = sdnv.Decode(b[:3])
	}))
}

func BenchmarkCodec(b *testing.B) {
	for _, v := range []uint64{1, 1 << 20, math.MaxUint64} {
		encoded := sdnv.Append(nil, v)
		b.Run(fmt.Sprint("Append/", len(encoded)), func(b *testing.B) {
			for b.Loop() {
				sdnv.Append(encoded[:0], v)
			}
		})
		b.Run(fmt.Sprint("Decode/", len(encoded)), func(b *testing.B) {
			for b.Loop() {
				_, _, _ = sdnv.Decode(encoded)
			}
		})
	}
}
