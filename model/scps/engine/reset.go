package engine

import (
	"time"

	"github.com/perigee-hdl/perigee/model/internal/timer"
	"github.com/perigee-hdl/perigee/model/scps"
)

// resetCopies of an abort's reset go out, a timeout apart: nothing acknowledges it, and a peer
// that misses it may wait for ever.
const resetCopies = 3

// reset is a segment that needs no connection.
type reset struct {
	pair     pair
	seq, ack uint32
	flags    uint8
	dscp     uint8
}

// refuse answers a segment that belongs to no connection (RFC 9293 3.10.7.1).
func (e *Engine) refuse(r *route, s *segment, dscp uint8) {
	switch {
	case s.is(scps.RST): // never answered
	case s.is(scps.ACK):
		e.queueReset(r, reset{pair: s.pair, seq: s.Ack, flags: scps.RST, dscp: dscp})
	default:
		e.queueReset(r, reset{pair: s.pair, ack: s.Seq + uint32(s.length()), flags: scps.RST | scps.ACK, dscp: dscp})
	}
}

func (e *Engine) queueReset(r *route, rst reset) {
	if r.resets.Len() < 2*e.config.Connections {
		r.resets.Push(rst)
	}
}

// repeatReset queues the later copies, except while a new connection has the same ports.
func (e *Engine) repeatReset(r *route, rst reset, interval time.Duration) {
	again, left := &timer.Timer{}, resetCopies-1
	again.Fire = func() {
		if e.conns[rst.pair] == nil {
			e.recallRoute(r)
			e.queueReset(r, rst)
		}
		left--
		if left > 0 {
			e.timers.Start(again, e.now+interval)
		}
	}
	e.timers.Start(again, e.now+interval)
}

func (e *Engine) sendReset(dst []byte, rst reset) []byte {
	e.stats.OutSegs++
	e.stats.OutRsts++
	e.begin(rst.pair, classOfDSCP(rst.dscp), &scps.TCP{Seq: rst.seq, Ack: rst.ack, Flags: rst.flags}, 0)
	return e.finishPlain(dst)
}
