package generate

import (
	"math"

	"github.com/perigee-hdl/perigee/model/block"
	"github.com/perigee-hdl/perigee/model/ip"
	"github.com/perigee-hdl/perigee/model/ltp"
	"github.com/perigee-hdl/perigee/model/sdnv"
	"github.com/perigee-hdl/perigee/vectors/internal/shadow"
)

// ltpClaimScenes aim at the reports that are written from a table.
func ltpClaimScenes() []scene {
	const edges = 7 // both ends of the prefix and of two ranges, and a place above them
	return []scene{
		{"bounds", ltpScopeClause, 2, grid{edges * (edges + 1) / 2, 3, 3}, func(e *episode, k grid) {
			s := e.newSession(e.prefix(), e.rungs(2)...)
			low, high := pair(k[0])
			at := [edges]int64{1, s.edge(0), s.edge(1), s.edge(2), s.edge(3), s.edge(4), s.top() + 2 + e.upTo(1000)}
			s.report(at[low]+int64(k[1]-1), at[high]+int64(k[2]-1))
			s.drain(1)
		}},
		{"bound-bit", ltpScopeClause, 1, grid{redBits}, ltpBoundBit},
		{"name-bit", ltpReportClause, 1, grid{64}, ltpNameBit},
		{"name-length", ltpReportClause, 1, grid{4, sdnv.MaxLen}, func(e *episode, k grid) {
			s, scope := e.newSession(e.prefix()), e.scope(0, maxRed)
			*[...]*uint64{&scope.Engine, &scope.Session, &scope.Report, &scope.Checkpoint}[k[0]] = e.usable(k[1] + 1)
			s.askAround(scope, 1, -1, 0)
		}},
		{"claim-length", ltpReportClause, 1, grid{redBits / 7, redBits / 7}, func(e *episode, k grid) {
			value := func(n int) int64 { return int64(min(e.usable(n), 1<<(redBits-2))) }
			lower, offset := e.upTo(1<<(redBits-2)), value(k[0]+1)
			s := e.newSession(0, shadow.Span{Start: lower + offset, End: lower + offset + value(k[1]+1)})
			s.askAround(e.scope(lower, s.top()), 1, -1, 0)
		}},
		{"mtu", ltpScopeClause, 2, grid{4, 2, 2}, func(e *episode, k grid) {
			s := e.newSession(int64(k[1])*e.prefix(), e.rungs(4)...)
			s.askAround(e.scope(int64(k[2])*2, pick(e, s.top(), maxRed)), k[0]+1, -1, 0, 1)
			s.drain(1)
		}},
		{"mtu-full-table", ltpScopeClause, 0, grid{65}, func(e *episode, k grid) {
			if k[0] <= e.params.Ranges {
				s := e.newSession(e.prefix(), e.rungs(e.params.Ranges)...)
				s.askAround(e.scope(0, s.top()), k[0]+1, -1, 0)
			}
		}},
		{"mtu-bit", ltpScopeClause, 1, grid{64}, func(e *episode, k grid) {
			s := e.newSession(e.prefix(), e.rungs(1)...)
			s.ask(e.scope(0, s.top()), 1<<k[0])
			s.ask(e.scope(0, s.top()), pick[uint64](e, 0, 1<<k[0]-1, math.MaxUint64))
		}},
		{"split", ltpScopeClause, 0, grid{16}, ltpSplit},
		{"longest", "the limit on ranges", 0, grid{2}, ltpLongestReport},
		{"upper-bit", "the limit on offsets", 1, grid{64 - redBits}, func(e *episode, k grid) {
			s, bit := e.newSession(e.prefix()), int64(1)<<(redBits+k[0])
			s.report(0, bit)
			s.report(0, bit|s.Prefix)
			s.report(bit, s.Prefix)
			s.report(bit-1, bit)
			s.receive(0, 1)
		}},
		{"report-faults", "status precedence", 2, grid{2, 2, 2, 2, 3}, ltpReportFaults},
	}
}

// size returns the octets of a report with the first claims, at the upper bound asked for.
func (s session) size(scope *ltp.Segment, claims int) uint64 {
	r, spans := *scope, s.Between(int64(scope.Lower), int64(scope.Upper))
	for _, got := range spans[:min(claims, len(spans))] {
		r.Claims = append(r.Claims, ltp.Claim{Offset: uint64(got.Start) - r.Lower, Length: uint64(got.End - got.Start)})
	}
	return uint64(len(r.Append(nil)))
}

// askAround asks with MTUs that differ by each slack from what that many claims need.
func (s session) askAround(scope *ltp.Segment, claims int, slacks ...int) {
	for _, slack := range slacks {
		s.ask(scope, s.size(scope, claims)+uint64(slack))
	}
}

// ltpBoundBit makes the comparison of each bound with an edge, and with the other
// bound, turn on one bit.
func ltpBoundBit(e *episode, k grid) {
	a, b := e.apart(k[0], redBits)
	low, high := int64(a), int64(b)
	s := e.newSession(0, shadow.Span{Start: low, End: high})
	s.report(low, high)
	s.report(high, low)
	s.report(0, low)
	s.report(high, maxRed)
	s.receive(high, maxRed)
	s.report(high, maxRed)
	s.receive(0, high)
	s.report(0, low)
	s.report(0, 1<<k[0])
	s.report(1<<k[0], maxRed)
}

func ltpNameBit(e *episode, k grid) {
	s, scope := e.newSession(e.prefix()), e.scope(0, maxRed)
	bit := func(i int) uint64 { return 1 << ((k[0] + 16*i) % 64) }
	scope.Engine, scope.Session, scope.Report, scope.Checkpoint = bit(0), bit(1), bit(2), bit(3)
	s.ask(scope, roomy)
}

// ltpSplit asks again from each segment's upper bound, as an engine does.
func ltpSplit(e *episode, _ grid) {
	s := e.newSession(e.prefix(), e.rungs(12)...)
	scope := e.scope(0, s.top()+e.upTo(1000))
	for mtu := s.size(scope, 2) + 25; ; scope.Report = max(1, scope.Report+1) {
		s.ask(scope, mtu)
		if scope.Lower = be.Uint64(e.scratch); scope.Lower == scope.Upper {
			return
		}
	}
}

// ltpLongestReport sends the longest reports back to back. Once, if the table is big
// enough, they add up to more than a packet, for a count that is not cleared between them.
func ltpLongestReport(e *episode, k grid) {
	n := e.params.Ranges
	step := int64(1<<(redBits-2)) / int64(n)
	s, scope := e.newSession(1<<(redBits-2), e.ladder(n, step/2, step)...), e.scope(0, maxRed)
	scope.Engine, scope.Session, scope.Report, scope.Checkpoint = e.valueOf(10, 2), e.valueOf(10, 2), e.valueOf(10, 2), e.valueOf(10, 2)
	s.askAround(scope, n+1, 0, -1, 1, 0)
	if k[0] == 1 && n >= block.DefaultParams().Ranges {
		for range ip.MaxPacket / s.size(scope, n+1) {
			s.ask(scope, roomy)
		}
	}
}

// ltpReportFaults combines a zero serial number, crossed bounds, a distant upper bound
// and a tiny MTU, on a slot that has data, has none, or is closed.
func ltpReportFaults(e *episode, k grid) {
	s, scope, mtu := e.newSession(int64(1-k[4]%2)*e.prefix()), e.scope(0, e.prefix()), uint64(roomy)
	if k[0] == 1 {
		scope.Report = 0
	}
	if k[1] == 1 {
		scope.Upper += maxRed
	}
	if k[2] == 1 {
		scope.Lower = scope.Upper + uint64(e.below(2))
	}
	if k[3] == 1 {
		mtu = uint64(e.below(11))
	}
	if k[4] == 2 {
		e.send(block.Request{Op: block.OpClose, Arg: s.slot})
		s.receive(int64(scope.Lower), int64(scope.Upper))
	}
	s.ask(scope, mtu)
	s.receive(0, 1)
}
