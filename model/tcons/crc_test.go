package tcons_test

import (
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"pgregory.net/rapid"

	"github.com/perigee-hdl/perigee/model/internal/witness"
	"github.com/perigee-hdl/perigee/model/tcons"
)

// shiftRegister is a CRC as its circuit is drawn: one bit at a time, with no table.
func shiftRegister(b []byte, width int, polynomial, r uint) uint {
	for i := range 8 * len(b) {
		feedback := r>>(width-1) ^ uint(b[i/8]>>(7-i%8))&1
		r = (r<<1 ^ feedback*polynomial) & (1<<width - 1)
	}
	return r
}

func slowCRC16(b []byte) uint16 { return uint16(shiftRegister(b, 16, 0x1021, 0xffff)) }
func slowCRC8(b []byte) uint8   { return uint8(shiftRegister(b, 8, 0x07, 0)) }

// Catalogues of CRCs list these as CRC-16/IBM-3740, or CCITT-FALSE, and CRC-8/SMBUS.
func TestTheCRCsGiveTheirPublishedCheckValues(t *testing.T) {
	digits := []byte("123456789")
	assert.Equal(t, []uint16{0x29b1, 0x29b1}, []uint16{tcons.CRC16(digits), slowCRC16(digits)})
	assert.Equal(t, []uint8{0xf4, 0xf4}, []uint8{tcons.CRC8(digits), slowCRC8(digits)})
}

func TestEveryEntryOfTheCRCTablesIsRight(t *testing.T) {
	for at := range 9 {
		for octet := range 256 {
			b := make([]byte, 9)
			b[at] = byte(octet)
			require.Equal(t, slowCRC16(b), tcons.CRC16(b), "%x", b)
			require.Equal(t, slowCRC8(b), tcons.CRC8(b), "%x", b)
		}
	}
}

func TestTheCRCsAgreeWithAShiftRegister(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		b := witness.Octets(0, 200).Draw(t, "octets")
		for n := range len(b) + 1 {
			require.Equal(t, slowCRC16(b[:n]), tcons.CRC16(b[:n]))
		}
		require.Equal(t, slowCRC8(b), tcons.CRC8(b))
	})
}

func BenchmarkCRC16(b *testing.B) {
	data := make([]byte, 1500)
	b.SetBytes(int64(len(data)))
	for b.Loop() {
		tcons.CRC16(data)
	}
}
