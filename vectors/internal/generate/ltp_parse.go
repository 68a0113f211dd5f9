package generate

import (
	"slices"

	"github.com/perigee-hdl/perigee/model/block"
	"github.com/perigee-hdl/perigee/model/ip"
	"github.com/perigee-hdl/perigee/model/ltp"
	"github.com/perigee-hdl/perigee/model/sdnv"
)

func ltpParseScenes() []scene {
	octetCounts := []ltpKind{ltpSize, ltpLength}
	return append(ltpScenes(block.LTPParse), []scene{
		{"non-minimal", "SDNV-PADDING", 6, grid{ltpNumbers, sdnv.MaxLen - 1, beatLen}, ltpNonMinimal},
		{"non-minimal-count", "SDNV-PADDING", 0, grid{len(octetCounts), 3, beatLen}, func(e *episode, k grid) {
			kind, length, lane := octetCounts[k[0]], k[1]+3, k[2]
			d := e.holding(kind, uint64(e.between(greatestInAnOctet+1, 300)))
			d[d.find(kind)].stretch(length)
			e.sendAligned(d, kind, lane)
		}},
		{"count-lane", "SDNV-FORMAT", 0, grid{beatLen}, func(e *episode, k grid) {
			lane := k[0]
			const leastOfThreeOctets = 1 << 14
			d := e.holding(ltpLength, uint64(leastOfThreeOctets+e.below(256)))
			e.sendAligned(d, ltpLength, lane)
		}},
		{"overflow", "SDNV-LIMIT", 3, grid{ltpNumbers, beatLen, overflows}, ltpOverflow},
		{"overflow-bit", "SDNV-LIMIT", 1, grid{excessBits, beatLen}, ltpOverflowBit},
		{"unfinished", "SDNV-LIMIT, SDNV-TRUNCATED", 1, grid{36, beatLen}, ltpUnfinished},
		{"after-top-bit", "SDNV-FORMAT", 4, grid{noOrYes, sdnv.MaxLen + 2, beatLen}, ltpAfterTopBit},
		{"longest", "BLOCK-RESPONSE-LIMIT", 0, grid{longestParses}, ltpLongestParsed},
		{"noise", "BLOCK-PRECEDENCE", 2, nil, func(e *episode, _ grid) {
			control := e.octet() & 0x0f
			e.sendData(append([]byte{control}, e.data(e.below(25))...))
		}},
	}...)
}

func ltpNonMinimal(e *episode, k grid) {
	kind, length, lane := ltpKind(k[0]), k[1]+2, k[2]
	d := e.having(kind)
	if kind < ltpSize {
		d = e.holding(kind, e.usable(e.between(1, length-1)))
	}
	d[d.find(kind)].stretch(length)
	e.sendAligned(d, kind, lane)
}

// The ways in which an SDNV overflows.
const (
	byABit = iota
	byAnOctet
	byManyOctets
	overflows
)

// overflow makes a field's SDNV too long, or sets one of its excess bits.
func (e *episode) overflow(f *ltpField, how, excessBit int) {
	lengths := [overflows]int{byABit: sdnv.MaxLen, byAnOctet: sdnv.MaxLen + 1, byManyOctets: e.between(12, 40)}
	f.stretch(lengths[how])
	if how == byABit {
		f.octets[0] |= 2 << excessBit
	}
}

func ltpOverflow(e *episode, k grid) {
	kind, lane, how := ltpKind(k[0]), k[1], k[2]
	d := e.having(kind)
	i := d.find(kind)
	e.overflow(&d[i], how, e.below(excessBits))
	e.sendLTPFault(e.aligned(d, i, lane))
}

func ltpOverflowBit(e *episode, k grid) {
	excessBit, lane := k[0], k[1]
	d := e.having(ltpEngine)
	i := d.find(ltpEngine)
	e.overflow(&d[i], byABit, excessBit)
	e.sendLTPFault(e.aligned(d, i, lane))
}

// ltpUnfinished ends the input within its first SDNV.
func ltpUnfinished(e *episode, k grid) {
	length, lane := k[0]+1, k[1]
	d := e.having(ltpEngine)
	i := d.find(ltpEngine)
	d[i].octets = e.unfinished(length)
	e.sendLTPFault(e.aligned(d[:i+1], i, lane))
}

// ltpAfterTopBit puts an SDNV after octets that look like its start: a tag, or
// an extension's value. It has 1 to 11 octets, or 65 bits.
func ltpAfterTopBit(e *episode, k grid) {
	afterValue, length, lane := k[0] == 1, k[1]+1, k[2]
	const oneBitTooMany = sdnv.MaxLen + 2 // in place of a length
	s := e.ltpSegment(ltp.ReportAck)
	s.Report = e.usable(min(e.between(1, length), sdnv.MaxLen))
	kind := ltpSize
	if afterValue {
		kind = ltpAcknowledged
		s.Header = []ltp.Extension{{Tag: e.octet(), Value: e.heavy(e.between(1, 12))}}
	} else {
		s.Header = []ltp.Extension{{Tag: e.octet() | more, Value: e.data(e.below(4))}}
	}
	d := fieldsOf(s)
	i := d.find(kind)
	if length == oneBitTooMany {
		e.overflow(&d[i], byABit, e.below(excessBits))
	} else {
		d[i].stretch(length)
	}
	e.sendLTP(e.aligned(d, i, lane))
}

const (
	parsedToTheLimit = iota
	parsedPastTheLimit
	parsedPastTheLimitToAFault
	parsedLongestRequest
	parsedPast16Bits
	parsedPast17Bits
	longestParses
)

// ltpLongestParsed has responses at the limit and past it, alone and before a fault.
func ltpLongestParsed(e *episode, k grid) {
	which := k[0]
	switch which {
	case parsedToTheLimit:
		e.sendLTPFault(e.holding(ltpLength, ltpMostData))
	case parsedPastTheLimit:
		e.sendLTPFault(e.holding(ltpLength, ltpMostData+1))
	case parsedPastTheLimitToAFault:
		e.sendLTPFault(e.holding(ltpLength, ltpMostData+1), e.ltpFault(ltpUndefinedType))
	case parsedLongestRequest:
		s := ltp.Segment{Data: e.data(ip.MaxPacket - 9)}
		e.sendLTPFault(fieldsOf(s))
	case parsedPast16Bits:
		e.sendLTPFault(wrappingCount(16))
	case parsedPast17Bits:
		e.sendLTPFault(wrappingCount(17))
	}
}

// wrappingCount returns so many short segments that a count of their descriptors' octets,
// with that many bits, would wrap to the length of one segment's.
func wrappingCount(bits int) datagram {
	short := fieldsOf(ltp.Segment{Type: ltp.CancelAckToSender})
	return slices.Repeat(short, 1<<bits/(valueLen*len(short))+1)
}
