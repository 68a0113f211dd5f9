package scps_test

import (
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/perigee-hdl/perigee/model/internal/witness"
	"github.com/perigee-hdl/perigee/model/scps"
	"github.com/perigee-hdl/perigee/model/status"
)

// everyField is a header with all bits set, in the order of I-PEP 5.1.3.
const everyField = "2a ffff 0102 0304 05060708 090a0b0c 0d0e0f10 11121314 15161718 03 030307 00 191a"

func TestCompressedHasTheFieldsOfTheFigure(t *testing.T) {
	wire := witness.Hex(everyField)
	var h scps.Compressed
	require.NoError(t, h.Parse(wire))
	assert.Equal(t, scps.Compressed{
		ID: 42, Bits: 0xffff, Urgent: 0x0102, Window: 0x0304, Ack: 0x05060708, Seq: 0x090a0b0c, SNACK: 0x0d0e0f10,
		TSVal: 0x11121314, TSEcr: 0x15161718, Options: []byte{3, 3, 7}, Checksum: 0x191a,
	}, h)
	assert.Equal(t, wire, h.Append(nil))
	assert.Equal(t, 10+6+2+3, h.OptionSpace())

	require.NoError(t, h.Parse(witness.Hex("07 04 1234")))
	assert.Equal(t, scps.Compressed{ID: 7, Bits: scps.BitPush, Checksum: 0x1234}, h, "nothing is left from the last header")
}

func TestEveryBitVector(t *testing.T) {
	// The octets that each bit of SCPS-TP table 3-2 adds, from More down to FIN.
	adds := [16]int{1, 4, 4, 0, 4, 0, 4, 6, 1, 1, 2, 0, 0, 0, 0, 0}
	for bits := range 1 << 16 {
		if bits < 0x8000 && bits&0xff != 0 {
			continue // without More there is no second octet
		}
		length := 4
		for i, n := range adds {
			length += n * (bits >> (15 - i) & 1)
		}
		wire := append([]byte{42, byte(bits >> 8), byte(bits)}, make([]byte, length-3)...)
		var h scps.Compressed
		require.ErrorIs(t, h.Parse(wire[:length-1]), status.MalformedTransport, "%04x", bits)
		err := h.Parse(wire)
		if bits&0x6000 == 0x2000 {
			require.ErrorIs(t, err, status.MalformedTransport, "TS2 without TS1 in %04x", bits)
		} else {
			require.NoError(t, err, "%04x", bits)
			require.Equal(t, length, h.Len(), "%04x", bits)
			require.Equal(t, wire, h.Append(nil))
		}
	}
}

func TestCompressedOptionsMustFitATCPHeader(t *testing.T) {
	for header, room := range map[string]int{"2a 8080": 40, "2a 9080": 38, "2a f880" + strings.Repeat("00", 12): 22} {
		with := func(n int) []byte { return slices.Concat(witness.Hex(header), []byte{byte(n)}, make([]byte, n+2)) }
		var h scps.Compressed
		full := with(room)
		assert.NoError(t, h.Parse(full), header)
		assert.ErrorIs(t, h.Parse(full[:len(full)-1]), status.MalformedTransport, header)
		assert.ErrorIs(t, h.Parse(with(room+1)), status.MalformedTransport, header)
	}
}

func FuzzCompressed(f *testing.F) {
	f.Add(witness.Hex(everyField))
	f.Add(witness.Hex("2a 8040 ff 0000"))
	f.Fuzz(func(t *testing.T, b []byte) {
		var h scps.Compressed
		if err := h.Parse(b); err != nil {
			require.ErrorIs(t, err, status.MalformedTransport)
			return
		}
		want := slices.Clone(b[:h.Len()])
		if h.Bits&scps.BitPad != 0 {
			want[len(want)-3] = 0 // any pad is read, and zero is written
		}
		require.Equal(t, want, h.Append(nil))
		require.LessOrEqual(t, h.OptionSpace(), scps.MaxOptions)
	})
}
