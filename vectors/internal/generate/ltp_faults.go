package generate

import (
	"math"

	"github.com/perigee-hdl/perigee/model/block"
	"github.com/perigee-hdl/perigee/model/ltp"
	"github.com/perigee-hdl/perigee/model/sdnv"
)

func ltpFaultScenes() []scene {
	comparisons := len(ltpComparisons)
	return []scene{
		{"control", "LTP-VERSION, LTP-TYPE-UNDEFINED", 2, grid{octetValues}, func(e *episode, k grid) {
			control := uint64(k[0])
			d := fieldsOf(e.ltpSegment(ltp.Type(control & 0x0f)))
			e.sendLTPFault(d.set(ltpControl, control))
		}},
		{"cut", "BLOCK-ERROR", 0, grid{len(ltpTypes), 2}, ltpCut},
		{"cut-field", "BLOCK-ERROR", 3, grid{int(ltpAbsent), beatLen, noOrYes}, ltpCutField},
		{"cut-data", "BLOCK-ERROR", 1, grid{2*beatLen + 1, beatLen}, ltpCutData},
		{"count-too-large", "LTP-COUNT-LIMIT", 2, grid{len(ltpCountKinds), valueBits}, ltpCountTooLarge},
		{"data-end", "LTP-OFFSET-LIMIT", 1, grid{8, sides}, ltpDataEnd},
		{"data-end-bit", "LTP-OFFSET-LIMIT", 1, grid{valueBits}, func(e *episode, k grid) {
			bit := uint64(1) << k[0]
			e.sendLTP(e.holding(ltpLength, 1).set(ltpOffset, ^bit))
		}},
		{"compare-bit", "LTP-BOUNDS, LTP-CLAIM-ORDER, LTP-CLAIM-BOUNDS", 6, grid{comparisons, valueBits, noOrYes}, ltpCompareBit},
		{"compare-edge", "LTP-BOUNDS, LTP-CLAIM-ORDER, LTP-CLAIM-BOUNDS", 4, grid{comparisons, valueBits, sides}, func(e *episode, k grid) {
			report, bit, side := ltpComparisons[k[0]], k[1], k[2]
			edge := max(2, uint64(1)<<bit)
			e.sendLTP(report(e, edge, beside(edge, side)))
		}},
		{"claim-wrap", "LTP-CLAIM-BOUNDS", 1, grid{sides, 2}, ltpClaimWrap},
		{"later-claim", "LTP-CLAIM-ORDER, LTP-CLAIM-LENGTH", 1, grid{laterClaims, claimFaults}, ltpLaterClaim},
		{"fault", "BLOCK-ERROR", 3, grid{ltpFaults, 2, 2}, func(e *episode, k grid) {
			fault, before, after := k[0], k[1], k[2]
			e.sendLTPFault(e.anyDatagram(before), e.ltpFault(fault), e.anyDatagram(after))
		}},
		{"two-faults", "BLOCK-PRECEDENCE", 1, grid{ltpFaults, ltpFaults}, func(e *episode, k grid) {
			first, second := k[0], k[1]
			e.sendLTPFault(e.ltpFault(first), e.ltpFault(second))
		}},
		{"fault-and-cut", "BLOCK-PRECEDENCE", 0, grid{ltpFaults}, ltpFaultAndCut},
		{"spoilt-fields", "BLOCK-PRECEDENCE", 4, nil, ltpSpoiltFields},
	}
}

// sendLTPFault sends a faulty datagram, and then one that would show what it left behind.
func (e *episode) sendLTPFault(parts ...datagram) {
	e.sendLTP(parts...)
	e.sendLTP(e.anyDatagram(1))
}

// apart returns two numbers of that width, above zero, whose highest difference is one
// bit. The bits below it argue the other way, or not at all.
func (e *episode) apart(bit, width int) (low, high uint64) {
	one := uint64(1) << bit
	lowerBits := one - 1
	above := e.pcg.Uint64() >> (valueBits - width) &^ (one | lowerBits)
	below := (e.pcg.Uint64() | 1) & lowerBits
	if bit == 0 {
		above |= 2
	}
	return above | below, above | one | pick(e, below, below&e.pcg.Uint64())
}

func (e *episode) reportOf(lower, upper uint64, claims ...ltp.Claim) datagram {
	s := e.ltpSegment(ltp.Report)
	s.Lower, s.Upper, s.Claims = lower, upper, claims
	return fieldsOf(s)
}

// endingAt returns a claim whose offset and length add up to end.
func (e *episode) endingAt(end uint64) ltp.Claim {
	offset := e.atMost(end - 1)
	return ltp.Claim{Offset: offset, Length: end - offset}
}

// ltpComparisons each make a report that is valid if a is below b.
var ltpComparisons = []func(e *episode, a, b uint64) datagram{
	func(e *episode, lower, upper uint64) datagram { return e.reportOf(lower, upper, ltp.Claim{Length: 1}) },
	func(e *episode, end, next uint64) datagram {
		return e.reportOf(0, math.MaxUint64, e.endingAt(end), ltp.Claim{Offset: next, Length: 1})
	},
	func(e *episode, end, span uint64) datagram {
		lower := e.atMost(^span)
		return e.reportOf(lower, lower+span, e.endingAt(end))
	},
}

func ltpCompareBit(e *episode, k grid) {
	report, bit, crossed := ltpComparisons[k[0]], k[1], k[2] == 1
	low, high := e.apart(bit, valueBits)
	if crossed {
		low, high = high, low
	}
	e.sendLTP(report(e, low, high))
}

// ltpCut ends a segment at every octet, or at every word.
func ltpCut(e *episode, k grid) {
	segmentType, extensions := ltpTypes[k[0]], k[1]
	whole := e.ltpForm(e.extended(e.ltpSegment(segmentType), extensions, extensions))
	step := 1
	if e.block == block.LTPBuild {
		step = valueLen
	}
	for n := 0; n <= len(whole); n += step {
		e.sendData(whole[:n:n])
	}
}

// ltpCutField ends the input at a lane, where a field should start or within it.
func ltpCutField(e *episode, k grid) {
	kind, lane, within := ltpKind(k[0]), k[1], k[2] == 1
	d := e.having(kind)
	d = d[:d.find(kind)+1]
	last := &d[len(d)-1]
	switch {
	case within && last.isData():
		last.octets = last.octets[:len(last.octets)-1]
	case within && kind < ltpControl:
		last.octets = e.unfinished(e.between(1, sdnv.MaxLen-1))
	default:
		d = d[:len(d)-1]
	}
	e.sendLTPFault(e.aligned(d, len(d), lane))
}

// ltpCutData has less data than its length says.
func ltpCutData(e *episode, k grid) {
	length, lane := uint64(k[0]), k[1]
	d := e.holding(ltpLength, length)
	missing := pick[uint64](e, 1, 1, beatLen)
	d.set(ltpLength, length+missing)
	e.sendLTPFault(e.aligned(d, d.find(ltpData), lane))
}

// ltpCountTooLarge adds a bit to a count, which a design that drops the bit finds right.
// From 2^16 that is the fault even if a later field has another.
func ltpCountTooLarge(e *episode, k grid) {
	kind, bit := ltpCountKinds[k[0]], k[1]
	d := e.having(kind)
	d[d.find(kind)].value += 1 << bit
	e.sendLTPFault(d)
	if bit >= wordBits-1 {
		e.sendLTP(d, e.ltpFault(ltpBadVersion))
	}
}

// ltpDataEnd has data that ends around 2^64.
func ltpDataEnd(e *episode, k grid) {
	power, side := uint64(1)<<k[0], k[1]
	length := power + uint64(e.below(2))
	e.sendLTPFault(e.holding(ltpLength, length).set(ltpOffset, beside(-length, side)))
}

// ltpClaimWrap has a claim that ends around 2^64.
func ltpClaimWrap(e *episode, k grid) {
	side, upper := k[0], math.MaxUint64-uint64(k[1])
	offset := max(2, e.value())
	claim := ltp.Claim{Offset: offset, Length: max(1, beside(-offset, side))}
	e.sendLTPFault(e.reportOf(0, upper, claim))
}

const laterClaims = 4

const (
	claimOutOfOrder = iota
	claimEmpty
	claimPastTheBound
	claimFaults
)

// ltpLaterClaim breaks each rule of claims in each of several.
func ltpLaterClaim(e *episode, k grid) {
	which, fault := k[0]+1, k[1]
	s := e.ltpSegment(ltp.Report)
	e.claim(&s, 1+laterClaims)
	before, c := s.Claims[which-1], &s.Claims[which]
	switch fault {
	case claimOutOfOrder:
		c.Offset = e.atMost(before.Offset + before.Length)
		c.Length = pick[uint64](e, 0, 1, math.MaxUint64)
	case claimEmpty:
		c.Offset = pick(e, c.Offset, math.MaxUint64)
		c.Length = 0
	case claimPastTheBound:
		c.Length = s.Upper - s.Lower - c.Offset + 1
	}
	e.sendLTPFault(fieldsOf(s))
}

// ltpFaultAndCut ends the input after each field of a faulty segment, and early in the next.
func ltpFaultAndCut(e *episode, k grid) {
	fault := k[0]
	d := append(e.ltpFault(fault), e.anyDatagram(1)[:2]...)
	for i := range d {
		e.sendLTP(d[:i+1])
	}
}

func ltpSpoiltFields(e *episode, _ grid) {
	d := e.anyDatagram(1)
	for range e.between(1, 3) {
		field := &d[e.below(len(d))]
		field.value = pick(e, 0, 0, 1, e.value())
	}
	e.sendLTP(d)
}

const (
	ltpBadVersion = iota
	ltpUndefinedType
	ltpDataWraps
	ltpZeroCheckpoint
	ltpZeroReport
	ltpZeroAcknowledged
	ltpCrossedBounds
	ltpNoClaims
	ltpClaimsOutOfOrder
	ltpEmptyClaim
	ltpClaimPastTheBound
	ltpDataTooLong
	ltpBlocksOwnFault // an overflow, or a field too wide for its octet
	ltpFaults
)

// ltpFault returns a segment with one fault, after which the next can still be found.
func (e *episode) ltpFault(which int) datagram {
	bare := func() datagram { return fieldsOf(e.ltpSegment(ltp.CancelAckToSender)) }
	n := uint64(e.upTo(1 << 40))
	switch which {
	case ltpBadVersion:
		return bare().set(ltpControl, uint64(ltp.CancelAckToSender)|0x10<<e.below(4))
	case ltpUndefinedType:
		return bare().set(ltpControl, pick[uint64](e, 5, 6, 10, 11))
	case ltpDataWraps:
		return e.having(ltpOffset).set(ltpOffset, math.MaxUint64)
	case ltpZeroCheckpoint:
		return e.holding(ltpCheckpoint, 0)
	case ltpZeroReport:
		return e.holding(ltpReport, 0)
	case ltpZeroAcknowledged:
		return e.holding(ltpAcknowledged, 0)
	case ltpCrossedBounds:
		return e.reportOf(n, e.atMost(n), ltp.Claim{Length: 1})
	case ltpNoClaims:
		return e.reportOf(0, n)
	case ltpClaimsOutOfOrder:
		return e.reportOf(0, 2*n, e.endingAt(n), ltp.Claim{Offset: e.atMost(n), Length: 1})
	case ltpEmptyClaim:
		return e.reportOf(0, n, ltp.Claim{Offset: e.atMost(n)})
	case ltpClaimPastTheBound:
		return e.reportOf(0, n, e.endingAt(n+1))
	case ltpDataTooLong:
		return e.having(ltpLength).set(ltpLength, 1<<16).set(ltpOffset, pick[uint64](e, 0, math.MaxUint64))
	}
	d := e.having(ltpReason)
	if e.block == block.LTPBuild {
		return d.set(ltpReason, octetValues<<e.below(ltpSpareBits))
	}
	d[d.find(ltpSession)].stretch(sdnv.MaxLen + 1)
	return d
}
