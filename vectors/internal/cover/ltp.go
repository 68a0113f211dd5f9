package cover

import (
	"fmt"
	"math"
	"slices"

	"github.com/perigee-hdl/perigee/model/ip"
	"github.com/perigee-hdl/perigee/model/ltp"
	"github.com/perigee-hdl/perigee/model/sdnv"
	"github.com/perigee-hdl/perigee/model/status"
)

var ltpTypes = []int{0, 1, 2, 3, 4, 7, 8, 9, 12, 13, 14, 15}

// ltpWireBins count a valid datagram. Without padding, counts cannot have every length.
func ltpWireBins(t *table, wire func() []byte, padded bool) {
	w := new(ltpWalk)
	t.do(func() { w.walk(wire(), false) })
	t.cite("SDNV-FORMAT").bin("a datagram's SDNVs", always)
	t.cite("LTP-DESCRIPTOR").bin("a datagram's descriptors", always)
	ltpSegmentBins(t, w)

	var placed [ltpControl][sdnv.MaxLen + 1]family
	var bit, stretched [ltpControl]family
	var data [2][beatLen]family
	for kind, name := range ltpNames[:ltpControl] {
		field := t.cite(ltpRequirements[kind])
		longest, highest := sdnv.MaxLen, 63
		if kind >= ltpSize {
			highest = [...]int{15, 15, 11}[kind-ltpSize]
			if !padded {
				longest = 2
			}
		}
		for n := 1; n <= longest; n++ {
			placed[kind][n] = field.family(fmt.Sprintf("%s of %d octets at lane %%d", name, n), 0, beatLen-1)
		}
		bit[kind] = field.family(name+" of 2^%d", 0, highest)
		if padded {
			stretched[kind] = t.cite("SDNV-PADDING").family(name+" padded to %d octets", 2, sdnv.MaxLen)
		}
	}
	for i := range data {
		field := t.cite(ltpRequirements[ltpValue+i])
		for lane := range beatLen {
			data[i][lane] = field.family(fmt.Sprintf("%s at lane %d has %%d octets", ltpNames[ltpValue+i], lane), 0, 2*beatLen+1)
		}
	}
	for _, empty := range data[ltpData-ltpValue] {
		empty.except("LTP-EMPTY-DATA", 0)
	}
	const firstReserved = int(ltp.CycleLimit) + 1
	reasons := t.cite("LTP-CANCEL").family("reason %d", 0, firstReserved).except("LTP-RESERVED-REASON", firstReserved)
	reserved := t.cite("LTP-RESERVED-REASON").counter("a reserved reason")
	t.do(func() {
		for _, f := range w.fields {
			switch {
			case f.kind < ltpControl:
				placed[f.kind][f.octets].hit(f.at % beatLen)
				bit[f.kind].hit(singleBit(f.value))
				stretched[f.kind].hit(only(f.octets > sdnv.Len(f.value), f.octets))
			case f.kind >= ltpValue:
				data[f.kind-ltpValue][f.at%beatLen].hit(f.octets)
			case f.kind == ltpReason:
				reasons.hit(int(f.value))
				reserved.hitIf(int(f.value) >= firstReserved)
			}
		}
	})
}

// ltpSegmentBins are about types and extensions, and how segments follow each other.
func ltpSegmentBins(t *table, w *ltpWalk) {
	var alone, follows [16][16]*Bin
	for _, a := range ltpTypes {
		for i, name := range []string{"no", "header", "trailer", "header and trailer"} {
			alone[a][i] = t.cite("LTP-TYPE").counter(fmt.Sprintf("type %d with %s extensions", a, name))
		}
		for _, b := range ltpTypes {
			follows[a][b] = t.cite("LTP-DATAGRAM").counter(fmt.Sprintf("type %d and then type %d", a, b))
		}
	}
	segments := t.cite("LTP-DATAGRAM").family("%d segments", 1, 8)
	headers := t.cite("LTP-EXTENSIONS").family("%d header extensions", 0, ltp.MaxExtensions).except("LTP-HEADER", 0)
	trailers := t.cite("LTP-EXTENSIONS").family("%d trailer extensions", 0, ltp.MaxExtensions).except("LTP-HEADER", 0)
	claims := t.cite("LTP-REPORT").family("%d claims", 1, 20)
	highest := t.cite("LTP-OFFSET-LIMIT").counter("data ends at 2^64-1")
	cancels := t.cite("LTP-CANCEL").counter("a cancel segment or its acknowledgment")
	t.do(func() {
		var n int
		var kind uint64
		for i, f := range w.fields {
			switch f.kind {
			case ltpControl:
				n++
				if n > 1 {
					follows[kind][f.value].hit()
				}
				kind = f.value
				cancels.hitIf(ltp.Type(kind) >= ltp.CancelFromSender)
			case ltpCounts:
				alone[kind][index(f.value>>4 != 0, f.value&0x0f != 0)].hit()
				headers.hit(int(f.value >> 4))
				trailers.hit(int(f.value & 0x0f))
			case ltpClaims:
				claims.hit(int(f.value))
			case ltpLength:
				highest.hitIf(f.value > 0 && w.fields[i-1].value+f.value == math.MaxUint64)
			}
		}
		segments.hit(n)
	})
}

func ltpParseBins(t *table, e *event) {
	good := t.when("", e.ok)
	ltpWireBins(good, func() []byte { return e.Data }, true)
	good.cite("BLOCK-RESPONSE-LIMIT").bin("the longest response", func() bool { return len(e.response) == ip.MaxPacket&^(valueLen-1) })
	t.cite("BLOCK-LENGTH").bin("the longest request", func() bool { return e.answer == status.TooLong && len(e.Data) == ip.MaxPacket })

	t = t.when("", func() bool { return e.answer != status.BadOperation })
	w := new(ltpWalk)
	t.do(func() { w.walk(e.Data, false) })
	ltpFaultBins(t, e, w, status.Overflow)
	afterTopBit := func(f ltpField) bool { return f.kind < ltpControl && e.Data[f.at-1]&more != 0 }
	after := t.cite("SDNV-FORMAT").family("SDNV of %d octets after an octet with the top bit set", 1, sdnv.MaxLen)
	t.when("", e.ok).do(func() {
		for _, f := range w.fields {
			after.hit(only(afterTopBit(f), f.octets))
		}
	})

	cut := t.when("truncated ", func() bool { return e.answer == status.Truncated && w.endsInFault() }).cite("SDNV-TRUNCATED")
	cut.oneOf("within the %s", ltpNames[:ltpControl], func() int { return only(w.faults[0].octets > 0, w.faults[0].kind) })
	cut.each("SDNV after %d octets", 1, sdnv.MaxLen-1, func() int { return only(w.faults[0].kind < ltpControl, w.faults[0].octets) })
	cut.cite("LTP-DATAGRAM").each("data, one octet short at lane %d", 0, beatLen-1, func() int {
		f := w.faults[0]
		return only(f.kind == ltpData && f.value == uint64(f.octets+1), len(e.Data)%beatLen)
	})

	over := t.when("overflow ", func() bool { return e.answer == status.Overflow }).cite("SDNV-LIMIT")
	for kind, name := range ltpNames[:ltpControl] {
		over.each("of the "+name+" at lane %d", 0, beatLen-1, func() int { return only(w.faults[0].kind == kind, w.faults[0].at%beatLen) })
	}
	over.each("by bit %d alone", 64, 69, func() int {
		return only(w.faults[0].octets == sdnv.MaxLen, 63+singleBit(uint64(e.Data[w.faults[0].at]&0x7e)))
	})
	over.each("of %d octets", sdnv.MaxLen, 36, func() int { return w.faults[0].octets })
	over.each("of %d octets after an octet with the top bit set", sdnv.MaxLen, sdnv.MaxLen+1, func() int {
		return only(afterTopBit(w.faults[0].ltpField), w.faults[0].octets)
	})
}

func ltpBuildBins(t *table, e *event) {
	good := t.when("", e.ok)
	ltpWireBins(good, func() []byte { return e.response }, false)
	good.cite("BLOCK-RESPONSE-LIMIT").bin("the longest response", func() bool { return len(e.response) == ip.MaxPacket })
	good.cite("SDNV-MINIMAL").bin("a datagram's shortest SDNVs", always)
	good.cite("BLOCK-LENGTH").bin("the longest request", func() bool { return len(e.Data) == ip.MaxPacket&^(valueLen-1) })
	t.cite("BLOCK-REQUEST").each("%d octets of a last word", 1, valueLen-1, func() int { return only(e.answer == status.BadRequest, len(e.Data)%valueLen) })

	t = t.when("", func() bool { return e.answer != status.BadOperation })
	w := new(ltpWalk)
	t.do(func() { w.walk(e.Data, true) })
	t.cite("BLOCK-PRECEDENCE").bin("part of a word before a broken rule", func() bool {
		return len(e.Data)%valueLen != 0 && slices.Contains(ltpRules, w.faults[0].gives)
	})
	t = t.when("", func() bool { return len(e.Data)%valueLen == 0 })
	ltpFaultBins(t, e, w, status.BadRequest)
	t.cite("LTP-DESCRIPTOR").when("", e.ok).bin("padding that is not zero", func() bool {
		f := w.last
		return f.kind == ltpData && uint64(f.octets) > f.value && e.Data[f.at+f.octets-1] != 0
	})
	bad := t.when("", func() bool { return e.answer == status.BadRequest }).cite("BLOCK-REQUEST")
	for kind := ltpControl; kind <= ltpReason; kind++ {
		bad.each(ltpNames[kind]+" with bit %d set", 8, 63, func() int {
			return only(w.faults[0].kind == kind, singleBit(w.faults[0].value&^0xff))
		})
	}
	absent := bad.when("absent serial number ", func() bool { return w.faults[0].kind == ltpAbsent }).cite("LTP-DESCRIPTOR")
	absent.bin("that is not zero", always)
	absent.each("of 2^%d", 0, 63, func() int { return singleBit(w.faults[0].value) })
}
