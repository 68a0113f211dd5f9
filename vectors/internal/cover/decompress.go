package cover

import (
	"fmt"
	"slices"

	"github.com/perigee-hdl/perigee/model/block"
	"github.com/perigee-hdl/perigee/model/ip"
	"github.com/perigee-hdl/perigee/model/scps"
	"github.com/perigee-hdl/perigee/model/status"
)

func decompressBins(t *table, e *event) {
	all, converted, p := headerBins(t, e, func(ip.Packet) int { return 16 })
	h := &p.compressed
	shiftBins(converted, p, 0, 1, 2, 3, 4, 5, 6, 7)
	malformed := all.when("malformed ", func() bool { return e.answer == status.MalformedTransport })
	tcpHeaderBins(all.when("TCP ", func() bool { return e.answer == status.Uncompressed }), malformed, p)
	good := converted.when("compressed ", e.ok)
	segmentBinsOf(good, p, 0)
	givenChecksumBins(good, p, ip.Compressed)
	compressedHeaderBins(good, malformed, p)

	malformed.cite("MITRE-BITS").oneOf("as mitre, with only %s unknown", []string{"Snack", "ECE", "CWR"}, func() int {
		unknown := index(h.Bits&scps.BitSNACK != 0, h.Bits&scps.BitECE != 0, h.Bits&scps.BitCWR != 0)
		return only(p.protocol == ip.Compressed && p.parsed, singleBit(uint64(unknown)))
	})
	const resetAsMITRE, resetWithAckRAsMITRE = 0b101, 0b111
	const neither, neitherAsMITRE = 0b000, 0b100
	converted.cite("COMP-RESET").oneOf("reset: %s", subsets("RST", "AckR", "mitre"), func() int {
		return index(h.Bits&scps.BitRST != 0, h.Bits&scps.BitAckR != 0, p.mitre())
	}).except("MITRE-RESET", resetAsMITRE, resetWithAckRAsMITRE).except("COMP-RESTORE", neither, neitherAsMITRE)
	converted.cite("COMP-RESTORE").bin("a restored header", always)
	converted.cite("COMP-IMPLIED-ACK").bin("no reset, so ACK is set", func() bool { return h.Bits&scps.BitRST == 0 })
	converted.cite("TCP-CHECKSUM").bin("a restored checksum", always)
	options := converted.cite("COMP-RESTORED-OPTIONS")
	options.bin("restored options", func() bool { return h.OptionSpace() > 0 })
	options.each("timestamps among %d octets of options", scps.MaxOptions-3, scps.MaxOptions, func() int {
		return only(h.Bits&scps.BitTS1 != 0, h.OptionSpace())
	})
	options.oneOf("options padded with %s", []string{"no NOP", "3 NOPs", "2 NOPs", "1 NOP"}, func() int {
		return only(h.Bits&scps.BitTS1 == 0 && h.OptionSpace() > 0, h.OptionSpace()%4)
	})
	const bothGiven = 0b11
	converted.cite("COMP-KEPT").oneOf("numbers given: %s", subsets("S", "A"), func() int {
		return index(h.Bits&scps.BitS != 0, h.Bits&scps.BitA != 0)
	}).except("COMP-RESTORE", bothGiven)
	kept := converted.when("numbers kept straight after ", func() bool {
		return h.Bits&(scps.BitS|scps.BitA) == 0 && e.follows() && e.before[0].op == block.OpPacket
	}).cite("COMP-KEPT")
	for _, s := range e.block.Statuses() {
		if s != status.BadRequest && s != status.BadSlot && s != status.NoContext {
			kept.bin(s.String(), func() bool { return e.before[0].answer == s })
		}
	}

	converted.cite("BLOCK-RESPONSE-LIMIT").each("restored to %d octets", ip.MaxPacket-1, ip.MaxPacket, func() int { return len(e.response) })
	restoring := all.when("", func() bool { return p.protocol != ip.TCP })
	unknown := restoring.when("connection ID wrong", func() bool { return e.answer == status.WrongContext }).cite("COMP-UNKNOWN-ID")
	unknown.bin(" in any way", always)
	unknown.each(" in bit %d", 0, 7, func() int { return singleBit(p.contextError()) })
	errorBins(restoring.when("", func() bool { return e.answer == status.BadIPChecksum }).cite("IP-CHECKSUM-WRONG"), "the IPv4 checksum", func() uint16 { return p.ipSum })
	errorBins(restoring.when("", func() bool { return e.answer == status.BadChecksum }).cite("CSUM-WRONG"), "the checksum", func() uint16 { return p.sumWith(ip.Compressed) })
	pseudoBins(restoring, p)

	// A packet that grows too long is costly, so it meets only the faults nearest to it.
	tooLong := []status.Status{status.TooLong}
	precedenceBins(restoring, e, slices.Concat(p.requestFaults(status.TooLong), []fault{
		{status.MalformedIP, p.malformedIP, tooLong},
		{status.Fragment, p.fragment, tooLong},
		{status.MalformedTransport, p.malformedTransport, tooLong},
		{status.WrongContext, p.wrongContext, nil},
		{status.BadIPChecksum, p.badIPSum, nil},
		{status.BadChecksum, p.badSum, nil},
		{status.TooLong, p.growsTooLong, nil},
	})...)
	precedenceBins(all.when("TCP: ", func() bool { return p.protocol == ip.TCP }), e,
		fault{status.MalformedTransport, p.malformedTransport, nil},
		fault{status.WrongContext, p.wrongContext, nil},
		fault{status.Damaged, p.damaged, nil},
	)
}

// growsTooLong reports whether the packet would pass the limit once restored.
func (p *packet) growsTooLong() bool {
	options := p.compressed.OptionSpace()
	if p.compressed.Bits&scps.BitTS1 != 0 {
		options = min(options+2, scps.MaxOptions) // the two NOPs
	}
	return p.parsed && len(p.ip)-p.headerLen+scps.TCPHeaderLen+(options+3)&^3 > ip.MaxPacket
}

// pseudoBins cross the protocol that a checksum is right for with those accepted.
func pseudoBins(t *table, p *packet) {
	t = t.when("", func() bool { return p.ok() || p.answer == status.BadChecksum }).cite("BLOCK-STORE")
	protocolErrorBins(t, p, ip.Compressed)
	for _, protocol := range []uint8{ip.TCP, ip.Compressed} {
		summed := t.when(fmt.Sprintf("summed with %d, ", protocol), func() bool { return p.goodWith(protocol) })
		mode := func() int { return index(p.mitre(), p.flag(block.FlagStrict)) }
		const onlyMITRE, strictMITRE = 0b01, 0b11
		summed.cite("COMP-CHECKSUM").oneOf("flags: %s", subsets("mitre", "strict"), mode).except("MITRE-CHECKSUM", onlyMITRE, strictMITRE)
		if protocol == ip.Compressed {
			summed.among("as mitre, in %d octets", pastTheStore[1:], func() int { return only(mode() == onlyMITRE, len(p.ip)) })
		}
		summed.each("as mitre, in %d octets", ip.MaxStored-1, ip.MaxStored+1, func() int { return only(mode() == onlyMITRE, len(p.ip)) })
	}
}
