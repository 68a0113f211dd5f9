package generate

import (
	"math"

	"github.com/perigee-hdl/perigee/model/snack"
	"github.com/perigee-hdl/perigee/vectors/internal/shadow"
)

// snackTableScenes aim at the table of received ranges.
func snackTableScenes() []scene {
	return []scene{
		{"shape", "SNACK-RANGES", 10, grid{pairs(shapeEdges), sides, sides}, shape},
		{"full-table", "SNACK-TABLE-FULL", 0, grid{fillOrders, holePlaces, waysToMakeRoom}, fullTable},
		{"churn", "SNACK-RANGES", 4, nil, churn},
		{"window", "SNACK-WINDOW", 3, grid{len(windowEdges), noOrYes}, windowEdge},
		{"distance-bit", "SNACK-RANGES", 2, grid{32, distances}, distanceBit},
		{"wrap", "TCP-WRAP", 2, grid{wrapEdges, sides}, wrap},
		{"transfer", "TCP-ACK", 2, nil, transfer},
	}
}

// withRanges opens a slot and gives it the ranges, in the order given.
func (e *episode) withRanges(unit uint16, spans []shadow.Span) receiver {
	reach := int64(0)
	for _, s := range spans {
		reach = max(reach, s.End)
	}
	r := e.newReceiver(unit, reach)
	for _, s := range spans {
		r.receive(s.Start, s.End)
	}
	return r
}

// shape puts each end of a new range just below, at and just above each edge.
func shape(e *episode, k grid) {
	edgePair, startSide, endSide := k[0], k[1], k[2]
	low, high := pair(edgePair)
	longest := 4 + e.upTo(pick[int64](e, 1000, 1000, window/8))
	spans := e.ladder(min(3, e.params.Ranges), 4, longest)
	shuffle(e, spans)
	r := e.withRanges(1, spans)
	start, end := beside(r.edge(low), startSide), beside(r.edge(high), endSide)
	r.receive(min(start, end), max(start, end))
	r.report(false, math.MaxUint8)
	r.drain(e.below(5))
}

// fullTable fills the table, is refused a range in one of its holes, and then makes room.
func fullTable(e *episode, k grid) {
	order, place, way := k[0], k[1], k[2]
	n := e.params.Ranges
	spans := e.ladder(n, 4, 4+e.upTo(60))
	e.arrange(spans, order)
	r := e.withRanges(pick[uint16](e, 1, 1, 2, 3), spans)
	hole := r.edge(e.holeEdge(n, place))
	r.receive(hole+1, hole+2)
	r.reportBoth()
	r.receive(r.top()+1, snack.Window)
	r.receive(r.top()+5, r.top()+5)
	r.receive(r.top(), r.top()+1)
	r.receive(r.edge(1)-1, r.edge(1))
	lower := e.belowAHole(n)
	switch way {
	case joinTwo:
		r.receive(r.edge(2*lower+2), r.edge(2*lower+3))
	case joinAll:
		r.receive(1, r.top()+1)
	case coverAll:
		r.receive(0, r.top())
	case fillLowestHole:
		r.drain(1)
	}
	r.receive(r.top()+1, r.top()+2)
	r.receive(r.top()+1, r.top()+2)
	r.reportBoth()
	r.drain(n)
}

// churn keeps a table nearly full while ranges come and go at every place in it.
func churn(e *episode, _ grid) {
	n, gap := e.params.Ranges, 8+e.upTo(1<<20)
	unit := uint16(min(e.upTo(gap/4), math.MaxUint16))
	r := e.withRanges(unit, e.ladder(e.between(n/2, n), gap/2, gap))
	for range 24 + n {
		i := e.below(2*len(r.Ranges) + 1)
		near := r.edge(i) + e.jitter()
		switch e.below(8) {
		case 0, 1, 2:
			start := r.edge(i&^1) + 1 + e.below64(gap/4)
			r.receive(start, start+e.upTo(gap/4))
		case 3:
			r.receive(near, near+e.upTo(gap/4))
		case 4:
			r.receive(near-e.upTo(gap/4), near)
		case 5:
			later := i + int(e.upTo(int64(2*n)))
			r.receive(near, max(near, r.edge(later)+e.jitter()))
		default:
			r.report(e.oneIn(3), pick(e, math.MaxUint8, e.space()))
		}
	}
	r.report(false, math.MaxUint8)
	r.drain(pick(e, 0, n))
}

const window, half = snack.Window, 1 << 31

var windowEdges = []shadow.Span{
	{Start: window - 2, End: window - 1}, {Start: window - 1, End: window}, {Start: window, End: window + 1},
	{Start: 0, End: window - 1}, {Start: 1, End: window - 1}, {Start: 1, End: window},
	{Start: 0, End: window}, {Start: -1, End: window - 1}, {Start: -1, End: window - 2}, {Start: 0, End: window + 1},
	{Start: 2 - window, End: 1}, {Start: 1 - window, End: 1}, {Start: 1 - window, End: 0}, {Start: -window, End: 0},
	{Start: half - 2, End: half - 1}, {Start: half - 1, End: half}, {Start: half, End: half + 1},
	{Start: -window - 1, End: -window}, {Start: window, End: window}, {Start: half, End: half},
	{Start: -9, End: -1}, {Start: -9, End: 0}, {Start: -9, End: 1},
	{Start: 10, End: 9}, {Start: 5, End: 5 + half}, {Start: 5, End: 5 + half + window}, {Start: window + 1, End: half - 1},
}

func windowEdge(e *episode, k grid) {
	edge, hasRanges := windowEdges[k[0]], k[1] == 1
	count := onlyIf(hasRanges, min(2, e.params.Ranges))
	r := e.withRanges(e.unit(), e.ladder(count, 1, e.upTo(window/8)))
	r.receive(edge.Start, edge.End)
	r.reportBoth()
	r.drain(3)
}

// The distances that distanceBit makes a power of two.
const (
	distanceToStart = iota
	distanceAcross  // a range's length
	distanceToEnd
	distanceToOverlap
	distances
)

// distanceBit makes a comparison turn on one bit of a position or of a length.
func distanceBit(e *episode, k grid) {
	bit, distance := int64(1)<<k[0], k[1]
	r := e.withRanges(e.unit(), e.ladder(1, 2, 1+e.upTo(1000)))
	switch distance {
	case distanceToStart:
		r.receive(r.top()+bit, r.top()+bit+1)
		r.receive(bit, bit+1)
	case distanceAcross:
		r.receive(r.top(), r.top()+bit)
	case distanceToEnd:
		r.open(e.field32(), 1)
		r.receive(bit-1, bit)
	case distanceToOverlap:
		r.open(e.field32(), 1)
		r.receive(bit, bit+2)
		r.receive(bit-1, bit+1)
		r.receive(bit+1, bit+3)
	}
	r.report(false, math.MaxUint8)
	r.drain(3)
}

const wrapEdges = 5 // the ACK number, and both ends of two ranges

// wrap puts sequence number zero at, and either side of, each edge of two ranges.
func wrap(e *episode, k grid) {
	edge, side := k[0], k[1]
	spans := e.ladder(2, 3, 3+e.upTo(3000))
	ack := beside(-edgeOf(0, spans, edge), side)
	r := e.receiver(e.nextSlot())
	r.open(uint32(ack), e.unit())
	for _, s := range spans {
		r.receive(s.Start, s.End)
	}
	r.reportBoth()
	r.drain(2)
}

// transfer interleaves connections that lose, repeat and resend whole segments.
func transfer(e *episode, _ grid) {
	for range 30 {
		r := e.receiver(receivers.openSlot(e))
		at := r.top()
		switch e.below(8) {
		case 0:
			r.drain(1)
		case 1:
			r.receive(at-r.Unit, at)
		case 2, 3:
			r.report(e.oneIn(2), e.space())
		default:
			at += pick[int64](e, 0, 0, 1, 3) * r.Unit
			r.receive(at, at+pick(e, r.Unit, r.Unit, e.upTo(r.Unit)))
		}
	}
}
