package shadow

import (
	"slices"

	"github.com/perigee-hdl/perigee/model/block"
)

func (c *Slot) followLTP(r block.Request) {
	if r.Op == block.OpOpen {
		c.Phase, c.Prefix, c.Ranges = Open, 0, c.Ranges[:0]
	}
	if r.Op != block.OpSegment {
		return
	}
	got := Span{
		Start: int64(ltpSegment.Request.Number(r.Data, "start")),
		End:   int64(ltpSegment.Request.Number(r.Data, "end")),
	}
	if got.Start == got.End {
		return
	}
	first, last := c.Touching(got)
	if first < last {
		got = Span{min(got.Start, c.Ranges[first].Start), max(got.End, c.Ranges[last-1].End)}
	}
	if got.Start > c.Prefix {
		c.Ranges = slices.Replace(c.Ranges, first, last, got)
		return
	}
	c.Prefix, c.Ranges = max(c.Prefix, got.End), slices.Delete(c.Ranges, 0, last)
}

// Between returns what an ltp-report slot has received between two bounds.
func (c *Slot) Between(lower, upper int64) (spans []Span) {
	for _, s := range append([]Span{{0, c.Prefix}}, c.Ranges...) {
		s = Span{max(s.Start, lower), min(s.End, upper)}
		if s.Start < s.End {
			spans = append(spans, s)
		}
	}
	return spans
}
