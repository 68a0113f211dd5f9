package generate

import (
	"bytes"

	"github.com/perigee-hdl/perigee/model/block"
	"github.com/perigee-hdl/perigee/model/checksum"
	"github.com/perigee-hdl/perigee/model/ip"
	"github.com/perigee-hdl/perigee/vectors/internal/limit"
)

func checksumScenes(l *limit.Limits) []scene {
	perBus := grid{len(adders), len(goals), len(beats), noOrYes, foldTargets}
	return append([]scene{
		{"length", "CSUM-SUM, CSUM-ODD", 2, grid{3*widestBeat + 2, textures}, everyLength},
		{"corner-words", "CSUM-SUM", 12, grid{12}, func(e *episode, k grid) {
			step := k[0]
			data := e.corners(e.fit(step * e.between(1, 3)))
			e.sum(data, pick(e, cornerWords...))
		}},
		{"result", "CSUM-ZERO", 6, grid{len(cornerWords), noOrYes, initialForms}, cornerResult},
		{"initial-sum", "CSUM-INITIAL", 2, grid{len(cornerWords), len(cornerWords), 3}, cornerInitial},
		{"one-bit", "CSUM-SUM", 1, grid{widestBeat, octetBits}, oneBit},
		{"tiny-burst", "BLOCK-STREAM", 1, grid{len(tinyLengths), 10}, tinyBurst},
		{"fold-packet", "CSUM-CARRY", 16, grid{len(adders), len(goals), noOrYes, beatLen}, foldPacket},
		{"fold-beat", "CSUM-CARRY", 8, perBus, foldBeats},
		{"fold-running", "CSUM-CARRY", 8, perBus, foldRunning},
		{"fold-lane", "CSUM-CARRY", 10, perBus, foldLanes},
		{"fold-long", "CSUM-CARRY", 0, grid{len(adders), len(goals[:2]), len(longLengths)}, foldLong},
		{"all-ones", "CSUM-CARRY", 0, grid{9, sides}, allOnes},
		{"longest", "BLOCK-LENGTH", 0, grid{longestSums}, longestSum},
		{"random", "CSUM-SUM", 10, nil, func(e *episode, _ grid) { e.sum(e.data(e.fit(e.length())), e.initial()) }},
	}, boundSumScenes(l)...)
}

func (e *episode) sum(data []byte, initial uint16) {
	e.send(block.Request{Arg: e.argument(initial), Data: data})
}

func (e *episode) initial() uint16 { return pick(e, 0, e.field16(), e.field16()) }

// initials returns an initial sum, and what of it takes part in a solved sum. A
// design may add it first, last or not until the packet has been folded.
func (e *episode) initials(counted bool) (initial, part uint16) {
	if !counted || e.limits.NoArgument {
		return e.initial(), 0
	}
	initial = pick(e, 0xffff, e.field16()|0x8080, e.field16()|0x8080)
	return initial, initial
}

const (
	heavyTexture = iota
	onesTexture
	zerosTexture
	textures
)

func everyLength(e *episode, k grid) {
	wanted, texture := k[0], k[1]
	length := e.fit(wanted)
	switch texture {
	case heavyTexture:
		e.sum(e.heavy(length), e.initial())
	case onesTexture:
		e.sum(bytes.Repeat([]byte{0xff}, length), pick[uint16](e, 0, 1, 0x100, 0xffff))
	case zerosTexture:
		e.sum(make([]byte, length), 0)
	}
}

const initialForms = 3

func cornerResult(e *episode, k grid) {
	want, oddOctet, initialForm := cornerWords[k[0]], k[1], k[2]
	evenLength := 2 + e.length()&^1
	data := e.data(e.fit(evenLength + oddOctet))
	initial := e.argument([initialForms]uint16{0, 0xffff, e.field16()}[initialForm])
	if len(data) < 2 { // only the initial sum is a whole word
		e.sum(data, checksum.Add(^want, ^checksum.Sum(data, 0)))
		return
	}
	free := data[2*e.below(len(data)/2):]
	be.PutUint16(free, 0)
	be.PutUint16(free, checksum.Add(^want, ^checksum.Sum(data, initial)))
	e.sum(data, initial)
}

func cornerInitial(e *episode, k grid) {
	initial, word, length := cornerWords[k[0]], cornerWords[k[1]], k[2]
	data := make([]byte, e.fit(length))
	copy(data, be.AppendUint16(nil, word))
	e.sum(data, initial)
}

// oneBit finds a data line that is stuck or crossed, and a test for zero that
// leaves one out.
func oneBit(e *episode, k grid) {
	lane, bit := k[0], k[1]
	data := make([]byte, e.fit(lane+1+e.below(16)))
	if len(data) > 0 {
		data[lane%len(data)] = 1 << bit
	}
	e.sum(data, 0)
}

var tinyLengths = []int{0, 1, 2, beatLen}

// tinyBurst outlasts a result queue when the output is stalled.
func tinyBurst(e *episode, k grid) {
	longest, packets := tinyLengths[k[0]], 8*(k[1]+1)
	for range packets {
		length := e.fit(e.between(min(longest, 1), longest))
		e.sum(e.noise(length), e.field16())
	}
}

func foldPacket(e *episode, k grid) {
	a, goal, initialCounts, oddOctets := adders[k[0]], goals[k[1]], k[2] == 1, k[3]
	moreBeats := pick(e, 0, e.below(4), e.length()/4)
	data := e.heavy(e.fit(3*a.word + oddOctets + beatLen*moreBeats))
	initial, part := e.initials(initialCounts)
	if len(data) >= a.word {
		free := a.word * e.below(len(data)/a.word)
		a.solve(data, words{0, len(data), a.word}, free, part, goal)
	}
	e.sum(data, initial)
}

// foldTargets counts the choices of sums to solve in foldBeats, foldRunning and foldLanes.
const foldTargets = 3

// foldBeats solves the sum of the first beat, the last, or each.
func foldBeats(e *episode, k grid) {
	a, goal, beat, initialCounts, target := adders[k[0]], goals[k[1]], beats[k[2]], k[3] == 1, k[4]
	count := e.between(1, 3)
	data := e.heavy(e.fit(count*beat + pick(e, 0, e.below(beat))))
	initial, part := e.initials(initialCounts)
	for at := 0; at < len(data); at += beat {
		first, last := at == 0, at+beat >= len(data)
		solved := [foldTargets]bool{first, last, true}
		if solved[target] {
			a.solveLast(data, words{at, at + beat, a.word}, part, goal)
		}
	}
	e.sum(data, initial)
}

// foldRunning solves the accumulator in mid-packet: after one beat, with more
// data or only zeros to come, or after each.
func foldRunning(e *episode, k grid) {
	a, goal, beat, initialCounts, target := adders[k[0]], goals[k[1]], beats[k[2]], k[3] == 1, k[4]
	const beforeZeros, afterEach = 1, 2
	end := max(beat, a.word) * e.between(3, 4)
	if beat >= 4*a.word {
		end = beat * e.between(1, 3)
	}
	data := e.heavy(e.fit(end + e.between(1, beat+2)))
	lastBeatAt := max(len(data)-1, 0) / beat * beat
	end = min(end, lastBeatAt)
	initial, part := e.initials(initialCounts)
	if target == beforeZeros {
		clear(data[end:])
	}
	// Each sum starts from the first octet, so a long packet has only its start solved.
	for at := beat; at < len(data) && at <= end+beat; at += beat {
		if at == end || target == afterEach {
			a.solveLast(data, words{0, at, a.word}, part, goal)
		}
	}
	e.sum(data, initial)
}

// foldLanes is for designs with an accumulator to each word of the bus. It solves
// the first lane, any one, or each.
func foldLanes(e *episode, k grid) {
	a, goal, bus, initialCounts, target := adders[k[0]], goals[k[1]], beats[k[2]], k[3] == 1, k[4]
	beat := max(bus, a.word)
	data := e.heavy(e.fit(beat*e.between(3, 4) + pick(e, 0, e.below(beat))))
	initial, part := e.initials(initialCounts)
	chosen := a.word * e.below(beat/a.word)
	for lane := 0; lane < beat; lane += a.word {
		solved := [foldTargets]bool{lane == 0, lane == chosen, true}
		if solved[target] {
			a.solveLast(data, words{lane, len(data), beat}, part, goal)
		}
	}
	e.sum(data, initial)
}

var longLengths = []int{600, 1500, ip.MaxStored, ip.MaxPacket}

// foldLong folds with many carries pending, which a narrow second stage loses.
func foldLong(e *episode, k grid) {
	a, goal, length := adders[k[0]], goals[k[1]], longLengths[k[2]]
	data := e.heavy(e.fit(length - e.below(beatLen)))
	initial, part := e.initials(e.oneIn(2))
	a.solveLast(data, words{0, len(data), a.word}, part, goal)
	e.sum(data, initial)
}

// allOnes takes an accumulator up to and past each power of two.
func allOnes(e *episode, k grid) {
	power, side := 256<<k[0], k[1]
	length := e.fit(min(power+[sides]int{-2, 0, 3}[side], ip.MaxPacket))
	initial := [sides]uint16{e.field16(), 0, 0xffff}[side]
	e.sum(bytes.Repeat([]byte{0xff}, length), initial)
}

const (
	sumOfZeros = iota
	sumOfLastOctet
	sumOfEvenOctets
	sumOfOddOctets
	sumOfNoise
	sumOfShorterNoise
	longestSums
)

func longestSum(e *episode, k grid) {
	content := k[0]
	data := make([]byte, e.lengths.Longest)
	switch content {
	case sumOfZeros:
		e.sum(data, 0)
	case sumOfLastOctet:
		if len(data) > 0 {
			data[len(data)-1] = e.octet() | 1
		}
		e.sum(data, 0)
	case sumOfEvenOctets, sumOfOddOctets: // for designs that sum them apart
		for at := content - sumOfEvenOctets; at < len(data); at += 2 {
			data[at] = 0xff
		}
		e.sum(data, e.initial())
	case sumOfNoise:
		e.sum(e.noise(len(data)), e.initial())
	case sumOfShorterNoise:
		e.sum(e.noise(e.lengths.BelowLongest(1)), e.initial())
	}
}
