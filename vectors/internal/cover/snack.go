package cover

import (
	"math"

	"github.com/perigee-hdl/perigee/model/block"
	"github.com/perigee-hdl/perigee/model/snack"
	"github.com/perigee-hdl/perigee/model/status"
	"github.com/perigee-hdl/perigee/vectors/internal/shadow"
)

func snackBins(t *table, e *event) {
	isOpen, isSegment := e.takes(block.OpOpen), e.takes(block.OpSegment)
	t.cite("BLOCK-REQUEST").bin("open with a unit of zero", func() bool { return e.answer == status.BadRequest && isOpen() })
	lengthBins(t, e, +1, +beatLen, -1)
	segmentBins(t.when("segment ", func() bool { return isSegment() && e.slot.Phase == shadow.Open }), e)
	reportBins(t.when("", func() bool { return e.Op == block.OpReport && e.ok() }), e)
}

func segmentBins(t *table, e *event) {
	var got shadow.Span
	var first, last int // the ranges that it touches
	t.do(func() {
		got = e.slot.Span(e.Data)
		first, last = e.slot.Touching(got)
	})
	capacity := e.params.Ranges
	full := func() bool { return len(e.slot.Ranges) == capacity }
	near := func(a, b int64) int { return only(a-b >= -1 && a-b <= 1, int(a-b)) }

	t = t.cite("SNACK-WINDOW")
	t.each("of 2^30%+d octets", -1, 1, func() int { return near(got.End-got.Start, snack.Window) })
	t.each("ends 2^30%+d above the ACK number", -1, 1, func() int { return only(e.answer != status.BadRequest, near(got.End, snack.Window)) })
	t.bin("ends 2^31-1 above the ACK number", func() bool { return got.End == math.MaxInt32 && e.answer == status.OutOfWindow })
	t.bin("ends 2^31 below the ACK number", func() bool { return got.End == math.MinInt32 && e.ok() })
	t.bin("ends before it starts", func() bool { return got.End-got.Start == math.MaxUint32 })
	t = t.cite("BLOCK-PRECEDENCE")
	t.bin("is empty and out of the window", func() bool { return got.Start == got.End && got.End >= snack.Window })
	t.bin("is empty with a full table", func() bool { return got.Start == got.End && first == last && got.Start > 0 && full() })
	t.bin("is out of the window with a full table", func() bool { return e.answer == status.OutOfWindow && full() })

	refused := t.when("is refused ", func() bool { return e.answer == status.TableFull }).cite("SNACK-TABLE-FULL")
	refused.bin("below every range", func() bool { return first == 0 })
	refused.bin("above every range", func() bool { return first == capacity })
	if capacity > 1 {
		refused.bin("between two ranges", func() bool { return first > 0 && first < capacity })
	}

	t = t.when("", func() bool { return (e.ok() || e.answer == status.TableFull) && got.Start != got.End }).cite("SNACK-RANGES")
	t.bin("is taken in", e.ok)
	t.cite("TCP-ACK").bin("gets an ACK number", e.ok)
	t.cite("TCP-ACK").each("starts at the ACK number%+d", -1, 1, func() int { return near(got.Start, 0) })
	t.cite("TCP-ACK").each("ends at the ACK number%+d", -1, 1, func() int { return near(got.End, 0) })
	var edges [4]family
	for i, name := range []string{"starts at a range's start", "starts at a range's end", "ends at a range's start", "ends at a range's end"} {
		edges[i] = t.family(name+"%+d", -1, 1)
	}
	t.do(func() {
		for _, old := range e.slot.Ranges[max(first-1, 0):min(last+1, len(e.slot.Ranges))] {
			edges[0].hit(near(got.Start, old.Start))
			edges[1].hit(near(got.Start, old.End))
			edges[2].hit(near(got.End, old.Start))
			edges[3].hit(near(got.End, old.End))
		}
	})

	t = t.when("", func() bool { return e.ok() && got.End > 0 })
	t.each("ends 2^%d above the ACK number", 0, 29, func() int { return singleBit(uint64(got.End)) })
	t.each("becomes range %d", 0, capacity-1, func() int { return only(got.Start > 0 && first == last, first) })
	t.each("merges with %d ranges", 1, min(capacity, 3), func() int { return only(got.Start > 0, last-first) })
	t.cite("TCP-ACK").each("moves the ACK number over %d ranges", 0, min(capacity, 3), func() int { return only(got.Start <= 0, last) })
	t.bin("repeats part of a range", func() bool {
		return last-first == 1 && got.Start > e.slot.Ranges[first].Start && got.End < e.slot.Ranges[first].End
	})
	t.bin("extends a range of a full table", func() bool { return full() && last-first == 1 && got.End > e.slot.Ranges[first].End })
	t.bin("merges all of a full table", func() bool { return last-first == capacity && got.Start > 0 })
	t.bin("moves the ACK number over all of a full table", func() bool { return last == capacity && got.Start <= 0 })

	t = t.cite("TCP-WRAP")
	toWrap := func() int64 { return int64(-e.slot.Ack) }
	t.bin("spans the wrap", func() bool { return got.Start < toWrap() && toWrap() < got.End })
	t.bin("starts at the wrap", func() bool { return 0 < toWrap() && got.Start == toWrap() })
	t.bin("ends at the wrap", func() bool { return got.End == toWrap() })
	t.bin("has the wrap between it and the ACK number", func() bool { return 0 < toWrap() && toWrap() < got.Start })
	t.bin("moves the ACK number over the wrap", func() bool { return got.Start <= 0 && be.Uint32(e.response) < e.slot.Ack })
}
