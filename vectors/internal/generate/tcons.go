package generate

import (
	"github.com/perigee-hdl/perigee/model/block"
	"github.com/perigee-hdl/perigee/model/tcons"
)

// tconsTotals are the totals of three words at and beside each fold. Only 0x1ffff
// needs two folds.
var tconsTotals = []int{0, 1, 0xfffe, 0xffff, 0x10000, 0x1fffd, 0x1fffe, 0x1ffff, 0x20000, 0x2fefd, 0x2fffc}

// tconsScenes are those of both blocks. Their first axis is the operation.
func tconsScenes(b *block.Block) []scene {
	ops := len(b.Ops)
	valid := func(e *episode, op uint8) block.Request { return e.pduRequest(op, e.anyPDU()) }
	after := func(e *episode, _ uint16) { e.sendPDU(e.below(ops), e.anyPDU()) }
	return append(requestScenes(b, valid, after), []scene{
		{"pdu", "TCONS-PDU", 12, grid{ops}, func(e *episode, k grid) {
			op := k[0]
			e.sendPDU(op, e.anyPDU())
		}},
		{"length", "TCONS-PDU, TCONS-TRUNCATED", 6, grid{ops, tconsServiceCodes, 10*beatLen + 1}, func(e *episode, k grid) {
			op, service, length := k[0], k[1], k[2]
			e.sendPDU(op, e.pduOf(service, length))
		}},
		{"short-run", "BLOCK-STREAM", 1, grid{ops}, tconsShortRun},
		{"ttl", "TCONS-PDU", 2, grid{ops, octetValues}, func(e *episode, k grid) {
			op, ttl := k[0], byte(k[1])
			p := e.anyPDU()
			p[tconsTTLAt] = ttl
			e.sendPDU(op, p)
		}},
		{"priority-and-type", "TCONS-TYPE", 1, grid{ops, octetValues}, func(e *episode, k grid) {
			op, octet := k[0], byte(k[1])
			p := e.roomyPDU(0)
			p[tconsServiceAt] = octet
			e.sendPDU(op, p)
		}},
		{"header-total", "TCONS-SUM", 3, grid{ops, len(tconsTotals), noOrYes}, tconsHeaderTotal},
		{"crc-value", "TCONS-CRC16", 1, grid{ops, len(crcCornerStates), beatLen}, tconsCRCValue},
		{"power-of-two", "BLOCK-LENGTH", 0, grid{ops, 9}, func(e *episode, k grid) {
			op, power := k[0], 128<<k[1]
			// A length that lost its top bit would be too short for any header.
			e.sendPDU(op, e.pduOf(tconsGuaranteed, power+e.below(beatLen-tconsCRCLen)))
		}},
	}...)
}

func tconsShortRun(e *episode, k grid) {
	op := k[0]
	for range 6 {
		service := e.below(tconsServiceCodes)
		longest := pick(e, 1, 3) * beatLen
		e.sendPDU(op, e.pduOf(service, e.below(longest+1)))
	}
}

// tconsHeaderTotal gives a header its total as it comes, or once a router has lowered the TTL.
func tconsHeaderTotal(e *episode, k grid) {
	op, total, afterRouter := k[0], tconsTotals[k[1]], k[2] == 1
	const oneHop = 0x100
	if afterRouter {
		total = min(total+oneHop, 3*0xffff)
	}
	e.sendPDU(op, e.totalling(total))
}

func tconsCRCValue(e *episode, k grid) {
	op, state, oddOctets := k[0], crcCornerStates[k[1]], k[2]
	p := e.pduOf(e.below(tconsServices), 3*beatLen+oddOctets).withChecks()
	at := len(p) - 2
	be.PutUint16(p[at:], tcons.CRC16(p[:at])^state)
	e.sendPDU(op, p)
}
