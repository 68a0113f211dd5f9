package gateway

import (
	"cmp"
	"time"

	"github.com/perigee-hdl/perigee/model/scps/engine"
)

// tickPeriod is how often the gateway looks for what no event tells it.
const tickPeriod = 200 * time.Millisecond

func (g *gateway) tick() {
	if g.now < g.nextTick {
		return
	}
	g.nextTick = g.now + tickPeriod
	stuck := map[*peer]bool{}
	for _, r := range g.byFD {
		switch {
		case r.awaitsLeg():
			stuck[r.peer] = stuck[r.peer] || g.now-r.began > g.handshakeLimit(r.peer)
			g.reconsider(r)
		case r.isHalfClosed():
			g.limitHalfClosed(r)
		}
	}
	for i, state := range g.engine.Routes() {
		p := g.peers[i]
		g.watchRoute(p, state)
		g.watchPeer(p, stuck[p])
	}
}

// peerEvent is a change in what is known of a peer, or of the path to it.
type peerEvent uint8

const (
	peerDown peerEvent = iota
	peerUp
	mtuLowered
	mtuRaised
	compressionBlocked
	compressionRestored
	peerEvents
)

func (e peerEvent) String() string {
	return [...]string{"down", "up", "mtu-lowered", "mtu-raised", "compression-blocked", "compression-restored"}[e]
}

// watchRoute reports what the endpoint has learnt of a path since the last tick.
func (g *gateway) watchRoute(p *peer, now engine.RouteState) {
	before := p.route
	p.route = now
	// A reload that changes mtu teaches nothing of the path.
	beforeMTU := now.MTU
	if before.PathMTU < before.MTU {
		beforeMTU = min(before.PathMTU, now.MTU)
	}
	switch cmp.Compare(now.PathMTU, beforeMTU) {
	case -1:
		p.events[mtuLowered]++
		g.log.Warn("path MTU lowered", "peer", p.Name, "path_mtu", now.PathMTU, "mtu", now.MTU)
	case 1:
		p.events[mtuRaised]++
		g.log.Info("path MTU raised", "peer", p.Name, "path_mtu", now.PathMTU, "mtu", now.MTU)
	}
	switch {
	case now.CompressionBlocked && !before.CompressionBlocked:
		p.events[compressionBlocked]++
		g.log.Warn("compression blocked", "peer", p.Name, "cause", "the path drops or translates IP protocol 105, or the peer has another dialect")
	case !now.CompressionBlocked && before.CompressionBlocked:
		p.events[compressionRestored]++
		g.log.Info("compression restored", "peer", p.Name)
	}
}
