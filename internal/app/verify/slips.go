package verify

import (
	"fmt"

	"github.com/perigee-hdl/perigee/internal/app/verify/cause"
	"github.com/perigee-hdl/perigee/internal/app/verify/report"
	"github.com/perigee-hdl/perigee/internal/hw/harness"
	"github.com/perigee-hdl/perigee/model/status"
	"github.com/perigee-hdl/perigee/vectors"
)

func isSlip(kind string) bool { return kind == lostResponse || kind == harness.RepeatedResponse }

// findLoss looks among the waiting exchanges for a response that was lost.
func (s *scorer) findLoss(unanswered []vectors.Vector) bool {
	want, got := s.answers()
	for _, v := range unanswered {
		if v.Reset {
			break
		}
		want = append(want, s.given(&v, v.Status, v.Response))
	}
	place, found := cause.Lost(want, got)
	if found {
		s.slip(place, lostResponse, "the core lost this request's response, and gave a later one in its place")
	}
	return found
}

// findSurplus looks among the waiting exchanges for a response that came twice, or from nowhere.
func (s *scorer) findSurplus() bool {
	want, got := s.answers()
	before := s.given(&s.last.vector, s.last.vector.Status, s.last.vector.Response)
	place, found := cause.Repeated(append([]string{before}, want...), append([]string{before}, got...))
	extra, foundExtra := cause.Extra(want, got)
	switch {
	case found && (!foundExtra || place-1 <= extra):
		s.slip(place-1, harness.RepeatedResponse, "the core repeated the response before, in the place of this request's")
	case foundExtra:
		s.slip(extra, harness.Unsolicited, "the core gave a response that belongs to no request, in the place of this one's")
	}
	return found || foundExtra
}

func (s *scorer) answers() (want, got []string) {
	for i := range s.waiting {
		e := &s.waiting[i]
		want = append(want, s.given(&e.vector, e.vector.Status, e.vector.Response))
		got = append(got, s.given(&e.vector, e.got.Status, e.got.Data))
	}
	return want, got
}

// given returns the part of a response that came from the core, so that it can be known
// again beside another request.
func (s *scorer) given(v *vectors.Vector, answer status.Status, data []byte) string {
	const zero, otherZero = "\x00\x00", "\xff\xff"
	own := string(data)
	switch {
	case answer.IsError():
		own = ""
	case s.echoes:
		own = zero // as the word is in the request
		at, changed := cause.OnlyWordChanged(v.Request.Data, data)
		if changed {
			own = string(data[at : at+2])
		}
	}
	if s.sums && own == otherZero {
		own = zero
	}
	return answer.String() + ":" + own
}

// slip gives one failure for a waiting exchange and all that follow it.
func (s *scorer) slip(place int, kind, what string) {
	s.release(place)
	first, later := &s.waiting[0], s.waiting[1:]
	describe := func() report.Failure {
		message := fmt.Sprintf("%s at clock %d: %s\nthe rest of the suite is out of step, and is not judged\n%s",
			kind, first.got.LastOut, what, describeRequest(first.vector.Request))
		return report.Failure{Vector: first.vector.Name, Kind: kind, Message: message}
	}
	s.give(verdict{vector: &first.vector, index: first.index, finding: &finding{manner{kind: kind}, first.got.LastOut, describe}, scored: true})
	for i := range later {
		s.give(verdict{vector: &later[i].vector, index: later[i].index})
	}
	s.waiting, s.octets, s.slipped = nil, 0, true
}
