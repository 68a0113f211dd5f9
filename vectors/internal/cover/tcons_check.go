package cover

import (
	"fmt"
	"sync"

	"github.com/perigee-hdl/perigee/model/block"
	"github.com/perigee-hdl/perigee/model/ip"
	"github.com/perigee-hdl/perigee/model/status"
	"github.com/perigee-hdl/perigee/model/tcons"
)

// bitBehind gives, for the error that one wrong bit leaves in a CRC, that bit's place
// from the PDU's end, the last being 1. Other errors give 0. The polynomial's period
// bounds the places that can be told apart.
var bitBehind = sync.OnceValue(func() *[1 << 16]uint16 {
	const period = 1<<15 - 1
	var places [1 << 16]uint16
	for place, r := uint16(1), uint16(1); place <= period; place++ {
		places[r], r = place, r<<1^r>>15*0x1021
	}
	return &places
})

// tconsDamage is what each check says of a PDU, whichever of them decides its status.
type tconsDamage struct {
	sum    int    // of the network header, folded
	second uint64 // the wrong bits of G_HDR CHK, if there is one
	crc    uint16 // those of the CRC
}

func damageOf(p tconsPDU) tconsDamage {
	d := tconsDamage{sum: p.total() + p.check(), crc: tcons.CRC16(p[:len(p)-tconsCRCLen]) ^ uint16(p.crc())}
	for d.sum > 0xffff {
		d.sum = d.sum&0xffff + d.sum>>16
	}
	if p.guaranteed() && len(p) >= tconsHeadersLen+tconsCRCLen {
		d.second = p.secondError()
	}
	return d
}

func tconsCheckBins(t *table, e *event) {
	for _, op := range e.block.Ops {
		mine := tconsBins(t, e, op.Code, tconsCRCLen)
		d := new(tconsDamage)
		mine.do(func() { *d = damageOf(e.pdu()) })
		tconsDamageBins(mine, e, d, op.Code)
		tconsPrecedenceBins(mine.cite("BLOCK-PRECEDENCE"), e, d)
		mine.cite("BLOCK-LENGTH").each("sound, of %d octets", ip.MaxPacket-1, ip.MaxPacket, func() int { return only(e.ok(), len(e.Data)) })
		mine.cite("BLOCK-LENGTH").bin("damaged, of the greatest length", func() bool { return e.answer == status.Damaged && len(e.Data) == ip.MaxPacket })
		if op.Code == block.OpForward {
			tconsForwardBins(mine, e)
		} else {
			mine.cite("TCONS-DAMAGED-DATA").bin("damaged under sound headers", func() bool { return e.answer == status.Damaged && e.pdu().guaranteed() })
		}
	}
}

func tconsForwardBins(t *table, e *event) {
	t = t.when("", func() bool { return !e.answer.IsError() })
	t.cite("TCONS-TTL").bin("the TTL is lowered", always)
	t.cite("TCONS-FORWARD").oneOf("passed on %s", []string{"damaged", "sound"}, func() int { return index(e.ok()) })
	lowered := t.when("once the TTL is lowered, ", e.ok).cite("TCONS-SUM")
	lowered.among("the words total %#x", tconsTotals[:len(tconsTotals)-1], func() int { return tconsPDU(e.response).total() })
}

func tconsDamageBins(t *table, e *event, d *tconsDamage, op uint8) {
	ofSecondCheck := "TCONS-CRC8"
	if op == block.OpForward {
		ofSecondCheck = "TCONS-FORWARD" // which does not read it
	}
	t = t.cite("TCONS-SUM")
	t.each("the header's sum lacks only bit %d", 0, 15, func() int { return singleBit(uint64(d.sum ^ 0xffff)) })
	totals := []int{0, 1}
	for folds := 1; folds <= 4; folds++ {
		totals = append(totals, folds*0xffff-1, folds*0xffff, folds*0xffff+1)
	}
	t.among("the header's four words total %#x", totals[:len(totals)-1], func() int { return e.pdu().total() + e.pdu().check() })
	t.among("sound, with zero written as %04x in HDR CHK", []int{0, 0xffff}, func() int { return only(e.ok(), e.pdu().check()) })

	t.cite(ofSecondCheck).each("only G_HDR CHK is wrong, in bit %d", 0, 7, func() int { return only(d.sum == 0xffff && d.crc == 0, singleBit(d.second)) })
	t = t.cite("TCONS-CRC16")
	behind := func() int { return int(bitBehind()[d.crc]) }
	t.each("the CRC points at bit %d", 0, 8*3*beatLen-1, func() int { return only(behind() > 0, 8*len(e.Data)-behind()) })
	for lane := range beatLen {
		t.when(fmt.Sprintf("ends in lane %d, damaged ", lane), func() bool { return e.answer == status.Damaged && (len(e.Data)-1)%beatLen == lane }).
			each("in bit %d from the end", 1, 32, behind)
	}
	const headerCheck, secondCheck, crc = 0, 1, 2
	t.oneOf("damage of several bits is seen first by %s", []string{"HDR CHK", "G_HDR CHK", "the CRC"}, func() int {
		switch {
		case d.crc == 0 || behind() > 0:
			return none
		case d.sum != 0xffff:
			return headerCheck
		case d.second != 0:
			return secondCheck
		}
		return crc
	}).except("TCONS-SUM", headerCheck).except(ofSecondCheck, secondCheck)
}

// tconsPrecedenceBins cross every kind of PDU with every set of faults that it can have.
func tconsPrecedenceBins(t *table, e *event, d *tconsDamage) {
	wrong := []string{
		"no check", "HDR CHK", "the CRC", "HDR CHK and the CRC",
		"G_HDR CHK", "both header checks", "G_HDR CHK and the CRC", "every check",
	}
	t.bin("a wrong header and another fault", func() bool {
		return d.sum != 0xffff && (d.second != 0 || d.crc != 0 || e.pdu().service() == undefinedService)
	})
	for _, ttl := range []int{0, 1, 2, 255} {
		aged := t.when(fmt.Sprintf("TTL %d, ", ttl), func() bool { return e.pdu().ttl() == ttl })
		for service, name := range tconsTypes {
			for roomy, size := range []string{" under 22 octets", " of 22 octets or more"} {
				sets := wrong[:4]
				if service == int(tcons.Guaranteed) && roomy == 1 {
					sets = wrong
				}
				aged.when(name+size, func() bool {
					return e.pdu().service() == service && index(len(e.Data) >= tconsHeadersLen+tconsCRCLen) == roomy
				}).oneOf(", wrong in %s", sets, func() int { return index(d.sum != 0xffff, d.crc != 0, d.second != 0) })
			}
		}
	}
}
