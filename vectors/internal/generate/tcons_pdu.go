package generate

import (
	"github.com/perigee-hdl/perigee/model/block"
	"github.com/perigee-hdl/perigee/model/checksum"
	"github.com/perigee-hdl/perigee/model/tcons"
)

// Offsets in a TCONS PDU.
const (
	tconsTTLAt        = 2
	tconsServiceAt    = 3
	tconsSourceAt     = 4
	tconsCheckAt      = 6
	tconsHeaderLen    = 8
	tconsSecondAt     = 19 // G_HDR CHK
	tconsHeadersLen   = 20
	tconsCRCLen       = 2
	tconsGuaranteed   = int(tcons.Guaranteed)
	tconsServices     = 3
	tconsServiceCodes = 4
)

var tconsCheckOctets = []int{tconsCheckAt, tconsCheckAt + 1, tconsSecondAt}

// pdu is a TCONS PDU without its CRC. Unlike the model, its methods seal one of any
// type and length, and one check at a time.
type pdu []byte

// pduOf returns n octets with a type, a TTL that survives a router, and any checks.
func (e *episode) pduOf(service, n int) pdu {
	p := pdu(e.data(max(n, tconsHeaderLen)))
	if p[tconsTTLAt] < 2 {
		p[tconsTTLAt] = byte(e.between(2, 255))
	}
	p[tconsServiceAt] = p[tconsServiceAt]&^3 | byte(service)
	return p[:n:n]
}

// roomyPDU has room for a guaranteed header, whatever its type.
func (e *episode) roomyPDU(service int) pdu { return e.pduOf(service, tconsHeadersLen+e.length()) }

func (e *episode) anyPDU() pdu {
	service := e.below(tconsServices)
	if service == tconsGuaranteed {
		return e.roomyPDU(service)
	}
	return e.pduOf(service, tconsHeaderLen+e.length())
}

func (p pdu) withChecks() pdu {
	if len(p) >= tconsHeaderLen {
		be.PutUint16(p[tconsCheckAt:], ^checksum.Sum(p[:tconsCheckAt], 0))
	}
	if len(p) >= tconsHeadersLen && int(p[tconsServiceAt]&3) == tconsGuaranteed {
		p[tconsSecondAt] = tcons.CRC8(p[tconsHeaderLen:tconsSecondAt])
	}
	return p
}

func (p pdu) withCRC() []byte { return be.AppendUint16(p, tcons.CRC16(p)) }

func (p pdu) sealed() []byte { return p.withChecks().withCRC() }

// pduRequest gives a PDU the form that the episode's block takes.
func (e *episode) pduRequest(op uint8, p pdu) block.Request {
	r := block.Request{Op: op, Arg: e.field16(), Data: p}
	if e.block == block.TCONSCheck {
		r.Data = p.sealed()
	}
	return r
}

func (e *episode) sendPDU(op int, p pdu) { e.send(e.pduRequest(uint8(op), p)) }

// totalling returns a PDU whose three words before HDR CHK add up to total. Where the
// total leaves a choice, the type is defined and the TTL survives a router.
func (e *episode) totalling(total int) pdu {
	low, high := max(total-2*0xffff, 0), min(total, 0xffff)
	middle := e.between(max(low, min(high, 0x200)), high)
	if middle&3 == 3 && middle > low {
		middle--
	}
	rest := total - middle
	destination := e.between(max(rest-0xffff, 0), min(rest, 0xffff))
	p := e.roomyPDU(0)
	be.PutUint16(p, uint16(destination))
	be.PutUint16(p[tconsTTLAt:], uint16(middle))
	be.PutUint16(p[tconsSourceAt:], uint16(rest-destination))
	return p
}

// flipBit counts bits in the order that the CRC takes them.
func flipBit(b []byte, bit int) { b[bit/8] ^= 0x80 >> (bit % 8) }
