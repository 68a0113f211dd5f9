package engine_test

import (
	"bytes"
	"maps"
	"slices"
	"time"

	"github.com/perigee-hdl/perigee/model/ltp"
)

// strictStyle holds the choices that RFC 5326 leaves to a receiver.
type strictStyle struct {
	timeout      time.Duration
	firstSerial  uint64
	mostClaims   int  // in a report segment
	fromZero     bool // every report's lower bound is zero
	deafOnceFull bool // as HDTN is: it reports late data that completes the block, and then ignores checkpoints
}

// strictReceiver takes one red block, and reports by the letter of 6.8 and 6.11. It shares
// only the segments' codec with the engine.
type strictReceiver struct {
	strictStyle
	got          []byte
	have         []bool
	missing      int
	endKnown     bool
	primaryUpper uint64
	reports      map[uint64]*strictReport
	answers      map[uint64][]*strictReport // by checkpoint
	queue        []*strictReport
	unanswered   int // checkpoints whose bounds were empty
}

type strictReport struct {
	ltp.Segment
	due   time.Duration // zero while no timer runs
	tries int
}

const strictTries = 30

func newStrictReceiver(style strictStyle, length int) *strictReceiver {
	return &strictReceiver{
		strictStyle: style, got: make([]byte, length), have: make([]bool, length), missing: length,
		reports: map[uint64]*strictReport{}, answers: map[uint64][]*strictReport{},
	}
}

func (p *strictReceiver) whole() bool { return p.missing == 0 && p.endKnown }

func (p *strictReceiver) has(data []byte) bool { return p.whole() && bytes.Equal(p.got, data) }

func (p *strictReceiver) Receive(_ time.Duration, datagram []byte) error {
	var s ltp.Segment
	if _, err := s.Parse(datagram); err != nil {
		return err
	}
	if r := p.reports[s.Report]; s.Type == ltp.ReportAck && r != nil {
		r.due = 0
	}
	if !s.Type.IsData() || p.deafOnceFull && p.whole() {
		return nil
	}
	p.store(&s)
	switch {
	case s.Type.IsCheckpoint():
		p.onCheckpoint(&s)
	case p.deafOnceFull && p.whole():
		p.issue(&s, 0, uint64(len(p.got)))
	}
	return nil
}

func (p *strictReceiver) store(s *ltp.Segment) {
	copy(p.got[s.Offset:], s.Data)
	for i := range uint64(len(s.Data)) {
		if !p.have[s.Offset+i] {
			p.have[s.Offset+i] = true
			p.missing--
		}
	}
	p.endKnown = p.endKnown || s.Type == ltp.RedEndOfBlock
}

func (p *strictReceiver) onCheckpoint(s *ltp.Segment) {
	if earlier, repeated := p.answers[s.Checkpoint]; repeated {
		p.queue = append(p.queue, earlier...)
		return
	}
	lower, upper := uint64(0), s.Offset+uint64(len(s.Data))
	cause := p.reports[s.Report]
	switch {
	case p.fromZero:
	case s.Report == 0:
		lower = p.primaryUpper
		p.primaryUpper = max(lower, upper)
	case cause != nil:
		lower = cause.Lower
	}
	if lower >= upper {
		p.unanswered++
	}
	p.answers[s.Checkpoint] = p.issue(s, lower, upper)
}

func (p *strictReceiver) issue(cause *ltp.Segment, lower, upper uint64) (issued []*strictReport) {
	for lower < upper {
		r := &strictReport{Segment: ltp.Segment{
			Type: ltp.Report, Engine: cause.Engine, Session: cause.Session,
			Report: p.firstSerial + uint64(len(p.reports)), Checkpoint: cause.Checkpoint, Lower: lower,
		}}
		r.Claims, r.Upper = p.claims(lower, upper)
		p.reports[r.Report], issued = r, append(issued, r)
		lower = r.Upper
	}
	p.queue = append(p.queue, issued...)
	return issued
}

// claims ends a full segment with its last claim, where the engine ends one at the next claim.
func (p *strictReceiver) claims(lower, upper uint64) (claims []ltp.Claim, reached uint64) {
	for at := lower; at < upper; at++ {
		switch {
		case !p.have[at] && len(claims) == p.mostClaims:
			return claims, at
		case !p.have[at]:
		case at > lower && p.have[at-1]:
			claims[len(claims)-1].Length++
		default:
			claims = append(claims, ltp.Claim{Offset: at - lower, Length: 1})
		}
	}
	return claims, upper
}

func (p *strictReceiver) Transmit(now time.Duration, dst []byte) ([]byte, error) {
	p.Advance(now)
	if len(p.queue) == 0 {
		return dst, nil
	}
	r := p.queue[0]
	p.queue = p.queue[1:]
	r.tries++
	if r.tries < strictTries {
		r.due = now + p.timeout
	}
	return r.Append(dst), nil
}

func (p *strictReceiver) Advance(now time.Duration) {
	if at, ok := p.Deadline(); !ok || at > now {
		return
	}
	for _, serial := range slices.Sorted(maps.Keys(p.reports)) {
		if r := p.reports[serial]; r.due != 0 && r.due <= now {
			r.due = 0
			p.queue = append(p.queue, r)
		}
	}
}

func (p *strictReceiver) Deadline() (at time.Duration, ok bool) {
	for _, r := range p.reports {
		if r.due != 0 && (!ok || r.due < at) {
			at, ok = r.due, true
		}
	}
	return at, ok
}
