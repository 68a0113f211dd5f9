package generate

import (
	"slices"

	"github.com/perigee-hdl/perigee/model/block"
	"github.com/perigee-hdl/perigee/model/ip"
	"github.com/perigee-hdl/perigee/model/scps"
)

const (
	optionDataClause = "I-PEP 5.2.4"
)

// scpsKinds are the options that the block reads, and one that it skips.
var scpsKinds = []int{scps.KindCapabilities, scps.KindSNACK, scps.KindRecordBoundary, scps.KindCorruption, 30}

func scpsOptionsScenes() []scene {
	valid := func(e *episode, op uint8) block.Request { return block.Request{Op: op, Data: e.anySegment()} }
	after := func(e *episode, _ uint16) { e.sendData(e.anySegment()) }
	return slices.Concat(requestScenes(block.SCPSOptions, valid, after), segmentScenes(), optionListScenes(), capabilityScenes(), optionDataScenes())
}

// segmentScenes aim at the TCP header and at the request's length.
func segmentScenes() []scene {
	return []scene{
		{"segment", "I-PEP 5.2", 20, grid{1}, func(e *episode, _ grid) { e.sendData(e.anySegment()) }},
		{"damaged-segment", "I-PEP 5.2", 12, grid{1}, func(e *episode, _ grid) {
			b := e.anySegment()
			flipBit(b, e.between(8*scps.TCPHeaderLen, 8*len(b)-1))
			e.sendData(b)
		}},
		{"tcp-flags", "SCPS-TP 3.2.3.1", 1, grid{256}, func(e *episode, k grid) {
			b := e.announcing(e.goodCapability(sessionCapability), e.optionOf(scps.KindRecordBoundary, 2))
			b[13] = byte(k[0])
			e.sendData(b)
		}},
		{"data-offset", tcpClause, 2, grid{16, 66}, func(e *episode, k grid) {
			b := e.segmentOf(true, e.quiet(nil, 4*max(k[0]-5, 0)))
			b[12] = byte(k[0])<<4 | b[12]&0x0f
			e.sendData(e.resized(b, k[1]))
		}},
		{"cut-after-bad-option", "status precedence", 1, grid{beatLen}, func(e *episode, k grid) {
			b := e.segmentOf(true, e.quiet(e.optionOf(30, e.below(2)), e.between(beatLen, 38)))
			e.sendData(b[:len(b)-1-k[0]])
		}},
		{"short-run", "a beat every clock", 2, grid{3}, func(e *episode, k grid) {
			e.sendData(e.anySegment())
			for range 5 {
				e.sendData(e.resized(e.segmentOf(true, pick(e, nil, e.offer())), e.below([...]int{beatLen, 2 * beatLen, 3 * beatLen}[k[0]]+1)))
			}
			e.sendData(e.segmentOf(true, e.offer()))
			e.sendData(e.segmentOf(true, nil))
		}},
		{"power-of-two", "the limits", 0, grid{10}, func(e *episode, k grid) {
			// A length that lost its top bit would be too short for any header.
			e.sendData(e.resized(e.announcing(nil, e.lookalike()), 64<<k[0]+e.below(beatLen)))
		}},
		{"longest", "the limits", 0, grid{2}, func(e *episode, k grid) {
			e.sendData(e.resized(e.announcing(nil, e.lookalike()), ip.MaxPacket-k[0]))
			e.sendData(e.anySegment())
		}},
	}
}

// lookalike returns one short, good option that shows in the record.
func (e *episode) lookalike() []byte { return slices.Clone(pick(e, lookalikes[:3]...)) }

// optionListScenes aim at whole options, in either list.
func optionListScenes() []scene {
	places := []place{{}, {list: dataList}, {noOffer: true}, {noOffer: true, noSYN: true}}
	return []scene{
		{"option", "SCPS-TP 3.2.3 to 3.5", 8, grid{len(places), beatLen, len(scpsKinds), 10}, func(e *episode, k grid) {
			p := places[k[0]]
			p.lane = k[1]
			e.sendData(e.placed(p, e.optionOf(scpsKinds[k[2]], k[3])))
		}},
		{"kind", tcpClause, 2, grid{256, 3}, func(e *episode, k grid) {
			e.sendData(e.placed(place{list: e.below(lists), lane: e.below(beatLen)}, e.optionOf(k[0], 2+2*k[1])))
		}},
		{"before-offer", "SCPS-TP 3.2.3", 2, grid{25, len(scpsKinds) - 1}, func(e *episode, k grid) {
			// A real SYN starts with its MSS. The longest leaves just room for a Target Address.
			length, kind := k[0]+2, scpsKinds[k[1]+1]
			option := e.optionOf(kind, 2)
			if kind == scps.KindSNACK {
				option = e.optionOf(kind, min(length, scps.ShortSNACKLen))
			}
			before := e.quiet(option, length-len(option))
			e.sendData(e.segmentOf(true, slices.Concat(before, e.offer(), run(e.goodCapability(e.below(capabilityForms))))))
		}},
		{"option-length", tcpClause, 0, grid{len(scpsKinds), maxOptionLen - 1}, func(e *episode, k grid) {
			// The option after it shows where the parser thought that it ended.
			p, length := place{list: dataList, lane: e.below(beatLen)}, k[1]+2
			option := e.optionOf(scpsKinds[k[0]], length)
			if k[0] == 0 {
				option = run(e.resized(e.foreigners(length-2, 15), length-2))
			}
			e.sendData(e.placed(p, append(option, e.lookalike()...)))
		}},
		{"header-filled", tcpClause, 1, grid{2, scps.MaxOptions - 1}, func(e *episode, k grid) {
			option := e.optionOf(scps.KindSNACK, k[1]+2)
			list := e.quiet(nil, scps.MaxOptions-len(option))
			e.sendData(e.segmentOf(e.oneIn(2), slices.Insert(list, k[0]*len(list), option...), e.lure(e.below(3))))
		}},
		{"list-end", tcpClause, 4, grid{lists, beatLen / 2, len(scpsKinds), 8}, func(e *episode, k grid) {
			option := [...][]byte{run(e.goodCapability(vendorCapability)), e.optionOf(scps.KindSNACK, e.between(6, 9)), e.optionOf(scpsKinds[k[2]], 2)}[min(k[2], 2)]
			if k[3] == 7 {
				option = option[:1]
			} else {
				option[1] += [...]byte{0, 1, 2, 16, 32, 64, 128}[k[3]]
			}
			e.sendData(e.placed(place{list: k[0], lane: 2*k[1] | 1 | 2*(1-k[0]), last: true}, option))
		}},
		{"overrun", tcpClause, 1, grid{lists, beatLen}, func(e *episode, k grid) {
			e.sendData(e.placed(place{list: k[0], lane: k[1]}, []byte{byte(pick(e, scpsKinds...)), byte(e.between(scps.MaxOptions, maxOptionLen))}))
		}},
		{"end-of-list", tcpClause, 3, grid{lists, beatLen, len(lookalikes)}, func(e *episode, k grid) {
			e.sendData(e.placed(place{list: k[0], lane: k[1]}, append([]byte{scps.KindEOL}, lookalikes[k[2]]...)))
		}},
		{"nops", tcpClause, 1, grid{lists, beatLen, 18}, func(e *episode, k grid) {
			e.sendData(e.placed(place{list: k[0], lane: k[1]}, append(nops(nil, k[2]), e.lookalike()...)))
		}},
		{"snack-count", "the limits", 0, grid{90}, func(e *episode, k grid) {
			var all []byte
			for range k[0] + 1 {
				all = append(all, e.optionOf(scps.KindSNACK, scps.ShortSNACKLen)...)
			}
			n := max(len(all)-maxOptionData, min(len(all), scps.ShortSNACKLen*e.below(6)))
			e.sendData(e.segmentOf(true, slices.Concat(e.offer(), all[:n], run(e.notice(len(all)-n))), all[n:]))
		}},
	}
}

// optionDataScenes aim at the notice of Option Data and at where the second list ends.
func optionDataScenes() []scene {
	return []scene{
		{"option-data-length", optionDataClause, 0, grid{256, 3}, func(e *episode, k grid) {
			var second []byte
			if k[0] > 0 {
				second = append(e.quiet(nil, 2*k[0]-2), e.optionOf(scps.KindRecordBoundary, 2)...)
			}
			b := append(e.announcing(pick(e, nil, e.goodCapability(vendorCapability)), second), scps.KindCorruption, 2)
			e.sendData(b[:len(b)-[...]int{0, 2, 3}[k[1]]])
		}},
		{"option-data-cut", optionDataClause, 2, grid{2, 3 * beatLen, 2}, func(e *episode, k grid) {
			second := e.quiet([][]byte{nil, e.optionOf(30, e.below(2))}[k[2]], 2*e.between(3*beatLen/2, 40))
			b := e.announcing(e.capabilityOf(e.foreignSpace(), 0, 1+2*k[0]), second)
			e.sendData(b[:len(b)-len(second)+k[1]])
		}},
		{"after-notice", optionDataClause, 4, grid{beatLen, len(lookalikes) + 1, 3, 2}, func(e *episode, k grid) {
			// With k[3], the Option Data that it announces is not all there.
			notice, p := e.notice(k[3]*maxOptionData), place{lane: k[0] - 6 - k[2]}
			if k[1] == len(lookalikes) {
				e.sendCapability(headerList, k[0]-len(notice), notice, e.goodCapability(e.below(capabilityForms)))
			} else {
				e.sendData(e.placed(p, append(nops(run(notice), k[2]), lookalikes[k[1]]...)))
			}
		}},
		{"all-present", optionDataClause, 2, grid{32}, func(e *episode, k grid) {
			var both [lists][]byte
			for i, option := range [][]byte{
				e.optionOf(scps.KindRecordBoundary, 2), e.optionOf(scps.KindCorruption, 2),
				run(e.goodCapability(sessionCapability)), run(e.goodCapability(targetCapability)),
			} {
				if list := e.below(lists) & (k[0] >> 4); k[0]>>i&1 != 0 {
					both[list] = append(both[list], option...)
				}
			}
			if k[0]>>4 != 0 {
				both[headerList] = append(both[headerList], run(e.notice(len(both[dataList])))...)
			}
			e.sendData(e.segmentOf(true, append(e.offer(), both[headerList]...), both[dataList]))
		}},
	}
}
