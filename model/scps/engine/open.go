package engine

import (
	"cmp"
	"fmt"
	"math"
	"net/netip"
	"time"

	"github.com/perigee-hdl/perigee/model/ipep"
	"github.com/perigee-hdl/perigee/model/scps"
)

// acceptWithin is how long a connection may stay Requested.
const acceptWithin = time.Minute

// Dial opens a connection. With the zero local address it uses the engine's first of the
// remote's family, and with a local port of zero it picks one. Any other local address must be
// the engine's, unless it is Transparent. Ready gives the connection when it is established or has
// failed.
func (e *Engine) Dial(local, remote netip.AddrPort, o Options) (*Conn, error) {
	r := e.route(remote.Addr())
	if r == nil || remote.Port() == 0 {
		return nil, fmt.Errorf("%w: %s", ErrNoRoute, remote)
	}
	o, err := o.withDefaults(r.Congestion)
	if err != nil {
		return nil, err
	}
	if e.full() {
		return nil, ErrBusy
	}
	between, err := e.bind(local, remote)
	if err != nil {
		return nil, err
	}
	c := e.newConn(r, between, SynSent, o, e.initialNumbers(between))
	c.handshake.queueSYN()
	c.reserveContext()
	e.stats.ActiveOpens++
	c.update()
	return c, nil
}

func (e *Engine) bind(local, remote netip.AddrPort) (pair, error) {
	const firstPort = 1024
	from := local.Addr()
	if !from.IsValid() {
		from = e.firstAddressFor(remote.Addr())
	}
	if !e.mayUse(from) || from.Is4() != remote.Addr().Is4() {
		return pair{}, fmt.Errorf("%w: the engine has no such address to reach %s from", ErrNoRoute, remote)
	}
	// Ports go round, so that none is used again while the peer may remember it.
	for range math.MaxUint16 {
		e.port = max(e.port+1, firstPort)
		p := pair{netip.AddrPortFrom(from, cmp.Or(local.Port(), e.port)), remote}
		if e.conns[p] == nil && p.local != p.remote {
			return p, nil
		}
		if local.Port() != 0 {
			break
		}
	}
	return pair{}, fmt.Errorf("%w: the port is in use towards %s", ErrBusy, remote)
}

// firstAddressFor returns the engine's first address in a peer's family, or the zero address.
func (e *Engine) firstAddressFor(peer netip.Addr) netip.Addr {
	for _, a := range e.config.Addresses {
		if a.Is4() == peer.Is4() {
			return a
		}
	}
	return netip.Addr{}
}

func (e *Engine) initialNumbers(between pair) initialNumbers {
	clock := e.sequenceClock.next(e.now)
	return newInitialNumbers(e.config.Seed, between, clock)
}

func (e *Engine) full() bool {
	return e.stats.Connections >= e.config.Connections || e.ready.Len() >= 2*e.config.Connections
}

// Accept answers a connection that is Requested. Info tells who asks, and for what Target.
func (c *Conn) Accept(o Options) error {
	if c.phase != Requested {
		return cmp.Or(c.err, ErrState)
	}
	o.Target = c.options.Target
	o, err := o.withDefaults(c.settings.Congestion)
	if err != nil {
		return err
	}
	c.setOptions(o)
	allowed := c.raisePrecedence()
	if !allowed {
		return c.err
	}
	c.enter(SynReceived)
	c.handshake.queueSYN()
	c.restartRetries()
	if c.handshake.peer.allowsCompression(c.settings.Dialect) && !c.peerIDIsInUse() {
		c.reserveContext()
	}
	c.negotiate()
	c.engine.stats.PassiveOpens++
	c.update()
	return nil
}

// onSYN reports whether the segment was well formed. Data on a SYN is left unacknowledged.
func (e *Engine) onSYN(r *route, c *Conn, s *segment, wire []byte) bool {
	dialect := r.Dialect
	if c != nil && c.phase != TimeWait {
		dialect = c.settings.Dialect
	}
	record, ok := readSYNOptions(&e.blocks, wire, dialect)
	if !ok {
		return false
	}
	ok = s.takeOptionData(int(record.OptionData))
	if !ok || s.is(scps.FIN) || s.local == s.remote {
		return false
	}
	var ended *Conn
	if c != nil && c.phase == TimeWait && c.isNewIncarnation(s) {
		c.endTimeWait()
		ended, c = c, nil
		r = e.route(s.remote.Addr()) // SetRoutes may have changed it
	}
	switch {
	case r == nil:
		e.stats.Foreign++
	case c == nil && s.is(scps.ACK):
		e.refuse(r, s, 0)
	case c == nil && e.full():
		e.stats.Refused++
		e.refuse(r, s, 0)
	case c == nil:
		initial := e.initialNumbers(s.pair)
		if ended != nil {
			initial.startAbove(ended.snd.seq(ended.snd.nxt))
		}
		c = e.newConn(r, s.pair, Requested, Options{Target: record.Target, GiveUp: acceptWithin}, initial)
		c.takeSYN(s, record)
		c.notify()
		c.update()
	case c.phase == SynSent:
		c.onAnswerSYN(s, record)
	default:
		c.onRepeatedSYN(s)
		c.update()
	}
	return true
}

// takeSYN gives the peer's first SYN to each mechanism that starts from it.
func (c *Conn) takeSYN(s *segment, r ipep.Record) {
	peer := newOffer(s, r, c.handshake.passive)
	c.handshake.onPeerSYN(peer)
	c.agree(peer.features&SCPS, 0) // for Info, until Accept
	c.rcv.onSYN(s)
	c.sndWindow.onSYN(s)
	c.timestamps.onSYN(s, c.now())
	if s.hasTimestamp {
		c.returnPath.start(c.now(), s.tsVal, c.route.returnDelay(c.now()))
	}
}

func (c *Conn) acknowledgesSYN(s *segment) bool { return s.is(scps.ACK) && s.Ack == c.snd.base }

// refuse answers a segment that acknowledges something other than this end's SYN.
func (c *Conn) refuse(s *segment) { c.engine.refuse(c.route, s, c.options.DSCP) }

// onAnswer takes a segment without SYN in SynSent (RFC 9293 3.10.7.3).
func (c *Conn) onAnswer(s *segment) {
	switch {
	case !s.is(scps.ACK): // dropped
	case !c.acknowledgesSYN(s):
		c.refuse(s)
	case s.is(scps.RST):
		c.fail(ErrRefused)
	}
}

// onAnswerSYN takes a SYN in SynSent.
func (c *Conn) onAnswerSYN(s *segment, record ipep.Record) {
	if s.is(scps.ACK) && !c.acknowledgesSYN(s) {
		c.refuse(s)
		return
	}
	c.takeSYN(s, record)
	c.enter(SynReceived)
	if c.options.Target.IsValid() && !c.has(SCPS) {
		c.abort(ErrNoSCPS) // the data would go to the peer itself, and not to the target
		return
	}
	allowed := c.raisePrecedence()
	if !allowed {
		return
	}
	c.negotiate()
	if s.is(scps.ACK) {
		c.establish(s)
		c.delayedAck.ackNow()
	} else { // both ends opened at once
		c.handshake.queueSYN()
	}
	c.update()
}

func (c *Conn) onRepeatedSYN(s *segment) {
	isSameSYN := s.Seq == c.rcv.seq(synOffset)
	switch {
	case c.phase == Requested: // the answer waits for Accept
	case c.phase != SynReceived || !isSameSYN: // RFC 5961 4.2
		if isSameSYN { // the peer has missed the ACK
			c.doubtHeaders(c.now() - c.rto.roundTrip())
		}
		c.challenge()
	case c.acknowledgesSYN(s):
		c.establish(s)
		c.delayedAck.ackNow()
	default:
		c.handshake.queueSYN()
		c.timestamps.onRepeatedSYN(s)
	}
}

// completeHandshake takes an acceptable ACK in SynReceived.
func (c *Conn) completeHandshake(s *segment) {
	switch {
	case s.noAck: // nothing shows that its sender has seen our SYN
	case c.acknowledgesSYN(s):
		c.establish(s)
	default:
		c.refuse(s)
	}
}

// establish takes the segment that acknowledges this end's SYN.
func (c *Conn) establish(s *segment) {
	if c.handshake.transmissions == 1 {
		c.sampleRTT(c.now() - c.handshake.sentAt)
		c.route.adaptive.link.onRTTSample(c.now(), c.rto.srtt)
	} else {
		c.sampleEchoedRTT(s, c.handshake.sentAt)
		c.rto.onSYNRetransmitted()
	}
	c.enter(Established)
	c.handshake.finish()
	c.copies.cancel()
	c.noteHeard()
	c.noteProgress()
	c.rto.resetBackoff()
	c.retry.stop()
	c.noteLinkUp()
	if c.route.Corrupted > c.route.Congested {
		c.onRouteCorrupted()
	} else if c.now() < c.routeCongestedUntil() {
		c.corruption.onCongestion(c.routeCongestedUntil())
	}
	lostSeveralSYNs := c.handshake.transmissions > 2
	c.congestion.start(c.unit, int64(c.settings.Threshold), lostSeveralSYNs && c.lossIsCongestion())
	c.followAlgorithm()
	if c.options.KeepAlive > 0 {
		c.keepAlive.start(c.now(), c.options.KeepAlive, c.options.GiveUp, c.onKeepAliveTimer)
	}
	c.notify()
}

func (c *Conn) sendSYN(dst []byte) []byte {
	var space [scps.MaxOptions]byte
	h := scps.TCP{
		Seq:     c.snd.seq(synOffset),
		Flags:   scps.SYN | c.ecnOffer(),
		Window:  c.rcvWindow.advertiseOnSYN(c.receiveRoom()),
		Options: c.appendOffer(space[:0]),
	}
	if c.phase == SynReceived {
		h.Flags |= scps.ACK
		h.Ack = c.rcv.base
	}
	firstCopy := c.copies.takeSYN(c.options.Copies)
	if firstCopy && c.handshake.transmissions == 0 {
		c.engine.stats.OutSegs++
	} else {
		c.engine.stats.RetransSegs++
	}
	if firstCopy {
		c.retry.stop() // update starts it afresh
	}
	c.handshake.onSYNSent(c.now(), firstCopy, c.copies.left == 0)
	c.linkProbe.clear()
	c.engine.begin(c.pair, c.class(), &h, 0)
	return c.engine.finishPlain(dst)
}
