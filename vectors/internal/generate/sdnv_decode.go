package generate

import (
	"bytes"
	"slices"

	"github.com/perigee-hdl/perigee/model/block"
	"github.com/perigee-hdl/perigee/model/ip"
	"github.com/perigee-hdl/perigee/model/sdnv"
)

func sdnvDecodeScenes() []scene {
	return append(valueScenes(block.SDNVDecode, encoded), []scene{
		{"non-minimal", "RFC 6256 3", 5, grid{sdnv.MaxLen, sdnv.MaxLen, beatLen}, nonMinimal},
		{"ends-in-a-beat", sdnvClause, 6, grid{256, sdnv.MaxLen}, endsInABeat},
		{"too-many-bits", "the 64-bit limit", 3, grid{6, beatLen, 3}, tooManyBits},
		{"too-many-octets", "the 10-octet limit", 3, grid{4, beatLen, 3, 2}, tooManyOctets},
		{"truncated", sdnvClause, 4, grid{sdnv.MaxLen - 1, beatLen, 2}, truncated},
		{"fault-at-the-limit", "status precedence", 0, grid{3, 2}, faultAtTheLimit},
		{"far-too-many", "the limit on values", 0, grid{3}, func(e *episode, k grid) {
			e.sendData(encoded(e.values([...]int{1 << 13, 1<<14 + 1, ip.MaxPacket}[k[0]], 1)))
			e.sendData(encoded(e.values(1, 0)))
		}},
		{"noise", sdnvClause, 4, nil, func(e *episode, _ grid) { e.sendData(e.data(e.length())) }},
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
	e.sendData(encoded(e.values(e.between(1, 2), 0)))
}

// tail is what follows a fault: nothing, good values, or a second fault.
func (e *episode) tail(kind int) []byte {
	switch kind {
	case 0:
		return nil
	case 1:
		return encoded(e.values(e.between(1, 6), 0))
	}
	return append(encoded(e.values(e.between(1, 3), 0)), e.unfinished(e.between(1, sdnv.MaxLen-1))...)
}

func nonMinimal(e *episode, k grid) {
	total, own := max(k[0], k[1])+1, min(k[0], k[1])+1
	v := e.valueOf(own, e.below(4))
	if k[0] == 0 {
		v = 0
	}
	e.sendData(slices.Concat(encoded(e.lead(k[2])), bytes.Repeat([]byte{more}, total-own), sdnv.Append(nil, v), e.tail(e.below(2))))
}

// endsInABeat gives a beat each pattern of last octets, with each number of
// octets carried in from the beats before.
func endsInABeat(e *episode, k grid) {
	pending, beat := e.unfinished(k[1]), e.noise(beatLen)
	if len(pending) > 0 && !e.oneIn(4) {
		pending[0] &= more | 1
	}
	for i := range beat {
		beat[i] = beat[i]&^more | byte(k[0]>>i)<<7
	}
	e.sendData(slices.Concat(encoded(e.lead((2*beatLen-k[1])%beatLen)), pending, beat, encoded(e.values(1, 1))))
}

func tooManyBits(e *episode, k grid) {
	big := append(e.unfinished(sdnv.MaxLen-1), e.octet()&^more)
	big[0] = more | 2<<k[0] | e.octet()&1
	e.sendFault(encoded(e.lead(k[1])), big, e.tail(k[2]))
}

// tooManyOctets includes runs of leading zeros, whose value would fit, and runs
// long enough to wrap a count of octets.
func tooManyOctets(e *episode, k grid) {
	n := [...]int{sdnv.MaxLen, sdnv.MaxLen + 1, e.between(12, 24), e.between(25, 70)}[k[0]]
	long := e.unfinished(n)
	if k[3] == 1 {
		long = bytes.Repeat([]byte{more}, n)
	}
	e.sendFault(encoded(e.lead(k[1])), long, e.tail(k[2]))
}

func truncated(e *episode, k grid) {
	cut := e.unfinished(k[0] + 1)
	cut[0] = [...]byte{more, cut[0] | 0x40}[k[2]]
	e.sendFault(encoded(e.lead(k[1])), cut)
}

func faultAtTheLimit(e *episode, k grid) {
	e.sendFault(encoded(e.values(block.MaxValues-1+k[0], 1)), e.unfinished([...]int{1, sdnv.MaxLen}[k[1]]))
}
