package cover

import (
	"slices"

	"github.com/perigee-hdl/perigee/model/block"
	"github.com/perigee-hdl/perigee/model/ip"
	"github.com/perigee-hdl/perigee/model/scps"
	"github.com/perigee-hdl/perigee/model/status"
	"github.com/perigee-hdl/perigee/vectors/internal/shadow"
)

func compressBins(t *table, e *event) {
	var out scps.Compressed
	t.do(func() {
		if e.Op == block.OpPacket && e.ok() {
			_ = out.Parse(ip.Packet(e.response).Payload()) // the model has just made it
		}
	})
	all, converted, p := headerBins(t, e, func(ip.Packet) int { return out.Len() - 2 })
	shiftBins(converted, p, 0, 2, 4, 6)
	good := converted.when("TCP ", e.ok)
	segmentBinsOf(good, p, ip.MaxPacket)
	givenChecksumBins(good, p, ip.TCP)
	tcpHeaderBins(good, all.when("malformed ", func() bool { return e.answer == status.MalformedTransport }), p)
	header := converted.when("header ", e.ok)
	bitVectorBins(header, p, &out)
	header.cite("COMP-EVEN").bin("that needs a pad", func() bool { return out.Bits&scps.BitPad != 0 })
	const withoutACKAsMITRE, withACKAsMITRE = 2, 3
	converted.cite("COMP-RESET").oneOf("reset %s", []string{"without ACK", "with ACK", "without ACK, as mitre", "with ACK, as mitre"}, func() int {
		return only(p.tcp.Flags&scps.RST != 0, index(p.tcp.Flags&scps.ACK != 0, p.mitre()))
	}).except("MITRE-RESET", withoutACKAsMITRE, withACKAsMITRE)
	converted.cite("COMP-URGENT").bin("URG with a pointer of zero", func() bool { return p.tcp.Flags&scps.URG != 0 && p.tcp.Urgent == 0 })
	policyBins(converted, p, &out)

	options := optionBins(all, p)
	obstacleBins(all, p, options)
	precedenceBins(all, e, slices.Concat(p.requestFaults(), []fault{
		{status.MalformedIP, p.malformedIP, nil},
		{status.Fragment, p.fragment, nil},
		{status.OtherProtocol, p.otherProtocol, []status.Status{status.MalformedTransport, status.WrongContext}},
		{status.MalformedTransport, p.malformedTransport, nil},
		{status.WrongContext, p.wrongContext, nil},
		{status.Damaged, p.damaged, nil},
	})...)
}

func policyBins(t *table, p *packet, out *scps.Compressed) {
	changes := func() (seq, ack, window uint64) {
		c := p.slot.Header
		return uint64(p.tcp.Seq ^ c.Seq), uint64(p.tcp.Ack ^ c.Ack), uint64(p.tcp.Window ^ c.Window)
	}
	changed := func() int {
		seq, ack, window := changes()
		return index(seq != 0, ack != 0, window != 0)
	}
	data := func() bool { return len(p.payload()) > 0 }
	ends := func() bool { return p.tcp.Flags&(scps.FIN|scps.RST) != 0 }
	stateless := func() bool { return p.flag(block.FlagStateless) }
	t.cite("COMP-SEQUENCE").bin("data or FIN", func() bool { return data() || p.tcp.Flags&scps.FIN != 0 })
	t.cite("COMP-ACK").bin("a new ACK number or window", func() bool { return changed()>>1 != 0 })
	t.cite("COMP-ACK").bin("no new number", func() bool { return changed() == 0 })
	first := t.cite("COMP-FIRST")
	first.bin("first header", func() bool { return !p.slot.Header.Primed && !stateless() })
	first.bin("first header, with nothing new", func() bool { return !p.slot.Header.Primed && !stateless() && !data() && !ends() && changed() == 0 })
	t.cite("COMP-STATELESS").bin("stateless header", stateless)
	t.cite("COMP-STATELESS").bin("stateless header, with nothing new", func() bool { return p.slot.Header.Primed && stateless() && !data() && !ends() && changed() == 0 })
	for _, s := range []status.Status{status.Damaged, status.SYN} {
		first.bin("first header straight after "+s.String(), func() bool { return !p.slot.Header.Primed && p.follows() && p.before[0].answer == s })
	}

	t = t.when("minimal policy ", func() bool { return p.slot.Header.Primed && !stateless() }).cite("COMP-MINIMAL")
	t.bin("header", always)
	names := subsets("sequence number", "ACK number", "window")
	t.oneOf("with data, changes: %s", names, func() int { return only(data(), changed()) })
	t.oneOf("without data, changes: %s", names, func() int { return only(!data() && !ends(), changed()) })
	const forFIN = 0
	t.oneOf("sends S only for %s", []string{"FIN", "RST"}, func() int {
		return only(!data() && changed()&1 == 0, index(p.tcp.Flags&scps.FIN != 0, p.tcp.Flags&scps.RST != 0)-1)
	}).except("COMP-SEQUENCE", forFIN)
	t.each("leaves A out for 2^%d octets of data", 0, 15, func() int { return only(changed() == 1, singleBit(uint64(len(p.payload())))) })
	t.each("sends S for bit %d of the sequence number", 0, 31, func() int {
		seq, _, _ := changes()
		return only(!data() && !ends(), singleBit(seq))
	})
	t.cite("COMP-ACK").each("sends A for bit %d of the ACK number and window", 0, 47, func() int {
		seq, ack, window := changes()
		return only(data() && seq != 0, singleBit(window<<32|ack))
	})
	leftOut := func() bool { return out.Bits&scps.BitS == 0 || out.Bits&scps.BitA == 0 }
	t.cite("COMP-FIRST").bin("leaves a field out straight after open", func() bool {
		return p.follows() && p.before[0].op == block.OpOpen && p.before[0].answer == status.OK && leftOut()
	})
	t = t.cite("COMP-KEPT")
	t.bin("leaves a field out", leftOut)
	for _, s := range []status.Status{status.OK, status.Damaged, status.SYN, status.WrongContext, status.MalformedTransport, status.Fragment} {
		t.bin("leaves a field out straight after "+s.String(), func() bool {
			return p.before[0].answer == s && p.follows() && p.before[0].op == block.OpPacket && leftOut()
		})
	}
}

// obstacleBins are about the reasons to leave a segment as it is.
func obstacleBins(t *table, p *packet, o *optionList) {
	t = t.when("", func() bool { return p.answer == status.Damaged || !p.ok() && shadow.Remembers(p.answer) }).cite("COMP-UNCOMPRESSED")
	flags := func(mask uint8) bool { return p.tcp.Flags&mask != 0 }
	t.each("reserved bit %d alone", 0, 3, func() int { return only(p.answer == status.ReservedBits, singleBit(uint64(p.tcp.Reserved))) })
	t.each("urgent pointer of 2^%d without URG", 0, 15, func() int { return only(p.answer == status.UrgentPointer, singleBit(uint64(p.tcp.Urgent))) })
	t.cite("MITRE-BITS").oneOf("%s alone, as mitre", []string{"ECE", "CWR"}, func() int { return only(p.answer == status.ECN, index(flags(scps.ECE), flags(scps.CWR))-1) })
	precedenceBins(t, p.event,
		fault{status.Damaged, p.damaged, nil},
		fault{status.SYN, func() bool { return flags(scps.SYN) }, nil},
		fault{status.NoACK, func() bool { return !flags(scps.ACK | scps.RST) }, nil},
		fault{status.ReservedBits, func() bool { return p.tcp.Reserved != 0 }, nil},
		fault{status.UrgentPointer, func() bool { return p.tcp.Urgent != 0 && !flags(scps.URG) }, nil},
		fault{status.ECN, func() bool { return p.mitre() && flags(scps.ECE|scps.CWR) }, nil},
		fault{status.BadOptions, func() bool { return o.malformed }, nil},
		fault{status.Authenticated, func() bool { return o.signed }, nil},
	)
}
