package cover

import (
	"slices"

	"github.com/perigee-hdl/perigee/model/block"
	"github.com/perigee-hdl/perigee/model/checksum"
	"github.com/perigee-hdl/perigee/model/ip"
	"github.com/perigee-hdl/perigee/model/status"
)

var transportChecksums = map[uint8]string{ip.TCP: "TCP-CHECKSUM", ip.UDP: "UDP-CHECKSUM", ip.Compressed: "COMP-CHECKSUM"}

func ipChecksumBins(t *table, e *event) {
	t, p := newPacket(t, e)
	for _, op := range e.block.Ops {
		// Each operation owns the bad operations that have its lowest bit.
		mine := t.when(op.Name+" ", func() bool { return e.Op&1 == op.Code })
		malformed := mine.when("malformed ", func() bool { return e.answer == status.MalformedTransport })
		path := func(name string, protocol uint8) *table {
			good := mine.when(name+" ", func() bool { return e.ok() && p.protocol == protocol })
			good.cite(transportChecksums[protocol]).bin("as the standard has it", func() bool { return protocol != ip.Compressed || !p.mitre() })
			if op.Code == block.OpVerify {
				segmentBinsOf(good, p, ip.MaxPacket)
				givenChecksumBins(good, p, protocol)
			} else {
				segmentBinsOf(good, p, ip.MaxStored)
				filledBins(good, p, protocol)
			}
			return good
		}
		tcpHeaderBins(path("TCP", ip.TCP), malformed, p)
		path("UDP", ip.UDP)
		compressedHeaderBins(path("compressed", ip.Compressed), malformed, p)
		malformed = malformed.when("UDP ", func() bool { return p.protocol == ip.UDP }).cite("UDP-LENGTH")
		malformed.bin("header", always)
		malformed.bin("of 7 octets", func() bool { return len(p.segment) == udpLen-1 })
		malformed.when("", func() bool { return len(p.segment) >= udpLen }).each("length wrong in bit %d", 0, 15, func() int {
			return singleBit(uint64(be.Uint16(p.segment[4:]) ^ uint16(len(p.segment))))
		})
		if op.Code == block.OpVerify {
			verifyBins(mine, p)
		} else {
			fillBins(mine, p)
		}
	}

	good := t.when("", e.ok).cite("CSUM-CARRY")
	var cleared []byte
	good.do(func() {
		cleared = append(cleared[:0], p.segment...)
		be.PutUint16(cleared[p.field:], 0)
	})
	good.bin("a carry", func() bool { return carries(cleared, checksum.Pseudo(p.ip, p.protocol, len(cleared))) })
	for _, a := range adders {
		a.wholeFoldBins(good, "the segment", "with its pseudo-header", func() ([]byte, uint16) {
			return cleared, checksum.Pseudo(p.ip, p.protocol, len(cleared))
		})
	}
}

func filledBins(t *table, p *packet, protocol uint8) {
	written := func() int { return p.checksumIn(p.response[p.ip.HeaderLen():]) }
	t.cite("IP-CHECKSUM").among("with IPv4 checksum %04x", checksums, func() int { return only(!p.ip.IsV6(), int(be.Uint16(p.response[10:]))) })
	t.cite("CSUM-ZERO").among("with checksum %04x", checksums[index(protocol == ip.UDP):], written)
	if protocol == ip.UDP {
		t.cite("UDP-ZERO").bin("with checksum ffff", func() bool { return written() == 0xffff })
	}
	t.cite("IP-CHECKSUM").bin("over a wrong IPv4 checksum", p.badIPSum)
	t.cite("CSUM-FILL").bin("over a wrong checksum", func() bool { return p.badSum() && p.checksum() != 0 })
}

func verifyBins(t *table, p *packet) {
	errorBins(t.when("", func() bool { return p.answer == status.BadIPChecksum }).cite("IP-CHECKSUM-WRONG"), "the IPv4 checksum", func() uint16 { return p.ipSum })
	errorBins(t.when("", func() bool { return p.answer == status.BadChecksum }).cite("CSUM-WRONG"), "the checksum", func() uint16 { return p.sumWith(p.protocol) })

	checked := t.when("", func() bool { return p.ok() || p.answer == status.BadChecksum || p.answer == status.NoChecksum })
	checked.cite("UDP-NO-CHECKSUM").oneOf("UDP without a checksum, %s", []string{
		"over IPv4", "over IPv6", "over IPv4, where zero would be right", "over IPv6, where zero would be right",
	}, func() int {
		return only(p.protocol == ip.UDP && p.checksum() == 0, index(p.ip.IsV6(), p.goodWith(ip.UDP)))
	})
	const with105AsMITRE, withSixAsMITRE = 1, 3
	checked.cite("COMP-CHECKSUM").oneOf("compressed, summed with %s", []string{"105", "105, as mitre", "6", "6, as mitre"}, func() int {
		return only(p.protocol == ip.Compressed && !p.badSum(), index(p.mitre(), p.goodWith(ip.TCP)))
	}).except("MITRE-CHECKSUM", with105AsMITRE, withSixAsMITRE)
	protocolErrorBins(checked, p, ip.TCP, ip.UDP, ip.Compressed)
	checked.cite("CSUM-WRONG").bin("UDP summed with 6, as mitre", func() bool { return p.protocol == ip.UDP && p.mitre() && p.goodWith(ip.TCP) })

	precedenceBins(t, p.event, slices.Concat(p.requestFaults(), []fault{
		{status.MalformedIP, p.malformedIP, nil},
		{status.BadIPChecksum, p.badIPSum, nil},
		{status.Fragment, p.fragment, nil},
		{status.OtherProtocol, p.otherProtocol, []status.Status{status.MalformedTransport, status.BadChecksum}},
		{status.MalformedTransport, p.malformedTransport, nil},
		{status.BadChecksum, p.badSum, nil},
	})...)
}

// pastTheStore are lengths that pass ip.MaxStored by ever higher bits.
var pastTheStore = []int{ip.MaxStored + 1, ip.MaxStored + 1<<4, ip.MaxStored + 1<<8, 3 << 12, 1 << 14, 1 << 15}

func fillBins(t *table, p *packet) {
	t.cite("BLOCK-STORE").among("of %d octets is too long", pastTheStore, func() int { return only(p.answer == status.TooLong, len(p.Data)) })
	t.cite("MITRE-CHECKSUM").bin("compressed, as mitre", func() bool { return p.ok() && p.protocol == ip.Compressed && p.mitre() })
	for _, s := range []status.Status{status.Fragment, status.OtherProtocol} {
		t.cite("IP-CHECKSUM").bin("only the IPv4 checksum: "+s.String(), func() bool { return p.answer == s && p.badIPSum() })
	}
	precedenceBins(t, p.event, slices.Concat(p.requestFaults(status.TooLong), []fault{
		{status.TooLong, func() bool { return len(p.Data) > ip.MaxStored }, nil},
		{status.MalformedIP, p.malformedIP, nil},
		{status.Fragment, p.fragment, nil},
		{status.MalformedTransport, p.malformedTransport, nil},
	})...)
}
