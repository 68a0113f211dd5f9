package cover

import (
	"github.com/perigee-hdl/perigee/model/block"
	"github.com/perigee-hdl/perigee/model/ip"
	"github.com/perigee-hdl/perigee/model/ltp"
	"github.com/perigee-hdl/perigee/model/status"
	"github.com/perigee-hdl/perigee/vectors/internal/shadow"
)

const redBits = 35

func (e *event) word(i int) uint64 { return be.Uint64(e.Data[valueLen*i:]) }

// offBy returns a-b if that is -1, 0 or 1.
func offBy[T int64 | uint64](a, b T) int {
	return only(uint64(max(a, b)-min(a, b)) <= 1, int(int8(a-b)))
}

func ltpReportBins(t *table, e *event) {
	lengthBins(t, e, +1, +valueLen, -1, -valueLen)
	if e.params.Ranges >= block.DefaultParams().Ranges {
		octets := 0
		t.cite("BLOCK-STREAM").bin("the responses since reset pass 65,535 octets", func() bool {
			if !e.before[0].seen {
				octets = 0
			}
			octets += len(e.response)
			return octets > ip.MaxPacket
		})
	}
	taken := func(op uint8) func() bool {
		wellFormed := e.takes(op)
		return func() bool { return wellFormed() && e.slot.Phase == shadow.Open }
	}
	ltpTableBins(t.when("segment ", taken(block.OpSegment)), e)
	ltpClaimBins(t.when("report ", taken(block.OpReport)), e)
}

// edgeBins count where two offsets lie against the edges of the prefix and the ranges.
func edgeBins(t *table, e *event, names [2]string, offsets func() shadow.Span) {
	var prefix, starts, ends [2]family
	for i, name := range names {
		prefix[i] = t.family(name+" at the prefix's end%+d", -1, 1)
		starts[i], ends[i] = t.family(name+" at a range's start%+d", -1, 1), t.family(name+" at a range's end%+d", -1, 1)
	}
	t.do(func() {
		s := offsets()
		for i, at := range [2]int64{s.Start, s.End} {
			prefix[i].hit(offBy(at, e.slot.Prefix))
			for _, old := range e.slot.Ranges {
				starts[i].hit(offBy(at, old.Start))
				ends[i].hit(offBy(at, old.End))
			}
		}
	})
}

func ltpTableBins(t *table, e *event) {
	var start, end uint64
	var got shadow.Span
	var first, last int // the ranges that it touches
	t.do(func() {
		start, end = e.word(0), e.word(1)
		got = shadow.Span{Start: int64(start), End: int64(end)}
		first, last = e.slot.Touching(got)
	})
	capacity := e.params.Ranges
	full := func() bool { return len(e.slot.Ranges) == capacity }

	t = t.cite("LTP-WINDOW")
	t.each("ends at 2^35%+d", -1, 0, func() int { return only(start < end, offBy(end, ltp.MaxRed+1)) })
	t.each("ends at 2^%d", 0, 63, func() int { return only(start < end, singleBit(end)) })
	t.cite("BLOCK-REQUEST").each("starts at 2^%d, above its end", 0, 63, func() int { return only(start > end, singleBit(start)) })
	t = t.cite("BLOCK-PRECEDENCE")
	t.bin("is reversed and out of the window", func() bool { return start > end && end > ltp.MaxRed })
	t.bin("is empty and out of the window", func() bool { return start == end && end > ltp.MaxRed })
	t.bin("is empty with a full table", func() bool { return start == end && first == last && got.Start > e.slot.Prefix && full() })
	t.bin("is old with a full table", func() bool { return start < end && e.ok() && got.End < e.slot.Prefix && full() })
	t.bin("is reversed with a full table", func() bool { return start > end && full() })
	t.bin("is out of the window with a full table", func() bool { return e.answer == status.OutOfWindow && full() })

	refused := t.when("is refused ", func() bool { return e.answer == status.TableFull }).cite("LTP-TABLE-FULL")
	refused.bin("below every range", func() bool { return first == 0 })
	refused.bin("above every range", func() bool { return first == capacity })
	if capacity > 1 {
		refused.bin("between two ranges", func() bool { return first > 0 && first < capacity })
	}

	t = t.when("", func() bool { return (e.ok() || e.answer == status.TableFull) && start != end }).cite("LTP-RANGES")
	t.bin("is taken in", e.ok)
	edgeBins(t, e, [2]string{"starts", "ends"}, func() shadow.Span { return got })
	t = t.when("", func() bool { return e.ok() && got.End > e.slot.Prefix })
	apart := func() bool { return got.Start > e.slot.Prefix }
	t.each("becomes range %d", 0, capacity-1, func() int { return only(apart() && first == last, first) })
	t.each("merges with %d ranges", 1, min(capacity, 3), func() int { return only(apart(), last-first) })
	t.each("moves the prefix over %d ranges", 0, min(capacity, 3), func() int { return only(!apart(), last) })
	t.bin("repeats part of a range", func() bool {
		return last-first == 1 && got.Start > e.slot.Ranges[first].Start && got.End < e.slot.Ranges[first].End
	})
	t.bin("extends a range of a full table", func() bool { return full() && last-first == 1 && got.End > e.slot.Ranges[first].End })
	t.bin("merges all of a full table", func() bool { return last-first == capacity && apart() })
	t.bin("moves the prefix over all of a full table", func() bool { return last == capacity && !apart() })
}
