package engine

import (
	"time"

	"github.com/perigee-hdl/perigee/model/internal/timer"
	"github.com/perigee-hdl/perigee/model/scps"
)

const (
	// resetCopies of an abort's reset go out, a timeout apart: nothing acknowledges it, and a
	// peer that misses it may wait for ever.
	resetCopies = 3
	// challengeGap keeps two ends that disagree from answering each other at the link's rate.
	challengeGap = 100 * time.Millisecond
)

// reset is a segment that needs no connection.
type reset struct {
	pair
	seq, ack uint32
	flags    uint8
}

// refuse answers a segment that belongs to no connection (RFC 9293 3.10.7.1).
func (e *Engine) refuse(r *route, s *segment) {
	switch {
	case s.is(scps.RST):
	case s.is(scps.ACK):
		e.queueReset(r, reset{pair: s.pair, seq: s.Ack, flags: scps.RST})
	default:
		e.queueReset(r, reset{pair: s.pair, ack: s.Seq + uint32(s.length()), flags: scps.RST | scps.ACK})
	}
}

func (e *Engine) queueReset(r *route, rst reset) {
	if r.resets.Len() < 2*e.config.Connections {
		r.resets.Push(rst)
	}
}

func (c *Conn) sendResets() {
	e, r, gap := c.engine, c.route, c.rto()
	rst := reset{c.pair, c.sndBase + uint32(c.bareSeq()), c.rcvBase + uint32(c.rcvNxt), scps.RST | scps.ACK}
	e.queueReset(r, rst)
	if c.phase != Established {
		return
	}
	again, left := &timer.Timer{}, resetCopies-1
	again.Fire = func() {
		if e.conns[rst.pair] == nil {
			e.queueReset(r, rst)
		}
		if left--; left > 0 {
			e.timers.Start(again, e.now+gap)
		}
	}
	e.timers.Start(again, e.now+gap)
}

func (e *Engine) sendReset(dst []byte, rst reset) []byte {
	e.stats.OutSegs++
	e.stats.OutRsts++
	e.begin(rst.pair, 0, &scps.TCP{Seq: rst.seq, Ack: rst.ack, Flags: rst.flags}, 0)
	return e.finishPlain(dst)
}

// challenge answers a doubtful segment with an ACK (RFC 5961). It goes uncompressed, so that a
// peer which has forgotten the connection can reply with a reset.
func (c *Conn) challenge() {
	if c.now() < c.challengedAt+challengeGap {
		return
	}
	if c.challengedAt = c.now(); c.phase == SynReceived {
		c.synDue = true
		return
	}
	c.plainNext = true
	c.owe()
}
