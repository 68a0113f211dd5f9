package gateway

import (
	"net/netip"

	"github.com/perigee-hdl/perigee/internal/app/gateway/sock"
	"github.com/perigee-hdl/perigee/model/scps/engine"
)

// answer takes a peer's SYN. That is not answered until the target has accepted (I-PEP 3.2.1,
// end to end), so that a refusal can be passed back.
func (g *gateway) answer(c *engine.Conn) {
	info := c.Info()
	target, ok := g.targetOf(info)
	if !ok {
		c.Abort()
		return
	}
	r := &relay{peer: g.peers[info.Remote.Addr()], conn: c, from: satellite, client: info.Remote, target: target, connecting: true}
	var err error
	if r.fd, err = sock.Dial(target, g.config.Limits.SocketBuffer, g.config.Limits.Connect); err != nil {
		r.began = g.now
		r.peer.begun[satellite]++
		c.Abort()
		g.report(r, info, endedTargetFailed, err)
		return
	}
	g.begin(r)
}

// targetOf returns where a request may go, or else refuses it.
func (g *gateway) targetOf(request engine.Info) (target netip.AddrPort, ok bool) {
	port := request.Local.Port()
	service, isService := g.config.Services[port]
	switch {
	case g.shutdown.phase != serving:
		g.refuse(refusedShutdown, request.Remote)
	case g.full():
		g.refuse(refusedLimit, request.Remote)
	case isService && !request.Target.IsValid():
		return service, true
	case port != g.config.Endpoint.Port: // a service would send the data elsewhere than was asked
		g.refuse(refusedPort, request.Remote, "port", port, "target", request.Target)
	case !request.Target.IsValid():
		g.refuse(refusedNoTarget, request.Remote)
	default:
		err := g.policy.Check(request.Target)
		if err == nil {
			return request.Target, true
		}
		g.refuse(refusedPolicy, request.Remote, "target", request.Target, "error", err)
	}
	return target, false
}
