package cover

import (
	"slices"

	"github.com/perigee-hdl/perigee/model/block"
	"github.com/perigee-hdl/perigee/model/checksum"
	"github.com/perigee-hdl/perigee/model/ip"
	"github.com/perigee-hdl/perigee/model/status"
)

func ipChecksumBins(t *table, e *event) {
	t, p := newPacket(t, e)
	for _, op := range e.block.Ops {
		// Each operation owns the bad operations that have its lowest bit.
		mine := t.when(op.Name+" ", func() bool { return e.Op&1 == op.Code })
		malformed := mine.when("malformed ", func() bool { return e.answer == status.MalformedTransport })
		path := func(name string, protocol uint8) *table {
			good := mine.when(name+" ", func() bool { return e.ok() && p.protocol == protocol })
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
		malformed = malformed.when("UDP ", func() bool { return p.protocol == ip.UDP }).cite("RFC 768")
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

	good := t.when("", e.ok).cite(foldClause)
	var cleared []byte
	good.do(func() {
		cleared = append(cleared[:0], p.segment...)
		be.PutUint16(cleared[p.field:], 0)
	})
	for _, a := range adders {
		a.wholeFoldBins(good, "the segment", "with its pseudo-header", func() ([]byte, uint16) {
			return cleared, checksum.Pseudo(p.ip, p.protocol, len(cleared))
		})
	}
}

func filledBins(t *table, p *packet, protocol uint8) {
	results := checksums
	if protocol == ip.UDP {
		results = nearZero[1:]
	}
	t.cite("RFC 1624 3").among("with IPv4 checksum %04x", checksums, func() int { return only(!p.ip.IsV6(), int(be.Uint16(p.response[10:]))) })
	t.among("with checksum %04x", results, func() int { return p.checksumIn(p.response[p.ip.HeaderLen():]) })
	t.cite(contract).bin("over a wrong IPv4 checksum", p.badIPSum)
	t.bin("over a wrong checksum", p.badSum)
}

func verifyBins(t *table, p *packet) {
	errorBins(t.when("", func() bool { return p.answer == status.BadIPChecksum }), "the IPv4 checksum", func() uint16 { return p.ipSum })
	errorBins(t.when("", func() bool { return p.answer == status.BadChecksum }), "the checksum", func() uint16 { return p.sumWith(p.protocol) })

	checked := t.when("", func() bool { return p.ok() || p.answer == status.BadChecksum || p.answer == status.NoChecksum })
	checked.cite("RFC 768, RFC 8200 8.1").oneOf("UDP without a checksum, %s", []string{
		"over IPv4", "over IPv6", "over IPv4, where zero would be right", "over IPv6, where zero would be right",
	}, func() int {
		return only(p.protocol == ip.UDP && p.checksum() == 0, index(p.ip.IsV6(), p.goodWith(ip.UDP)))
	})
	checked.cite("SCPS-TP 3.6.2.13.2").oneOf("compressed, summed with %s", []string{"105", "105, as mitre", "6", "6, as mitre"}, func() int {
		return only(p.protocol == ip.Compressed && !p.badSum(), index(p.mitre(), p.goodWith(ip.TCP)))
	})
	protocolErrorBins(checked, p, ip.TCP, ip.UDP, ip.Compressed)
	checked.bin("UDP summed with 6, as mitre", func() bool { return p.protocol == ip.UDP && p.mitre() && p.goodWith(ip.TCP) })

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
	t.cite(limits).among("of %d octets is too long", pastTheStore, func() int { return only(p.answer == status.TooLong, len(p.Data)) })
	t.cite("SCPS-TP 3.6.2.13.2").bin("compressed, as mitre", func() bool { return p.ok() && p.protocol == ip.Compressed && p.mitre() })
	for _, s := range []status.Status{status.Fragment, status.OtherProtocol} {
		t.cite(contract).bin("only the IPv4 checksum: "+s.String(), func() bool { return p.answer == s && p.badIPSum() })
	}
	precedenceBins(t, p.event, slices.Concat(p.requestFaults(status.TooLong), []fault{
		{status.TooLong, func() bool { return len(p.Data) > ip.MaxStored }, nil},
		{status.MalformedIP, p.malformedIP, nil},
		{status.Fragment, p.fragment, nil},
		{status.MalformedTransport, p.malformedTransport, nil},
	})...)
}
