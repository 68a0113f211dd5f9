package generate

import (
	"math"
	"slices"

	"github.com/perigee-hdl/perigee/model/block"
	"github.com/perigee-hdl/perigee/model/ltp"
	"github.com/perigee-hdl/perigee/vectors/internal/shadow"
)

const (
	redBits = 35
	roomy   = 1400 // an MTU that holds the claims of any table
)

var sessions = connections{valid: validLTPReport, probe: func(e *episode, slot uint16) { e.session(slot).reportAll() }}

func ltpReportScenes() []scene {
	return slices.Concat(sessions.scenes(block.LTPReport), ltpTableScenes(), ltpClaimScenes())
}

func validLTPReport(e *episode, op uint8, slot uint16) block.Request {
	switch op {
	case block.OpSegment:
		start := min(e.session(slot).top()+pick(e, 0, e.upTo(1000)), ltp.MaxRed-1)
		end := min(start+e.upTo(1000), ltp.MaxRed)
		return block.LTPSegment(slot, uint64(start), uint64(end))
	case block.OpReport:
		return block.LTPClaims(slot, e.scope(0, ltp.MaxRed), roomy)
	}
	return block.Request{Op: op, Arg: slot}
}

// scope returns what a report is asked for with.
func (e *episode) scope(lower, upper int64) *ltp.Segment {
	return &ltp.Segment{
		Type: ltp.Report, Engine: e.ltpNumber(), Session: e.ltpNumber(), Report: max(1, e.ltpNumber()), Checkpoint: e.ltpNumber(),
		Upper: uint64(upper), Lower: uint64(lower),
	}
}

// session drives one ltp-report slot.
type session struct {
	*shadow.Slot
	e    *episode
	slot uint16
}

func (e *episode) session(slot uint16) session { return session{e.slots.At(slot), e, slot} }

// newSession opens a slot, and gives it a prefix and ranges that count from its end.
func (e *episode) newSession(prefix int64, spans ...shadow.Span) session {
	s := e.session(e.nextSlot())
	e.send(block.Request{Op: block.OpOpen, Arg: s.slot})
	if prefix > 0 {
		s.receive(0, prefix)
	}
	for _, r := range spans {
		s.receive(prefix+r.Start, prefix+r.End)
	}
	return s
}

// rungs returns up to count ranges, at any scale, that fit above any prefix.
func (e *episode) rungs(count int) []shadow.Span {
	return e.ladder(min(count, e.params.Ranges), 4, 4+e.upTo(pick[int64](e, 1000, 1<<(redBits-9))))
}

func (e *episode) prefix() int64 { return 3 + e.upTo(pick[int64](e, 1000, 1<<(redBits-1))) }

// offsetsApart returns two offsets in a red part whose highest difference is that bit.
func (e *episode) offsetsApart(bit int) (low, high int64) {
	a, b := e.apart(bit, redBits)
	return int64(a), int64(b)
}

func (s session) receive(start, end int64) {
	s.e.send(block.LTPSegment(s.slot, uint64(start), uint64(end)))
}

func (s session) ask(scope *ltp.Segment, mtu uint64) bool {
	return s.e.send(block.LTPClaims(s.slot, scope, mtu))
}

func (s session) report(lower, upper int64) { s.ask(s.e.scope(lower, upper), roomy) }

func (s session) reportAll() { s.report(0, ltp.MaxRed) }

// edge returns the prefix's end for 0, and then each range's start and end in turn.
func (s session) edge(i int) int64 { return edgeOf(s.Prefix, s.Ranges, i) }

func (s session) top() int64 { return s.edge(math.MaxInt32) }

// drain fills the lowest holes. The prefix then shows each range's end, in far fewer
// clocks than a report takes.
func (s session) drain(holes int) {
	for range min(holes, len(s.Ranges)) {
		s.receive(s.Prefix, s.Ranges[0].Start)
	}
}
