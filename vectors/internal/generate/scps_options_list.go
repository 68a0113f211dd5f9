package generate

import (
	"slices"

	"github.com/perigee-hdl/perigee/model/scps"
)

// scpsKinds are the options that the block reads, and one that it skips.
var scpsKinds = []int{scps.KindCapabilities, scps.KindSNACK, scps.KindRecordBoundary, scps.KindCorruption, skippedKind}

// optionListScenes aim at whole options, in either list.
func optionListScenes() []scene {
	places := []place{{}, {list: dataList}, {noOffer: true}, {noOffer: true, noSYN: true}}
	return []scene{
		{"option", "SCPS-CAPABILITIES, SNACK-OPTION, SCPS-RECORD-BOUNDARY, SCPS-CORRUPTION", 8, grid{len(places), beatLen, len(scpsKinds), 10}, func(e *episode, k grid) {
			p, lane, kind, length := places[k[0]], k[1], scpsKinds[k[2]], k[3]
			p.lane = lane
			e.sendPlaced(p, e.optionOf(kind, length))
		}},
		{"kind", "TCP-OPTIONS", 2, grid{octetValues, 3}, func(e *episode, k grid) {
			kind, length := k[0], 2+2*k[1]
			p := place{list: e.below(lists), lane: e.below(beatLen)}
			e.sendPlaced(p, e.optionOf(kind, length))
		}},
		{"before-offer", "IPEP-EXTENDED", 2, grid{25, len(scpsKinds) - 1}, beforeOffer},
		{"option-length", "TCP-OPTIONS", 0, grid{len(scpsKinds), maxOptionLen - 1}, longOption},
		{"header-filled", "TCP-OPTIONS", 1, grid{noOrYes, scps.MaxOptions - 1}, headerFilled},
		{"list-end", "TCP-OPTION-LENGTH", 4, grid{lists, beatLen / 2, len(scpsKinds), len(overruns) + 1}, listEnd},
		{"overrun", "TCP-OPTION-LENGTH", 1, grid{lists, beatLen}, func(e *episode, k grid) {
			list, lane := k[0], k[1]
			kind, length := pick(e, scpsKinds...), e.between(scps.MaxOptions, maxOptionLen)
			e.sendPlaced(place{list: list, lane: lane}, []byte{byte(kind), byte(length)})
		}},
		{"end-of-list", "TCP-OPTION-PADDING", 3, grid{lists, beatLen, len(lookalikes)}, func(e *episode, k grid) {
			list, lane, hidden := k[0], k[1], lookalikes[k[2]]
			e.sendPlaced(place{list: list, lane: lane}, append([]byte{scps.KindEOL}, hidden...))
		}},
		{"nops", "TCP-OPTION-PADDING", 1, grid{lists, beatLen, 2*beatLen + 2}, func(e *episode, k grid) {
			list, lane, count := k[0], k[1], k[2]
			e.sendPlaced(place{list: list, lane: lane}, append(nops(nil, count), e.lookalike()...))
		}},
		{"snack-count", "OPTIONS-RECORD", 0, grid{90}, snackCount},
	}
}

// beforeOffer puts other options before the offer, as a real SYN does its MSS. The
// longest leave just room for a Target Address.
func beforeOffer(e *episode, k grid) {
	length, kind := k[0]+2, scpsKinds[k[1]+1]
	option := e.optionOf(kind, 2)
	if kind == scps.KindSNACK {
		option = e.optionOf(kind, min(length, scps.ShortSNACKLen))
	}
	before := e.quiet(option, length-len(option))
	options := slices.Concat(before, e.offer(), run(e.anyCapability()))
	e.sendData(e.segmentOf(true, options))
}

// longOption gives each kind each length. The option after it shows where the parser
// thought that it ended.
func longOption(e *episode, k grid) {
	kind, length := scpsKinds[k[0]], k[1]+2
	p := place{list: dataList, lane: e.below(beatLen)}
	option := e.optionOf(kind, length)
	if kind == scps.KindCapabilities {
		capabilities := e.foreigners(length-2, mostCapabilityWords)
		option = run(e.resized(capabilities, length-2))
	}
	e.sendPlaced(p, append(option, e.lookalike()...))
}

// headerFilled has a SNACK option of each length, first or last in a full header.
func headerFilled(e *episode, k grid) {
	last, length := k[0] == 1, k[1]+2
	option := e.optionOf(scps.KindSNACK, length)
	others := e.quiet(nil, scps.MaxOptions-length)
	options := slices.Insert(others, onlyIf(last, len(others)), option...)
	syn := e.oneIn(2)
	e.sendData(e.segmentOf(syn, options, e.lure(e.below(3))))
}

// overruns are added to the length of a list's last option.
var overruns = []byte{0, 1, 2, 16, 32, 64, 128}

// listEnd has a list end with its last option, before it does, or straight after its kind.
func listEnd(e *episode, k grid) {
	list, oddLane, kind, overrun := k[0], 2*k[1]+1, scpsKinds[k[2]], k[3]
	capabilities := run(e.goodCapability(vendorCapability))
	snack := e.optionOf(scps.KindSNACK, e.between(6, 9))
	option := e.optionOf(kind, 2)
	switch kind {
	case scps.KindCapabilities:
		option = capabilities
	case scps.KindSNACK:
		option = snack
	}
	if overrun < len(overruns) {
		option[1] += overruns[overrun]
	} else {
		option = option[:1]
	}
	p := place{list: list, lane: oddLane, last: true}
	if list == headerList { // which ends on a multiple of four octets
		p.lane |= 2
	}
	e.sendPlaced(p, option)
}

// snackCount shares each number of SNACK options between the two lists.
func snackCount(e *episode, k grid) {
	count := k[0] + 1
	var all []byte
	for range count {
		all = append(all, e.optionOf(scps.KindSNACK, scps.ShortSNACKLen)...)
	}
	split := min(len(all), scps.ShortSNACKLen*e.below(6))
	split = max(split, len(all)-maxOptionData)
	first, second := all[:split], all[split:]
	header := slices.Concat(e.offer(), first, run(e.notice(len(second))))
	e.sendData(e.segmentOf(true, header, second))
}
