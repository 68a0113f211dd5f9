package engine

import (
	"maps"

	"github.com/perigee-hdl/perigee/model/ltp"
)

// maxClaimed bounds the separate ranges that a peer can make a session remember.
const maxClaimed = 1 << 16

// repair is the retransmission that one report segment calls for. Its gaps are looked up
// as it goes, so it takes no memory for them and skips what has been claimed meanwhile.
type repair struct {
	sender *sender
	rest   span
	last   span // the data last sent
	report uint64
	cycle  int
}

// 6.13
func (e *Engine) onReport(id ID, s *ltp.Segment) bool {
	tx := e.senders[id]
	live := tx != nil && tx.cancel == nil
	var sent uint64
	if live {
		sent = min(tx.next, tx.block.Red)
		// An acknowledgment would tell the peer that its report had been believed (9.3).
		if len(s.Claims) == 0 || s.Lower+s.Claims[len(s.Claims)-1].Offset+s.Claims[len(s.Claims)-1].Length > sent {
			return false
		}
	}
	e.acknowledge(ack{ltp.ReportAck, id, s.Report})
	if !live || tx.reports[s.Report] != 0 {
		return false
	}
	e.touch(&tx.session)
	cycle := 1
	if checkpoint := tx.checkpoints[s.Checkpoint]; checkpoint != nil {
		cycle += checkpoint.cycle
		e.answered(checkpoint)
	}
	for _, c := range s.Claims {
		e.stats.ClaimedOctets += tx.claimed.add(span{s.Lower + c.Offset, s.Lower + c.Offset + c.Length})
	}
	if tx.claimed.prefix() == tx.block.Red {
		e.forgetCheckpoints(tx)
		e.completeIfDone(tx)
		return true
	}
	e.pruneSender(tx)
	scope := span{s.Lower, min(s.Upper, sent)}
	_, incomplete := tx.claimed.gap(scope)
	switch {
	case len(tx.reports) >= e.config.Reports || tx.repairs >= e.config.Reports || len(tx.claimed) > maxClaimed:
		e.cancel(&tx.session, ltp.RetransmissionLimit, nil)
		return true
	case incomplete && cycle > e.config.Cycles:
		e.cancel(&tx.session, ltp.CycleLimit, nil)
		return true
	case incomplete:
		tx.repairs++
		e.repairs.Push(repair{sender: tx, rest: scope, report: s.Report, cycle: cycle})
	}
	tx.reports[s.Report] = scope.end
	e.schedule(tx)
	return true
}

// pruneSender forgets what lies in the claimed prefix, where a repeated report asks for nothing.
func (e *Engine) pruneSender(tx *sender) {
	if !e.shouldPrune(&tx.session, len(tx.reports)) {
		return
	}
	prefix := tx.claimed.prefix()
	maps.DeleteFunc(tx.reports, func(_, upper uint64) bool { return upper <= prefix })
	maps.DeleteFunc(tx.checkpoints, func(_ uint64, a *awaited) bool { return a.done && a.scope.end <= prefix })
	tx.pruned(len(tx.reports))
}

func (e *Engine) forgetCheckpoints(tx *sender) {
	e.abandonAll(tx.checkpoints)
	clear(tx.checkpoints)
	clear(tx.reports)
	if tx.repairs > 0 {
		e.repairs.Remove(func(r repair) bool { return r.sender == tx })
		tx.repairs = 0
	}
}

func (e *Engine) sendRepair(dst []byte) []byte {
	job := e.repairs.At(0)
	tx := job.sender
	// If the rest has been claimed meanwhile, the last data goes again as the checkpoint.
	if gap, ok := tx.claimed.gap(job.rest); ok {
		job.last = tx.fit(gap, job.report)
		job.rest.start = job.last.end
	}
	r := job.last
	var checkpoint *awaited
	if _, more := tx.claimed.gap(job.rest); !more {
		done, _ := e.repairs.Pop()
		tx.repairs--
		if r.start == r.end {
			return dst
		}
		checkpoint = e.newCheckpoint(tx, r, done.report, done.cycle)
	}
	e.stats.ResentOctets += r.end - r.start
	return e.sendData(dst, tx, r, checkpoint)
}
