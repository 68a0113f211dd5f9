package engine

import (
	"errors"

	"github.com/perigee-hdl/perigee/model/scps"
)

const (
	// lingerRTOs is how long TIME-WAIT keeps a context, for a FIN that is sent again compressed.
	lingerRTOs = 4
	// timeWaitsPerConnection, times Config.Connections, may be in TIME-WAIT at once.
	timeWaitsPerConnection = 4
)

// finishIfDone ends a connection once both FINs are acknowledged or received.
func (c *Conn) finishIfDone() {
	if !c.snd.finAcked() || !c.rcv.finReceived() {
		return
	}
	c.stopSending()
	c.notify()
	if c.snd.closedFirst {
		c.startTimeWait()
	} else {
		c.forget()
	}
}

func (c *Conn) startTimeWait() {
	e := c.engine
	c.enter(TimeWait)
	linger := min(lingerRTOs*c.rto.timeout(), 2*e.config.Lifetime)
	c.timeWait.startWith(e.now+linger, c.onTimeWaitTimer)
	e.timeWaits.Push(c)
	if e.timeWaits.Len() > timeWaitsPerConnection*e.config.Connections {
		oldest := *e.timeWaits.At(0)
		oldest.endTimeWait()
	}
}

// onTimeWaitTimer counts from the last FIN that the peer has sent (RFC 9293 3.10.7.4).
func (c *Conn) onTimeWaitTimer() {
	c.releaseContext()
	end := c.heardAt + 2*c.engine.config.Lifetime
	if end > c.now() {
		c.timeWait.start(end)
	} else {
		c.endTimeWait()
	}
}

func (c *Conn) endTimeWait() {
	c.forget()
	queue := &c.engine.timeWaits
	for queue.Len() > 0 && (*queue.At(0)).phase == Closed {
		queue.Pop()
	}
}

// isNewIncarnation says whether a SYN may end TIME-WAIT (RFC 1122 4.2.2.13, RFC 6191).
func (c *Conn) isNewIncarnation(s *segment) bool {
	laterNumber := c.rcv.offset(s.Seq) >= c.rcv.nxt
	laterTimestamp := c.has(Timestamps) && c.timestamps.isNewer(s)
	return !s.is(scps.ACK) && (laterNumber || laterTimestamp)
}

// onReset takes only an exact sequence number (RFC 5961 3.2): the next expected, or the next
// after the highest received.
func (c *Conn) onReset(s *segment, start int64) {
	exact := start == c.rcv.nxt || start == c.rcv.highest
	if s.noSeq {
		exact = !s.noAck && c.isAcceptableAck(s.Ack)
	}
	switch {
	case exact && c.phase == TimeWait:
		c.endTimeWait()
	case exact && c.phase == SynReceived && !c.handshake.passive:
		c.fail(ErrRefused)
	case exact:
		c.fail(ErrReset)
	case c.phase == Established && c.isAcceptable(start, 0):
		c.challenge()
	}
}

// Abort resets the connection, or refuses one that is Requested, and drops its data.
func (c *Conn) Abort() { c.abort(ErrAborted) }

// abort tells the peer, and drops what has not been read.
func (c *Conn) abort(err error) {
	switch c.phase {
	case Requested:
		c.engine.queueReset(c.route, c.resetAt(0))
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
		c.discardUnread(err)
		c.notify()
	}
}

// resetAt returns the connection's reset with that sequence number.
func (c *Conn) resetAt(seq uint32) reset {
	return reset{pair: c.pair, seq: seq, ack: c.rcv.seq(c.rcv.nxt), flags: scps.RST | scps.ACK, dscp: c.options.DSCP}
}

func (c *Conn) sendResets() {
	rst := c.resetAt(c.snd.seq(c.bareOffset()))
	c.engine.queueReset(c.route, rst)
	if c.phase == Established {
		c.engine.repeatReset(c.route, rst, c.rto.timeout())
	}
}

// stopSending stops every timer but that of TIME-WAIT, and frees all but the data to be read.
func (c *Conn) stopSending() {
	c.retry.stop()
	c.delayedAck.stop()
	c.snack.stop()
	c.bestEffort.stopWait()
	c.keepAlive.stop()
	c.corruption.stop()

	c.snd.discard()
	c.flight.discard()
	c.sendOrder.discard()
	c.sack.discard()
	c.rcv.forgetHoles()

	if c.rto.measured { // 5.2.2.6, 5.2.2.7
		c.route.RTT, c.route.RTTVar = c.rto.srtt, c.rto.rttvar
	}
}
