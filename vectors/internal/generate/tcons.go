package generate

import (
	"github.com/perigee-hdl/perigee/model/block"
	"github.com/perigee-hdl/perigee/model/ip"
	"github.com/perigee-hdl/perigee/model/tcons"
)

const tconsProfile = "the TCONS profile"

// tconsTotals are the totals of three words at and beside each fold. Only 0x1ffff
// needs two folds.
var tconsTotals = []int{0, 1, 0xfffe, 0xffff, 0x10000, 0x1fffd, 0x1fffe, 0x1ffff, 0x20000, 0x2fefd, 0x2fffc}

// tconsScenes are those of both blocks. Their first axis is the operation.
func tconsScenes(b *block.Block) []scene {
	ops := len(b.Ops)
	valid := func(e *episode, op uint8) block.Request { return e.pduRequest(op, e.anyPDU()) }
	after := func(e *episode, _ uint16) { e.sendPDU(e.below(ops), e.anyPDU()) }
	return append(requestScenes(b, valid, after), []scene{
		{"pdu", tconsProfile, 12, grid{ops}, func(e *episode, k grid) { e.sendPDU(k[0], e.anyPDU()) }},
		{"length", tconsProfile, 6, grid{ops, tconsServiceCodes, 10*beatLen + 1}, func(e *episode, k grid) {
			e.sendPDU(k[0], e.pduOf(k[1], k[2]))
		}},
		{"short-run", "a beat every clock", 1, grid{ops}, func(e *episode, k grid) {
			for range 6 {
				e.sendPDU(k[0], e.pduOf(e.below(tconsServiceCodes), e.below(pick(e, 1, 3)*beatLen+1)))
			}
		}},
		{"ttl", tconsProfile, 2, grid{ops, 256}, func(e *episode, k grid) {
			p := e.anyPDU()
			p[tconsTTLAt] = byte(k[1])
			e.sendPDU(k[0], p)
		}},
		{"priority-and-type", tconsProfile, 1, grid{ops, 256}, func(e *episode, k grid) {
			p := e.roomyPDU(0)
			p[tconsServiceAt] = byte(k[1])
			e.sendPDU(k[0], p)
		}},
		{"header-total", "RFC 1071", 3, grid{ops, len(tconsTotals), 2}, func(e *episode, k grid) {
			// With 0x100 more, it has that total once a router has lowered the TTL.
			e.sendPDU(k[0], e.totalling(min(tconsTotals[k[1]]+k[2]<<8, 3*0xffff)))
		}},
		{"crc-value", tconsProfile, 1, grid{ops, 2, beatLen}, func(e *episode, k grid) {
			// A register that holds one of these gives 0000 or ffff after two more octets.
			state := [...]uint16{0, 0x84cf}[k[1]]
			p := e.pduOf(e.below(tconsServices), 3*beatLen+k[2]).withChecks()
			at := len(p) - 2
			be.PutUint16(p[at:], tcons.CRC16(p[:at])^state)
			e.sendPDU(k[0], p)
		}},
		{"power-of-two", "the limits", 0, grid{ops, 9}, func(e *episode, k grid) {
			// A length that lost its top bit would be too short for any header.
			e.sendPDU(k[0], e.pduOf(tconsGuaranteed, 128<<k[1]+e.below(beatLen-tconsCRCLen)))
		}},
	}...)
}

func tconsFrameScenes() []scene {
	return append(tconsScenes(block.TCONSFrame), []scene{
		{"old-checks", tconsProfile, 2, grid{tconsServices, 3}, func(e *episode, k grid) {
			p := e.roomyPDU(k[0]).withChecks()
			if k[1] < 2 {
				old := byte(0xff * k[1])
				p[tconsCheckAt], p[tconsCheckAt+1], p[tconsSecondAt] = old, old, old
			}
			e.sendData(p)
		}},
		{"header-bit", tconsProfile, 2, grid{8 * tconsHeadersLen}, func(e *episode, k grid) {
			p := e.roomyPDU(tconsGuaranteed).withChecks()
			flipBit(p, k[0])
			e.sendData(p)
		}},
		{"longest", "the limit on responses", 0, grid{4}, func(e *episode, k grid) {
			e.sendData(e.pduOf(e.below(tconsServices), ip.MaxPacket-k[0]))
			e.sendData(e.anyPDU())
		}},
		{"longest-undefined", "status precedence", 0, grid{2}, func(e *episode, k grid) {
			e.sendData(e.pduOf(tconsServices, ip.MaxPacket-tconsCRCLen+k[0]))
		}},
		{"nearly-longest", "the limit on responses", 0, grid{14}, func(e *episode, k grid) {
			// One bit of the length keeps it from being too long.
			e.sendData(e.pduOf(e.below(tconsServices), ip.MaxPacket^4<<k[0]))
		}},
	}...)
}
