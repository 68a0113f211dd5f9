package facts

import (
	"cmp"
	"math"
	"slices"

	"github.com/perigee-hdl/perigee/model/block"
	"github.com/perigee-hdl/perigee/model/scps"
	"github.com/perigee-hdl/perigee/model/snack"
	"github.com/perigee-hdl/perigee/vectors"
)

var snackTable = table{
	columns: []string{"ack", "unit", "received", "form", "space", "options"},
	start:   func(block.Params) reader { return queues{}.read },
}

const (
	tooLittleSpace reason = "less option space than the shortest SNACK"
	tooManyOptions reason = "more options than a TCP header holds"
	clampedSize    reason = "a hole of over 65,535 units, whose size Perigee clamps"
	droppedHole    reason = "a hole at an offset of over 65,535 units, which Perigee does not report"
	shortLastUnit  reason = "a short last segment, which Perigee's bit-vector counts as received"
)

var (
	snackOpen, _                     = layouts(block.SNACK, block.OpOpen)
	snackSegment, snackSegmentAnswer = layouts(block.SNACK, block.OpSegment)
	snackReport, snackReportAnswer   = layouts(block.SNACK, block.OpReport)
)

// queue is a receiver's out-of-sequence queue (SCPS-TP 3.5.3.4).
type queue struct {
	ack, unit uint32
	ranges    []snack.Range // ascending from ack, with a hole before each
}

// queues are by slot.
type queues map[uint16]*queue

func (all queues) read(v vectors.Vector) []fact {
	slot, request := v.Request.Arg, v.Request.Data
	switch v.Request.Op {
	case block.OpReport:
		return all[slot].report(v)
	case block.OpOpen:
		all[slot] = &queue{ack: uint32(snackOpen.Number(request, "next")), unit: uint32(snackOpen.Number(request, "unit"))}
	case block.OpSegment:
		got := snack.Range{Start: uint32(snackSegment.Number(request, "start")), End: uint32(snackSegment.Number(request, "end"))}
		all[slot].add(got, uint32(snackSegmentAnswer.Number(v.Response, "ack")))
	}
	return leaveOut(setsUpState)
}

// above returns how far seq lies above the ACK number. Negative is below.
func (q *queue) above(seq uint32) int32 { return int32(seq - q.ack) }

func (q *queue) unitsDown(seq uint32) uint32 { return (seq - q.ack) / q.unit }
func (q *queue) unitsUp(seq uint32) uint32   { return q.unitsDown(seq + q.unit - 1) }

// add takes a range that the model accepted, and the ACK number that it then gave.
func (q *queue) add(got snack.Range, ack uint32) {
	q.ack = ack
	all := slices.DeleteFunc(append(q.ranges, got), func(r snack.Range) bool {
		return r.Start == r.End || q.above(r.End) <= 0
	})
	slices.SortFunc(all, func(a, b snack.Range) int { return cmp.Compare(q.above(a.Start), q.above(b.Start)) })
	q.ranges = nil
	for _, r := range all {
		last := len(q.ranges) - 1
		switch {
		case last < 0 || q.above(r.Start) > q.above(q.ranges[last].End):
			q.ranges = append(q.ranges, r)
		case q.above(r.End) > q.above(q.ranges[last].End):
			q.ranges[last].End = r.End
		}
	}
}

func (q *queue) report(v vectors.Vector) []fact {
	// No TCP header has more space, and options that fit it are the same as with any more.
	space := min(snackReport.Number(v.Request.Data, "space"), scps.MaxOptions)
	options := snackReportAnswer.Field(v.Response, "options")
	var form string
	var why reason
	switch {
	case space < scps.ShortSNACKLen:
		why = tooLittleSpace
	case len(options) > scps.MaxOptions:
		why = tooManyOptions
	case v.Request.Flags&block.FlagLong != 0:
		form = "long"
		why = cmp.Or(q.holeChoice(1), q.bitVectorChoice(options))
	default:
		form = "short"
		why = q.holeChoice(int(space / scps.ShortSNACKLen))
	}
	if why != "" {
		return leaveOut(why)
	}
	return keep(row{
		"ack":      decimal(q.ack),
		"unit":     decimal(q.unit),
		"received": list(q.ranges, func(r snack.Range) string { return halfOpen(uint64(r.Start), uint64(r.End)) }),
		"form":     form,
		"space":    decimal(space),
		"options":  octets(options),
	})
}

// holeChoice looks among the lowest holes for one that the 16-bit fields cannot hold.
func (q *queue) holeChoice(holes int) reason {
	start := q.ack
	for _, next := range q.ranges[:min(holes, len(q.ranges))] {
		offset := q.unitsDown(start)
		switch {
		case offset > math.MaxUint16:
			return droppedHole
		case q.unitsUp(next.Start)-offset > math.MaxUint16:
			return clampedSize
		}
		start = next.End
	}
	return ""
}

// bitVectorChoice looks for a 1 that stands for part of a unit. SCPS-TP 3.5.2.5.2 does
// not say whether the rest of that unit is missing.
func (q *queue) bitVectorChoice(option []byte) reason {
	if len(q.ranges) == 0 {
		return ""
	}
	last := q.ranges[len(q.ranges)-1]
	topUnit := q.unitsDown(last.End)
	isShort := topUnit != q.unitsUp(last.End)
	clearOfHoles := topUnit >= q.unitsUp(last.Start)
	vectorEnd := q.unitsUp(q.ranges[0].Start) + 8*uint32(len(option)-scps.ShortSNACKLen)
	if isShort && clearOfHoles && topUnit < vectorEnd {
		return shortLastUnit
	}
	return ""
}
