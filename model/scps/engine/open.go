package engine

import (
	"cmp"
	"fmt"
	"math"
	"net/netip"
	"slices"
	"time"

	"github.com/perigee-hdl/perigee/model/ipep"
	"github.com/perigee-hdl/perigee/model/scps"
)

// acceptWithin is how long a connection may stay Requested.
const acceptWithin = time.Minute

type handshake struct {
	passive bool
	synDue  bool
	synAt   time.Duration
	syns    int // transmissions of ours
	offer   offer
}

// Dial opens a connection. With the zero local address it uses the engine's first of the
// remote's family, and with a local port of zero it picks one. Ready gives the connection when
// it is established or has failed.
func (e *Engine) Dial(local, remote netip.AddrPort, o Options) (*Conn, error) {
	r := e.route(remote.Addr())
	if r == nil || remote.Port() == 0 {
		return nil, fmt.Errorf("%w: %s", ErrNoRoute, remote)
	}
	o, err := o.withDefaults(&r.Route)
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
	c := e.newConn(r, between, SynSent)
	c.setOptions(o)
	c.synDue = true
	c.reserveContext()
	e.stats.ActiveOpens++
	c.update()
	return c, nil
}

func (e *Engine) bind(local, remote netip.AddrPort) (pair, error) {
	const firstPort = 1024
	i := slices.IndexFunc(e.config.Addresses, func(a netip.Addr) bool {
		return a.Is4() == remote.Addr().Is4() && (a == local.Addr() || !local.Addr().IsValid())
	})
	if i < 0 {
		return pair{}, fmt.Errorf("%w: the engine has no such address to reach %s from", ErrNoRoute, remote)
	}
	// Ports go round, so that none is used again while the peer may remember it.
	for range math.MaxUint16 {
		e.port = max(e.port+1, firstPort)
		p := pair{netip.AddrPortFrom(e.config.Addresses[i], cmp.Or(local.Port(), e.port)), remote}
		if e.conns[p] == nil && p.local != p.remote {
			return p, nil
		}
		if local.Port() != 0 {
			break
		}
	}
	return pair{}, fmt.Errorf("%w: the port is in use towards %s", ErrBusy, remote)
}

func (e *Engine) full() bool {
	return e.stats.Connections >= e.config.Connections || e.ready.Len() >= 2*e.config.Connections
}

func (e *Engine) newConn(r *route, between pair, phase State) *Conn {
	c := &Conn{engine: e, route: r, pair: between, phase: phase, counted: true, openedAt: e.now, heardAt: e.now}
	c.sndBase, c.stampBase = e.random.Uint32(), e.random.Uint32() // I-PEP 5.1.1, RFC 7323 7.1
	c.out.pool, c.in.pool = &e.sendPool, &e.receivePool
	c.finAt, c.rcvScale = math.MaxInt64, scaleFor(r.ReceiveBuffer)
	c.srtt, c.rttvar = r.RTT, r.RTTVar
	c.waitingSince, c.challengedAt, c.corruptedUntil, c.toldAt = e.now, never, never, never
	c.options.GiveUp, c.options.Precedence = acceptWithin, e.config.Precedence
	c.retryTimer.Fire, c.ackTimer.Fire, c.snackTimer.Fire = c.onRetry, c.onAckDelay, c.onSNACKDue
	e.conns[between] = c
	e.stats.Connections++
	r.add(c)
	return c
}

func (c *Conn) setOptions(o Options) {
	c.options = o
	c.options.Precedence = cmp.Or(o.Precedence, c.engine.config.Precedence)
}

// Accept answers a connection that is Requested. Info tells who asks, and for what Target.
func (c *Conn) Accept(o Options) error {
	if c.phase != Requested {
		return cmp.Or(c.err, ErrState)
	}
	o.Target = c.options.Target
	o, err := o.withDefaults(&c.route.Route)
	if err != nil {
		return err
	}
	if c.setOptions(o); !c.raisePrecedence() {
		return c.err
	}
	c.phase, c.synDue, c.timeouts, c.backoff = SynReceived, true, 0, 0
	c.waitAfresh()
	c.stop(&c.retryTimer)
	if c.peerWantsCompression() {
		c.reserveContext()
	}
	c.negotiate()
	c.engine.stats.PassiveOpens++
	c.update()
	return nil
}

// onSYN reports whether the segment was well formed. Data on a SYN is left unacknowledged.
func (e *Engine) onSYN(r *route, c *Conn, s *segment, wire []byte) bool {
	record, ok := e.blocks.options(wire, len(s.data))
	if !ok || !s.takeOptions(s.data[:record.OptionData]) || s.is(scps.FIN) || s.local == s.remote {
		return false
	}
	s.data = s.data[record.OptionData:]
	if c != nil && c.phase == TimeWait && !s.is(scps.ACK) && c.isNewIncarnation(s) {
		c.endTimeWait()
		c = nil
	}
	switch {
	case c == nil && s.is(scps.ACK):
		e.refuse(r, s)
	case c == nil && e.full():
		e.stats.Refused++
		e.refuse(r, s)
	case c == nil:
		c = e.newConn(r, s.pair, Requested)
		c.passive, c.options.Target = true, record.Target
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

// onAnswer takes a segment without SYN in SynSent (RFC 9293 3.10.7.3).
func (c *Conn) onAnswer(s *segment) {
	switch {
	case !s.is(scps.ACK):
	case s.Ack != c.sndBase:
		c.engine.refuse(c.route, s)
	case s.is(scps.RST):
		c.fail(ErrRefused)
	}
}

func (c *Conn) onAnswerSYN(s *segment, record ipep.Record) {
	if s.is(scps.ACK) && s.Ack != c.sndBase {
		c.engine.refuse(c.route, s)
		return
	}
	c.takeSYN(s, record)
	c.phase = SynReceived
	if c.options.Target.IsValid() && !c.offer.hasCapabilities {
		c.abort(ErrNoSCPS) // the data would go to the peer itself, and not to the target
		return
	}
	if !c.raisePrecedence() {
		return
	}
	if c.negotiate(); s.is(scps.ACK) {
		c.establish(s)
		c.owe()
	} else { // both ends opened at once
		c.synDue = true
	}
	c.update()
}

func (c *Conn) onRepeatedSYN(s *segment) {
	same := s.Seq+1 == c.rcvBase
	switch {
	case c.phase == Requested:
	case c.phase == SynReceived && same && s.is(scps.ACK) && s.Ack == c.sndBase:
		c.establish(s)
		c.owe()
	case c.phase == SynReceived && same:
		c.synDue, c.recent = true, s.tsVal
	default: // RFC 5961 4.2
		c.challenge()
	}
}

func (c *Conn) completeHandshake(s *segment) bool {
	switch {
	case s.noAck: // nothing shows that its sender has seen our SYN
	case s.Ack != c.sndBase:
		c.engine.refuse(c.route, s)
	default:
		c.establish(s)
	}
	return c.phase == Established
}

func (c *Conn) establish(s *segment) {
	if c.syns == 1 {
		c.measure(c.now() - c.synAt)
	} else if c.measureEcho(s, c.synAt); !c.measured && c.srtt == 0 {
		c.srtt, c.rttvar = time.Second, time.Second/2 // a timeout of 3 s: RFC 6298 5.7
	}
	c.phase, c.synDue, c.heardAt = Established, false, c.now()
	c.timeouts, c.backoff, c.trouble, c.copiesLeft = 0, 0, nil, 0
	c.stop(&c.retryTimer)
	c.noteLinkUp()
	if c.route.Corrupted > c.route.Congested {
		c.heedCorruption()
	}
	c.startCongestionControl()
	c.startKeepAlive()
	c.notify()
}

func (c *Conn) retryHandshake() {
	c.timeouts++
	c.synDue = c.phase != Requested
}

func (c *Conn) sendSYN(dst []byte) []byte {
	var space [scps.MaxOptions]byte
	h := scps.TCP{Seq: c.sndBase - 1, Flags: scps.SYN, Options: c.appendOffer(space[:0])}
	h.Window = uint16(min(c.receiveRoom(), math.MaxUint16)) // never scaled
	c.edge, c.promised = int64(h.Window), max(c.promised, int64(h.Window))
	if c.phase == SynReceived {
		h.Flags, h.Ack = h.Flags|scps.ACK, c.rcvBase
	}
	h.Flags |= c.offerECN()
	if c.countSegment(c.syns > 0 || c.copiesLeft > 0); c.firstCopy() {
		c.syns++
		c.synAt = c.now()
		c.stop(&c.retryTimer)
	}
	c.synDue, c.linkProbeDue = c.copiesLeft > 0, false
	c.engine.begin(c.pair, c.trafficClass(), &h, 0)
	return c.engine.finishPlain(dst)
}
