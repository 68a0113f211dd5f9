package engine

import (
	"errors"

	"github.com/perigee-hdl/perigee/model/internal/timer"
	"github.com/perigee-hdl/perigee/model/scps"
)

// lingerRTOs is how long TIME-WAIT keeps a context, for a FIN that is sent again compressed.
const lingerRTOs = 4

func (c *Conn) finAcked() bool { return c.closing && c.una > c.written }

func (c *Conn) finReceived() bool { return c.rcvNxt > c.finAt }

func (c *Conn) finishIfDone() {
	if !c.finAcked() || !c.finReceived() {
		return
	}
	c.stopSending()
	c.notify()
	if !c.closedFirst {
		c.forget()
		return
	}
	e := c.engine
	c.phase = TimeWait
	c.timeWaitTimer.Fire = c.onTimeWait
	c.start(&c.timeWaitTimer, min(lingerRTOs*c.rto(), 2*e.config.Lifetime))
	e.waiting.Push(c)
	if e.waiting.Len() > 4*e.config.Connections {
		(*e.waiting.At(0)).endTimeWait()
	}
}

// onTimeWait counts from the last FIN that the peer has sent (RFC 9293 3.10.7.4).
func (c *Conn) onTimeWait() {
	c.releaseContext()
	if end := c.heardAt + 2*c.engine.config.Lifetime; end > c.now() {
		c.engine.timers.Start(&c.timeWaitTimer, end)
	} else {
		c.endTimeWait()
	}
}

func (c *Conn) endTimeWait() {
	c.forget()
	for w := &c.engine.waiting; w.Len() > 0 && (*w.At(0)).phase == Closed; {
		w.Pop()
	}
}

// isNewIncarnation says whether a SYN may end TIME-WAIT (RFC 1122 4.2.2.13, RFC 6191).
func (c *Conn) isNewIncarnation(s *segment) bool {
	return offsetOf(s.Seq, c.rcvBase, c.rcvNxt) >= c.rcvNxt || c.has(Timestamps) && s.hasStamp && int32(s.tsVal-c.recent) > 0
}

// onReset takes only an exact sequence number (RFC 5961 3.2): the next expected, or the next
// after the highest received.
func (c *Conn) onReset(s *segment, start int64) {
	exact := start == c.rcvNxt || start == c.highest
	if s.noSeq {
		exact = !s.noAck && c.couldAcknowledge(s.Ack)
	}
	switch {
	case exact && c.phase == TimeWait:
		c.endTimeWait()
	case exact && c.phase == SynReceived && !c.passive:
		c.fail(ErrRefused)
	case exact:
		c.fail(ErrReset)
	case c.phase == Established && c.acceptable(start, 0):
		c.challenge()
	}
}

// abort tells the peer, and drops what has not been read.
func (c *Conn) abort(err error) {
	switch c.phase {
	case Requested:
		c.engine.queueReset(c.route, reset{pair: c.pair, ack: c.rcvBase, flags: scps.RST | scps.ACK})
	case SynReceived, Established:
		c.sendResets()
	case TimeWait:
		if errors.Is(err, ErrDevice) {
			c.endTimeWait()
		}
	}
	if c.phase != Closed && c.phase != TimeWait {
		c.fail(err)
	}
	if c.counted { // a whole stream was left unread
		c.err = err
		c.discard()
		c.notify()
	}
}

// fail closes the connection. A stream that has arrived whole can still be read.
func (c *Conn) fail(err error) {
	switch c.State() {
	case SynSent, SynReceived:
		c.engine.stats.AttemptFails++
	case Established, CloseWait:
		c.engine.stats.EstabResets++
	}
	c.err = err
	c.stopSending()
	c.forget()
	if c.notify(); c.finReceived() {
		c.releaseIfRead()
	} else {
		c.discard()
	}
}

func (c *Conn) stopSending() {
	for _, t := range []*timer.Timer{&c.retryTimer, &c.ackTimer, &c.snackTimer, &c.gapTimer, &c.aliveTimer, &c.tellTimer} {
		c.stop(t)
	}
	c.out.release(c.out.first, true)
	c.flight, c.selectiveAck, c.holes, c.wantsRoom = flight{}, selectiveAck{}, nil, false
	if c.measured { // 5.2.2.6, 5.2.2.7
		c.route.RTT, c.route.RTTVar = c.srtt, c.rttvar
	}
}

func (c *Conn) forget() {
	c.phase = Closed
	c.stop(&c.timeWaitTimer)
	c.releaseContext()
	c.route.remove(c)
	delete(c.engine.conns, c.pair)
}

func (c *Conn) discard() {
	c.discarded = true
	c.release()
}

func (c *Conn) releaseIfRead() {
	if c.counted && c.in.first == c.finAt {
		c.release()
	}
}

func (c *Conn) release() {
	c.in.release(c.in.first, true)
	c.counted = false
	c.engine.stats.Connections--
}
