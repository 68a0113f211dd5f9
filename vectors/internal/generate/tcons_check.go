package generate

import (
	"github.com/perigee-hdl/perigee/model/block"
	"github.com/perigee-hdl/perigee/model/ip"
)

func (e *episode) sendSealed(op int, data []byte) { e.send(block.Request{Op: uint8(op), Data: data}) }

func tconsCheckScenes() []scene {
	const ops = 2
	return append(tconsScenes(block.TCONSCheck), []scene{
		{"bit", tconsProfile, 4, grid{ops, tconsServices, 8 * 3 * beatLen}, func(e *episode, k grid) {
			b := e.pduOf(k[1], 3*beatLen+e.length()).sealed()
			flipBit(b, k[2])
			e.sendSealed(k[0], b)
		}},
		{"last-bit", tconsProfile, 4, grid{ops, beatLen, 32}, func(e *episode, k grid) {
			b := e.pduOf(e.below(tconsServices), beatLen*e.between(3, 8)+k[1]).sealed()
			flipBit(b, 8*len(b)-1-k[2])
			e.sendSealed(k[0], b)
		}},
		{"burst", tconsProfile, 4, grid{ops, 4, 31}, func(e *episode, k grid) {
			b := e.pduOf(tconsGuaranteed, 3*beatLen+e.length()).sealed()
			parts := [...]int{0, tconsHeaderLen, tconsHeadersLen, len(b) - tconsCRCLen, len(b)}
			low, high := 8*parts[k[1]], 8*parts[k[1]+1]
			width := min(k[2]+2, high-low)
			start := e.between(low, high-width)
			for i := range width {
				if i == 0 || i == width-1 || e.oneIn(2) {
					flipBit(b, start+i)
				}
			}
			e.sendSealed(k[0], b)
		}},
		{"check-bit", tconsProfile, 2, grid{ops, tconsServices, 24}, func(e *episode, k grid) {
			p := e.roomyPDU(k[1]).withChecks()
			flipBit(p, 8*[...]int{tconsCheckAt, tconsCheckAt + 1, tconsSecondAt}[k[2]/8]+k[2]%8)
			e.sendSealed(k[0], p.withCRC())
		}},
		{"header-sum-bit", "RFC 1071", 1, grid{ops, 16}, func(e *episode, k grid) {
			p := e.totalling(e.between(0x200, 0x7fff))
			be.PutUint16(p[tconsSourceAt:], be.Uint16(p[tconsSourceAt:])|1<<k[1])
			p.withChecks()
			be.PutUint16(p[tconsSourceAt:], be.Uint16(p[tconsSourceAt:])&^(1<<k[1]))
			e.sendSealed(k[0], p.withCRC())
		}},
		{"header-sum", "RFC 1071", 2, grid{ops, 5, 3, 3}, func(e *episode, k grid) {
			total := min(max(k[1]*0xffff+k[2]-1, 0), 4*0xffff)
			low, high := max(total-3*0xffff, 0), min(total, 0xffff)
			check := [...]int{low, high, e.between(low, high)}[k[3]]
			p := e.totalling(total - check).withChecks()
			be.PutUint16(p[tconsCheckAt:], uint16(check))
			e.sendSealed(k[0], p.withCRC())
		}},
		{"faults", "status precedence", 4, grid{ops, tconsServiceCodes, 4, 3, 8}, func(e *episode, k grid) {
			n := [...]int{tconsHeaderLen - 1, e.between(tconsHeaderLen, tconsHeadersLen-1), tconsHeadersLen + e.length()}[k[3]]
			p := e.pduOf(k[1], n)
			p[tconsTTLAt] = [...]byte{0, 1, 2, 255}[k[2]]
			p.withChecks()
			if k[4]&1 != 0 {
				flipBit(p, e.below(16))
			}
			if k[4]&2 != 0 && n >= tconsHeadersLen {
				flipBit(p, 8*tconsSecondAt+e.below(8))
			}
			b := p.withCRC()
			if k[4]&4 != 0 {
				flipBit(b, 8*n+e.below(16))
			}
			e.sendSealed(k[0], b)
		}},
		{"longest", "the limits", 0, grid{ops, 2, 2}, func(e *episode, k grid) {
			b := e.pduOf(e.below(tconsServices), ip.MaxPacket-tconsCRCLen-k[1]).sealed()
			if k[2] == 1 {
				flipBit(b, e.between(8*tconsHeadersLen, 8*len(b)-1))
			}
			e.sendSealed(k[0], b)
			e.sendPDU(k[0], e.anyPDU())
		}},
	}...)
}
