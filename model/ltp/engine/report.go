package engine

import (
	"maps"
	"slices"

	"github.com/perigee-hdl/perigee/model/ltp"
)

// Report sends an asynchronous report (6.11), and says whether there was one to send: there
// must be red data above the last primary report, and the red part's end must not be known.
func (e *Engine) Report(id ID) bool {
	rx := e.receivers[id]
	if rx == nil || rx.cancel != nil {
		return false
	}
	hasUnreported := len(rx.zones) > 0 && rx.primaryUpper < rx.redTop
	if !hasUnreported || rx.redEnd != unknown {
		return false
	}
	issued := e.issueReport(rx, span{rx.primaryUpper, rx.redTop}, 0)
	rx.primaryUpper = rx.redTop
	return e.settle() == nil && len(issued) > 0
}

// onCheckpoint answers the new checkpoint s, whose data is r (6.11).
func (e *Engine) onCheckpoint(rx *receiver, s *ltp.Segment, r span) {
	if len(rx.zones) == 0 {
		return
	}
	scope := span{0, r.end}
	cause := rx.reports[s.Report]
	switch {
	case rx.delivered:
		// One acknowledgment then proves that the sender needs nothing more.
		scope.end = rx.redEnd
	case s.Report == 0 && rx.primaryUpper < r.end:
		scope.start, rx.primaryUpper = rx.primaryUpper, r.end
	case s.Report == 0:
		// It was overtaken. With no answer at all, its timer would end the session of a
		// sender that does not retire it.
		scope.start = r.start
	case cause != nil:
		scope.start = min(cause.scope.start, r.start)
	}
	issued := e.issueReport(rx, scope, s.Checkpoint)
	if len(issued) > 0 {
		rx.answers[s.Checkpoint] = issued
	}
}

// issueReport queues the segments of a report.
func (e *Engine) issueReport(rx *receiver, scope span, checkpoint uint64) []*awaited {
	e.pruneReceiver(rx)
	segments := e.compose(rx, scope, checkpoint)
	if len(segments) == 0 && !scope.empty() {
		// A segment needs a claim (3.2.2), and the zone as a whole has one.
		i, _ := rx.zoneAt(scope.start)
		segments = e.compose(rx, span{rx.zones[i].start, max(scope.end, rx.zones[i].top)}, checkpoint)
	}
	if e.blocks.fault != nil {
		return nil
	}
	if len(rx.reports)+len(segments) > e.config.Reports {
		e.cancel(&rx.session, ltp.RetransmissionLimit, nil)
		return nil
	}
	for _, a := range segments {
		a.final = rx.delivered
		rx.serial = a.serial
		rx.reports[a.serial] = rx.await(a)
		e.enqueue(a)
	}
	return segments
}

// 6.14
func (e *Engine) onReportAck(id ID, serial uint64) bool {
	rx := e.receivers[id]
	if rx == nil {
		return false
	}
	a := rx.reports[serial]
	if a == nil || a.done {
		return false
	}
	e.touch(&rx.session)
	e.answered(a)
	if a.final {
		rx.confirmed = true
		e.forgetReports(rx)
		e.finishIfDone(rx)
	}
	return true
}

// pruneReceiver forgets acknowledged reports whose scope has since arrived whole.
func (e *Engine) pruneReceiver(rx *receiver) {
	if !e.shouldPrune(&rx.session, len(rx.reports)) {
		return
	}
	maps.DeleteFunc(rx.reports, func(_ uint64, a *awaited) bool { return a.done && a.scope.end <= rx.prefix() })
	maps.DeleteFunc(rx.answers, func(_ uint64, all []*awaited) bool {
		return !slices.ContainsFunc(all, func(a *awaited) bool { return rx.reports[a.serial] != nil })
	})
	rx.pruned(len(rx.reports))
}

func (e *Engine) forgetReports(rx *receiver) {
	e.abandonAll(rx.reports)
	clear(rx.reports)
	clear(rx.answers)
}
