package generate

import (
	"math"

	"github.com/perigee-hdl/perigee/model/block"
	"github.com/perigee-hdl/perigee/model/ltp"
)

// ltpTableScenes aim at the table of received ranges.
func ltpTableScenes() []scene {
	return []scene{
		{"shape", "LTP-RANGES", 10, grid{pairs(shapeEdges), sides, sides}, ltpShape},
		{"full-table", "LTP-TABLE-FULL", 0, grid{fillOrders, holePlaces, waysToMakeRoom}, ltpFullTable},
		{"churn", "LTP-RANGES", 2, nil, ltpChurn},
		{"window", "LTP-WINDOW", 3, grid{len(redEdges), noOrYes}, ltpWindow},
		{"offset-bit", "LTP-WINDOW", 6, grid{valueBits}, ltpOffsetBit},
		{"compare-bit", "LTP-RANGES", 10, grid{redBits, tableComparisons}, ltpTableBit},
		{"transfer", "LTP-SCOPE", 12, nil, ltpTransfer},
	}
}

// ltpShape puts each end of a new range just below, at and just above each edge.
func ltpShape(e *episode, k grid) {
	edgePair, startSide, endSide := k[0], k[1], k[2]
	low, high := pair(edgePair)
	spans := e.rungs(3)
	shuffle(e, spans)
	s := e.newSession(e.prefix(), spans...)
	start, end := beside(s.edge(low), startSide), beside(s.edge(high), endSide)
	s.receive(min(start, end), max(start, end))
	s.reportAll()
	s.drain(e.below(5))
}

// ltpFullTable fills the table, is refused a range in one of its holes, and then makes room.
func ltpFullTable(e *episode, k grid) {
	order, place, way := k[0], k[1], k[2]
	n := e.params.Ranges
	spans := e.rungs(n)
	e.arrange(spans, order)
	s := e.newSession(e.prefix(), spans...)
	hole := s.edge(e.holeEdge(n, place))
	s.receive(hole+1, hole+2)
	s.reportAll()
	s.receive(s.top()+1, ltp.MaxRed+1)
	s.receive(s.top()+5, s.top()+5)
	s.receive(s.top()+5, s.top()+4)
	s.receive(0, 1)
	s.receive(s.top(), s.top()+1)
	s.receive(s.edge(1)-1, s.edge(1))
	lower := e.belowAHole(n)
	switch way {
	case joinTwo:
		start, end := s.edge(2*lower+2), s.edge(2*lower+3)
		s.receive(start, max(start, end))
	case joinAll:
		s.receive(s.Prefix+1, s.top()+1)
	case coverAll:
		s.receive(0, s.top())
	case fillLowestHole:
		s.drain(1)
	}
	s.receive(s.top()+1, s.top()+2)
	s.receive(s.top()+1, s.top()+2)
	s.reportAll()
	s.drain(n)
}

// ltpChurn keeps a table nearly full while ranges come and go at every place in it.
func ltpChurn(e *episode, _ grid) {
	n, gap := e.params.Ranges, 8+e.upTo(1<<(redBits-11))
	prefix := gap + e.prefix()
	s := e.newSession(prefix, e.ladder(e.between(n/2, n), gap/2, gap)...)
	for range 24 + n {
		i := e.below(2*len(s.Ranges) + 1)
		near := s.edge(i) + e.jitter()
		switch e.below(6) {
		case 0:
			s.receive(near, near+e.upTo(gap/4))
		case 1:
			s.receive(near-e.upTo(gap/4), near)
		case 2:
			later := i + int(e.upTo(int64(2*n)))
			s.receive(near, max(near, s.edge(later)+e.jitter()))
		default:
			start := s.edge(i&^1) + 1 + e.below64(gap/4)
			s.receive(start, start+e.upTo(gap/4))
		}
	}
	s.reportAll()
	s.drain(n)
}

const maxRed = ltp.MaxRed

var redEdges = []struct{ start, end uint64 }{
	{maxRed - 2, maxRed - 1}, {maxRed - 1, maxRed}, {maxRed, maxRed + 1}, {0, maxRed}, {1, maxRed}, {0, maxRed + 1},
	{maxRed, maxRed}, {maxRed + 1, maxRed + 1}, {maxRed + 2, maxRed + 1}, {maxRed + 1, maxRed},
	{0, 0}, {0, 1}, {1, 2}, {1, 0}, {0, math.MaxUint64}, {math.MaxUint64, 0}, {math.MaxUint64, math.MaxUint64},
}

func ltpWindow(e *episode, k grid) {
	edge, hasData := redEdges[k[0]], k[1] == 1
	prefix := onlyIf(hasData, e.prefix())
	s := e.newSession(prefix, e.rungs(onlyIf(hasData, 1))...)
	e.send(block.LTPSegment(s.slot, edge.start, edge.end))
	s.reportAll()
	s.drain(2)
}

// ltpOffsetBit sets one bit of an end, and then of a start that is above its end.
func ltpOffsetBit(e *episode, k grid) {
	bit := uint64(1) << k[0]
	s := e.newSession(0)
	e.send(block.LTPSegment(s.slot, bit, bit-1))
	e.send(block.LTPSegment(s.slot, bit|1, bit>>1&2))
	e.send(block.LTPSegment(s.slot, 0, bit))
	e.send(block.LTPSegment(s.slot, 0, bit|1))
	s.receive(s.Prefix, s.Prefix+1)
}

// What a new range is compared with.
const (
	endWithPrefix = iota
	startWithPrefix
	withRangeBelow
	withRangeAbove
	tableComparisons
)

// ltpTableBit makes the comparison of a new range with an edge turn on one bit.
func ltpTableBit(e *episode, k grid) {
	bit, comparison := k[0], k[1]
	low, high := e.offsetsApart(bit)
	s := e.newSession(0)
	switch comparison {
	case endWithPrefix:
		s.receive(0, low)
		s.receive(0, high)
		s.receive(0, low)
		return
	case startWithPrefix:
		s.receive(0, low)
		s.receive(high, high+1)
	case withRangeBelow:
		s.receive(low-1, low)
		s.receive(high, high+1)
	case withRangeAbove:
		s.receive(high, high+1)
		s.receive(low-1, low)
	}
	s.reportAll()
	s.drain(2)
}

// ltpTransfer interleaves sessions that lose, repeat and resend whole segments.
func ltpTransfer(e *episode, _ grid) {
	const size = 1400
	for range 30 {
		s := e.session(sessions.openSlot(e))
		at := s.top()
		switch e.below(16) {
		case 0, 1, 2, 3:
			s.drain(1)
		case 4:
			s.receive(max(0, at-size), at)
		case 5:
			s.report(pick(e, 0, s.Prefix), at)
		default:
			at += pick[int64](e, 0, 0, 0, 1) * size
			s.receive(at, at+pick(e, size, size, e.upTo(size)))
		}
	}
}
