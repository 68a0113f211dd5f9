package gateway

import (
	"net/netip"

	"github.com/perigee-hdl/perigee/internal/app/gateway/liveness"
	"github.com/perigee-hdl/perigee/model/checksum"
	"github.com/perigee-hdl/perigee/model/ip"
	"github.com/perigee-hdl/perigee/model/scps"
	"github.com/perigee-hdl/perigee/model/status"
)

// watchPeer probes a peer, and judges whether it is down.
func (g *gateway) watchPeer(p *peer, handshakeStuck bool) {
	if p.Probe > 0 && g.shutdown.phase == serving {
		p.watch.Judge(g.now, p.timing(), handshakeStuck)
		probeDue := p.watch.TakeProbe(g.now, p.timing())
		if probeDue {
			g.sendAside(liveness.Probe(g.endpointFor(p), p.Socket(), g.probeSeq))
		}
	}
	g.reportLiveness(p)
}

func (g *gateway) reportLiveness(p *peer) {
	down := p.watch.Down()
	switch {
	case down && !p.reportedDown:
		p.events[peerDown]++
		g.log.Warn("peer down", "peer", p.Name, "silent_seconds", seconds(p.watch.Silence(g.now)), "bypass", p.Bypass)
	case !down && p.reportedDown:
		p.events[peerUp]++
		g.log.Info("peer up", "peer", p.Name)
	}
	p.reportedDown = down
}

func (g *gateway) sayFarewell() {
	for _, p := range g.peers {
		if p.Probe > 0 {
			g.sendAside(liveness.Farewell(g.endpointFor(p), p.Socket(), g.probeSeq))
		}
	}
}

// endpointFor returns the endpoint's address in the family of the peer's first.
func (g *gateway) endpointFor(p *peer) netip.Addr {
	own := g.config.Endpoint.Addresses
	if own[0].Is4() == p.Address().Is4() {
		return own[0]
	}
	return own[1]
}

// takeProbing acts on a peer's probe, answer or farewell, and says if that is the end of the packet.
func (g *gateway) takeProbing(sender *peer, p ip.Packet, h *scps.TCP) bool {
	isAnswer := liveness.IsAnswer(h, g.probeSeq)
	isProbing := isAnswer || liveness.IsProbe(h) || liveness.IsFarewell(h)
	switch {
	case !isProbing || checksum.Verify(p, false) != status.OK:
		return false
	case isAnswer:
		sender.watch.HearProbing()
		refused := h.Flags&scps.RST != 0
		if !refused {
			g.warnOfAcceptance(sender)
		}
		return refused // the endpoint resets a host that has accepted
	case liveness.IsFarewell(h):
		g.takeFarewell(sender)
	case g.shutdown.phase == serving:
		sender.watch.HearProbing()
		from, to := p.Endpoints()
		g.sendAside(liveness.Answer(from, to, h))
	}
	return true
}

// warnOfAcceptance follows a probe that a peer has accepted, though it named no target. Such a peer
// may be ignoring Target Address, and taking the clients' data for its own.
func (g *gateway) warnOfAcceptance(p *peer) {
	namesTargets := p.TargetAddress && !p.ClientAddress && len(p.Networks) > 0
	if namesTargets && !p.acceptedProbe {
		g.log.Warn("the peer accepts a SYN with no target; if it lacks Target Address, set target-address: false", "peer", p.Name)
	}
	p.acceptedProbe = true
}

func (g *gateway) takeFarewell(sender *peer) {
	if sender.Probe == 0 { // nothing would show its return
		return
	}
	if !sender.watch.Down() {
		// The peer may already have connected these to their targets, and will still serve them.
		for _, r := range g.byFD {
			if r.peer == sender && r.awaitsLeg() {
				r.bypassAt = g.now + sender.timing().Patience()
			}
		}
	}
	sender.watch.HearFarewell()
}

// hearSegment takes a segment from a host's address. While the peer's gateway is gone the host
// itself answers, so only a connection that is known to end at the gateway counts, and no reset.
func (g *gateway) hearSegment(between ends, h *scps.TCP) {
	r := g.byEnds[between]
	if r != nil && h.Flags&scps.RST == 0 {
		r.peer.watch.Hear(g.now)
	}
}

// hearCompressed takes a compressed segment from a host's address, which only a gateway sends.
func (g *gateway) hearCompressed(from netip.Addr) {
	if p := g.peerOf(from); p != nil {
		p.watch.Hear(g.now)
	}
}
