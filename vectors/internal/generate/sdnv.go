package generate

import (
	"github.com/perigee-hdl/perigee/model/block"
	"github.com/perigee-hdl/perigee/model/ip"
	"github.com/perigee-hdl/perigee/model/sdnv"
)

const (
	valueLen = 8
	more     = 0x80

	greatestInAnOctet = more - 1
)

// The values of one length. Every form from anyValue up is the same, so that a
// form drawn from a wider range is an edge less often.
const (
	leastValue = iota
	greatestValue
	anyValue
	valueForms
)

// valueOf returns a value whose SDNV has n octets.
func (e *episode) valueOf(n, form int) uint64 {
	least, greatest := uint64(0), ^uint64(0)>>max(valueBits-7*n, 0)
	if n > 1 {
		least = 1 << (7 * (n - 1))
	}
	switch form {
	case leastValue:
		return least
	case greatestValue:
		return greatest
	}
	return max(least, e.field(min(7*n, valueBits)))
}

func (e *episode) value() uint64 { return e.valueOf(e.between(1, sdnv.MaxLen), e.below(8)) }

const anyLength = 0

// values returns a run of count values, of n octets each or of anyLength.
func (e *episode) values(count, n int) []uint64 {
	run := make([]uint64, count, count+2)
	for i := range run {
		if n == anyLength {
			run[i] = e.value()
		} else {
			run[i] = e.valueOf(n, anyValue)
		}
	}
	return run
}

// lead returns values after whose SDNVs the next starts in that lane.
func (e *episode) lead(lane int) (run []uint64) {
	for left := lane + beatLen*e.below(3); left > 0; {
		n := e.between(1, min(left, sdnv.MaxLen))
		run = append(run, e.valueOf(n, anyValue))
		left -= n
	}
	return run
}

// runForm writes a run of values as a block takes it: plain or encoded. Its methods
// are the scenes of well-formed runs, which the two blocks share.
type runForm func([]uint64) []byte

func plain(run []uint64) []byte {
	b := make([]byte, 0, valueLen*len(run))
	for _, v := range run {
		b = be.AppendUint64(b, v)
	}
	return b
}

func encoded(run []uint64) []byte {
	b := make([]byte, 0, 6*len(run)+sdnv.MaxLen)
	for _, v := range run {
		b = sdnv.Append(b, v)
	}
	return b
}

func (form runForm) scenes(b *block.Block) []scene {
	valid := func(e *episode, _ uint8) block.Request {
		return block.Request{Data: form(e.values(e.below(4), anyLength))}
	}
	after := func(e *episode, _ uint16) { e.send(valid(e, 0)) }
	return append(requestScenes(b, valid, after), []scene{
		{"length", "SDNV-FORMAT", 12, grid{sdnv.MaxLen, beatLen, valueForms, noOrYes}, form.everyLength},
		{"length-pair", "SDNV-FORMAT", 6, grid{sdnv.MaxLen, sdnv.MaxLen, beatLen}, form.lengthPair},
		{"one-bit", "SDNV-FORMAT", 4, grid{valueBits, bitPatterns}, form.oneBit},
		{"steady-run", "BLOCK-STREAM", 1, grid{sdnv.MaxLen, 4}, form.steadyRun},
		{"tiny-burst", "BLOCK-STREAM", 1, grid{tinyRuns, 4}, form.tinyBurst},
		{"most-values", "SDNV-RUN", 0, grid{sides, len(mostValuesLengths)}, form.mostValues},
		{"too-many-bit", "SDNV-RUN", 0, grid{11}, form.tooManyBit},
		{"argument", "BLOCK-ANSWER", 2, grid{wordBits}, form.argument},
		{"random", "SDNV-FORMAT", 20, nil, func(e *episode, _ grid) { e.sendData(form(e.values(e.below(10), anyLength))) }},
	}...)
}

func (form runForm) everyLength(e *episode, k grid) {
	length, lane, valueForm, valuesAfter := k[0]+1, k[1], k[2], k[3]
	run := append(e.lead(lane), e.valueOf(length, valueForm))
	run = append(run, e.values(valuesAfter, anyLength)...)
	e.sendData(form(run))
}

func (form runForm) lengthPair(e *episode, k grid) {
	first, second, lane := k[0]+1, k[1]+1, k[2]
	run := append(e.lead(lane), e.valueOf(first, anyValue), e.valueOf(second, anyValue))
	e.sendData(form(run))
}

const bitPatterns = 3

func (form runForm) oneBit(e *episode, k grid) {
	bit, pattern := uint64(1)<<k[0], k[1]
	v := [bitPatterns]uint64{bit, bit - 1, ^bit}[pattern]
	before := e.values(e.below(3), anyLength)
	e.sendData(form(append(before, v)))
}

func (form runForm) steadyRun(e *episode, k grid) {
	length, doublings := k[0]+1, k[1]
	count := e.between(8, 20) << doublings
	e.sendData(form(e.values(count, length)))
}

const tinyRuns = 3 // of no value, of one, and of either

func (form runForm) tinyBurst(e *episode, k grid) {
	kind, packets := k[0], 8<<k[1]
	for range packets {
		count := [tinyRuns]int{0, 1, e.below(2)}[kind]
		e.sendData(form(e.values(count, anyLength)))
	}
}

var mostValuesLengths = []int{1, anyLength, sdnv.MaxLen}

func (form runForm) mostValues(e *episode, k grid) {
	count, length := beside(block.MaxValues, k[0]), mostValuesLengths[k[1]]
	data := form(e.values(count, length))
	e.sendData(data[:min(len(data), ip.MaxPacket)])
}

// tooManyBit has the least count that a comparison finds too great only by that bit.
func (form runForm) tooManyBit(e *episode, k grid) {
	bit := k[0]
	count := (block.MaxValues>>bit + 1) << bit
	e.sendData(form(e.values(count, 1)))
}

func (form runForm) argument(e *episode, k grid) {
	bit := k[0]
	arg := e.argumentWith(bit)
	run := e.values(e.between(1, 3), anyLength)
	e.send(block.Request{Arg: arg, Data: form(run)})
}
