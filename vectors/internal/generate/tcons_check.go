package generate

import (
	"github.com/perigee-hdl/perigee/model/block"
	"github.com/perigee-hdl/perigee/model/ip"
)

func (e *episode) sendSealed(op int, data []byte) { e.send(block.Request{Op: uint8(op), Data: data}) }

func tconsCheckScenes() []scene {
	ops := len(block.TCONSCheck.Ops)
	return append(tconsScenes(block.TCONSCheck), []scene{
		{"bit", "TCONS-CRC", 4, grid{ops, tconsServices, octetBits * 3 * beatLen}, tconsBit},
		{"last-bit", "TCONS-CRC", 4, grid{ops, beatLen, 32}, tconsLastBit},
		{"burst", "TCONS-CRC16", 4, grid{ops, tconsParts, 31}, tconsBurst},
		{"check-bit", "TCONS-HEADER-CHECK, TCONS-GUARANTEED", 2, grid{ops, tconsServices, octetBits * len(tconsCheckOctets)}, tconsCheckBit},
		{"header-sum-bit", "TCONS-SUM", 1, grid{ops, wordBits}, tconsHeaderSumBit},
		{"header-sum", "TCONS-SUM", 2, grid{ops, tconsHeaderWords + 1, sides, checkShares}, tconsHeaderSum},
		{"faults", "BLOCK-PRECEDENCE", 4, grid{ops, tconsServiceCodes, len(tconsTTLs), tconsLengths, damageSets}, tconsFaults},
		{"longest", "BLOCK-LENGTH", 0, grid{ops, 2, noOrYes}, tconsLongestChecked},
	}...)
}

func tconsBit(e *episode, k grid) {
	op, service, bit := k[0], k[1], k[2]
	b := e.pduOf(service, 3*beatLen+e.length()).sealed()
	flipBit(b, bit)
	e.sendSealed(op, b)
}

func tconsLastBit(e *episode, k grid) {
	op, oddOctets, bitFromEnd := k[0], k[1], k[2]
	b := e.pduOf(e.below(tconsServices), beatLen*e.between(3, 8)+oddOctets).sealed()
	flipBit(b, octetBits*len(b)-1-bitFromEnd)
	e.sendSealed(op, b)
}

const tconsParts = 4 // the two headers, the data and the CRC

// tconsBurst flips the first and the last of a run of bits in one part, and any between.
func tconsBurst(e *episode, k grid) {
	op, part, width := k[0], k[1], k[2]+2
	b := e.pduOf(tconsGuaranteed, 3*beatLen+e.length()).sealed()
	bounds := [tconsParts + 1]int{0, tconsHeaderLen, tconsHeadersLen, len(b) - tconsCRCLen, len(b)}
	low, high := octetBits*bounds[part], octetBits*bounds[part+1]
	width = min(width, high-low)
	start := e.between(low, high-width)
	for i := range width {
		if i == 0 || i == width-1 || e.oneIn(2) {
			flipBit(b, start+i)
		}
	}
	e.sendSealed(op, b)
}

// tconsCheckBit flips a bit of a header's check, under a CRC that is right.
func tconsCheckBit(e *episode, k grid) {
	op, service, bit := k[0], k[1], k[2]
	p := e.roomyPDU(service).withChecks()
	flipBit(p[tconsCheckOctets[bit/octetBits]:], bit%octetBits)
	e.sendSealed(op, p.withCRC())
}

// tconsHeaderSumBit has a header whose sum is too small by one bit.
func tconsHeaderSumBit(e *episode, k grid) {
	op, bit := k[0], uint16(1)<<k[1]
	p := e.totalling(e.between(0x200, 0x7fff))
	source := p[tconsSourceAt:]
	be.PutUint16(source, be.Uint16(source)|bit)
	p.withChecks()
	be.PutUint16(source, be.Uint16(source)&^bit)
	e.sendSealed(op, p.withCRC())
}

const (
	tconsHeaderWords = tconsHeaderLen / 2
	checkShares      = 3 // of a header's total: the least, the most, and any
)

// tconsHeaderSum has a header whose words, with its check, add up to about a multiple of ffff.
func tconsHeaderSum(e *episode, k grid) {
	op, multiple, side, share := k[0], k[1], k[2], k[3]
	total := min(max(beside(multiple*0xffff, side), 0), tconsHeaderWords*0xffff)
	least, most := max(total-(tconsHeaderWords-1)*0xffff, 0), min(total, 0xffff)
	check := [checkShares]int{least, most, e.between(least, most)}[share]
	p := e.totalling(total - check).withChecks()
	be.PutUint16(p[tconsCheckAt:], uint16(check))
	e.sendSealed(op, p.withCRC())
}

var tconsTTLs = []byte{0, 1, 2, 255}

const tconsLengths = 3 // with room for no header, for one, and for both

const (
	damagedHeader = 1 << iota
	damagedSecondHeader
	damagedCRC
	damageSets
)

func tconsFaults(e *episode, k grid) {
	op, service, ttl, headers, damage := k[0], k[1], tconsTTLs[k[2]], k[3], k[4]
	length := [tconsLengths]int{
		tconsHeaderLen - 1,
		e.between(tconsHeaderLen, tconsHeadersLen-1),
		tconsHeadersLen + e.length(),
	}[headers]
	p := e.pduOf(service, length)
	p[tconsTTLAt] = ttl
	p.withChecks()
	if damage&damagedHeader != 0 {
		flipBit(p, e.below(wordBits))
	}
	if damage&damagedSecondHeader != 0 && length >= tconsHeadersLen {
		flipBit(p[tconsSecondAt:], e.below(octetBits))
	}
	b := p.withCRC()
	if damage&damagedCRC != 0 {
		flipBit(b[length:], e.below(wordBits))
	}
	e.sendSealed(op, b)
}

func tconsLongestChecked(e *episode, k grid) {
	op, length, damaged := k[0], ip.MaxPacket-k[1], k[2] == 1
	b := e.pduOf(e.below(tconsServices), length-tconsCRCLen).sealed()
	if damaged {
		flipBit(b, e.between(octetBits*tconsHeadersLen, octetBits*len(b)-1))
	}
	e.sendSealed(op, b)
	e.sendPDU(op, e.anyPDU())
}
