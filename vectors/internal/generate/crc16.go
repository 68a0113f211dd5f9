package generate

import (
	"slices"

	"github.com/perigee-hdl/perigee/model/block"
	"github.com/perigee-hdl/perigee/model/ip"
)

const (
	crcLen    = 2
	crcBits   = 8 * crcLen
	crcPreset = 0xffff
)

func crc16Scenes() []scene {
	valid := func(e *episode, _ uint8) block.Request { return e.anyCRCRequest() }
	after := func(e *episode, _ uint16) { e.send(e.anyCRCRequest()) }
	return append(requestScenes(block.CRC16, valid, after), []scene{
		{"octets", "CRC-POLYNOMIAL", 12, grid{1}, playAnyCRC},
		{"length", "CRC-POLYNOMIAL", 6, grid{10*beatLen + 1, 2}, playCRCLength},
		{"initial-bit", "CRC-INITIAL", 2, grid{crcBits, noOrYes, noOrYes}, playInitialBit},
		{"data-bit", "CRC-POLYNOMIAL", 2, grid{2 * octetBits * beatLen}, playDataBit},
		{"result", "CRC-POLYNOMIAL", 2, grid{len(crcCornerStates), beatLen}, playCRCResult},
		{"pieces", "CRC-INITIAL", 2, grid{beatLen}, playCRCInPieces},
		{"short-run", "BLOCK-STREAM", 1, grid{1}, playShortCRCs},
		{"power-of-two", "BLOCK-LENGTH", 0, grid{9}, playLongCRC},
		{"longest", "BLOCK-LENGTH", 0, grid{beatLen}, playLongestCRC},
	}...)
}

func (e *episode) anyCRCRequest() block.Request {
	initial := pick(e, crcPreset, e.field16())
	return block.Request{Arg: initial, Data: e.data(e.length())}
}

// sendCRC returns the model's answer, or zero if the request is outside the limits.
func (e *episode) sendCRC(initial uint16, data []byte) uint16 {
	sent := e.send(block.Request{Arg: initial, Data: data})
	if !sent {
		return 0
	}
	return be.Uint16(e.scratch)
}

func playAnyCRC(e *episode, _ grid) { e.send(e.anyCRCRequest()) }

func playCRCLength(e *episode, k grid) {
	length, initial := k[0], k[1]
	e.sendCRC([]uint16{crcPreset, e.field16()}[initial], e.noise(length))
}

// playInitialBit shows each bit of the initial value alone, set or clear, with data and without.
func playInitialBit(e *episode, k grid) {
	bit, inverted, withData := k[0], k[1], k[2]
	initial := uint16(1) << bit
	if inverted == 1 {
		initial = ^initial
	}
	e.sendCRC(initial, e.noise(withData*e.between(1, 3*beatLen)))
}

// playDataBit gives one bit of two beats alone, so that the CRC is that bit's own remainder.
func playDataBit(e *episode, k grid) {
	bit := k[0]
	data := make([]byte, 2*beatLen)
	flipBit(data, bit)
	e.sendCRC(0, data)
}

// A register that holds one of crcCornerStates gives 0000 or ffff after two more octets of zero.
var crcCornerStates = []uint16{0, 0x84cf}

// playCRCResult ends the data, in each lane, with the octets that make its CRC 0000 or ffff.
func playCRCResult(e *episode, k grid) {
	state, lane := crcCornerStates[k[0]], k[1]
	initial, data := e.field16(), e.noise(beatLen+lane)
	sofar := e.sendCRC(initial, data)
	e.sendCRC(initial, be.AppendUint16(slices.Clone(data), sofar^state))
}

// playCRCInPieces starts each piece from the CRC of those before it.
func playCRCInPieces(e *episode, k grid) {
	lane := k[0]
	sofar := uint16(crcPreset)
	for range 3 {
		sofar = e.sendCRC(sofar, e.noise(beatLen*e.below(3)+lane))
	}
}

// playShortCRCs sends more requests of one beat than the block's queue holds.
func playShortCRCs(e *episode, _ grid) {
	for range 24 {
		e.sendCRC(e.field16(), e.noise(e.below(beatLen+1)))
	}
}

func playLongCRC(e *episode, k grid) {
	doublings := k[0]
	e.sendCRC(e.field16(), e.noise(128<<doublings+e.below(beatLen)))
}

func playLongestCRC(e *episode, k grid) {
	short := k[0]
	e.sendCRC(e.field16(), e.noise(ip.MaxPacket-short))
	e.send(e.anyCRCRequest())
}
