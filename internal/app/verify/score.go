package verify

import (
	"fmt"
	"slices"

	"github.com/perigee-hdl/perigee/internal/app/verify/cause"
	"github.com/perigee-hdl/perigee/internal/app/verify/explain"
	"github.com/perigee-hdl/perigee/internal/app/verify/meaning"
	"github.com/perigee-hdl/perigee/internal/app/verify/report"
	"github.com/perigee-hdl/perigee/internal/hw/harness"
	"github.com/perigee-hdl/perigee/model/block"
	"github.com/perigee-hdl/perigee/model/status"
	"github.com/perigee-hdl/perigee/vectors"
)

// The kinds of failure that are not a rule of the harness.
const (
	mismatch     = "mismatch"
	lostResponse = "lost-response"
)

// A manner is the way in which something fails, apart from where.
type manner struct {
	kind      string
	want, got status.Status // of a mismatch
	shape     cause.Shape
}

// A finding is a failure, which is described only if there is a use for that.
type finding struct {
	manner
	clock    uint64 // at which it shows
	describe func() report.Failure
}

// A verdict is on one vector, or with no vector, on what came after the last.
type verdict struct {
	vector  *vectors.Vector
	index   int // in its suite, from 1
	finding *finding
	scored  bool // false for the vectors after a failure that ends the suite
	exact   bool // the answer is the vector's own, and not only one that is allowed
}

// A scorer judges one run of one suite, and gives its verdicts in order.
//
// After a lost or repeated response, every later one is set beside the wrong request, and only
// the end of the stretch shows that the count is off. So from a mismatch on, verdicts wait until
// the next reset has been passed.
type scorer struct {
	block  *block.Block
	judge  *meaning.Judge // nil to compare exactly
	echoes bool           // a response is its request, with one word from the core
	sums   bool           // the adapter chooses the form of a zero, by the request
	give   func(verdict)

	last    exchange // the latest that has its verdict
	waiting []exchange
	octets  int  // in those
	slipped bool // nothing later can be judged
}

type exchange struct {
	vector       vectors.Vector
	index        int
	got          harness.Response
	refusal      error // the judge's
	exact, right bool
}

func (o Options) newScorer(h vectors.Header, give func(verdict)) (s *scorer, err error) {
	s = &scorer{block: h.Block, give: give}
	m := o.coreMap()
	if m == nil {
		return s, nil
	}
	s.echoes = h.Block == block.IPChecksum && m.Result != nil && m.Result.IsOneNumber()
	s.sums = m.Result != nil && m.Result.Sum
	if m.Meaning {
		s.judge, err = meaning.NewJudge(h.Block, h.Params)
	}
	return s, err
}

// answer takes the next response.
func (s *scorer) answer(v *vectors.Vector, index int, got *harness.Response) {
	if s.slipped {
		s.give(verdict{vector: v, index: index})
		return
	}
	e := exchange{vector: *v, index: index, got: *got, exact: Matches(v, got)}
	e.right = e.exact
	if s.judge != nil {
		e.refusal = s.judge.Check(v, got.Status, got.Data)
		e.right = e.refusal == nil
	}
	if v.Reset {
		s.release(len(s.waiting))
	}
	if e.right && len(s.waiting) == 0 {
		s.last = e
		s.give(verdict{vector: v, index: index, scored: true, exact: e.exact})
		return
	}
	e.got.Data = slices.Clone(got.Data)
	s.waiting = append(s.waiting, e)
	s.octets += size(*v)
	if len(s.waiting) < historyVectors && s.octets < historyOctets {
		return
	}
	slipped := s.stillOutOfStep() && (s.findLoss(nil) || s.findSurplus())
	if !slipped {
		s.release(len(s.waiting))
	}
}

// stillOutOfStep reports whether most of the latest responses are wrong. A slip lasts, so if
// they are right, wrong answers before them only happened to look like one.
func (s *scorer) stillOutOfStep() bool {
	const enough = 32
	latest := s.waiting[max(len(s.waiting)-enough, 0):]
	wrong := 0
	for i := range latest {
		if !latest[i].right {
			wrong++
		}
	}
	return 2*wrong > len(latest)
}

// release gives the verdicts on the first n exchanges that wait.
func (s *scorer) release(n int) {
	for i := range n {
		e := &s.waiting[i]
		s.give(verdict{vector: &e.vector, index: e.index, finding: s.mismatchOf(e), scored: true, exact: e.exact})
		s.last = *e
		s.octets -= size(e.vector)
	}
	s.waiting = s.waiting[n:]
}

func (s *scorer) mismatchOf(e *exchange) *finding {
	if e.right {
		return nil
	}
	want, got := &e.vector, &e.got
	m := manner{kind: mismatch, want: want.Status, got: got.Status}
	if e.refusal == nil && m.want == m.got {
		m.shape = cause.ShapeOf(s.block, want.Response, got.Data)
	}
	return &finding{m, got.LastOut, func() report.Failure {
		f := report.Failure{Vector: want.Name, Kind: mismatch, Message: difference(want, got)}
		if e.refusal != nil {
			f.Message = fmt.Sprintf("%v\nPerigee's own answer is one that would pass:\n%s", e.refusal, f.Message)
		} else {
			f.Fields = explain.Differences(s.block, want, got.Status, got.Data)
		}
		return f
	}}
}

// end takes the violation that ended the run, if any, and the index of the vector that it names.
func (s *scorer) end(v *harness.Violation, index int) {
	if v == nil {
		s.release(len(s.waiting))
		return
	}
	later := v.Unanswered
	surplus := v.Rule == harness.Unsolicited || v.Rule == harness.RepeatedResponse
	explained := s.slipped || v.OwesResponse() && s.findLoss(later) || surplus && s.findSurplus()
	if !explained {
		s.release(len(s.waiting))
		broken := verdict{index: index, finding: findingOf(v), scored: true}
		if !v.After && len(later) > 0 {
			broken.vector, later = &later[0], later[1:]
		}
		s.give(broken)
	}
	for i := range later {
		s.give(verdict{vector: &later[i]})
	}
}

func findingOf(v *harness.Violation) *finding {
	const hangShown = 48 // clocks after the last beat
	clock := v.Clock
	if v.Rule == harness.Hang || v.Rule == harness.WaitsForReady {
		clock = min(v.Clock, v.Moved+hangShown)
	}
	return &finding{manner{kind: v.Rule}, clock, func() report.Failure {
		return report.Failure{Vector: v.Vector, After: v.After, Kind: v.Rule, Message: v.Error()}
	}}
}
