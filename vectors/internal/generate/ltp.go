package generate

import (
	"math"
	"slices"

	"github.com/perigee-hdl/perigee/model/block"
	"github.com/perigee-hdl/perigee/model/ip"
	"github.com/perigee-hdl/perigee/model/ltp"
	"github.com/perigee-hdl/perigee/model/sdnv"
)

// ltpMostData is the most octets of data whose segment's descriptors fit in a packet.
const ltpMostData = ip.MaxPacket&^(valueLen-1) - 9*valueLen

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
	after := func(e *episode, _ uint16) { e.sendLTP(e.anyDatagram(1)) }
	types, counts := len(ltpTypes), len(ltpCountKinds)
	freeOctets := []ltpKind{ltpTag, ltpReason}
	edgeValues := []uint64{0, math.MaxUint64 - 1, math.MaxUint64}
	return slices.Concat(requestScenes(b, valid, after), []scene{
		{"type", "LTP-TYPE", 8, grid{types, 2, 2}, func(e *episode, k grid) {
			segmentType, inHeader, inTrailer := ltpTypes[k[0]], k[1], k[2]
			e.sendLTP(e.extended(e.ltpSegment(segmentType), inHeader, inTrailer))
		}},
		{"type-pair", "LTP-DATAGRAM", 3, grid{types, types}, func(e *episode, k grid) {
			first, second := ltpTypes[k[0]], ltpTypes[k[1]]
			e.sendLTP(fieldsOf(e.ltpSegment(first)), fieldsOf(e.ltpSegment(second)))
		}},
		{"segments", "LTP-DATAGRAM", 0, grid{8, 8}, func(e *episode, k grid) {
			segments := k[0] + 1 // the second axis only repeats
			e.sendLTP(e.anyDatagram(segments))
		}},
		{"extension-count", "LTP-EXTENSIONS", 0, grid{ltp.MaxExtensions + 1, ltp.MaxExtensions + 1}, func(e *episode, k grid) {
			inHeader, inTrailer := k[0], k[1]
			d := e.extended(e.anyLTPSegment(), inHeader, inTrailer)
			e.sendLTP(d, e.anyDatagram(e.below(2)))
		}},
		{"octet", "LTP-EXTENSIONS, LTP-CANCEL", 2, grid{octetValues, len(freeOctets)}, func(e *episode, k grid) {
			value, kind := uint64(k[0]), freeOctets[k[1]]
			e.sendLTP(e.having(kind).set(kind, value))
		}},
		{"field-length", "SDNV-FORMAT", 12, grid{ltpFreeNumbers, sdnv.MaxLen, beatLen}, func(e *episode, k grid) {
			kind, length, lane := ltpKind(k[0]), k[1]+1, k[2]
			e.sendAligned(e.holding(kind, e.usable(length)), kind, lane)
		}},
		{"field-bit", "SDNV-FORMAT", 8, grid{ltpFreeNumbers, valueBits}, func(e *episode, k grid) {
			kind, bit := ltpKind(k[0]), k[1]
			e.sendLTP(e.holding(kind, 1<<bit))
		}},
		{"field-edge", "SDNV-FORMAT", 4, grid{ltpFreeNumbers, len(edgeValues)}, func(e *episode, k grid) {
			kind, value := ltpKind(k[0]), edgeValues[k[1]]
			e.sendLTP(e.holding(kind, value))
		}},
		{"data-length", "LTP-DATA", 6, grid{3*beatLen + 2, beatLen, noOrYes, 2}, ltpDataLength},
		{"count-length", "SDNV-FORMAT", 0, grid{counts, 2, beatLen}, func(e *episode, k grid) {
			kind, count, lane := ltpCountKinds[k[0]], uint64(greatestInAnOctet+k[1]), k[2]
			e.sendAligned(e.holding(kind, count), kind, lane)
		}},
		{"count-bit", "SDNV-FORMAT", 0, grid{counts, wordBits}, ltpCountBit},
		{"frame", "LTP-DATA", 0, grid{beatLen, noOrYes}, func(e *episode, k grid) {
			lane, longer := k[0], k[1] == 1
			length := 1400 + onlyIf(longer, e.between(1, 72))
			e.sendAligned(e.holding(ltpLength, uint64(length)), ltpData, lane)
		}},
		{"claims", "LTP-REPORT", 0, grid{20, 2}, func(e *episode, k grid) {
			claims, segmentsAfter := uint64(k[0]+1), k[1]
			e.sendLTP(e.holding(ltpClaims, claims), e.anyDatagram(segmentsAfter))
		}},
		{"tiny-burst", "BLOCK-STREAM", 1, grid{tinyDatagrams}, ltpTinyBurst},
		{"argument", "BLOCK-ANSWER", 1, grid{wordBits}, func(e *episode, k grid) {
			bit := k[0]
			e.send(block.Request{Arg: e.argumentWith(bit), Data: valid(e, 0).Data})
		}},
		{"random", "LTP-DESCRIPTOR", 16, nil, func(e *episode, _ grid) { e.sendLTP(e.anyDatagram(pick(e, 1, 1, 1, 2))) }},
	}, ltpFaultScenes())
}

// ltpDataLength puts data or an extension's value at a lane, last or not.
func ltpDataLength(e *episode, k grid) {
	length, lane, inExtension, segmentsAfter := uint64(k[0]), k[1], k[2] == 1, k[3]
	count, octets := ltpLength, ltpData
	if inExtension {
		count, octets = ltpSize, ltpValue
	}
	d := append(e.holding(count, length), e.anyDatagram(segmentsAfter)...)
	e.sendAligned(d, octets, lane)
}

// ltpCountBit has each power of two of octets or claims that a packet can hold.
func ltpCountBit(e *episode, k grid) {
	kind, bit := ltpCountKinds[k[0]], k[1]
	const mostClaimsBit = 11
	if kind == ltpClaims && bit > mostClaimsBit {
		return
	}
	count := uint64(1) << bit
	e.sendLTP(e.holding(kind, count), e.anyDatagram(1))
	if kind == ltpLength || kind == ltpClaims && bit < mostClaimsBit {
		e.sendLTP(e.holding(kind, count+1))
	}
}

const tinyDatagrams = 3

// ltpTinyBurst sends empty requests, ones of a single field, or the shortest segments.
func ltpTinyBurst(e *episode, k grid) {
	size := k[0]
	for range 8 {
		d := fieldsOf(ltp.Segment{Type: ltp.CancelAckToReceiver, Engine: e.valueOf(1, anyValue), Session: e.valueOf(1, anyValue)})
		fields := [tinyDatagrams]int{0, 1, len(d)}[size]
		e.sendLTP(d[:fields])
	}
}
