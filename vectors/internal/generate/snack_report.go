package generate

import (
	"math"
	"slices"

	"github.com/perigee-hdl/perigee/model/scps"
	"github.com/perigee-hdl/perigee/vectors/internal/shadow"
)

const (
	vectorBits = 8 * (scps.MaxOptions - scps.ShortSNACKLen)
	windowBits = 30
)

// snackReportScenes aim at the options that a table turns into.
func snackReportScenes() []scene {
	return []scene{
		{"unit", "SNACK-OFFSET, SNACK-SIZE", 8, grid{wordBits, unitForms}, unitEdges},
		{"quotient", "SNACK-OFFSET, SNACK-SIZE", 4, grid{windowBits, sides}, quotient},
		{"size-clamp", "SNACK-CLAMP", 2, grid{len(pastSixteenBits), sides, noOrYes}, sizeClamp},
		{"offset-limit", "SNACK-CLAMP", 2, grid{len(pastSixteenBits), sides}, offsetLimit},
		{"space", "SNACK-SPACE", 1, grid{octetValues / spacesAtOnce}, everySpace},
		{"vector-end", "SNACK-VECTOR-PADDING", 4, grid{vectorBits + 2}, vectorEnd},
		{"vector", "SNACK-VECTOR", 6, grid{4}, vectorPattern},
		{"vector-far-end", "SNACK-SPACE", 1, grid{windowBits}, vectorFarEnd},
		{"within-a-unit", "SNACK-VECTOR, SNACK-LAST-UNIT", 4, grid{4}, withinAUnit},
	}
}

// inUnits scales ranges by a unit, and moves each edge by an octet or so.
func (e *episode) inUnits(spans []shadow.Span, unit uint16) []shadow.Span {
	u := int64(unit)
	scale := func(at int64) int64 { return max(1, at*u+pick(e, -1, 0, 0, 1, e.below64(u))) }
	for i, s := range spans {
		start := scale(s.Start)
		spans[i] = shadow.Span{Start: start, End: max(start+1, scale(s.End))}
	}
	return spans
}

const unitForms = 4

func unitEdges(e *episode, k grid) {
	topBit, form := int64(1)<<k[0], k[1]
	unit := uint16([unitForms]int64{topBit, topBit + 1, 2*topBit - 1, topBit + e.below64(topBit)}[form])
	longest := e.upTo(min(window/int64(unit)/8, math.MaxUint16/4))
	spans := e.inUnits(e.ladder(3, 1, longest), unit)
	e.withRanges(unit, spans).reportBoth()
}

// quotient puts a hole's ends around a power of two of units.
func quotient(e *episode, k grid) {
	units, side := int64(1)<<k[0], k[1]
	unit := e.upTo(min(max(1, window/(units+4)), math.MaxUint16))
	at := max(1, beside(units*unit, side))
	spans := []shadow.Span{{Start: at, End: at + 1}, {Start: at + 2*unit, End: at + 3*unit}}
	e.withRanges(uint16(unit), spans).reportBoth()
}

var pastSixteenBits = []int64{65534, 65535, 65536, 65537, 65535 + 9, 65535 + vectorBits - 1, 65535 + vectorBits, 1<<17 - 1, 1 << 17, 1 << 18}

// sizeClamp gives the first hole, or a later one, a size around 65,535 units.
func sizeClamp(e *episode, k grid) {
	units, side, laterHole := pastSixteenBits[k[0]], k[1], k[2] == 1
	unit := e.upTo(window / (units + 2*65536))
	var spans []shadow.Span
	if laterHole && e.params.Ranges > 1 {
		offset := pick(e, 65535, 1+e.upTo(65534))
		spans = append(spans, shadow.Span{Start: 1, End: offset*unit + e.below64(unit)})
		units += offset
	}
	at := beside(units*unit, side)
	spans = append(spans, shadow.Span{Start: at, End: at + unit*e.upTo(300)})
	e.withRanges(uint16(unit), spans).reportBoth()
}

func offsetLimit(e *episode, k grid) {
	units, side := pastSixteenBits[k[0]], k[1]
	unit := e.upTo(window / (units + 10))
	at := beside(units*unit, side)
	e.withRanges(uint16(unit), []shadow.Span{
		{Start: e.upTo(at - 1), End: at}, {Start: at + unit, End: at + 2*unit}, {Start: at + 3*unit, End: at + 4*unit},
	}).reportBoth()
}

const spacesAtOnce = 8

// everySpace asks for more options than fit, in each space and both forms.
func everySpace(e *episode, k grid) {
	leastSpace := spacesAtOnce * k[0]
	mostSpace := leastSpace + spacesAtOnce - 1
	holes := min(e.params.Ranges, mostSpace/scps.ShortSNACKLen+1)
	spans := e.ladder(holes, 1, 3)
	spans[holes-1].End += 2 * vectorBits
	unit := e.unit()
	for i, s := range spans {
		spans[i] = shadow.Span{Start: s.Start * int64(unit), End: s.End * int64(unit)}
	}
	r := e.withRanges(unit, spans)
	for space := leastSpace; space <= mostSpace; space++ {
		r.report(false, uint8(space))
		r.report(true, uint8(space))
	}
}

// vectorEnd puts the last 1 at each bit of the longest vector, and past it.
func vectorEnd(e *episode, k grid) {
	last := int64(k[0])
	unit := int64(e.unit())
	first := e.upTo(1000)
	spans := []shadow.Span{{Start: first * unit, End: (first+last)*unit + e.upTo(unit)}}
	if last > 1 && e.params.Ranges > 1 && e.oneIn(2) {
		spans = append(spans, shadow.Span{Start: (first + last) * unit, End: spans[0].End})
		spans[0].End = (first + e.upTo(last-1)) * unit
	}
	r := e.withRanges(uint16(unit), spans)
	r.report(true, scps.MaxOptions)
	r.report(true, uint8(scps.ShortSNACKLen+last/8+e.below64(2)))
}

func vectorPattern(e *episode, k grid) {
	longestRun := int64(2) << (2 * k[0])
	unit := e.unit()
	count := e.between(1, min(e.params.Ranges, 12))
	r := e.withRanges(unit, e.inUnits(e.ladder(count, 1, longestRun), unit))
	r.report(true, scps.MaxOptions)
	r.report(true, e.space())
	r.report(false, e.space())
}

// vectorFarEnd has one range that starts near the ACK number and ends at a power of two of units.
func vectorFarEnd(e *episode, k grid) {
	units := int64(1) << k[0]
	unit := e.upTo(min((window-1)/units, math.MaxUint16))
	end := units * unit
	start := e.upTo(min(end, 5*unit))
	e.withRanges(uint16(unit), []shadow.Span{{Start: start, End: end}}).reportBoth()
}

// withinAUnit has ranges and holes that are too short to fill a unit.
func withinAUnit(e *episode, k grid) {
	count := 1 + 2*k[0]
	unit := uint16(e.between(16, 2000))
	longest := int64(unit) / pick[int64](e, 1, 2, 8)
	spans := e.ladder(min(e.params.Ranges, count), 1, longest)
	slices.Reverse(spans)
	e.withRanges(unit, spans).reportBoth()
}
