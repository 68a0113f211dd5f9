package cover

import (
	"bytes"
	"fmt"
	"slices"

	"github.com/perigee-hdl/perigee/model/ip"
	"github.com/perigee-hdl/perigee/model/ipep"
	"github.com/perigee-hdl/perigee/model/scps"
	"github.com/perigee-hdl/perigee/model/status"
)

const lastLane = beatLen - 1

func scpsOptionsBins(t *table, e *event) {
	t.cite("BLOCK-PRECEDENCE").bin("bad-operation before malformed-transport", func() bool {
		return e.answer == status.BadOperation && len(e.Data) < scps.TCPHeaderLen
	})
	w := new(optionWalk)
	t = t.when("", func() bool { return e.answer != status.BadOperation })
	t.do(func() { w.read(e) })
	segmentEndBins(t, e, w)
	good := t.when("", e.ok)
	recordBins(good, w)
	for i, name := range listNames {
		listBins(good.when(name+": ", func() bool { return w.lists[i].end > w.lists[i].start }), w, i)
		optionFaultBins(t.when(name+": ", func() bool { return e.answer == status.BadOptions && index(w.Fault.At >= w.headerLen) == i }), w, i)
	}
}

// segmentEndBins are about where the request ends.
func segmentEndBins(t *table, e *event, w *optionWalk) {
	payload := func() int { return len(e.Data) - w.headerLen }
	malformed := t.when("malformed: ", func() bool { return e.answer == status.MalformedTransport }).cite("TCP-MALFORMED")
	malformed.each("%d octets", 0, scps.TCPHeaderLen+scps.MaxOptions-1, func() int { return len(e.Data) })
	malformed.each("Data Offset of %d", 0, 4, func() int { return only(len(e.Data) >= scps.TCPHeaderLen, w.headerLen/4) })
	malformed.each("Data Offset of %d, and one octet short", 5, 15, func() int { return only(payload() == -1, w.headerLen/4) })
	malformed.cite("BLOCK-PRECEDENCE").bin("after a bad option", func() bool {
		return len(e.Data) > scps.TCPHeaderLen+1 && w.headerLen > len(e.Data) && badLength(e.Data[scps.TCPHeaderLen:])
	})

	cut := t.when("truncated: ", func() bool { return e.answer == status.Truncated }).cite("IPEP-OPTION-DATA")
	for lane := 0; lane < beatLen; lane += 4 {
		cut.each(fmt.Sprintf("%%d octets of Option Data from lane %d", lane), 0, 2*beatLen, func() int { return only(w.headerLen%beatLen == lane, payload()) })
	}
	cut.each("%d words of Option Data and one octet", 0, 254, func() int { return only(payload()%2 == 1, payload()/2) })
	cut.cite("BLOCK-PRECEDENCE").bin("after a bad option", func() bool { return payload() > 1 && badLength(e.Data[w.headerLen:]) })

	good := t.when("", e.ok).cite("TCP-HEADER")
	good.bin("a whole header", always)
	good.each("Data Offset of %d, and no payload", 5, 15, func() int { return only(payload() == 0, w.headerLen/4) })
	flags := good.cite("SCPS-CAPABILITIES").each("TCP flags %02x with kind 20 first", 0, 255, func() int {
		return only(w.headerLen > scps.TCPHeaderLen && e.Data[scps.TCPHeaderLen] == scps.KindCapabilities, int(e.Data[13]))
	})
	for octet := range 256 {
		if octet&scps.SYN == 0 {
			flags.except("SCPS-ONLY-ON-SYN", octet)
		}
	}
	good.cite("IPEP-EXTENDED").each("%d octets of other options before Capabilities that are extended", 2, 26, func() int {
		l := &w.lists[0]
		i := slices.IndexFunc(l.options, func(o placedOption) bool { return o.kind == scps.KindCapabilities })
		if i < 1 || len(l.capabilities) == 0 {
			return none
		}
		return l.options[i].at
	})
	second := good.when("", func() bool { return w.HasOptionData }).cite("IPEP-OPTION-DATA")
	second.each("%d words of Option Data end the request", 0, 255, func() int { return only(payload() == w.OptionData, w.OptionData/2) })
	second.each("%d words of Option Data before user data", 0, 255, func() int { return only(payload() > w.OptionData, w.OptionData/2) })
	second.bin("Option Data after EOL in the header", func() bool { return len(w.lists[0].rest) > 0 && len(w.lists[1].options) > 0 })
	second = second.cite("BLOCK-LENGTH")
	second.each("less than a beat over 2^%d octets", 6, 15, func() int { return singleBit(uint64(len(e.Data) &^ lastLane)) })
	second.each("%d octets", ip.MaxPacket-1, ip.MaxPacket, func() int { return len(e.Data) })
}

func badLength(option []byte) bool { return option[0] > scps.KindNOP && option[1] < 2 }

// recordBins are about the values in the record.
func recordBins(t *table, w *optionWalk) {
	var r ipep.Record
	t.do(func() { r = w.Record() })
	t.cite("SCPS-CAPABILITIES").each("Capabilities, and presence bits %05b", 0, 31, func() int { return only(w.HasCapabilities, int(r.Present>>2&31)) })
	t.cite("IPEP-TARGET-LAYOUT").bin("a target's port and address", func() bool { return w.Target.IsValid() })
	counts := t.cite("OPTIONS-RECORD")
	counts.each("%d SNACKs", 0, 90, func() int { return len(w.SNACKs) })
	counts.each("%d vendors", 0, 133, func() int { return len(w.Vendors) })
	counts.each("%d other capabilities", 0, 267, func() int { return len(w.Others) })
	t.cite("SNACK-OPTION").each("first SNACK has a bit-vector of %d octets", 0, 249, func() int { return only(r.SNACKs > 0, int(r.VectorLen)) })
	vendor := func() int { return only(r.Vendors > 0, int(r.VendorID)) }
	t.cite("IPEP-VENDOR").each("first vendor is %d", 0, 254, vendor)
	t.cite("IPEP-VENDOR-ESCAPE").each("first vendor is %d", 255, 765, vendor)
	other := t.when("first other capability ", func() bool { return r.Others > 0 })
	space := func() int { return int(r.OtherSpace) }
	other.cite("IPEP-UNKNOWN-SPACE").each("is in space %d", 0, 254, space).except("OPTIONS-RECORD", ipep.Space)
	other.cite("IPEP-SPACE-ESCAPE").each("is in space %d", 256, scps.MaxSpace, space)
	other.cite("IPEP-TYPE-EXTENSION").each("has type %d", ipep.TypeExtension, 270, func() int { return only(r.OtherSpace == ipep.Space, int(r.OtherType)) })
}

// scpsOptions are in the order of their kinds, with the requirement that holds wherever one is found.
// What kind 20 means depends on SYN, and on whether it is the first.
var scpsOptions = []struct{ name, requirement string }{
	{"kind 20", "TCP-OPTIONS"},
	{"SNACK", "SNACK-OPTION"},
	{"Record Boundary", "SCPS-RECORD-BOUNDARY"},
	{"Corruption Experienced", "SCPS-CORRUPTION"},
}

// listBins are about where good options and capabilities lie.
func listBins(t *table, w *optionWalk, list int) {
	l := &w.lists[list]
	padding := t.cite("TCP-OPTION-PADDING")
	padding.bin("NOP or EOL", func() bool { return l.octets() < l.end-l.start })
	padding.each("EOL in lane %d, before more than padding", 0, lastLane, func() int {
		return only(len(bytes.Trim(l.rest, "\x00\x01")) > 0, (l.end-len(l.rest))%beatLen)
	})
	padding.bin("a beat of NOPs before an option", func() bool {
		return len(l.options) > 0 && l.options[0].at >= 2*beatLen-1 || len(l.options) > 1 && l.options[1].at-l.options[0].at-l.options[0].length >= 2*beatLen-1
	})
	for i, option := range scpsOptions {
		defined := t.cite(option.requirement)
		lanes, last := defined.family(option.name+" in lane %d", 0, lastLane), defined.counter(option.name+" ends the list")
		t.do(func() {
			for _, o := range l.options {
				lanes.hit(only(o.kind == scps.KindCapabilities+i, (l.start+o.at)%beatLen))
				last.hitIf(o.kind == scps.KindCapabilities+i && l.start+o.at+o.length == l.end)
			}
		})
	}
	lengths := t.cite("TCP-OPTIONS").family("option of %d octets", 2, [...]int{scps.MaxOptions, 255}[list])
	t.do(func() {
		for _, o := range l.options {
			lengths.hit(o.length)
		}
	})

	if list == 0 {
		t.cite("SCPS-ONLY-ON-SYN").bin("kind 20 without SYN", func() bool {
			return !w.syn() && slices.ContainsFunc(l.options, func(o placedOption) bool { return o.kind == scps.KindCapabilities })
		})
		t.cite("IPEP-OPTION-DATA-LAST").bin("Option Data comes last", func() bool { return w.HasOptionData })
	}
	t.cite("IPEP-EXTENDED").bin("extended capabilities", func() bool { return len(l.capabilities) > 0 })
	t.cite("IPEP-TYPES").bin("a capability of I-PEP's", func() bool {
		return slices.ContainsFunc(l.capabilities, func(c placedCapability) bool { return c.Space == ipep.Space })
	})
	lanes := make([]family, len(capabilityForms))
	for i, form := range capabilityForms {
		if list == 0 || form.name != listNames[1] {
			lanes[i] = t.cite(form.requirement).family(form.name+" in lane %d", 0, lastLane)
		}
	}
	words := t.cite("IPEP-CAPABILITY").family("capability of %d words", 1, 15)
	flags := t.cite("IPEP-SPACE-ESCAPE").family("escaped space with flags %x", 0, 15)
	near := t.cite("IPEP-UNKNOWN-SPACE").family("space that differs from I-PEP's in bit %d", 0, 9)
	t.do(func() {
		for _, c := range l.capabilities {
			lanes[c.form()].hit(c.at % beatLen)
			words.hit(len(c.octets) / 2)
			flags.hit(only(c.Space > 0xff, int(c.octets[1]&0x0f)))
			near.hit(singleBit(uint64(c.Space ^ ipep.Space)))
		}
	})
}

// optionFaultBins are about the first rule that a list breaks.
func optionFaultBins(t *table, w *optionWalk, list int) {
	at := func(i int) int { return int(w.segment[w.Fault.At+i]) }
	breaks := func(id string, capability bool, cause ipep.Cause) *table {
		what := [...]string{"option", "capability"}[index(capability)]
		inner := t.cite(id).
			when(fmt.Sprintf("%s that %s: ", what, cause), func() bool { return w.Fault.Capability == capability && w.Fault.Cause == cause })
		inner.each("lane %d", 0, lastLane, func() int { return w.Fault.At % beatLen })
		return inner
	}
	breaks("TCP-OPTION-LENGTH", false, ipep.NoLength).each("length %d", 0, 1, func() int {
		return only(w.Fault.At+1 < len(w.segment) && w.Fault.At+1 != w.headerLen, int(w.segment[min(w.Fault.At+1, len(w.segment)-1)]))
	})
	overrun := breaks("TCP-OPTION-LENGTH", false, ipep.Overrun)
	wrong := breaks("OPTIONS-RECORD", false, ipep.WrongLength)
	for i, lengths := range [][]int{{2, 3, 4}, {2, 3, 4, 5}, {3, 4, 6}, {3, 4, 6}} {
		id := scpsOptions[i].requirement
		if i == 0 {
			id = "IPEP-EXTENDED" // which gives the lengths of the first and of the others
		}
		wrong.cite(id).among(scpsOptions[i].name+" of %d octets", lengths, func() int { return only(at(0) == scps.KindCapabilities+i, at(1)) })
	}
	breaks("IPEP-CAPABILITY", true, ipep.NoLength)
	breaks("IPEP-CAPABILITY", true, ipep.Overrun)
	escape := breaks("IPEP-CAPABILITY", true, ipep.CutEscape)
	escape.cite("IPEP-VENDOR-ESCAPE").among("space %d", []int{ipep.Space}, func() int { return at(0) })
	escape.cite("IPEP-SPACE-ESCAPE").among("space %d", []int{0xff}, func() int { return at(0) })
	breaks("IPEP-REPEAT", true, ipep.Repeated).among("type %d", []int{ipep.TypeSession, ipep.TypeTarget, ipep.TypeOptionData}[:2+list], func() int { return at(1) & 0x0f })
	length := breaks("IPEP-TYPES", true, ipep.WrongLength)
	length.among("type %d of one word", []int{ipep.TypeVendor, ipep.TypeExtension}, func() int { return at(1) & 0x0f })
	for _, fixed := range [][2]int{{ipep.TypeSession, 3}, {ipep.TypeOptionData, 2}, {ipep.TypeTarget, 4}} {
		format, words := fmt.Sprintf("type %d of %%d words", fixed[0]), func() int { return only(at(1)&0x0f == fixed[0], at(1)>>4) }
		length.each(format, 1, fixed[1]-1, words)
		length.each(format, fixed[1]+1, 15, words)
	}
	if list == 0 {
		overrun.among("by %d octets", []int{1, 2, 16, 32, 64, 128}, func() int { return w.Fault.At + at(1) - w.headerLen })
		wrong.cite("IPEP-EXTENDED").among("kind 20 of %d octets, first", []int{5, 6, 8}, func() int { return only(at(0) == scps.KindCapabilities, at(1)) })
		breaks("IPEP-OPTION-DATA-LAST", false, ipep.AfterOptionData).each("kind %d", scps.KindCapabilities, scps.KindCorruption, func() int { return at(0) })
		breaks("IPEP-OPTION-DATA-LAST", true, ipep.AfterOptionData)
	}
}
