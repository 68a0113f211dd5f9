package generate

import (
	"slices"

	"github.com/perigee-hdl/perigee/model/ipep"
	"github.com/perigee-hdl/perigee/model/scps"
)

// The two lists of options (I-PEP 5.2.4).
const (
	headerList = iota
	dataList
	lists
)

const (
	spaceEscape   = 0xff
	maxOptionData = 510
	maxOptionLen  = 255
	// announcingLen is a Capabilities option, and a second that holds only Option Data.
	announcingLen = 10
	// runHeadLen is the kind and length before a run of capabilities.
	runHeadLen = 2
	// skippedKind is an option that means nothing to the block.
	skippedKind = 30
)

// lookalikes would be good options, or bad ones, to a parser that read where it should not.
var lookalikes = [][]byte{
	{scps.KindRecordBoundary, 2}, {scps.KindCorruption, 2}, {scps.KindSNACK, 6, 1, 2, 3, 4}, {scps.KindCapabilities, 4, 5, 6},
	{scps.KindCapabilities, 6, ipep.Space, 0x28, 7, 8}, {scps.KindSNACK, 0}, {skippedKind, 0xff}, {scps.KindNOP}, {scps.KindEOL},
}

// lookalike returns one short, good option that shows in the record.
func (e *episode) lookalike() []byte { return slices.Clone(pick(e, lookalikes[:3]...)) }

// lure returns n octets for a place whose content must count for nothing.
func (e *episode) lure(n int) (b []byte) {
	if e.oneIn(3) {
		return e.data(n)
	}
	for len(b) < n {
		b = append(b, pick(e, lookalikes...)...)
	}
	return b[:n:n]
}

// optionOf returns an option that claims that length. It has at least two octets.
func (e *episode) optionOf(kind, length int) []byte {
	return append([]byte{byte(kind), byte(length)}, e.lure(max(length-2, 0))...)
}

// badOption returns an option whose length is less than its kind and length take.
func (e *episode) badOption() []byte { return e.optionOf(skippedKind, e.below(2)) }

// quiet appends exactly n octets of NOPs and of options that leave the record as it is.
func (e *episode) quiet(dst []byte, n int) []byte {
	for n > 0 {
		length := min(pick(e, 1, 1, e.between(2, 12), e.between(2, 12), n), n, maxOptionLen)
		n -= length
		if length == 1 {
			dst = append(dst, scps.KindNOP)
		} else {
			kind := pick(e, e.between(2, 19), e.between(24, 255))
			dst = append(dst, e.optionOf(kind, length)...)
		}
	}
	return dst
}

// ending appends n octets of padding: NOPs, or some of them and then EOL and anything.
func (e *episode) ending(dst []byte, n int) []byte {
	if n == 0 || e.oneIn(2) {
		return nops(dst, n)
	}
	after := pick(e, n-1, e.below(n))
	return append(append(nops(dst, n-1-after), scps.KindEOL), e.lure(after)...)
}

// capabilityOf returns an extended capability that claims that many words, and whose data
// starts with first if there is room. It has at least two octets.
func (e *episode) capabilityOf(space, flags, words int, first ...byte) []byte {
	data := e.data(max(2*words-2, 0))
	copy(data, first)
	return append([]byte{byte(space), byte(words<<4 | flags)}, data...)
}

// The capabilities that a scene can ask for by number. Only the first three are limited to one.
const (
	sessionCapability = iota
	targetCapability
	noticeCapability // of no Option Data
	vendorCapability
	extensionCapability
	undefinedCapability
	foreignCapability
	escapedCapability
	capabilityForms
)

// goodCapability has from four to eight octets.
func (e *episode) goodCapability(form int) []byte {
	escapes := []byte{spaceEscape, spaceEscape}[:e.below(3)]
	switch form {
	case sessionCapability:
		return e.capabilityOf(ipep.Space, ipep.TypeSession, 3)
	case targetCapability:
		return e.capabilityOf(ipep.Space, ipep.TypeTarget, 4)
	case noticeCapability:
		return e.notice(0)
	case vendorCapability:
		return e.capabilityOf(ipep.Space, ipep.TypeVendor, 2+len(escapes)/2, append(escapes, byte(e.below(spaceEscape)))...)
	case extensionCapability:
		return e.capabilityOf(ipep.Space, ipep.TypeExtension, e.between(2, 3))
	case undefinedCapability:
		return e.capabilityOf(ipep.Space, pick(e, 0, 2, 3, 4, 6, 7, 9, 11, 12, 13, 14), e.between(2, 3))
	case foreignCapability:
		return e.capabilityOf(e.foreignSpace(), e.below(nibbleValues), e.between(2, 3))
	}
	return e.capabilityOf(spaceEscape, e.below(nibbleValues), e.between(2, 3), escapes[:len(escapes)/2]...)
}

func (e *episode) anyCapability() []byte { return e.goodCapability(e.below(capabilityForms)) }

func (e *episode) foreignSpace() int { return (ipep.Space + e.between(1, spaceEscape-1)) % spaceEscape }

func (e *episode) notice(octets int) []byte {
	return e.capabilityOf(ipep.Space, ipep.TypeOptionData, 2, byte(octets/2))
}

// run returns a Capabilities option that holds those extended capabilities.
func run(capabilities ...[]byte) []byte {
	b := slices.Concat(capabilities...)
	return append([]byte{scps.KindCapabilities, byte(runHeadLen + len(b))}, b...)
}

func (e *episode) offer() []byte { return e.optionOf(scps.KindCapabilities, scps.CapabilitiesLen) }

// segmentOf pads the options and puts a header before them, with flags other than SYN at random.
func (e *episode) segmentOf(syn bool, options []byte, payload ...[]byte) []byte {
	b := e.data(scps.TCPHeaderLen)
	b[tcpFlagsAt] &^= scps.SYN
	if syn {
		b[tcpFlagsAt] |= scps.SYN
	}
	b = append(b, e.ending(options, -len(options)&3)...)
	setDataOffset(b, len(b)/4)
	return append(b, slices.Concat(payload...)...)
}

// announcing returns a SYN whose Option Data is second, padded. The header has those
// capabilities before its notice.
func (e *episode) announcing(capabilities, second []byte) []byte {
	second = e.ending(second, len(second)&1)
	header := append(e.offer(), run(capabilities, e.notice(len(second)))...)
	return e.segmentOf(true, header, second)
}

// place is where a scene wants some options.
type place struct {
	list, lane int
	noSYN      bool // only for the header's list, as is noOffer
	noOffer    bool // no Capabilities option comes first
	last       bool // they end their list exactly
}

// lead returns the fewest octets after start that put n octets of options in p's lane.
func (p place) lead(start, n int) int {
	if p.last {
		start += n - 1
	}
	return (p.lane - start) & (beatLen - 1)
}

// sendPlaced sends a segment with the options starting in that lane or, if the header has no
// room for that, as late as they fit. If p.last, the lane is that of their last octet, which
// must be one where the list can end.
func (e *episode) sendPlaced(p place, options []byte) {
	if p.list == headerList {
		e.sendData(e.placedInHeader(p, options))
	} else {
		e.sendData(e.placedInData(p, options))
	}
}

func (e *episode) placedInHeader(p place, options []byte) []byte {
	var list []byte
	if !p.noOffer {
		list = e.offer()
	}
	room := scps.MaxOptions - len(list) - len(options)
	lead := min(p.lead(scps.TCPHeaderLen+len(list), len(options)), room)
	spareBeats := (room - lead) / beatLen
	lead += beatLen * pick(e, 0, e.below(spareBeats+1))
	list = append(e.quiet(list, lead), options...)
	if !p.last {
		list = e.ending(list, pick(e, 0, 0, e.below(room-lead+1)))
	}
	return e.segmentOf(!p.noSYN, list, e.shortPayload())
}

func (e *episode) placedInData(p place, options []byte) []byte {
	header := e.quiet(e.offer(), pick(e, 0, e.below(scps.MaxOptions-announcingLen+1)))
	start := (scps.TCPHeaderLen + len(header) + announcingLen - scps.CapabilitiesLen + 3) &^ 3
	lead := p.lead(start, len(options)) + beatLen*e.below(2)
	second := append(e.quiet(nil, lead), options...)
	if !p.last {
		second = e.ending(second, len(second)&1+2*pick(e, 0, e.below(4)))
	}
	header = append(header, run(e.notice(len(second)))...)
	return e.segmentOf(true, header, second, e.shortPayload())
}

func (e *episode) shortPayload() []byte { return e.lure(pick(e, 0, e.below(2*beatLen))) }

// sendCapability sends a capability that starts in that lane, and then the rest of its run.
func (e *episode) sendCapability(list, lane int, capability []byte, rest ...[]byte) {
	var before []byte
	after := slices.Concat(rest...)
	length := len(capability) + len(after)
	if length <= 2 || length <= 12 && e.oneIn(3) {
		// Not an "other", which would take its place in the record.
		before = e.goodCapability(vendorCapability)
		if len(capability) > 1 && capability[1]&0x0f == ipep.TypeVendor {
			before = e.goodCapability(sessionCapability)
		}
	}
	e.sendPlaced(place{list: list, lane: lane - runHeadLen - len(before)}, run(before, capability, after))
}

// mixture returns up to n octets of good options of every sort, for a SYN that has made its
// offer. seen has a bit for each form of capability that has come.
func (e *episode) mixture(n int, seen *int) (list []byte) {
	for !e.oneIn(8 + n/8) {
		var next []byte
		switch e.below(8) {
		case 0:
			next = e.quiet(nil, e.between(1, 6))
		case 1:
			next = e.optionOf(scps.KindSNACK, scps.ShortSNACKLen+pick(e, 0, e.below(6)))
		case 2:
			next = e.optionOf(pick(e, scps.KindRecordBoundary, scps.KindCorruption), 2)
		default:
			next = e.mixedRun(seen)
		}
		if len(list)+len(next) <= n {
			list = append(list, next...)
		}
	}
	return list
}

// mixedRun returns a run of good capabilities, with no notice and no repeat that is forbidden.
func (e *episode) mixedRun(seen *int) []byte {
	var all []byte
	for len(all) <= 2 || e.oneIn(2) && len(all) < 100 {
		form := e.below(capabilityForms)
		repeated := form < noticeCapability && *seen>>form&1 == 1
		if form == noticeCapability || repeated {
			all = append(all, e.capabilityOf(e.foreignSpace(), e.below(nibbleValues), 1)...)
		} else {
			all = append(all, e.goodCapability(form)...)
			*seen |= 1 << form
		}
	}
	return run(all)
}

// anySegment returns a segment whose options are good.
func (e *episode) anySegment() []byte {
	seen := 0
	if e.oneIn(2) {
		syn := !e.oneIn(4)
		options := append(e.offer(), e.mixture(scps.MaxOptions-scps.CapabilitiesLen, &seen)...)
		return e.segmentOf(syn, options, e.lure(e.length()))
	}
	header := append(e.offer(), e.mixture(scps.MaxOptions-announcingLen, &seen)...)
	second := e.mixture(int(e.upTo(160)), &seen)
	second = e.ending(second, len(second)&1)
	header = append(header, run(e.notice(len(second)))...)
	return e.segmentOf(true, header, second, e.lure(e.below(beatLen)))
}
