package generate

import "github.com/perigee-hdl/perigee/model/scps"

// optionDataScenes aim at the notice of Option Data and at where the second list ends.
func optionDataScenes() []scene {
	return []scene{
		{"option-data-length", "IPEP-OPTION-DATA", 0, grid{octetValues, len(optionDataEnds)}, optionDataLength},
		{"option-data-cut", "IPEP-OPTION-DATA", 2, grid{2, 3 * beatLen, noOrYes}, optionDataCut},
		{"after-notice", "IPEP-OPTION-DATA-LAST", 4, grid{beatLen, len(lookalikes) + 1, 3, noOrYes}, afterNotice},
		{"all-present", "OPTIONS-RECORD", 2, grid{2 << recordedOptions}, allPresent},
	}
}

// optionDataEnds are where a request ends, counted from the end of its Option Data.
var optionDataEnds = []int{2, 0, -1}

// optionDataLength ends Option Data of each length with one option, and follows it with
// another that must not count.
func optionDataLength(e *episode, k grid) {
	length, end := 2*k[0], optionDataEnds[k[1]]
	var second []byte
	if length > 0 {
		second = append(e.quiet(nil, length-2), e.optionOf(scps.KindRecordBoundary, 2)...)
	}
	b := e.announcing(pick(e, nil, e.goodCapability(vendorCapability)), second)
	end += len(b)
	b = append(b, scps.KindCorruption, 2)
	e.sendData(b[:end])
}

// optionDataCut ends a request early in its Option Data, which starts at either half of a beat.
func optionDataCut(e *episode, k grid) {
	capabilityWords, kept, startsBadly := 1+2*k[0], k[1], k[2] == 1
	second := onlyIf(startsBadly, e.badOption())
	second = e.quiet(second, 2*e.between(3*beatLen/2, 40))
	b := e.announcing(e.capabilityOf(e.foreignSpace(), 0, capabilityWords), second)
	e.sendData(b[:len(b)-len(second)+kept])
}

// afterNotice follows the notice with a lookalike after some NOPs or, for the last
// choice, with a capability in the same run. What follows starts in the lane.
func afterNotice(e *episode, k grid) {
	lane, follower, gap, dataMissing := k[0], k[1], k[2], k[3] == 1
	notice := e.notice(onlyIf(dataMissing, maxOptionData))
	if follower == len(lookalikes) {
		e.sendCapability(headerList, lane-len(notice), notice, e.anyCapability())
		return
	}
	before := nops(run(notice), gap)
	e.sendPlaced(place{lane: lane - len(before)}, append(before, lookalikes[follower]...))
}

const recordedOptions = 4

// allPresent has each set of the options that the record marks as present. The bit above
// theirs shares them between the two lists.
func allPresent(e *episode, k grid) {
	set := k[0]
	hasData := set>>recordedOptions != 0
	options := [recordedOptions][]byte{
		e.optionOf(scps.KindRecordBoundary, 2),
		e.optionOf(scps.KindCorruption, 2),
		run(e.goodCapability(sessionCapability)),
		run(e.goodCapability(targetCapability)),
	}
	var both [lists][]byte
	for i, option := range options {
		list := e.below(lists)
		if !hasData {
			list = headerList
		}
		if set>>i&1 != 0 {
			both[list] = append(both[list], option...)
		}
	}
	if hasData {
		notice := e.notice(len(both[dataList]))
		both[headerList] = append(both[headerList], run(notice)...)
	}
	e.sendData(e.segmentOf(true, append(e.offer(), both[headerList]...), both[dataList]))
}
