package generate

import (
	"github.com/perigee-hdl/perigee/model/block"
	"github.com/perigee-hdl/perigee/model/ip"
)

func tconsFrameScenes() []scene {
	return append(tconsScenes(block.TCONSFrame), []scene{
		{"old-checks", "TCONS-SUM, TCONS-CRC8", 2, grid{tconsServices, oldChecks}, tconsOldChecks},
		{"header-bit", "TCONS-SUM, TCONS-CRC8", 2, grid{octetBits * tconsHeadersLen}, func(e *episode, k grid) {
			bit := k[0]
			p := e.roomyPDU(tconsGuaranteed).withChecks()
			flipBit(p, bit)
			e.sendData(p)
		}},
		{"longest", "BLOCK-RESPONSE-LIMIT", 0, grid{4}, func(e *episode, k grid) {
			length := ip.MaxPacket - k[0]
			e.sendData(e.pduOf(e.below(tconsServices), length))
			e.sendData(e.anyPDU())
		}},
		{"longest-undefined", "BLOCK-PRECEDENCE", 0, grid{2}, func(e *episode, k grid) {
			excess := k[0]
			const undefined = tconsServices
			e.sendData(e.pduOf(undefined, ip.MaxPacket-tconsCRCLen+excess))
		}},
		{"nearly-longest", "BLOCK-RESPONSE-LIMIT", 0, grid{wordBits - 2}, func(e *episode, k grid) {
			bit := 4 << k[0]
			// One bit of the length keeps it from being too long.
			e.sendData(e.pduOf(e.below(tconsServices), ip.MaxPacket^bit))
		}},
	}...)
}

// What the checks hold before the block writes them.
const (
	oldZeros = iota
	oldOnes
	oldButRight
	oldChecks
)

func tconsOldChecks(e *episode, k grid) {
	service, old := k[0], k[1]
	p := e.roomyPDU(service).withChecks()
	if old != oldButRight {
		for _, at := range tconsCheckOctets {
			p[at] = onlyIf[byte](old == oldOnes, 0xff)
		}
	}
	e.sendData(p)
}
