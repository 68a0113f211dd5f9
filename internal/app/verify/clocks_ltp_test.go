package verify

import (
	"math"
	"slices"
	"testing"

	"github.com/stretchr/testify/assert"

	"github.com/perigee-hdl/perigee/model/block"
	"github.com/perigee-hdl/perigee/model/ltp"
)

// clocksEach returns what a run of one segment costs the block, for each.
func clocksEach(t *testing.T, b *block.Block, s *ltp.Segment) float64 {
	t.Helper()
	data := s.Append(nil)
	if b == block.LTPBuild {
		data = s.AppendDescriptor(nil)
	}
	all := answered(t, b, slices.Repeat([]block.Request{{Data: data}}, max(longRun/int(beats(data)), 4)))
	requireAllOK(t, all)
	clocks := timed(t, b, all)
	assert.Less(t, clocks[0].FirstOut, clocks[0].LastIn, "%s is not cut-through", b.Name)
	return float64(period(clocks)) / float64(len(clocks)-1)
}

func TestAnLTPDataSegmentCostsAtMostTwelveClocksMoreThanItsBeats(t *testing.T) {
	for _, b := range []*block.Block{block.LTPParse, block.LTPBuild} {
		t.Run(b.Name, func(t *testing.T) {
			t.Parallel()
			least, most := math.Inf(1), 0.0
			for _, kind := range []ltp.Type{ltp.Red, ltp.RedEndOfBlock} {
				// The data starts in every lane, and then follows the longest numbers.
				var headers []ltp.Segment
				for lane := range 8 {
					headers = append(headers, ltp.Segment{Session: 1 << (7 * lane), Checkpoint: 1})
				}
				const big = 1 << 63
				headers = append(headers, ltp.Segment{Engine: big, Session: big, Client: big, Offset: big, Checkpoint: big, Report: big})
				for _, s := range headers {
					s.Type = kind
					s.Data = make([]byte, 1400)
					if !kind.IsCheckpoint() {
						s.Checkpoint, s.Report = 0, 0
					}
					extra := clocksEach(t, b, &s) - float64(beats(s.Append(nil)))
					least, most = min(least, extra), max(most, extra)
				}
			}
			t.Logf("from %.2f to %.2f clocks more than the beats on the wire", least, most)
			assert.LessOrEqual(t, most, 12.0)
		})
	}
}

func TestLTPDataMovesAtABeatEveryClock(t *testing.T) {
	for _, b := range []*block.Block{block.LTPParse, block.LTPBuild} {
		t.Run(b.Name, func(t *testing.T) {
			t.Parallel()
			const more = 7000 // beats
			short, long := ltp.Segment{Data: make([]byte, 1400)}, ltp.Segment{Data: make([]byte, 1400+8*more)}
			assert.InDelta(t, more, clocksEach(t, b, &long)-clocksEach(t, b, &short), 1) // the length's SDNV grows
		})
	}
}

func TestLTPReportTakesASegmentInElevenClocks(t *testing.T) {
	ranges := uint64(block.DefaultParams().Ranges)
	for _, contexts := range []uint16{1, 2, 256} {
		var requests []block.Request
		for slot := range contexts {
			requests = append(requests, block.Request{Op: block.OpOpen, Arg: slot})
		}
		add := func(from, to uint64) {
			for slot := range contexts {
				requests = append(requests, block.LTPSegment(slot, from*1400, to*1400))
			}
		}
		// Fill the table from its top, merge two ranges, and then swallow them all.
		for base := uint64(0); len(requests) < longRun/10; base += 2 * ranges {
			for i := ranges; i > 0; i-- {
				add(base+2*i-1, base+2*i)
			}
			add(base+2, base+3)
			add(base, base+2*ranges)
		}
		all := answered(t, block.LTPReport, requests)
		requireAllOK(t, all)
		clocks, most := timed(t, block.LTPReport, all)[contexts:], uint64(0)
		for i := 1; i < len(clocks); i++ {
			most = max(most, period(clocks[i-1:i+1]))
		}
		t.Logf("%d contexts: at most %d clocks", contexts, most)
		assert.LessOrEqual(t, most, uint64(11), "%d contexts", contexts)
	}
}

func TestAnLTPReportTakesThirtyTwoClocksARange(t *testing.T) {
	requests := []block.Request{{Op: block.OpOpen}}
	report := block.LTPClaims(0, &ltp.Segment{Report: 1, Upper: ltp.MaxRed}, 1400)
	for i := range uint64(block.DefaultParams().Ranges + 1) {
		requests = append(requests, block.LTPSegment(0, 2*i<<29, (2*i+1)<<29), report, report)
	}
	all := answered(t, block.LTPReport, requests)
	requireAllOK(t, all)
	clocks := timed(t, block.LTPReport, all)
	for i := 3; i < len(clocks); i += 3 {
		ranges := uint64(i/3 - 1) // above the prefix
		assert.LessOrEqual(t, period(clocks[i-1:i+1]), 82+32*ranges, "%d ranges", ranges)
	}
}
