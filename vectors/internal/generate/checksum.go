package generate

import (
	"bytes"

	"github.com/perigee-hdl/perigee/model/block"
	"github.com/perigee-hdl/perigee/model/checksum"
	"github.com/perigee-hdl/perigee/model/ip"
)

func checksumScenes() []scene {
	const fold = "RFC 1071 2(C), 4.1"
	perBus := grid{len(adders), len(goals), len(beats), 2, 3}
	return []scene{
		{"length", "RFC 1071 1", 2, grid{3*64 + 2, 3}, everyLength},
		{"corner-words", "RFC 1071 1", 12, grid{12}, func(e *episode, k grid) { e.sum(e.corners(k[0]+e.below(3)*k[0]), pick(e, cornerWords...)) }},
		{"result", "RFC 1624 3", 6, grid{len(cornerWords), 2, 3}, cornerResult},
		{"initial-sum", "RFC 1071 2(A)", 2, grid{len(cornerWords), len(cornerWords), 3}, cornerInitial},
		{"one-bit", "RFC 1071 1", 1, grid{64, 8}, oneBit},
		{"tiny-burst", "a packet every clock", 1, grid{4, 10}, tinyBurst},
		{"fold-packet", fold, 16, grid{len(adders), len(goals), 2, 8}, foldPacket},
		{"fold-beat", fold, 8, perBus, foldBeats},
		{"fold-running", fold, 8, perBus, foldRunning},
		{"fold-lane", fold, 10, perBus, foldLanes},
		{"fold-long", fold, 0, grid{len(adders), 2, len(longLengths)}, foldLong},
		{"all-ones", "accumulator width", 0, grid{9, 3}, allOnes},
		{"longest", "the packet limit", 0, grid{6}, longestSum},
		{"random", "RFC 1071 1", 10, nil, func(e *episode, _ grid) { e.sum(e.data(e.length()), e.initial()) }},
	}
}

func (e *episode) sum(data []byte, initial uint16) { e.send(block.Request{Arg: initial, Data: data}) }

func (e *episode) initial() uint16 { return pick(e, 0, e.field16(), e.field16()) }

// initials returns an initial sum, and what of it takes part in a solved sum. A
// design may add it first, last or not until the packet has been folded.
func (e *episode) initials(counted bool) (initial, part uint16) {
	if !counted {
		return e.initial(), 0
	}
	initial = pick(e, 0xffff, e.field16()|0x8080, e.field16()|0x8080)
	return initial, initial
}

func everyLength(e *episode, k grid) {
	switch n := k[0]; k[1] {
	case 0:
		e.sum(e.heavy(n), e.initial())
	case 1:
		e.sum(bytes.Repeat([]byte{0xff}, n), pick[uint16](e, 0, 1, 0x100, 0xffff))
	default:
		e.sum(make([]byte, n), 0)
	}
}

func cornerResult(e *episode, k grid) {
	want, data := cornerWords[k[0]], e.data(2+e.length()&^1+k[1])
	initial := [...]uint16{0, 0xffff, e.field16()}[k[2]]
	free := data[2*e.below(len(data)/2):]
	be.PutUint16(free, 0)
	be.PutUint16(free, checksum.Add(^want, ^checksum.Sum(data, initial)))
	e.sum(data, initial)
}

func cornerInitial(e *episode, k grid) {
	e.sum(be.AppendUint16(nil, cornerWords[k[1]])[:k[2]], cornerWords[k[0]])
}

// oneBit finds a data line that is stuck or crossed, and a test for zero that
// leaves one out.
func oneBit(e *episode, k grid) {
	data := make([]byte, k[0]+1+e.below(16))
	data[k[0]] = 1 << k[1]
	e.sum(data, 0)
}

// tinyBurst outlasts a result queue when the output is stalled.
func tinyBurst(e *episode, k grid) {
	longest := [...]int{0, 1, 2, 8}[k[0]]
	for range 8 + 8*k[1] {
		e.sum(e.noise(e.between(min(longest, 1), longest)), e.field16())
	}
}

func foldPacket(e *episode, k grid) {
	a := adders[k[0]]
	data := e.heavy(3*a.word + k[3] + 8*pick(e, 0, e.below(4), e.length()/4))
	initial, part := e.initials(k[2] == 1)
	a.solve(data, words{0, len(data), a.word}, a.word*e.below(len(data)/a.word), part, goals[k[1]])
	e.sum(data, initial)
}

// foldBeats solves the sum of the first beat, the last, or each.
func foldBeats(e *episode, k grid) {
	a, beat := adders[k[0]], beats[k[2]]
	count := e.between(1, 3)
	data := e.heavy(count*beat + pick(e, 0, e.below(beat)))
	initial, part := e.initials(k[3] == 1)
	for at := 0; at < len(data); at += beat {
		if [...]bool{at == 0, at+beat >= len(data), true}[k[4]] {
			a.solveLast(data, words{at, at + beat, a.word}, part, goals[k[1]])
		}
	}
	e.sum(data, initial)
}

// foldRunning solves the accumulator in mid-packet: after one beat, with more
// data or only zeros to come, or after each.
func foldRunning(e *episode, k grid) {
	a, beat := adders[k[0]], beats[k[2]]
	end := max(beat, a.word) * e.between(3, 4)
	if beat >= 4*a.word {
		end = beat * e.between(1, 3)
	}
	data := e.heavy(end + e.between(1, beat+2))
	initial, part := e.initials(k[3] == 1)
	if k[4] == 1 {
		clear(data[end:])
	}
	for at := beat; at < len(data); at += beat {
		if at == end || k[4] == 2 {
			a.solveLast(data, words{0, at, a.word}, part, goals[k[1]])
		}
	}
	e.sum(data, initial)
}

// foldLanes is for designs with an accumulator to each word of the bus. It solves
// the first lane, any one, or each.
func foldLanes(e *episode, k grid) {
	a := adders[k[0]]
	beat := max(beats[k[2]], a.word)
	data := e.heavy(beat*e.between(3, 4) + pick(e, 0, e.below(beat)))
	initial, part := e.initials(k[3] == 1)
	chosen := a.word * e.below(beat/a.word)
	for lane := 0; lane < beat; lane += a.word {
		if [...]bool{lane == 0, lane == chosen, true}[k[4]] {
			a.solveLast(data, words{lane, len(data), beat}, part, goals[k[1]])
		}
	}
	e.sum(data, initial)
}

var longLengths = []int{600, 1500, ip.MaxStored, ip.MaxPacket}

// foldLong folds with many carries pending, which a narrow second stage loses.
func foldLong(e *episode, k grid) {
	a, data := adders[k[0]], e.heavy(longLengths[k[2]]-e.below(8))
	initial, part := e.initials(e.oneIn(2))
	a.solveLast(data, words{0, len(data), a.word}, part, goals[k[1]])
	e.sum(data, initial)
}

// allOnes takes an accumulator up to and past each power of two.
func allOnes(e *episode, k grid) {
	n := min(256<<k[0]+[...]int{-2, 0, 3}[k[1]], ip.MaxPacket)
	e.sum(bytes.Repeat([]byte{0xff}, n), [...]uint16{e.field16(), 0, 0xffff}[k[1]])
}

func longestSum(e *episode, k grid) {
	data := make([]byte, ip.MaxPacket)
	switch k[0] {
	case 0:
		e.sum(data, 0)
	case 1:
		data[len(data)-1] = e.octet() | 1
		e.sum(data, 0)
	case 2, 3: // designs that sum even and odd octets apart
		for at := k[0] % 2; at < len(data); at += 2 {
			data[at] = 0xff
		}
		e.sum(data, e.initial())
	default:
		e.sum(e.noise(ip.MaxPacket-k[0]%2), e.initial())
	}
}
