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
	open.among("of %d octets", []int{contextLen - 1, contextLen + 1}, func() int { return only(e.answer == status.BadRequest, len(e.Data)) })
	open.cite("SCPS-TP 3.6.2.1").among("with connection ID %d", []int{0, 1, 2, 4, 8, 16, 32, 64, 128, 255}, func() int {
		if len(e.Data) != contextLen {
			return none
		}
		return int(e.Data[contextLen-1])
	})

	all, p = newPacket(t, e)
	all.cite(contract).each("ports wrong in bit %d", 0, 31, func() int {
		return only(e.answer == status.WrongContext && p.protocol == ip.TCP, singleBit(p.contextError()))
	})
	all.cite(limits).bin("65535 octets passed on", func() bool { return !e.ok() && len(e.response) == ip.MaxPacket })
	damaged := all.when("damaged: only ", func() bool { return e.answer == status.Damaged && p.badIPSum() != p.badSum() })
	errorBins(damaged, "the IPv4 checksum", func() uint16 { return p.ipSum })
	errorBins(damaged, "the TCP checksum", func() uint16 { return p.sumWith(ip.TCP) })
	protocolErrorBins(damaged, p, ip.TCP)

	converted = all.when("", e.ok).cite("RFC 1624 3")
	out := func() ip.Packet { return e.response }
	converted.among("new IPv4 checksum %04x", checksums, func() int { return only(!p.ip.IsV6(), int(be.Uint16(out()[10:]))) })
	for i, name := range []string{"without data", "with data"} {
		converted.among("new checksum %04x, "+name, checksums, func() int {
			return only(min(len(p.payload()), 1) == i, int(be.Uint16(out().Payload()[field(out()):])))
		})
	}
	for v6, name := range []string{"IPv4", "IPv6"} {
		converted.cite(ipClause).each("the change of "+name+" length carries into bit %d", 8, 15, func() int {
			return only(index(p.ip.IsV6()) == v6, bits.Len(uint((len(out())-v6*v6Len)^(len(p.ip)-v6*v6Len)))-1)
		})
	}
	return all, converted, p
}

// shiftBins count how far the user data moves within a beat.
func shiftBins(t *table, p *packet, lanes ...int) {
	t.cite(contract).among("the data moves by %d lanes", lanes, func() int {
		return only(len(p.payload()) > beatLen, (len(p.response)-len(p.ip))&(beatLen-1))
	})
}
