package cover

import (
	"math/bits"

	"github.com/perigee-hdl/perigee/model/block"
	"github.com/perigee-hdl/perigee/model/ip"
	"github.com/perigee-hdl/perigee/model/status"
)

// headerBins are those that compress and decompress share. It returns the tables
// for every packet and for those that were converted. field gives the offset of
// the checksum in a converted segment.
func headerBins(t *table, e *event, field func(out ip.Packet) int) (all, converted *table, p *packet) {
	const contextLen = 15
	open := t.when("open ", func() bool { return e.Op == block.OpOpen })
	open.cite("BLOCK-REQUEST").among("of %d octets", []int{contextLen - 1, contextLen + 1}, func() int { return only(e.answer == status.BadRequest, len(e.Data)) })
	id := func() int {
		if len(e.Data) != contextLen {
			return none
		}
		return int(e.Data[contextLen-1])
	}
	open.when("", func() bool { return e.answer == status.BadRequest }).cite("COMP-ID-ZERO").among("with connection ID %d", []int{0}, id)
	open.when("", e.ok).cite("COMP-ID").among("with connection ID %d", []int{1, 2, 4, 8, 16, 32, 64, 128, 255}, id)

	all, p = newPacket(t, e)
	ports := all.when("ports wrong", func() bool { return e.answer == status.WrongContext && p.protocol == ip.TCP }).cite("COMP-PORTS")
	ports.bin(" in any way", always)
	ports.each(" in bit %d", 0, 31, func() int { return singleBit(p.contextError()) })
	all.cite("BLOCK-LENGTH").bin("65535 octets passed on", func() bool { return !e.ok() && len(e.response) == ip.MaxPacket })
	damaged := all.when("damaged: only ", func() bool { return e.answer == status.Damaged && p.badIPSum() != p.badSum() })
	errorBins(damaged.cite("IP-CHECKSUM-WRONG"), "the IPv4 checksum", func() uint16 { return p.ipSum })
	errorBins(damaged.cite("CSUM-WRONG"), "the TCP checksum", func() uint16 { return p.sumWith(ip.TCP) })
	protocolErrorBins(damaged, p, ip.TCP)

	converted = all.when("", e.ok).cite("CSUM-ZERO")
	converted.cite("COMP-ID").bin("a header with the context's ID", always)
	converted.cite("CSUM-CARRY").bin("a carry", func() bool { return carries(p.segment, 0) })
	converted.cite("COMP-IP").bin("a new protocol and length", always)
	converted.cite("COMP-CHECKSUM").bin("summed as the standard has it", func() bool { return !p.mitre() })
	converted.cite("MITRE-CHECKSUM").bin("summed as mitre", p.mitre)
	out := func() ip.Packet { return e.response }
	converted.among("new IPv4 checksum %04x", checksums, func() int { return only(!p.ip.IsV6(), int(be.Uint16(out()[10:]))) })
	for i, name := range []string{"without data", "with data"} {
		converted.among("new checksum %04x, "+name, checksums, func() int {
			return only(min(len(p.payload()), 1) == i, int(be.Uint16(out().Payload()[field(out()):])))
		})
	}
	for v6, name := range []string{"IPv4", "IPv6"} {
		converted.cite("COMP-IP").each("the change of "+name+" length carries into bit %d", 8, 15, func() int {
			return only(index(p.ip.IsV6()) == v6, bits.Len(uint((len(out())-v6*v6Len)^(len(p.ip)-v6*v6Len)))-1)
		})
	}
	return all, converted, p
}

// shiftBins count how far the user data moves within a beat.
func shiftBins(t *table, p *packet, lanes ...int) {
	t.cite("BLOCK-LENGTH").among("the data moves by %d lanes", lanes, func() int {
		return only(len(p.payload()) > beatLen, (len(p.response)-len(p.ip))&(beatLen-1))
	})
}
