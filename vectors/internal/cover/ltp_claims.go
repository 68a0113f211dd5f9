package cover

import (
	"fmt"

	"github.com/perigee-hdl/perigee/model/ltp"
	"github.com/perigee-hdl/perigee/model/sdnv"
	"github.com/perigee-hdl/perigee/model/status"
	"github.com/perigee-hdl/perigee/vectors/internal/shadow"
)

func ltpClaimBins(t *table, e *event) {
	var upper, lower, mtu uint64
	t.do(func() { upper, lower, mtu = e.word(4), e.word(5), e.word(6) })
	t = t.cite("LTP-WINDOW")
	t.each("upper bound at 2^35%+d", -1, 0, func() int { return only(lower < upper, offBy(upper, ltp.MaxRed+1)) })
	t.each("upper bound of 2^%d", 0, 63, func() int { return only(lower < upper, singleBit(upper)) })
	t.each("lower bound of 2^%d", 0, 63, func() int { return singleBit(lower) })
	t.cite("LTP-BOUNDS").each("upper bound at the lower%+d", -1, 1, func() int { return offBy(upper, lower) })
	const least = 11 // octets in a report
	precedenceBins(t, e,
		fault{gives: status.ZeroReport, present: func() bool { return e.word(2) == 0 }},
		fault{gives: status.BadBounds, present: func() bool { return lower >= upper }},
		fault{gives: status.OutOfWindow, present: func() bool { return upper > ltp.MaxRed }},
		fault{gives: status.NothingReceived, present: func() bool { return e.slot.Prefix == 0 && len(e.slot.Ranges) == 0 }},
		fault{gives: status.BadRequest, present: func() bool { return mtu < least }},
	)

	t = t.when("", func() bool { return !e.answer.IsError() || e.answer == status.BadRequest }).cite("LTP-SCOPE")
	var spans []shadow.Span
	t.do(func() { spans = e.slot.Between(int64(lower), int64(upper)) })
	edgeBins(t, e, [2]string{"lower bound", "upper bound"}, func() shadow.Span {
		return shadow.Span{Start: int64(lower), End: int64(upper)}
	})
	t.cite("LTP-NOTHING-RECEIVED").bin("of a hole between received octets", func() bool {
		return len(spans) == 0 && len(e.slot.Ranges) > 0 && int64(upper) <= e.slot.Ranges[0].Start
	})
	t = t.cite("LTP-SPLIT-POINT")
	t.each("MTU of 2^%d", 0, 63, func() int { return only(len(spans) > 0, singleBit(mtu)) })

	most := e.params.Ranges + 1
	fits := make([]family, most)
	for i := range fits {
		fits[i] = t.family(fmt.Sprintf("MTU is what %d claims need%%+d", i+1), -1, index(i < min(most-1, 4)))
	}
	t.do(func() {
		size := 2 // the control octet and the extension counts
		for i := range 6 {
			size += sdnv.Len(e.word(i))
		}
		for i, s := range spans {
			size += sdnv.Len(uint64(s.Start)-lower) + sdnv.Len(uint64(s.End-s.Start))
			fits[i].hit(offBy(mtu, uint64(size+sdnv.Len(uint64(i+1)))))
		}
	})

	t = t.when("", e.ok)
	var sent ltp.Segment
	t.do(func() { _, _ = sent.Parse(e.response[valueLen:]) }) // the model's reports are valid
	t.cite("SDNV-FORMAT").bin("has SDNVs", always)
	t.cite("SDNV-MINIMAL").bin("has the shortest SDNVs", always)
	t.cite("LTP-SCOPE").each("of %d claims", 1, most, func() int { return len(sent.Claims) })
	t.each("is split after %d claims", 1, most-1, func() int { return only(sent.Upper < upper, len(sent.Claims)) })
	t.cite("LTP-SPLIT").bin("is split", func() bool { return sent.Upper < upper })
	t.bin("is split at a bound with fewer octets", func() bool { return sdnv.Len(sent.Upper) < sdnv.Len(upper) })
	for i, field := range []struct{ name, requirement string }{
		{"engine", "LTP-HEADER"}, {"session", "LTP-HEADER"}, {"serial number", "LTP-REPORT"}, {"checkpoint serial number", "LTP-REPORT"},
	} {
		t.cite(field.requirement).each(field.name+" of %d octets", 1, sdnv.MaxLen, func() int { return sdnv.Len(e.word(i)) })
		t.cite(field.requirement).each(field.name+" of 2^%d", 0, 63, func() int { return singleBit(e.word(i)) })
	}
	t = t.cite("LTP-CLAIM")
	longest := sdnv.Len(1<<redBits - 1)
	for n := 1; n <= longest; n++ {
		t.each(fmt.Sprintf("first claim has an offset of %d octets and a length of %%d", n), 1, longest, func() int {
			return only(sdnv.Len(sent.Claims[0].Offset) == n, sdnv.Len(sent.Claims[0].Length))
		})
	}
}
