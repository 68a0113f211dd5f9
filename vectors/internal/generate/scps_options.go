package generate

import (
	"slices"

	"github.com/perigee-hdl/perigee/model/block"
	"github.com/perigee-hdl/perigee/model/ip"
	"github.com/perigee-hdl/perigee/model/scps"
)

func scpsOptionsScenes() []scene {
	valid := func(e *episode, op uint8) block.Request { return block.Request{Op: op, Data: e.anySegment()} }
	after := func(e *episode, _ uint16) { e.sendData(e.anySegment()) }
	return slices.Concat(requestScenes(block.SCPSOptions, valid, after), segmentScenes(), optionListScenes(), capabilityScenes(), optionDataScenes())
}

// segmentScenes aim at the TCP header and at the request's length.
func segmentScenes() []scene {
	return []scene{
		{"segment", "OPTIONS-RECORD", 20, grid{1}, func(e *episode, _ grid) { e.sendData(e.anySegment()) }},
		{"damaged-segment", "OPTIONS-RECORD", 12, grid{1}, func(e *episode, _ grid) {
			b := e.anySegment()
			flipBit(b, e.between(octetBits*scps.TCPHeaderLen, octetBits*len(b)-1))
			e.sendData(b)
		}},
		{"tcp-flags", "SCPS-CAPABILITIES, SCPS-ONLY-ON-SYN", 1, grid{octetValues}, func(e *episode, k grid) {
			flags := byte(k[0])
			b := e.announcing(e.goodCapability(sessionCapability), e.optionOf(scps.KindRecordBoundary, 2))
			b[tcpFlagsAt] = flags
			e.sendData(b)
		}},
		{"data-offset", "TCP-HEADER, TCP-MALFORMED", 2, grid{nibbleValues, widestBeat + 2}, offsetAndLength},
		{"cut-after-bad-option", "BLOCK-PRECEDENCE", 1, grid{beatLen}, func(e *episode, k grid) {
			missing := k[0] + 1
			options := e.quiet(e.badOption(), e.between(beatLen, scps.MaxOptions-2))
			b := e.segmentOf(true, options)
			e.sendData(b[:len(b)-missing])
		}},
		{"short-run", "BLOCK-STREAM", 2, grid{3}, shortSegments},
		{"power-of-two", "BLOCK-LENGTH", 0, grid{10}, func(e *episode, k grid) {
			power := 64 << k[0]
			b := e.announcing(nil, e.lookalike())
			// A length that lost its top bit would be too short for any header.
			e.sendData(e.resized(b, power+e.below(beatLen)))
		}},
		{"longest", "BLOCK-LENGTH", 0, grid{2}, func(e *episode, k grid) {
			length := ip.MaxPacket - k[0]
			b := e.announcing(nil, e.lookalike())
			e.sendData(e.resized(b, length))
			e.sendData(e.anySegment())
		}},
	}
}

// offsetAndLength gives each data offset a request of each length.
func offsetAndLength(e *episode, k grid) {
	offset, length := k[0], k[1]
	options := e.quiet(nil, max(4*offset-scps.TCPHeaderLen, 0))
	b := e.segmentOf(true, options)
	setDataOffset(b, offset)
	e.sendData(e.resized(b, length))
}

// shortSegments sends requests of a few beats back to back, between whole segments.
func shortSegments(e *episode, k grid) {
	longest := beatLen * (k[0] + 1)
	e.sendData(e.anySegment())
	for range 5 {
		b := e.segmentOf(true, pick(e, nil, e.offer()))
		e.sendData(e.resized(b, e.below(longest+1)))
	}
	e.sendData(e.segmentOf(true, e.offer()))
	e.sendData(e.segmentOf(true, nil))
}
