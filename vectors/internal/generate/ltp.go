package generate

import (
	"math"
	"slices"

	"github.com/perigee-hdl/perigee/model/block"
	"github.com/perigee-hdl/perigee/model/ltp"
	"github.com/perigee-hdl/perigee/model/sdnv"
)

const (
	ltpClause          = "RFC 5326 3"
	ltpExtensionClause = "RFC 5326 3.1.4"
	ltpDataClause      = "RFC 5326 3.2.1"
	ltpReportClause    = "RFC 5326 3.2.2"
)

// ltpForm returns a datagram in the form that the block takes.
func (e *episode) ltpForm(d datagram) []byte {
	if e.block == block.LTPBuild {
		return e.descriptors(d)
	}
	return d.wire()
}

func (e *episode) sendLTP(parts ...datagram) { e.sendData(e.ltpForm(slices.Concat(parts...))) }

// sendAligned sends a datagram with the first field of a kind at a lane on the wire.
func (e *episode) sendAligned(d datagram, kind ltpKind, lane int) {
	e.sendLTP(e.aligned(d, d.find(kind), lane))
}

// ltpScenes are those that ltp-parse and ltp-build share, each in its form.
func ltpScenes(b *block.Block) []scene {
	valid := func(e *episode, _ uint8) block.Request { return block.Request{Data: e.ltpForm(e.anyDatagram(1))} }
	types := len(ltpTypes)
	return slices.Concat(requestScenes(b, valid, func(e *episode, _ uint16) { e.sendLTP(e.anyDatagram(1)) }), []scene{
		{"type", ltpClause, 8, grid{types, 2, 2}, func(e *episode, k grid) {
			s := e.ltpSegment(ltpTypes[k[0]])
			s.Header, s.Trailer = e.extensions(k[1]), e.extensions(k[2])
			e.sendLTP(fieldsOf(s))
		}},
		{"type-pair", "RFC 5326 5", 3, grid{types, types}, func(e *episode, k grid) {
			e.sendLTP(fieldsOf(e.ltpSegment(ltpTypes[k[0]])), fieldsOf(e.ltpSegment(ltpTypes[k[1]])))
		}},
		{"segments", "RFC 5326 5", 0, grid{8, 8}, func(e *episode, k grid) { e.sendLTP(e.anyDatagram(k[0] + 1)) }},
		{"extension-count", ltpExtensionClause, 0, grid{ltp.MaxExtensions + 1, ltp.MaxExtensions + 1}, func(e *episode, k grid) {
			s := e.anyLTPSegment()
			s.Header, s.Trailer = e.extensions(k[0]), e.extensions(k[1])
			e.sendLTP(fieldsOf(s), e.anyDatagram(e.below(2)))
		}},
		{"octet", ltpClause, 2, grid{256, 2}, func(e *episode, k grid) {
			kind := [...]ltpKind{ltpTag, ltpReason}[k[1]]
			e.sendLTP(e.having(kind).set(kind, uint64(k[0])))
		}},
		{"field-length", ltpClause, 12, grid{ltpFreeNumbers, sdnv.MaxLen, beatLen}, func(e *episode, k grid) {
			e.sendAligned(e.holding(ltpKind(k[0]), e.usable(k[1]+1)), ltpKind(k[0]), k[2])
		}},
		{"field-bit", ltpClause, 8, grid{ltpFreeNumbers, 64}, func(e *episode, k grid) {
			e.sendLTP(e.holding(ltpKind(k[0]), 1<<k[1]))
		}},
		{"field-edge", ltpClause, 4, grid{ltpFreeNumbers, 3}, func(e *episode, k grid) {
			e.sendLTP(e.holding(ltpKind(k[0]), [...]uint64{0, math.MaxUint64 - 1, math.MaxUint64}[k[1]]))
		}},
		{"data-length", ltpDataClause, 6, grid{3*beatLen + 2, beatLen, 2, 2}, ltpDataLength},
		{"count-length", ltpClause, 0, grid{3, 2, beatLen}, func(e *episode, k grid) {
			kind := ltpSize + ltpKind(k[0])
			e.sendAligned(e.holding(kind, uint64(127+k[1])), kind, k[2])
		}},
		{"count-bit", ltpClause, 0, grid{3, 16}, ltpCountBit},
		{"frame", ltpDataClause, 0, grid{beatLen, 2}, func(e *episode, k grid) {
			e.sendAligned(e.holding(ltpLength, uint64(1400+k[1]*e.between(1, 72))), ltpData, k[0])
		}},
		{"claims", ltpReportClause, 0, grid{20, 2}, func(e *episode, k grid) {
			e.sendLTP(e.holding(ltpClaims, uint64(k[0]+1)), e.anyDatagram(k[1]))
		}},
		{"tiny-burst", "a packet every clock", 1, grid{3}, ltpTinyBurst},
		{"argument", contract, 1, grid{16}, func(e *episode, k grid) {
			e.send(block.Request{Arg: 1<<k[0] | pick(e, 0, e.field16()), Data: valid(e, 0).Data})
		}},
		{"random", ltpClause, 16, nil, func(e *episode, _ grid) { e.sendLTP(e.anyDatagram(pick(e, 1, 1, 1, 2))) }},
	}, ltpFaultScenes())
}

// ltpDataLength puts data or an extension's value at a lane, last or not.
func ltpDataLength(e *episode, k grid) {
	d := e.holding([...]ltpKind{ltpLength, ltpSize}[k[2]], uint64(k[0]))
	e.sendAligned(append(d, e.anyDatagram(k[3])...), [...]ltpKind{ltpData, ltpValue}[k[2]], k[1])
}

// ltpCountBit has each power of two of octets or claims that a packet can hold.
func ltpCountBit(e *episode, k grid) {
	const mostClaimsBit = 11
	kind, n := ltpSize+ltpKind(k[0]), uint64(1)<<k[1]
	if kind == ltpClaims && k[1] > mostClaimsBit {
		return
	}
	e.sendLTP(e.holding(kind, n), e.anyDatagram(1))
	if kind == ltpLength || kind == ltpClaims && k[1] < mostClaimsBit {
		e.sendLTP(e.holding(kind, n+1))
	}
}

// ltpTinyBurst sends empty requests, ones of a single field, or the shortest segments.
func ltpTinyBurst(e *episode, k grid) {
	for range 8 {
		d := fieldsOf(ltp.Segment{Type: ltp.CancelAckToReceiver, Engine: e.valueOf(1, 2), Session: e.valueOf(1, 2)})
		e.sendLTP(d[:[...]int{0, 1, len(d)}[k[0]]])
	}
}
