package generate

import (
	"slices"

	"github.com/perigee-hdl/perigee/model/ipep"
	"github.com/perigee-hdl/perigee/model/scps"
)

// mostCapabilityWords is the longest that a capability's four bits of length can say.
const mostCapabilityWords = nibbleValues - 1

var definedTypes = []int{ipep.TypeSession, ipep.TypeOptionData, ipep.TypeVendor, ipep.TypeTarget, ipep.TypeExtension}

// capabilityScenes aim at extended capabilities, in either list.
func capabilityScenes() []scene {
	const lengths = mostCapabilityWords + 1
	return []scene{
		{"capability", "IPEP-CAPABILITY", 6, grid{lists, beatLen, capabilityForms}, func(e *episode, k grid) {
			list, lane, form := k[0], k[1], k[2]
			e.sendCapability(list, lane, e.goodCapability(form))
		}},
		{"type-and-length", "IPEP-TYPES", 6, grid{lists, nibbleValues, lengths}, func(e *episode, k grid) {
			list, capabilityType, words := k[0], k[1], k[2]
			e.sendCapability(list, e.below(beatLen), e.capabilityOf(ipep.Space, capabilityType, words, 0))
		}},
		{"capability-length", "IPEP-CAPABILITY", 6, grid{lists, beatLen, len(definedTypes) + otherSpaces, lengths}, capabilityLength},
		{"space", "IPEP-UNKNOWN-SPACE", 2, grid{octetValues}, func(e *episode, k grid) {
			space := k[0]
			e.sendCapability(e.below(lists), e.below(beatLen), e.capabilityOf(space, 2, 2))
		}},
		{"near-space", "IPEP-UNKNOWN-SPACE", 2, grid{octetBits + len(nearEscapes), len(definedTypes), 5}, nearSpace},
		{"escaped-value", "IPEP-SPACE-ESCAPE, IPEP-VENDOR-ESCAPE, IPEP-TYPE-EXTENSION", 4, grid{escapedForms, octetValues}, func(e *episode, k grid) {
			form, last := k[0], byte(k[1])
			e.sendCapability(e.below(lists), e.below(beatLen), e.escaped(form, last, 3))
		}},
		{"escape", "IPEP-SPACE-ESCAPE, IPEP-VENDOR-ESCAPE", 6, grid{lists, beatLen, escapedForms, len(escapeEnds), 3}, escapeEnd},
		{"run-end", "IPEP-CAPABILITY", 4, grid{lists, beatLen, capabilityForms, runEnds}, runEnd},
		{"twice", "IPEP-REPEAT", 4, grid{beatLen, capabilityForms, repeatPlaces}, capabilityTwice},
		{"other-count", "OPTIONS-RECORD", 0, grid{267}, func(e *episode, k grid) {
			count := k[0] + 1
			e.sendMany(e.foreigners(2*count, 1), 2)
		}},
		{"vendor-count", "OPTIONS-RECORD", 0, grid{133}, vendorCount},
	}
}

// foreigners returns n octets, rounded down to words, of capabilities that are not I-PEP's.
func (e *episode) foreigners(n, mostWords int) (b []byte) {
	for len(b)+1 < n {
		longest := min(mostWords, (n-len(b))/2)
		b = append(b, e.capabilityOf(e.foreignSpace(), e.below(nibbleValues), e.between(1, longest))...)
	}
	return b
}

const otherSpaces = 2 // an escaped one, and a foreign one

// capabilityLength gives each length to each defined type, and then to the other spaces.
func capabilityLength(e *episode, k grid) {
	list, lane, which, words := k[0], k[1], k[2], k[3]
	space, flags := e.foreignSpace(), e.below(nibbleValues)
	switch {
	case which < len(definedTypes):
		space, flags = ipep.Space, definedTypes[which]
	case which == len(definedTypes):
		space = spaceEscape
	}
	c := e.capabilityOf(space, flags, words)
	e.sendCapability(list, lane, c, e.foreigners(pick(e, 0, 2), 1))
}

// nearEscapes follow an escape to make the spaces 356 and 612, whose low octet is
// I-PEP's space, and 610.
var nearEscapes = [][]byte{{ipep.Space}, {spaceEscape, ipep.Space + 2}, {spaceEscape, ipep.Space}}

// nearSpace has spaces that differ from I-PEP's in one bit, and then those of nearEscapes.
func nearSpace(e *episode, k grid) {
	which, capabilityType, words := k[0], definedTypes[k[1]], k[2]+1
	c := e.capabilityOf(ipep.Space^1<<which, capabilityType, words)
	if which >= octetBits {
		c = e.capabilityOf(spaceEscape, capabilityType, words, nearEscapes[which-octetBits]...)
	}
	e.sendCapability(e.below(lists), e.below(beatLen), c)
}

// The numbers that spill into a capability's data.
const (
	spaceAfterOneEscape = iota
	spaceAfterTwoEscapes
	vendorAfterNoEscape
	vendorAfterOneEscape
	vendorAfterTwoEscapes
	extendedType
	escapedForms
)

// escaped returns a capability with such a number, and that number's last octet.
func (e *episode) escaped(form int, last byte, words int) []byte {
	escapes := []byte{spaceEscape, spaceEscape}
	switch form {
	case spaceAfterOneEscape, spaceAfterTwoEscapes:
		number := append(escapes[:form-spaceAfterOneEscape], last)
		return e.capabilityOf(spaceEscape, e.below(nibbleValues), words, number...)
	case vendorAfterNoEscape, vendorAfterOneEscape, vendorAfterTwoEscapes:
		number := append(escapes[:form-vendorAfterNoEscape], last)
		return e.capabilityOf(ipep.Space, ipep.TypeVendor, words, number...)
	}
	return e.capabilityOf(ipep.Space, ipep.TypeExtension, words, last)
}

var escapeEnds = []byte{0, spaceEscape - 1, spaceEscape}

// escapeEnd ends an escaped number within its capability, or fails to. The capability
// after it would complete an escape that was let run on.
func escapeEnd(e *episode, k grid) {
	list, lane, form, last, words := k[0], k[1], k[2], escapeEnds[k[3]], k[4]+1
	c := e.escaped(form, last, words)
	e.sendCapability(list, lane, c, e.foreigners(pick(e, 0, 2), 1))
}

// Where a run ends in its last capability.
const (
	afterTheSpace = iota
	anOctetShort
	wordsShort
	runEnds
)

func runEnd(e *episode, k grid) {
	list, lane, form, end := k[0], k[1], k[2], k[3]
	c := e.goodCapability(form)
	switch end {
	case afterTheSpace:
		c = c[:1]
	case anOctetShort:
		c = c[:len(c)-1]
	case wordsShort:
		missing := e.between(1, mostCapabilityWords-len(c)/2)
		c[1] += byte(missing) << 4
	}
	e.sendCapability(list, lane, c)
}

// Where a capability and its repeat lie.
const (
	oneRunInHeader = iota
	oneRunInData
	twoRunsInHeader
	twoRunsInData
	oneInEachList
	repeatPlaces
)

func capabilityTwice(e *episode, k grid) {
	lane, form, where := k[0], k[1], k[2]
	first, again := e.goodCapability(form), e.goodCapability(form)
	list := headerList
	if where == oneRunInData || where == twoRunsInData {
		list = dataList
	}
	switch where {
	case oneRunInHeader, oneRunInData:
		e.sendPlaced(place{list: list, lane: lane - runHeadLen - len(first)}, run(first, again))
	case twoRunsInHeader, twoRunsInData:
		e.sendPlaced(place{list: list, lane: lane - 2*runHeadLen - len(first)}, append(run(first), run(again)...))
	case oneInEachList:
		second := append(e.quiet(nil, lane), run(again)...)
		e.sendData(e.announcing(first, second))
	}
}

func vendorCount(e *episode, k grid) {
	count := k[0] + 1
	const words = 2
	var all []byte
	for range count {
		vendor := byte(e.below(spaceEscape))
		all = append(all, e.capabilityOf(ipep.Space, ipep.TypeVendor, words, vendor)...)
	}
	e.sendMany(all, 2*words)
}

// sendMany shares capabilities of one size between the header and up to two options after it.
func (e *episode) sendMany(all []byte, size int) {
	const longestRun = maxOptionLen - 3
	kept := min(len(all), (scps.MaxOptions-announcingLen)/size*size)
	var second []byte
	if (len(all)-kept)%longestRun == 2 { // a run of two octets would have the length of an offer
		kept -= 2
	}
	for part := range slices.Chunk(all[kept:], longestRun) {
		second = append(second, run(part)...)
	}
	e.sendData(e.announcing(all[:kept], second))
}
