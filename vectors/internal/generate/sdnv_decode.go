package generate

import (
	"bytes"
	"slices"

	"github.com/perigee-hdl/perigee/model/block"
	"github.com/perigee-hdl/perigee/model/ip"
	"github.com/perigee-hdl/perigee/model/sdnv"
)

// excessBits are those of the longest SDNV that a value has no room for.
const excessBits = 7*sdnv.MaxLen - valueBits

func sdnvDecodeScenes() []scene {
	farTooMany := []int{1 << 13, 1<<14 + 1, ip.MaxPacket}
	return append(runForm(encoded).scenes(block.SDNVDecode), []scene{
		{"non-minimal", "SDNV-PADDING", 5, grid{sdnv.MaxLen, sdnv.MaxLen, beatLen}, nonMinimal},
		{"ends-in-a-beat", "SDNV-FORMAT", 6, grid{1 << beatLen, sdnv.MaxLen}, endsInABeat},
		{"too-many-bits", "SDNV-LIMIT", 3, grid{excessBits, beatLen, tails}, tooManyBits},
		{"too-many-octets", "SDNV-LIMIT", 3, grid{overlongForms, beatLen, tails, noOrYes}, tooManyOctets},
		{"truncated", "SDNV-TRUNCATED", 4, grid{sdnv.MaxLen - 1, beatLen, noOrYes}, truncated},
		{"fault-at-the-limit", "BLOCK-PRECEDENCE", 0, grid{sides, len(unfinishedLengths)}, faultAtTheLimit},
		{"far-too-many", "SDNV-RUN", 0, grid{len(farTooMany)}, func(e *episode, k grid) {
			count := farTooMany[k[0]]
			e.sendData(encoded(e.values(count, 1)))
			e.sendData(encoded(e.values(1, anyLength)))
		}},
		{"noise", "SDNV-FORMAT", 4, nil, func(e *episode, _ grid) { e.sendData(e.data(e.length())) }},
	}...)
}

// unfinished returns n octets that all say that more follow.
func (e *episode) unfinished(n int) []byte {
	b := e.data(n)
	for i := range b {
		b[i] |= more
	}
	return b
}

// sendFault sends a faulty run, and then one that would show what it left behind.
func (e *episode) sendFault(parts ...[]byte) {
	e.sendData(slices.Concat(parts...))
	e.sendData(encoded(e.values(e.between(1, 2), anyLength)))
}

// What follows a fault.
const (
	noTail = iota
	goodTail
	faultyTail
	tails
)

func (e *episode) tail(kind int) []byte {
	switch kind {
	case noTail:
		return nil
	case goodTail:
		return encoded(e.values(e.between(1, 6), anyLength))
	}
	good := encoded(e.values(e.between(1, 3), anyLength))
	return append(good, e.unfinished(e.between(1, sdnv.MaxLen-1))...)
}

// nonMinimal pads a value of the shorter of two lengths to the longer. Each pair
// comes in both orders, so one order of those with a single octet pads a zero.
func nonMinimal(e *episode, k grid) {
	length, otherLength, lane := k[0]+1, k[1]+1, k[2]
	own, total := min(length, otherLength), max(length, otherLength)
	v := e.valueOf(own, e.below(4))
	if length == 1 {
		v = 0
	}
	lead := encoded(e.lead(lane))
	padding := bytes.Repeat([]byte{more}, total-own)
	tail := e.tail(pick(e, noTail, goodTail))
	e.sendData(slices.Concat(lead, padding, sdnv.Append(nil, v), tail))
}

// endsInABeat gives a beat each pattern of last octets, with each number of
// octets carried in from the beats before.
func endsInABeat(e *episode, k grid) {
	moreBits, carried := k[0], k[1]
	pending := e.unfinished(carried)
	beat := e.noise(beatLen)
	if carried > 0 && !e.oneIn(4) {
		pending[0] &= more | 1
	}
	for lane := range beat {
		beat[lane] = beat[lane]&^more | byte(moreBits>>lane)<<7
	}
	lead := encoded(e.lead((2*beatLen - carried) % beatLen))
	last := encoded(e.values(1, 1))
	e.sendData(slices.Concat(lead, pending, beat, last))
}

func tooManyBits(e *episode, k grid) {
	excessBit, lane, tail := k[0], k[1], k[2]
	big := append(e.unfinished(sdnv.MaxLen-1), e.octet()&^more)
	big[0] = more | 2<<excessBit | e.octet()&1
	e.sendFault(encoded(e.lead(lane)), big, e.tail(tail))
}

const overlongForms = 4

// tooManyOctets includes runs of leading zeros, whose value would fit, and runs
// long enough to wrap a count of octets.
func tooManyOctets(e *episode, k grid) {
	form, lane, tail, allZeros := k[0], k[1], k[2], k[3] == 1
	length := [overlongForms]int{sdnv.MaxLen, sdnv.MaxLen + 1, e.between(12, 24), e.between(25, 70)}[form]
	long := e.unfinished(length)
	if allZeros {
		long = bytes.Repeat([]byte{more}, length)
	}
	e.sendFault(encoded(e.lead(lane)), long, e.tail(tail))
}

func truncated(e *episode, k grid) {
	length, lane, topBitSet := k[0]+1, k[1], k[2] == 1
	cut := e.unfinished(length)
	if topBitSet {
		cut[0] |= 0x40
	} else {
		cut[0] = more
	}
	e.sendFault(encoded(e.lead(lane)), cut)
}

// unfinishedLengths make an SDNV that is cut short, and one that is too long.
var unfinishedLengths = []int{1, sdnv.MaxLen}

func faultAtTheLimit(e *episode, k grid) {
	count, faultLength := beside(block.MaxValues, k[0]), unfinishedLengths[k[1]]
	e.sendFault(encoded(e.values(count, 1)), e.unfinished(faultLength))
}
