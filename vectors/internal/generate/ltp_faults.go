package generate

import (
	"math"

	"github.com/perigee-hdl/perigee/model/block"
	"github.com/perigee-hdl/perigee/model/ltp"
)

func ltpFaultScenes() []scene {
	return []scene{
		{"control", "RFC 5326 3.1", 2, grid{256}, func(e *episode, k grid) {
			e.sendLTPFault(fieldsOf(e.ltpSegment(ltp.Type(k[0]&0x0f))).set(ltpControl, uint64(k[0])))
		}},
		{"cut", ltpClause, 0, grid{len(ltpTypes), 2}, ltpCut},
		{"cut-field", ltpClause, 3, grid{int(ltpAbsent), beatLen, 2}, ltpCutField},
		{"cut-data", ltpClause, 1, grid{2*beatLen + 1, beatLen}, func(e *episode, k grid) {
			d := e.holding(ltpLength, uint64(k[0])).set(ltpLength, uint64(k[0]+pick(e, 1, 1, beatLen)))
			e.sendLTPFault(e.aligned(d, d.find(ltpData), k[1]))
		}},
		{"count-too-large", "the limit on lengths", 2, grid{3, 64}, ltpCountTooLarge},
		{"data-end", ltpDataClause, 1, grid{8, 3}, func(e *episode, k grid) {
			n := uint64(1)<<k[0] + uint64(e.below(2))
			e.sendLTPFault(e.holding(ltpLength, n).set(ltpOffset, -n+uint64(k[1]-1)))
		}},
		{"data-end-bit", ltpDataClause, 1, grid{64}, func(e *episode, k grid) {
			e.sendLTP(e.holding(ltpLength, 1).set(ltpOffset, ^(uint64(1) << k[0])))
		}},
		{"compare-bit", ltpReportClause, 6, grid{len(ltpComparisons), 64, 2}, func(e *episode, k grid) {
			low, high := e.apart(k[1], 64)
			if k[2] == 1 {
				low, high = high, low
			}
			e.sendLTP(ltpComparisons[k[0]](e, low, high))
		}},
		{"compare-edge", ltpReportClause, 4, grid{len(ltpComparisons), 64, 3}, func(e *episode, k grid) {
			v := max(2, uint64(1)<<k[1])
			e.sendLTP(ltpComparisons[k[0]](e, v, v+uint64(k[2]-1)))
		}},
		{"claim-wrap", ltpReportClause, 1, grid{3, 2}, func(e *episode, k grid) {
			offset := max(2, e.value())
			claim := ltp.Claim{Offset: offset, Length: max(1, -offset+uint64(k[0]-1))}
			e.sendLTPFault(e.reportOf(0, math.MaxUint64-uint64(k[1]), claim))
		}},
		{"later-claim", ltpReportClause, 1, grid{4, 3}, ltpLaterClaim},
		{"fault", ltpClause, 3, grid{ltpFaults, 2, 2}, func(e *episode, k grid) {
			e.sendLTPFault(e.anyDatagram(k[1]), e.ltpFault(k[0]), e.anyDatagram(k[2]))
		}},
		{"two-faults", "status precedence", 1, grid{ltpFaults, ltpFaults}, func(e *episode, k grid) {
			e.sendLTPFault(e.ltpFault(k[0]), e.ltpFault(k[1]))
		}},
		{"fault-and-cut", "status precedence", 0, grid{ltpFaults}, func(e *episode, k grid) {
			d := append(e.ltpFault(k[0]), e.anyDatagram(1)[:2]...)
			for i := range d {
				e.sendLTP(d[:i+1])
			}
		}},
		{"spoilt-fields", "status precedence", 4, nil, func(e *episode, _ grid) {
			d := e.anyDatagram(1)
			for range e.between(1, 3) {
				d[e.below(len(d))].value = pick(e, 0, 0, 1, e.value())
			}
			e.sendLTP(d)
		}},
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
	above, below := e.pcg.Uint64()>>(64-width)&^(one<<1-1), e.pcg.Uint64()&(one-1)|1&(one-1)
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

// ltpCut ends a segment at every octet, or at every word.
func ltpCut(e *episode, k grid) {
	s := e.ltpSegment(ltpTypes[k[0]])
	s.Header, s.Trailer = e.extensions(k[1]), e.extensions(k[1])
	whole, step := e.ltpForm(fieldsOf(s)), 1
	if e.block == block.LTPBuild {
		step = valueLen
	}
	for n := 0; n <= len(whole); n += step {
		e.sendData(whole[:n:n])
	}
}

// ltpCutField ends the input at a lane, where a field should start or within it.
func ltpCutField(e *episode, k grid) {
	kind := ltpKind(k[0])
	d := e.having(kind)
	d = d[:d.find(kind)+1]
	switch f := &d[len(d)-1]; {
	case k[2] == 1 && f.isData():
		f.octets = f.octets[:len(f.octets)-1]
	case k[2] == 1 && kind < ltpControl:
		f.octets = e.unfinished(e.between(1, 9))
	default:
		d = d[:len(d)-1]
	}
	e.sendLTPFault(e.aligned(d, len(d), k[1]))
}

// ltpCountTooLarge adds a bit to a count, which a design that drops the bit finds right.
// From 2^16 that is the fault even if a later field has another.
func ltpCountTooLarge(e *episode, k grid) {
	kind := ltpSize + ltpKind(k[0])
	d := e.having(kind)
	d[d.find(kind)].value += 1 << k[1]
	e.sendLTPFault(d)
	if k[1] >= 15 {
		e.sendLTP(d, e.ltpFault(0))
	}
}

// ltpLaterClaim breaks each rule of claims in each of several.
func ltpLaterClaim(e *episode, k grid) {
	s := e.ltpSegment(ltp.Report)
	e.claim(&s, 5)
	before, c := s.Claims[k[0]], &s.Claims[k[0]+1]
	switch k[1] {
	case 0:
		c.Offset, c.Length = e.atMost(before.Offset+before.Length), pick[uint64](e, 0, 1, math.MaxUint64)
	case 1:
		c.Offset, c.Length = pick(e, c.Offset, math.MaxUint64), 0
	default:
		c.Length = s.Upper - s.Lower - c.Offset + 1
	}
	e.sendLTPFault(fieldsOf(s))
}

const ltpFaults = 13

// ltpFault returns a segment with one fault, after which the next can still be found.
func (e *episode) ltpFault(which int) datagram {
	bare := func() datagram { return fieldsOf(e.ltpSegment(ltp.CancelAckToSender)) }
	n := uint64(e.upTo(1 << 40))
	switch which {
	case 0:
		return bare().set(ltpControl, uint64(ltp.CancelAckToSender)|0x10<<e.below(4))
	case 1:
		return bare().set(ltpControl, pick[uint64](e, 5, 6, 10, 11))
	case 2:
		return e.having(ltpOffset).set(ltpOffset, math.MaxUint64)
	case 3:
		return e.holding(ltpCheckpoint, 0)
	case 4:
		return e.holding(ltpReport, 0)
	case 5:
		return e.holding(ltpAcknowledged, 0)
	case 6:
		return e.reportOf(n, e.atMost(n), ltp.Claim{Length: 1})
	case 7:
		return e.reportOf(0, n)
	case 8:
		return e.reportOf(0, 2*n, e.endingAt(n), ltp.Claim{Offset: e.atMost(n), Length: 1})
	case 9:
		return e.reportOf(0, n, ltp.Claim{Offset: e.atMost(n)})
	case 10:
		return e.reportOf(0, n, e.endingAt(n+1))
	case 11:
		return e.having(ltpLength).set(ltpLength, 1<<16).set(ltpOffset, pick[uint64](e, 0, math.MaxUint64))
	}
	// The block's own: an overflow, or a field too wide for its octet.
	d := e.having(ltpReason)
	if e.block == block.LTPBuild {
		return d.set(ltpReason, 256<<e.below(56))
	}
	d[d.find(ltpSession)].stretch(11)
	return d
}
