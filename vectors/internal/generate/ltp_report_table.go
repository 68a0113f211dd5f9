package generate

import (
	"math"
	"slices"

	"github.com/perigee-hdl/perigee/model/block"
	"github.com/perigee-hdl/perigee/model/ltp"
)

// ltpTableScenes aim at the table of received ranges.
func ltpTableScenes() []scene {
	const edges = 7 // the prefix's end, and both ends of three ranges
	return []scene{
		{"shape", ltpScopeClause, 10, grid{edges * (edges + 1) / 2, 3, 3}, ltpShape},
		{"full-table", "the limit on ranges", 0, grid{3, 3, 4}, ltpFullTable},
		{"churn", ltpScopeClause, 2, nil, ltpChurn},
		{"window", "the limit on offsets", 3, grid{len(redEdges), 2}, func(e *episode, k grid) {
			s := e.newSession(int64(k[1])*e.prefix(), e.rungs(k[1])...)
			e.send(block.LTPSegment(s.slot, redEdges[k[0]][0], redEdges[k[0]][1]))
			s.reportAll()
			s.drain(2)
		}},
		{"offset-bit", ltpScopeClause, 6, grid{64}, ltpOffsetBit},
		{"compare-bit", ltpScopeClause, 10, grid{redBits, 4}, ltpTableBit},
		{"transfer", ltpScopeClause, 12, nil, ltpTransfer},
	}
}

// ltpShape puts each end of a new range just below, at and just above each edge.
func ltpShape(e *episode, k grid) {
	low, high := pair(k[0])
	spans := e.rungs(3)
	shuffle(e, spans)
	s := e.newSession(e.prefix(), spans...)
	start, end := s.edge(low)+int64(k[1]-1), s.edge(high)+int64(k[2]-1)
	s.receive(min(start, end), max(start, end))
	s.reportAll()
	s.drain(e.below(5))
}

// ltpFullTable fills the table upwards, downwards or at random; is refused below,
// among or above its ranges; and then makes room in one of four ways.
func ltpFullTable(e *episode, k grid) {
	n := e.params.Ranges
	spans := e.rungs(n)
	switch k[0] {
	case 1:
		slices.Reverse(spans)
	case 2:
		shuffle(e, spans)
	}
	s := e.newSession(e.prefix(), spans...)
	hole := s.edge(2 * [...]int{0, min(n-1, 1+e.below(max(n-1, 1))), n}[k[1]])
	s.receive(hole+1, hole+2)
	s.reportAll()
	s.receive(s.top()+1, ltp.MaxRed+1)
	s.receive(s.top()+5, s.top()+5)
	s.receive(s.top()+5, s.top()+4)
	s.receive(0, 1)
	s.receive(s.top(), s.top()+1)
	s.receive(s.edge(1)-1, s.edge(1))
	switch i := e.below(max(n-1, 1)); k[2] {
	case 0:
		s.receive(s.edge(2*i+2), max(s.edge(2*i+2), s.edge(2*i+3)))
	case 1:
		s.receive(s.Prefix+1, s.top()+1)
	case 2:
		s.receive(0, s.top())
	default:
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
	s := e.newSession(gap+e.prefix(), e.ladder(e.between(n/2, n), gap/2, gap)...)
	for range 24 + n {
		i := e.below(2*len(s.Ranges) + 1)
		switch near := s.edge(i) + int64(e.between(-1, 1)); e.below(6) {
		case 0:
			s.receive(near, near+e.upTo(gap/4))
		case 1:
			s.receive(near-e.upTo(gap/4), near)
		case 2:
			s.receive(near, max(near, s.edge(i+int(e.upTo(int64(2*n))))+int64(e.between(-1, 1))))
		default:
			start := s.edge(i&^1) + 1 + e.below64(gap/4)
			s.receive(start, start+e.upTo(gap/4))
		}
	}
	s.reportAll()
	s.drain(n)
}

const maxRed = ltp.MaxRed

var redEdges = [][2]uint64{
	{maxRed - 2, maxRed - 1}, {maxRed - 1, maxRed}, {maxRed, maxRed + 1}, {0, maxRed}, {1, maxRed}, {0, maxRed + 1},
	{maxRed, maxRed}, {maxRed + 1, maxRed + 1}, {maxRed + 2, maxRed + 1}, {maxRed + 1, maxRed},
	{0, 0}, {0, 1}, {1, 2}, {1, 0}, {0, math.MaxUint64}, {math.MaxUint64, 0}, {math.MaxUint64, math.MaxUint64},
}

// ltpOffsetBit sets one bit of an end, and then of a start that is above its end.
func ltpOffsetBit(e *episode, k grid) {
	s, bit := e.newSession(0), uint64(1)<<k[0]
	e.send(block.LTPSegment(s.slot, bit, bit-1))
	e.send(block.LTPSegment(s.slot, bit|1, bit>>1&2))
	e.send(block.LTPSegment(s.slot, 0, bit))
	e.send(block.LTPSegment(s.slot, 0, bit|1))
	s.receive(s.Prefix, s.Prefix+1)
}

// ltpTableBit makes the comparison of a new range with an edge turn on one bit.
func ltpTableBit(e *episode, k grid) {
	a, b := e.apart(k[0], redBits)
	low, high := int64(a), int64(b)
	s := e.newSession(0)
	switch k[1] {
	case 0:
		s.receive(0, low)
		s.receive(0, high)
		s.receive(0, low)
		return
	case 1:
		s.receive(0, low)
		s.receive(high, high+1)
	case 2:
		s.receive(low-1, low)
		s.receive(high, high+1)
	default:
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
		switch at := s.top(); e.below(16) {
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
