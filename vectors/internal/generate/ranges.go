package generate

import (
	"slices"

	"github.com/perigee-hdl/perigee/vectors/internal/shadow"
)

// This file serves snack and ltp-report, which both keep a table of received ranges.

// shapeEdges are the end of what has come in order, and both ends of three ranges.
const shapeEdges = 7

// ladder returns count ranges, with each range and hole from least to most long.
func (e *episode) ladder(count int, least, most int64) []shadow.Span {
	spans, at := make([]shadow.Span, count), int64(0)
	for i := range spans {
		start := at + least + e.below64(most-least+1)
		at = start + least + e.below64(most-least+1)
		spans[i] = shadow.Span{Start: start, End: at}
	}
	return spans
}

// edgeOf returns base for 0, and then each range's start and end in turn. Past the
// last, it stays there.
func edgeOf(base int64, ranges []shadow.Span, i int) int64 {
	i = min(i, 2*len(ranges))
	switch {
	case i <= 0:
		return base
	case i%2 == 1:
		return ranges[i/2].Start
	}
	return ranges[i/2-1].End
}

// The orders in which a table is filled.
const (
	upwards = iota
	downwards
	atRandom
	fillOrders
)

func (e *episode) arrange(spans []shadow.Span, order int) {
	switch order {
	case downwards:
		slices.Reverse(spans)
	case atRandom:
		shuffle(e, spans)
	}
}

const holePlaces = 3

// holeEdge returns the number of the edge where a hole starts: below, among or above n ranges.
func (e *episode) holeEdge(n, place int) int {
	among := min(n-1, 1+e.belowAHole(n))
	return 2 * [holePlaces]int{0, among, n}[place]
}

// belowAHole returns the index of any of n ranges but the last, or of the only one.
func (e *episode) belowAHole(n int) int { return e.below(max(n-1, 1)) }

// The ways to make room in a full table.
const (
	joinTwo = iota
	joinAll
	coverAll
	fillLowestHole
	waysToMakeRoom
)

// jitter returns -1, 0 or 1.
func (e *episode) jitter() int64 { return int64(e.between(-1, 1)) }
