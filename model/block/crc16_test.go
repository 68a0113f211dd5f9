package block_test

import (
	"encoding/binary"
	"testing"

	"github.com/stretchr/testify/require"
	"pgregory.net/rapid"

	"github.com/perigee-hdl/perigee/model/block"
	"github.com/perigee-hdl/perigee/model/status"
)

// shiftedCRC is the encoder that CCSDS 132.0 draws: a register that takes a bit at a time.
func shiftedCRC(register uint16, data []byte) uint16 {
	const taps = 1<<12 | 1<<5 | 1
	for _, octet := range data {
		for bit := 7; bit >= 0; bit-- {
			feedback := register>>15 ^ uint16(octet>>bit&1)
			register = register<<1 ^ feedback*taps
		}
	}
	return register
}

func checkCRC16(t require.TestingT, initial uint16, data []byte) {
	response, s := start(t, block.CRC16).Process(nil, block.Request{Op: block.OpCRC, Arg: initial, Data: data})
	require.Equal(t, status.OK, s)
	require.Equal(t, binary.BigEndian.AppendUint16(nil, shiftedCRC(initial, data)), response)
}

func TestCRC16IsThatOfAShiftRegister(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		checkCRC16(t, rapid.Uint16().Draw(t, "initial"), rapid.SliceOfN(rapid.Byte(), 0, 100).Draw(t, "data"))
	})
}

func FuzzCRC16(f *testing.F) {
	f.Add(uint16(0xffff), []byte("123456789"))
	f.Fuzz(func(t *testing.T, initial uint16, data []byte) {
		checkCRC16(t, initial, data[:min(len(data), 4096)])
	})
}
