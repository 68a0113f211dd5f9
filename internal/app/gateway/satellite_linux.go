package gateway

import (
	"net/netip"
	"slices"

	"github.com/perigee-hdl/perigee/internal/app/gateway/sock"
	"github.com/perigee-hdl/perigee/model/scps/engine"
)

// answer takes a peer's SYN. That is not answered until the target has accepted (I-PEP 3.2.1,
// end to end), so that a refusal can be passed back.
func (g *gateway) answer(c *engine.Conn) {
	request := c.Info()
	p := g.peerOf(request.Remote.Addr())
	if p == nil { // a reload has just removed it
		g.refuse(refusedStranger, request.Remote)
		c.Abort()
		return
	}
	target, ok := g.targetOf(request)
	if !ok {
		c.Abort()
		return
	}
	hasRoom := g.makeRoom()
	if !hasRoom {
		g.refuse(refusedLimit, request.Remote)
		c.Abort()
		return
	}
	g.connectTarget(&relay{peer: p, from: satellite, client: request.Remote, target: target, dscp: request.DSCP, connecting: true}, c)
}

func (g *gateway) connectTarget(r *relay, c *engine.Conn) {
	dialer := sock.Dialer{DSCP: r.dscp, Buffer: g.config.Limits.SocketBuffer, Timeout: g.config.Limits.Connect}
	isFromClient := !slices.Contains(r.peer.Addresses, r.client.Addr())
	if r.peer.ClientAddress && isFromClient {
		dialer.From = r.client.Addr()
		dialer.Transparent = true
	}
	var err error
	if r.fd, err = dialer.Dial(r.target); err != nil {
		r.began = g.now
		r.peer.begun[satellite]++
		g.report(r, c.Info(), endedTargetFailed, err)
		c.Abort()
		return
	}
	g.useSatellite(r, c)
	g.begin(r)
}

// targetOf returns where a request may go, or else refuses it.
func (g *gateway) targetOf(request engine.Info) (target netip.AddrPort, ok bool) {
	port := request.Local.Port()
	service, isService := g.config.Services[port]
	switch {
	case g.shutdown.phase != serving:
		g.refuse(refusedShutdown, request.Remote)
	case !g.isEndpoint(request.Local.Addr()): // addressed to the ultimate destination
		return request.Local, g.allows(request.Remote, request.Local)
	case isService && !request.Target.IsValid():
		return service, true
	case port != g.config.Endpoint.Port: // a service would send the data elsewhere than was asked
		g.refuse(refusedPort, request.Remote, "port", port, "target", request.Target)
	case !request.Target.IsValid():
		g.refuse(refusedNoTarget, request.Remote)
	default:
		return request.Target, g.allows(request.Remote, request.Target)
	}
	return target, false
}

// allows reports a target that it does not allow.
func (g *gateway) allows(client, target netip.AddrPort) bool {
	err := g.policy.Check(target)
	if err != nil {
		g.refuse(refusedPolicy, client, "target", target, "error", err)
	}
	return err == nil
}

func (g *gateway) isEndpoint(a netip.Addr) bool {
	return slices.Contains(g.config.Endpoint.Addresses, a)
}
