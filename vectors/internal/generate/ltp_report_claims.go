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
	const offsetLen = redBits / 7 // the most octets in an offset's SDNV
	const mostRanges = 64
	return []scene{
		{"bounds", "LTP-SCOPE", 2, grid{pairs(boundEdges), sides, sides}, ltpBounds},
		{"bound-bit", "LTP-SCOPE", 1, grid{redBits}, ltpBoundBit},
		{"name-bit", "LTP-HEADER, LTP-REPORT", 1, grid{valueBits}, ltpNameBit},
		{"name-length", "LTP-HEADER, LTP-REPORT", 1, grid{reportNames, sdnv.MaxLen}, ltpNameLength},
		{"claim-length", "LTP-CLAIM", 1, grid{offsetLen, offsetLen}, ltpClaimLengths},
		{"mtu", "LTP-SPLIT-POINT", 2, grid{4, noOrYes, noOrYes}, ltpMTU},
		{"mtu-full-table", "LTP-SPLIT-POINT", 0, grid{mostRanges + 1}, ltpMTUFullTable},
		{"mtu-bit", "LTP-SPLIT-POINT", 1, grid{valueBits}, ltpMTUBit},
		{"split", "LTP-SPLIT", 0, repeats(16), ltpSplit},
		{"longest", "LTP-SCOPE", 0, grid{noOrYes}, ltpLongestReport},
		{"upper-bit", "LTP-WINDOW", 1, grid{valueBits - redBits}, ltpUpperBit},
		{"report-faults", "BLOCK-PRECEDENCE", 2, grid{noOrYes, noOrYes, noOrYes, noOrYes, sessionStates}, ltpReportFaults},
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

const boundEdges = 7 // both ends of the prefix and of two ranges, and a place above them

// ltpBounds puts each bound just below, at and just above each edge.
func ltpBounds(e *episode, k grid) {
	edgePair, lowerSide, upperSide := k[0], k[1], k[2]
	s := e.newSession(e.prefix(), e.rungs(2)...)
	above := s.top() + 2 + e.upTo(1000)
	edges := [boundEdges]int64{1, s.edge(0), s.edge(1), s.edge(2), s.edge(3), s.edge(4), above}
	low, high := pair(edgePair)
	s.report(beside(edges[low], lowerSide), beside(edges[high], upperSide))
	s.drain(1)
}

// ltpBoundBit makes the comparison of each bound with an edge, and with the other
// bound, turn on one bit.
func ltpBoundBit(e *episode, k grid) {
	bit := k[0]
	low, high := e.offsetsApart(bit)
	s := e.newSession(0, shadow.Span{Start: low, End: high})
	s.report(low, high)
	s.report(high, low)
	s.report(0, low)
	s.report(high, maxRed)
	s.receive(high, maxRed)
	s.report(high, maxRed)
	s.receive(0, high)
	s.report(0, low)
	s.report(0, 1<<bit)
	s.report(1<<bit, maxRed)
}

const reportNames = 4

// namesOf returns the numbers that a report only repeats from its request.
func namesOf(scope *ltp.Segment) [reportNames]*uint64 {
	return [...]*uint64{&scope.Engine, &scope.Session, &scope.Report, &scope.Checkpoint}
}

// ltpNameBit sets a different bit in each name.
func ltpNameBit(e *episode, k grid) {
	firstBit := k[0]
	s := e.newSession(e.prefix())
	scope := e.scope(0, maxRed)
	for i, name := range namesOf(scope) {
		bit := (firstBit + i*valueBits/reportNames) % valueBits
		*name = 1 << bit
	}
	s.ask(scope, roomy)
}

func ltpNameLength(e *episode, k grid) {
	name, length := k[0], k[1]+1
	s := e.newSession(e.prefix())
	scope := e.scope(0, maxRed)
	*namesOf(scope)[name] = e.usable(length)
	s.askAround(scope, 1, -1, 0)
}

// ltpClaimLengths gives the two SDNVs of a claim each number of octets.
func ltpClaimLengths(e *episode, k grid) {
	offsetOctets, lengthOctets := k[0]+1, k[1]+1
	const most = 1 << (redBits - 2) // so that three add up to an offset
	lower := e.upTo(most)
	start := lower + int64(min(e.usable(offsetOctets), most))
	end := start + int64(min(e.usable(lengthOctets), most))
	s := e.newSession(0, shadow.Span{Start: start, End: end})
	s.askAround(e.scope(lower, s.top()), 1, -1, 0)
}

func ltpMTU(e *episode, k grid) {
	claims, hasPrefix, aboveZero := k[0]+1, k[1] == 1, k[2] == 1
	prefix := onlyIf(hasPrefix, e.prefix())
	s := e.newSession(prefix, e.rungs(4)...)
	lower, upper := onlyIf[int64](aboveZero, 2), pick(e, s.top(), maxRed)
	s.askAround(e.scope(lower, upper), claims, -1, 0, 1)
	s.drain(1)
}

func ltpMTUFullTable(e *episode, k grid) {
	ranges := k[0]
	if ranges > e.params.Ranges {
		return
	}
	s := e.newSession(e.prefix(), e.rungs(e.params.Ranges)...)
	s.askAround(e.scope(0, s.top()), 1+ranges, -1, 0)
}

func ltpMTUBit(e *episode, k grid) {
	bit := uint64(1) << k[0]
	s := e.newSession(e.prefix(), e.rungs(1)...)
	s.ask(e.scope(0, s.top()), bit)
	s.ask(e.scope(0, s.top()), pick(e, 0, bit-1, math.MaxUint64))
}

// ltpSplit asks again from each segment's upper bound, as an engine does.
func ltpSplit(e *episode, _ grid) {
	s := e.newSession(e.prefix(), e.rungs(12)...)
	scope := e.scope(0, s.top()+e.upTo(1000))
	mtu := s.size(scope, 2) + 25
	for {
		sent := s.ask(scope, mtu)
		if !sent || len(e.scratch) == 0 { // the limits kept out this request, or the open
			return
		}
		reached := be.Uint64(e.scratch)
		if reached == scope.Upper {
			return
		}
		scope.Lower = reached
		scope.Report = max(1, scope.Report+1)
	}
}

// ltpLongestReport sends the longest reports back to back. Once, if the table is big
// enough, they add up to more than a packet, for a count that is not cleared between them.
func ltpLongestReport(e *episode, k grid) {
	pastAPacket := k[0] == 1
	const quarter int64 = 1 << (redBits - 2)
	n := e.params.Ranges
	step := quarter / int64(n)
	s := e.newSession(quarter, e.ladder(n, step/2, step)...)
	scope := e.scope(0, maxRed)
	for _, name := range namesOf(scope) {
		*name = e.valueOf(sdnv.MaxLen, anyValue)
	}
	s.askAround(scope, n+1, 0, -1, 1, 0)
	if pastAPacket && n >= block.DefaultParams().Ranges {
		for range ip.MaxPacket / s.size(scope, n+1) {
			s.ask(scope, roomy)
		}
	}
}

// ltpUpperBit sets one bit of a bound that no offset has.
func ltpUpperBit(e *episode, k grid) {
	bit := int64(1) << (redBits + k[0])
	s := e.newSession(e.prefix())
	s.report(0, bit)
	s.report(0, bit|s.Prefix)
	s.report(bit, s.Prefix)
	s.report(bit-1, bit)
	s.receive(0, 1)
}

const (
	sessionWithData = iota
	sessionEmpty
	sessionClosed
	sessionStates
)

// ltpReportFaults combines the faults of a request for a report, in each state of its slot.
func ltpReportFaults(e *episode, k grid) {
	zeroSerial, distantUpper, crossedBounds, tinyMTU, state := k[0] == 1, k[1] == 1, k[2] == 1, k[3] == 1, k[4]
	s := e.newSession(onlyIf(state != sessionEmpty, e.prefix()))
	scope := e.scope(0, e.prefix())
	mtu := uint64(roomy)
	if zeroSerial {
		scope.Report = 0
	}
	if distantUpper {
		scope.Upper += maxRed
	}
	if crossedBounds {
		scope.Lower = scope.Upper + uint64(e.below(2))
	}
	if tinyMTU {
		mtu = uint64(e.below(11))
	}
	if state == sessionClosed {
		e.send(block.Request{Op: block.OpClose, Arg: s.slot})
		s.receive(int64(scope.Lower), int64(scope.Upper))
	}
	s.ask(scope, mtu)
	s.receive(0, 1)
}
