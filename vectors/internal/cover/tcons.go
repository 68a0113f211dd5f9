package cover

import (
	"math/bits"

	"github.com/perigee-hdl/perigee/model/block"
	"github.com/perigee-hdl/perigee/model/ip"
	"github.com/perigee-hdl/perigee/model/status"
	"github.com/perigee-hdl/perigee/model/tcons"
)

const (
	tconsHeaderLen  = 8
	tconsHeadersLen = 20 // with a guaranteed header
	tconsCRCLen     = 2

	undefinedService = 3
)

var tconsTypes = []string{"best-effort", "guaranteed", "scheduled", "type 3"}

// tconsPDU starts with a whole network header.
type tconsPDU []byte

func (p tconsPDU) ttl() int         { return int(p[2]) }
func (p tconsPDU) service() int     { return int(p[3] & 3) }
func (p tconsPDU) guaranteed() bool { return p.service() == int(tcons.Guaranteed) }
func (p tconsPDU) check() int       { return int(be.Uint16(p[6:])) }
func (p tconsPDU) crc() int         { return int(be.Uint16(p[len(p)-tconsCRCLen:])) }

// total adds up the words before HDR CHK, without folding.
func (p tconsPDU) total() int {
	return int(be.Uint16(p)) + int(be.Uint16(p[2:])) + int(be.Uint16(p[4:]))
}

// secondError returns the bits in which G_HDR CHK would be wrong.
func (p tconsPDU) secondError() uint64 {
	return uint64(tcons.CRC8(p[tconsHeaderLen:tconsHeadersLen-1]) ^ p[tconsHeadersLen-1])
}

func (e *event) pdu() tconsPDU { return e.Data }

// tconsTotals are those at and beside each fold. Only 0x1ffff needs two folds.
var tconsTotals = []int{0xfffe, 0xffff, 0x10000, 0x1fffd, 0x1fffe, 0x1ffff, 0x20000, 0x2fefd}

// tconsBins are those of every operation, whose requests end with a trailer of that
// length. It returns the table of those that hold a network header.
func tconsBins(t *table, e *event, code uint8, trailer int) *table {
	op, _ := e.block.Op(code)
	t = t.when(op.Name+": ", func() bool { return e.Op == code && e.Flags == 0 }).cite("TCONS-TRUNCATED")
	t.each("truncated at %d octets", 0, tconsHeaderLen+trailer-1, func() int { return len(e.Data) })
	t = t.when("", func() bool { return len(e.Data) >= tconsHeaderLen+trailer }).cite("BLOCK-LENGTH")
	for service, name := range tconsTypes {
		t.each(name+" of %d octets", tconsHeaderLen+trailer, 10*beatLen, func() int { return only(e.pdu().service() == service, len(e.Data)) })
	}
	good := t.when("", e.ok).cite("TCONS-TYPE")
	good.cite("TCONS-HEADER-CHECK").bin("sound header", always)
	good.cite("TCONS-CRC").bin("sound PDU", always)
	good.cite("TCONS-SUM").bin("the Internet checksum in HDR CHK", always)
	good.cite("TCONS-CRC16").bin("the CRC-16 at the end", always)
	if code != block.OpForward {
		good.cite("TCONS-UNREAD").bin("whatever its TTL and LEN", always)
		second := good.when("guaranteed, with ", func() bool { return e.pdu().guaranteed() })
		second.cite("TCONS-GUARANTEED").bin("a sound second header", always)
		second.cite("TCONS-CRC8").bin("the CRC-8 in G_HDR CHK", always)
	}
	good.cite("TCONS-PDU").bin("every field", always)
	good.cite("TCONS-PDU").among("TTL of %d", []int{2, 3, 4, 8, 16, 32, 64, 127, 128, 255}, func() int { return e.pdu().ttl() })
	good.each("priority %d", 0, 63, func() int { return int(e.Data[3] >> 2) })
	good.cite("TCONS-CRC16").each("ends in lane %d with a CRC of 0000", 0, beatLen-1, func() int { return only(e.crcOf(trailer) == 0, (len(e.Data)-1)%beatLen) })
	good.cite("TCONS-CRC16").each("ends in lane %d with a CRC of ffff", 0, beatLen-1, func() int { return only(e.crcOf(trailer) == 0xffff, (len(e.Data)-1)%beatLen) })
	good.cite("TCONS-SUM").among("the words before HDR CHK total %#x", tconsTotals, func() int { return e.pdu().total() })
	good.cite("BLOCK-LENGTH").each("guaranteed, and less than a beat over 2^%d octets", 7, 15, func() int {
		return only(e.pdu().guaranteed(), singleBit(uint64(len(e.Data)&^(beatLen-1))))
	})
	return t
}

// crcOf returns the CRC that a sound PDU came with, or else the one that it was given.
func (e *event) crcOf(trailer int) int {
	if trailer == 0 {
		return tconsPDU(e.response).crc()
	}
	return e.pdu().crc()
}

func tconsFrameBins(t *table, e *event) {
	t.cite("BLOCK-PRECEDENCE").bin("bad-operation before too-long", func() bool {
		return e.answer == status.BadOperation && len(e.Data) == ip.MaxPacket
	})
	t = tconsBins(t, e, e.block.Ops[0].Code, 0)
	good := t.when("", e.ok).cite("TCONS-SUM")
	good.cite("TCONS-PDU").each("TTL of %d", 0, 1, func() int { return e.pdu().ttl() })
	good.among("old HDR CHK of %04x", []int{0, 0xffff}, func() int { return e.pdu().check() })
	wrong := func() uint64 { return uint64(e.pdu().check() ^ tconsPDU(e.response).check()) }
	good.bin("old HDR CHK is right", func() bool { return wrong() == 0 })
	good.each("old HDR CHK is wrong in bit %d", 0, 15, func() int { return singleBit(wrong()) })
	roomy := good.when("", func() bool { return len(e.Data) >= tconsHeadersLen }).cite("TCONS-CRC8")
	roomy.cite("TCONS-TYPE").oneOf("%s, where G_HDR CHK would be wrong", tconsTypes[:3], func() int { return only(e.pdu().secondError() != 0, e.pdu().service()) })
	second := roomy.when("old G_HDR CHK ", func() bool { return e.pdu().guaranteed() })
	second.bin("is right", func() bool { return e.pdu().secondError() == 0 })
	second.each("is wrong in bit %d", 0, 7, func() int { return singleBit(e.pdu().secondError()) })
	good.each("the words before HDR CHK total %#x", 0, 1, func() int { return e.pdu().total() })

	t.cite("BLOCK-RESPONSE-LIMIT").each("%d octets", ip.MaxPacket-3, ip.MaxPacket, func() int { return only(e.pdu().service() != undefinedService, len(e.Data)) })
	good.cite("BLOCK-RESPONSE-LIMIT").each("only bit %d of the length is clear", 1, bits.Len(ip.MaxPacket)-1, func() int {
		return singleBit(uint64(ip.MaxPacket ^ len(e.Data)))
	})
	t.cite("BLOCK-PRECEDENCE").each("type 3 of %d octets", ip.MaxPacket-2, ip.MaxPacket-1, func() int { return only(e.pdu().service() == undefinedService, len(e.Data)) })
}
