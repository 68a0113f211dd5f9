package gateway

import (
	"errors"
	"net/netip"
	"syscall"

	"github.com/perigee-hdl/perigee/internal/app/gateway/host"
	"github.com/perigee-hdl/perigee/internal/app/gateway/sock"
	"github.com/perigee-hdl/perigee/model/scps/engine"
)

// While a peer is down, a connection goes by plain TCP. The link itself may be what is out, so one
// that gets no answer tries each way in turn, until give-up. That is safe because nothing is read
// from a client until its leg is established.

// openFirstLeg gives a new connection from the ground its leg.
func (g *gateway) openFirstLeg(r *relay) error {
	p := r.peer
	if p.watch.Down() {
		isTrial := p.watch.TakeTrial(g.now, p.timing())
		if isTrial {
			r.bypassAt = g.now + p.timing().Patience()
		}
		g.tryBypass(r)
	}
	if r.isPlain() {
		return nil
	}
	return g.dialPeer(r)
}

// reconsider moves a connection that still waits for its handshake to the better way.
func (g *gateway) reconsider(r *relay) {
	down := r.peer.watch.Down()
	switch {
	case r.triedPlain && g.now-r.began >= r.peer.Options.GiveUp:
		g.end(r, endedPeerSilent, engine.ErrTimeout)
	case r.isPlain() && !down:
		g.returnToPeer(r)
	case !r.isPlain() && down:
		g.tryBypass(r)
	}
}

// tryBypass gives a relay a plain leg, if it may have one now and the host can open it.
func (g *gateway) tryBypass(r *relay) {
	if !r.peer.Bypass || r.toService || g.now < r.bypassAt {
		return
	}
	r.bypassAt = g.now + r.peer.timing().Patience()
	l, err := g.dialPlain(r)
	if err != nil {
		g.warn(&g.counts.bypassErrors, "cannot bypass", "peer", r.peer.Name, "client", r.client, "target", r.target, "error", err)
		return
	}
	r.triedPlain = true
	g.usePlain(r, l)
}

var errNearTarget = errors.New("from here, the target's address does not lead across the link")

func (g *gateway) dialPlain(r *relay) (*plainLeg, error) {
	// A forward may name the peer's loopback, or an address that both sites use.
	if !r.target.Addr().IsGlobalUnicast() || isOwnAddress(r.target) {
		return nil, errNearTarget
	}
	dialer := sock.Dialer{From: r.groundAddress(), DSCP: r.dscp, Timeout: g.handshakeLimit(r.peer)}
	fd, err := dialer.Dial(r.target)
	if err != nil {
		return nil, err
	}
	if err := g.poller.Watch(fd); err != nil {
		fd.Close()
		return nil, err
	}
	return &plainLeg{fd: fd, target: r.target}, nil
}

// groundAddress returns the host's address on the client's side, to which the far side must have a
// route. It is zero if there is none that suits the target.
func (r *relay) groundAddress() netip.Addr {
	own, err := host.Source(r.client)
	if err != nil || !own.IsGlobalUnicast() || own.Is4() != r.target.Addr().Is4() {
		return netip.Addr{}
	}
	return own
}

func isOwnAddress(a netip.AddrPort) bool {
	source, err := host.Source(a)
	return err == nil && source == a.Addr()
}

// wasTurnedAway says that a peer which is stopping has refused the connection.
func (r *relay) wasTurnedAway() bool {
	return r.awaitsLeg() && !r.isPlain() && errors.Is(r.leg.Err(), engine.ErrRefused) && r.peer.watch.Down()
}

// plainWentUnanswered tells a plain leg that reached nothing from one that the target refused.
func (r *relay) plainWentUnanswered() bool {
	return r.isPlain() && !r.leg.established() && !errors.Is(r.leg.Err(), syscall.ECONNREFUSED)
}

func (g *gateway) returnToPeer(r *relay) {
	r.bypassAt = g.now + r.peer.timing().Patience()
	if err := g.dialPeer(r); err != nil {
		g.end(r, endedPeerSilent, err)
	}
}

func (g *gateway) reportBypass(r *relay) {
	g.warn(&r.peer.bypassed, "bypassed", "peer", r.peer.Name, "client", r.client, "target", r.target)
}
