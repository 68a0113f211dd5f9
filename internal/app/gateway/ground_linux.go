package gateway

import (
	"net/netip"

	"github.com/perigee-hdl/perigee/internal/app/gateway/config"
	"github.com/perigee-hdl/perigee/internal/app/gateway/sock"
	"github.com/perigee-hdl/perigee/model/scps/engine"
)

// admit opens the other side of a connection that the kernel has already accepted (I-PEP 3.2.1,
// hop by hop).
func (g *gateway) admit(fd sock.FD, client netip.AddrPort, f *config.Forward) bool {
	if f == nil {
		f = g.intercept(client, fd.Destination())
		if f == nil {
			return false
		}
	}
	hasRoom := g.makeRoom()
	if !hasRoom {
		g.refuse(refusedLimit, client)
		return false
	}
	r := &relay{peer: g.byAddress[f.Peer.Address()], fd: fd, from: ground, client: client, target: f.Target, dscp: fd.DSCP()}
	r.via = netip.AddrPortFrom(f.Peer.Address(), f.Port)
	if !r.target.IsValid() {
		r.toService = true
		r.target = r.via
	}
	_ = fd.SetDSCP(client.Addr(), r.dscp) // replies with no mark are better than none
	if err := g.openFirstLeg(r); err != nil {
		g.refuse(refusedLimit, client, "error", err)
		return false
	}
	g.begin(r)
	return true
}

// intercept returns the way to a destination, or nil.
func (g *gateway) intercept(client, to netip.AddrPort) *config.Forward {
	switch p := g.config.PeerFor(to.Addr()); {
	case g.policy.Listens(to):
		g.refuse(refusedDirect, client, "target", to)
	case p == nil:
		g.refuse(refusedNoPeer, client, "target", to)
	default:
		return &config.Forward{Peer: p, Port: p.Port, Target: to}
	}
	return nil
}

// dialPeer gives a relay a leg across the satellite, in either form of I-PEP 3.2.1.
func (g *gateway) dialPeer(r *relay) error {
	options := r.options()
	var local netip.AddrPort // the endpoint's own
	remote := r.target
	switch {
	case r.toService:
	case r.peer.NamesInOption(r.target.Addr()):
		options.Target = r.target
		remote = r.via
	case r.peer.ClientAddress && r.clientCanBeSource():
		// With the client's port too, the kernel would take the packets for the ground socket's.
		local = netip.AddrPortFrom(r.client.Addr(), 0)
	}
	conn, err := g.engine.Dial(local, remote, options)
	if err != nil {
		return err
	}
	g.useSatellite(r, conn)
	return nil
}

// clientCanBeSource says whether answers to the client's address would come back to the endpoint.
func (r *relay) clientCanBeSource() bool {
	client := r.client.Addr()
	return client.IsGlobalUnicast() && client.Is4() == r.target.Addr().Is4() && !isOwnAddress(r.client)
}

func (r *relay) options() engine.Options {
	options := r.peer.Options
	options.DSCP = r.dscp
	return options
}
