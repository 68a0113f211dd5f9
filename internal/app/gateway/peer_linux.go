package gateway

import (
	"cmp"
	"net/netip"
	"slices"
	"time"

	"github.com/perigee-hdl/perigee/internal/app/gateway/config"
	"github.com/perigee-hdl/perigee/internal/app/gateway/liveness"
	"github.com/perigee-hdl/perigee/internal/app/gateway/logging"
	"github.com/perigee-hdl/perigee/model/scps/engine"
)

// peer is a peer with what is known of it, and its counts.
type peer struct {
	*config.Peer
	watch         liveness.Watch
	reportedDown  bool
	acceptedProbe bool
	route         engine.RouteState // as last reported

	open   int
	begun  [sides]uint64
	octets [sides]uint64
	ended  [endings]uint64
	events [peerEvents]uint64

	bypassed       logging.Limit
	bypassedOctets uint64
}

// adoptPeers keeps the counts of each peer that has the same name as before. A peer that is left
// out lives on in its open connections.
func (g *gateway) adoptPeers(settings []*config.Peer) {
	before := g.peers
	g.peers = nil
	g.byAddress = map[netip.Addr]*peer{}
	for _, s := range settings {
		p := &peer{Peer: s, watch: liveness.New(g.now)}
		i := slices.IndexFunc(before, func(old *peer) bool { return old.Name == s.Name })
		if i >= 0 {
			p = before[i]
		}
		if p.Address() != s.Address() || s.Probe == 0 {
			p.watch = liveness.New(g.now)
		}
		p.Peer = s
		g.peers = append(g.peers, p)
		for _, a := range s.Addresses {
			g.byAddress[a] = p
		}
	}
}

// peerOf returns the peer that has an address, or that the address lies behind, or nil.
func (g *gateway) peerOf(a netip.Addr) *peer {
	if p := g.byAddress[a]; p != nil {
		return p
	}
	if settings := g.config.PeerFor(a); settings != nil {
		return g.byAddress[settings.Address()]
	}
	return nil
}

func (p *peer) timing() liveness.Timing {
	measured := cmp.Or(p.route.BaseRTT, p.route.RTT)
	return liveness.Timing{Quiet: p.Probe, RTT: max(p.Route.RTT, measured)}
}

// handshakeLimit is how long a target across the link may take to accept.
func (g *gateway) handshakeLimit(p *peer) time.Duration {
	return g.config.Limits.Connect + 2*p.timing().RTT
}
