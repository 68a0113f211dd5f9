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
	if rx == nil || rx.cancel != nil || rx.redEnd != unknown || len(rx.zones) == 0 || rx.primaryUpper >= rx.redTop {
		return false
	}
	issued := e.issueReport(rx, span{rx.primaryUpper, rx.redTop}, 0)
	rx.primaryUpper = rx.redTop
	return e.settle() == nil && len(issued) > 0
}

// onCheckpoint answers the checkpoint s, whose data is r (6.8, 6.11).
func (e *Engine) onCheckpoint(rx *receiver, s *ltp.Segment, r span) {
	if earlier, ok := rx.answers[s.Checkpoint]; ok {
		for _, a := range earlier {
			e.retransmit(a)
		}
		return
	}
	if len(rx.zones) == 0 {
		return
	}
	scope := span{min(r.start, rx.prefix()), r.end}
	switch cause := rx.reports[s.Report]; {
	case rx.delivered:
		// One acknowledgment then proves that the sender needs nothing more.
		scope = span{0, rx.redEnd}
	case s.Report == 0 && rx.primaryUpper < r.end:
		scope.start, rx.primaryUpper = rx.primaryUpper, r.end
	case s.Report == 0:
		// It was overtaken. With no answer at all, its timer would end the session.
		scope.start = r.start
	case cause != nil:
		scope.start = min(cause.scope.start, r.start)
	}
	if issued := e.issueReport(rx, scope, s.Checkpoint); len(issued) > 0 {
		rx.answers[s.Checkpoint] = issued
	}
}

// issueReport queues the segments of a report: one or more for each zone in its scope.
func (e *Engine) issueReport(rx *receiver, scope span, checkpoint uint64) (issued []*awaited) {
	e.pruneReceiver(rx)
	for widened := false; scope.start < scope.end; {
		if len(rx.reports) >= e.config.Reports {
			e.cancel(&rx.session, ltp.RetransmissionLimit, nil)
			return nil
		}
		i, end := rx.zoneAt(scope.start)
		z := rx.zones[i]
		wire, upper := e.blocks.claim(z.slot, &ltp.Segment{
			Engine: rx.id.Engine, Session: rx.id.Session, Report: rx.serial + 1, Checkpoint: checkpoint,
			Lower: scope.start, Upper: min(scope.end, end),
		}, e.config.MTU)
		if wire == nil {
			if widened {
				break
			}
			// A segment needs a claim (3.2.2), and the zone as a whole has one.
			scope, widened = span{z.start, max(scope.end, z.top)}, true
			continue
		}
		rx.serial++
		a := rx.await(&awaited{kind: ltp.Report, serial: rx.serial, scope: span{scope.start, upper}, wire: wire})
		a.final = rx.delivered
		rx.reports[a.serial], issued = a, append(issued, a)
		e.enqueue(a)
		scope.start = upper
	}
	return issued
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
