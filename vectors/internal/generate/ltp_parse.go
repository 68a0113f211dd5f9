package generate

import (
	"slices"

	"github.com/perigee-hdl/perigee/model/block"
	"github.com/perigee-hdl/perigee/model/ip"
	"github.com/perigee-hdl/perigee/model/ltp"
	"github.com/perigee-hdl/perigee/model/sdnv"
)

func ltpParseScenes() []scene {
	return append(ltpScenes(block.LTPParse), []scene{
		{"non-minimal", "RFC 6256 3", 6, grid{ltpNumbers, sdnv.MaxLen - 1, beatLen}, func(e *episode, k grid) {
			kind, n := ltpKind(k[0]), k[1]+2
			d := e.having(kind)
			if kind < ltpSize {
				d = e.holding(kind, e.usable(e.between(1, n-1)))
			}
			d[d.find(kind)].stretch(n)
			e.sendAligned(d, kind, k[2])
		}},
		{"non-minimal-count", "RFC 6256 3", 0, grid{2, 3, beatLen}, func(e *episode, k grid) {
			kind := ltpSize + ltpKind(k[0])
			d := e.holding(kind, uint64(e.between(128, 300)))
			d[d.find(kind)].stretch(3 + k[1])
			e.sendAligned(d, kind, k[2])
		}},
		{"count-lane", ltpClause, 0, grid{beatLen}, func(e *episode, k grid) {
			e.sendAligned(e.holding(ltpLength, uint64(1<<14+e.below(256))), ltpLength, k[0])
		}},
		{"overflow", "the 64-bit limit", 3, grid{ltpNumbers, beatLen, 3}, func(e *episode, k grid) {
			d := e.having(ltpKind(k[0]))
			i := d.find(ltpKind(k[0]))
			d[i].octets = e.overflowing(d[i].value, k[2], e.below(6))
			e.sendLTPFault(e.aligned(d, i, k[1]))
		}},
		{"overflow-bit", "the 64-bit limit", 1, grid{6, beatLen}, func(e *episode, k grid) {
			d := e.having(ltpEngine)
			d[1].octets = e.overflowing(d[1].value, 0, k[0])
			e.sendLTPFault(e.aligned(d, 1, k[1]))
		}},
		{"unfinished", "the 10-octet limit", 1, grid{36, beatLen}, func(e *episode, k grid) {
			d := e.having(ltpEngine)[:2]
			d[1].octets = e.unfinished(k[0] + 1)
			e.sendLTPFault(e.aligned(d, 1, k[1]))
		}},
		{"after-top-bit", "RFC 6256 2", 4, grid{2, sdnv.MaxLen + 2, beatLen}, ltpAfterTopBit},
		{"longest", "the limit on responses", 0, grid{6}, ltpLongestParsed},
		{"noise", ltpClause, 2, nil, func(e *episode, _ grid) {
			e.sendData(append([]byte{e.octet() & 0x0f}, e.data(e.below(25))...))
		}},
	}...)
}

// overflowing returns v's SDNV with a bit above the 64, with 11 octets, or with more.
func (e *episode) overflowing(v uint64, how, bit int) []byte {
	f := ltpField{value: v}
	f.stretch([...]int{sdnv.MaxLen, sdnv.MaxLen + 1, e.between(12, 40)}[how])
	if how == 0 {
		f.octets[0] |= 2 << bit
	}
	return f.octets
}

// ltpAfterTopBit puts an SDNV after octets that look like its start: a tag, or
// an extension's value. It has 1 to 11 octets, or 65 bits.
func ltpAfterTopBit(e *episode, k grid) {
	s, kind := e.ltpSegment(ltp.ReportAck), ltpAcknowledged
	s.Report = e.usable(min(e.between(1, k[1]+1), sdnv.MaxLen))
	if k[0] == 0 {
		s.Header, kind = []ltp.Extension{{Tag: e.octet() | more, Value: e.data(e.below(4))}}, ltpSize
	} else {
		s.Header = []ltp.Extension{{Tag: e.octet(), Value: e.heavy(e.between(1, 12))}}
	}
	d := fieldsOf(s)
	i := d.find(kind)
	if d[i].stretch(k[1] + 1); k[1] > sdnv.MaxLen {
		d[i].octets = e.overflowing(d[i].value, 0, e.below(6))
	}
	e.sendLTP(e.aligned(d, i, k[2]))
}

// ltpLongestParsed has responses at the limit and past it, alone and before a fault.
func ltpLongestParsed(e *episode, k grid) {
	const most = ip.MaxPacket&^(valueLen-1) - 9*valueLen // octets of data
	switch k[0] {
	case 0, 1:
		e.sendLTPFault(e.holding(ltpLength, uint64(most+k[0])))
	case 2:
		e.sendLTPFault(e.holding(ltpLength, most+1), e.ltpFault(1))
	case 3:
		s := ltp.Segment{Data: e.data(ip.MaxPacket - 9)}
		e.sendLTPFault(fieldsOf(s))
	default:
		// A count of 16 or 17 bits would wrap to the length of one segment's descriptors.
		short := fieldsOf(ltp.Segment{Type: ltp.CancelAckToSender})
		e.sendLTPFault(slices.Repeat(short, 1<<(7+k[0])+1))
	}
}
